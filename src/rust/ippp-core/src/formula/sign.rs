//! Whether a formula on the line keeps to numbers of 0 or more.

use std::collections::VecDeque;

use super::evaluator::Evaluator;
use super::program::Formula;
use crate::Result;
use crate::support::compat::{next_down, next_up};
use crate::support::threads::{BLOCK, Host, Runner};

/// The enclosures spent on all individuals together, and on each one that this leaves in doubt.
const ENCLOSURES_FOR_ALL: usize = 64;
const ENCLOSURES_FOR_EACH: usize = 24;

/// The enclosures spent on a function without individuals.
const ENCLOSURES_FOR_ONE: usize = 4096;

/// What enclosures have shown of a formula over a range.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Sign {
    NotNegative,
    /// It is missing there, or negative by more than rounding.
    FaultAt(f64),
    Unknown,
}

impl Evaluator<'_> {
    /// Halves the open range where its enclosure allows a fault, up to `most` times.
    fn sign(&mut self, range: (f64, f64), most: usize) -> Sign {
        let (mut open, mut next) = (VecDeque::new(), Some(range));
        for _ in 0..most {
            let Some((from, to)) = next.take().or_else(|| open.pop_front()) else {
                return Sign::NotNegative;
            };
            let values = self.enclose(&[next_up(from)], &[next_down(to)]);
            if values.missing || values.low < 0.0 {
                // No round number, at which alone a function may have no value.
                let cut = from + 0.499_381_966 * (to - from);
                let is_fault = !(0.0..).contains(&self.value(&[cut]));
                if is_fault && self.rounding(&[cut]).high < 0.0 {
                    return Sign::FaultAt(cut);
                }
                open.extend([(from, cut), (cut, to)]);
            }
        }
        if open.is_empty() { Sign::NotNegative } else { Sign::Unknown }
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
            true => (rows, ENCLOSURES_FOR_EACH),
            false => (1, ENCLOSURES_FOR_ONE),
        };
        if Evaluator::for_all(self).sign(range, ENCLOSURES_FOR_ALL) == Sign::NotNegative {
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
