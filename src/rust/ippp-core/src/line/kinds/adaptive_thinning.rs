//! Thinning under enclosures: exact draws from a formula, with no table.
//!
//! The window is crossed in cells, each so short that the formula's enclosure over it is tight.
//! The enclosure's high value is the hat of Lewis and Shedler's thinning, and its low value the
//! squeeze. Sainudiin and York, "Auto-validating von Neumann rejection sampling from small
//! phylogenetic tree spaces" (2009), do the same for a density.

use crate::Result;
use crate::formula::{Evaluator, Formula, Interval};
use crate::line::rate::{EventSampler, MOST_SAMPLED, Search};
use crate::random::stream::{Stream, exponential, uniform};
use crate::support::callback::Source;
use crate::support::compat::next_up;

/// A cell may have this mass between hat and squeeze, and this share of the squeeze's on top.
const MOST_EXCESS: (f64, f64) = (2.0, 0.25);

/// The most mass that a cell's enclosure may allow below 0. A truly negative rate never meets
/// this, and is left to the masses, which report it.
const MOST_NEGATIVE: f64 = 1e-13;

/// The enclosures that a search may take: at first, and for each event found.
const ALLOWANCE: (usize, usize) = (256, 32);

/// A cell that begins at 0, where many hazards have a pole, is enclosed from here on. The mass
/// that this leaves out must be negligible.
const NEAR_ZERO: f64 = 1e-300;

/// The sampler of a cohort's formula.
pub struct AdaptiveThinning<'a> {
    evaluator: Evaluator<'a>,
    source: Source<'a>,
    range: (f64, f64),
}

/// The width of the next cell. It changes ever faster while cells keep failing, or keep passing.
struct Stride {
    width: f64,
    /// The factor of the last change.
    factor: f64,
}

impl Stride {
    /// After a cell whose enclosure was `looseness` times too loose, which may be infinite or NaN.
    fn shrink(&mut self, width: f64, looseness: f64) {
        // The excess of a smooth rate falls with the square of the width.
        self.factor = (0.5 * self.factor.min(1.0)).max((1.0 / looseness.sqrt()).min(0.5));
        self.width = width * self.factor;
    }

    fn grow(&mut self, width: f64) {
        self.factor = (2.0 * self.factor).max(1.0);
        self.width = width * self.factor;
    }
}

impl<'a> AdaptiveThinning<'a> {
    pub fn new(formula: &'a Formula<'a>, source: Source<'a>, range: (f64, f64)) -> Self {
        Self { evaluator: Evaluator::new(formula, 0), source, range }
    }

    /// The enclosure of a cell, and how many times too loose it is. Above 1, the cell is too long.
    fn enclose(&mut self, from: f64, to: f64, weight: f64) -> (Interval, f64) {
        let start = if from == 0.0 { NEAR_ZERO } else { from };
        let (rates, scale) = (self.evaluator.enclose(&[start], &[to]), weight * (to - from));
        let left_out = weight * rates.high * (start - from);
        if !rates.is_finite() || to <= start || left_out > f64::EPSILON {
            return (rates, f64::INFINITY);
        }
        let allowed = MOST_EXCESS.0 + MOST_EXCESS.1 * rates.low.max(0.0) * scale;
        let looseness = rates.width() * scale / allowed;
        let looseness = if looseness.is_nan() { f64::INFINITY } else { looseness };
        (rates, looseness.max(-rates.low * scale / MOST_NEGATIVE))
    }
}

impl EventSampler for AdaptiveThinning<'_> {
    fn draw(&mut self, search: Search, stream: &mut Stream, out: &mut Vec<f64>) -> Result<f64> {
        let (mut from, end) = (search.from.max(self.range.0), search.to.min(self.range.1));
        if from == f64::NEG_INFINITY {
            return Ok(search.from);
        }
        self.evaluator.turn_to(self.source.row(search.who));
        let width = if end.is_finite() { end - from } else { from.abs().max(1.0) };
        let (end, mut stride) = (end.min(f64::MAX), Stride { width, factor: 1.0 });
        let (mut enclosures, mut found) = (0, 0);
        // The hat's mass from the start of the cell to the next proposal.
        let mut ahead = exponential(stream);
        while from < end {
            let to = (from + stride.width).min(end);
            enclosures += 1;
            if to <= from || enclosures > ALLOWANCE.0 + ALLOWANCE.1 * found {
                return Ok(from);
            }
            let (rates, looseness) = self.enclose(from, to, search.weight);
            if looseness > 1.0 {
                stride.shrink(to - from, looseness);
                continue;
            }
            let hat = search.weight * rates.high.max(0.0);
            let mass = hat * (to - from);
            if mass.min(search.wanted) > MOST_SAMPLED as f64 || hat == f64::INFINITY {
                return Ok(from);
            }
            while ahead < mass {
                let x = (from + ahead / hat).max(next_up(from)).min(to);
                let height = uniform(stream) * rates.high;
                if height < rates.low || height < self.evaluator.value(&[x]) {
                    out.push(x);
                    found += 1;
                    if found as f64 >= search.wanted {
                        return Ok(x);
                    }
                }
                ahead += exponential(stream);
            }
            if found >= MOST_SAMPLED {
                return Ok(to);
            }
            stride.grow(to - from);
            (from, ahead) = (to, ahead - mass);
        }
        Ok(search.to)
    }
}
