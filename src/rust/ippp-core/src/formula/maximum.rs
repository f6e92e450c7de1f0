//! Where a formula on the line is highest, by branch and bound.

use super::evaluator::Evaluator;
use super::program::Formula;
use crate::Result;
use crate::support::threads::{BLOCK, Host, Runner};

/// The most parts that are halved: for a single function, and for each individual.
const MOST_HALVINGS: (usize, usize) = (1024, 64);

/// The search ends when no enclosure is more than this factor above the highest value found.
const CLOSE_ENOUGH: f64 = 1.05;

impl Evaluator<'_> {
    fn highest_place(&mut self, (from, to): (f64, f64), most: usize) -> f64 {
        let (mut open, mut best) = (vec![(f64::INFINITY, from, to)], (f64::NEG_INFINITY, from));
        for _ in 0..most {
            // Of equal enclosures the latest is taken, which is the narrowest.
            let Some(i) = (0..open.len()).max_by(|&i, &j| open[i].0.total_cmp(&open[j].0)) else {
                break;
            };
            let (high, from, to) = open.remove(i);
            if high <= CLOSE_ENOUGH * best.0 {
                break;
            }
            let cut = from + 0.499_381_966 * (to - from);
            if from < cut && cut < to {
                let value = self.value(&[cut]);
                if value > best.0 {
                    best = (value, cut);
                }
                let part = |(from, to)| (self.enclose(&[from], &[to]).high, from, to);
                open.extend([(from, cut), (cut, to)].map(part));
            }
        }
        best.1
    }
}

impl Formula<'_> {
    /// Fills `out` with a place in a finite range where each individual's formula is about highest.
    pub fn highest_places(
        &self,
        host: &dyn Host,
        range: (f64, f64),
        out: &mut [f64],
    ) -> Result<()> {
        let most = if out.len() > 1 { MOST_HALVINGS.1 } else { MOST_HALVINGS.0 };
        Runner::new(host, out.len() * most, false)?.blocks(out, BLOCK, |start, out| {
            let mut evaluator = Evaluator::new(self, start);
            for (row, out) in (start..).zip(out) {
                evaluator.turn_to(row);
                *out = evaluator.highest_place(range, most);
            }
            Ok(())
        })
    }
}
