//! Whether a formula on the line keeps to numbers of 0 or more.

use std::collections::VecDeque;

use super::evaluator::Evaluator;
use super::program::Formula;
use crate::Result;
use crate::support::compat::{next_down, next_up};
use crate::support::threads::{BLOCK, Host, Runner};

/// The halvings that a search may spend on parts that look ever less negative, as they do beside
/// a root: for a single function, and in a cohort.
const MOST_FADING: (usize, usize) = (2048, 12);

/// It may spend this many more on parts that stay as negative, as they do around a dip.
const MOST_STEADY: usize = 128;

/// What enclosures have shown of a formula over a range.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Sign {
    NotNegative,
    /// It is missing there, or negative by more than rounding.
    FaultAt(f64),
    Unknown,
}

impl Evaluator<'_> {
    /// Halves the open range where its enclosure allows a fault.
    fn sign(&mut self, (from, to): (f64, f64), most_fading: usize) -> Sign {
        let (mut open, mut next) = (VecDeque::new(), Some((from, to, f64::NEG_INFINITY)));
        let (mut fading, mut halvings, mut sign) = (0, 0, Sign::NotNegative);
        while let Some((from, to, low_before)) = next.take().or_else(|| open.pop_front()) {
            let values = self.enclose(&[next_up(from)], &[next_down(to)]);
            if values.missing || values.low < 0.0 {
                // No round number, at which alone a function may have no value.
                let cut = from + 0.499_381_966 * (to - from);
                let is_fault = !(0.0..).contains(&self.value(&[cut]));
                if is_fault && self.rounding(&[cut]).high < 0.0 {
                    return Sign::FaultAt(cut);
                }
                let is_fading = !values.missing && values.low > 0.75 * low_before;
                (fading, halvings) = (fading + usize::from(is_fading), halvings + 1);
                if (is_fading && fading > most_fading) || halvings > most_fading + MOST_STEADY {
                    sign = Sign::Unknown;
                } else {
                    open.extend([(from, cut, values.low), (cut, to, values.low)]);
                }
            }
        }
        sign
    }
}

impl Formula<'_> {
    /// The first of `rows` individuals that is found to be missing or negative somewhere in a
    /// finite range, and that place. The search is short, and quick where there is no fault.
    pub fn find_negative(
        &self,
        host: &dyn Host,
        rows: usize,
        range: (f64, f64),
    ) -> Result<Option<(usize, f64)>> {
        let (rows, most) = match self.has_individuals() {
            true => (rows, MOST_FADING.1),
            false => (1, MOST_FADING.0),
        };
        if Evaluator::for_all(self).sign(range, MOST_FADING.1) == Sign::NotNegative {
            return Ok(None);
        }
        let mut faults = vec![None; rows.div_ceil(BLOCK)];
        let tasks = faults.iter_mut().zip((0..).step_by(BLOCK));
        Runner::new(host, rows * most, false)?.each(tasks, |(fault, start), _| {
            let mut evaluator = Evaluator::new(self, start);
            *fault = (start..rows.min(start + BLOCK)).find_map(|row| {
                evaluator.turn_to(row);
                let Sign::FaultAt(place) = evaluator.sign(range, most) else { return None };
                Some((row, place))
            });
            Ok(())
        })?;
        Ok(faults.into_iter().flatten().next())
    }
}
