//! How a function behaves towards infinity, from a rough look at each cell up to the horizon.

use super::{Grid, scan};
use crate::Result;
use crate::callback::{Points, Source};
use crate::rate::Direction;

/// The cells in each of the two groups whose masses are compared.
const GROUP: usize = 4;

/// A NaN this many cells out may be overflow in a formula, as in `exp(t) / (1 + exp(t))`.
const OVERFLOW_FROM: usize = 2 * GROUP;

/// One individual's function on one endless side.
#[derive(Clone, Debug)]
pub struct Outlook {
    /// The mass beyond the cells looked at: infinite, finite, or NaN if it cannot be told.
    pub tail: f64,
    /// That mass falls with the distance from the anchor to this power.
    pub decay: f64,
    /// The rough mass of each cell, going outward.
    pub masses: Vec<f64>,
}

impl Outlook {
    /// The outlooks of these individuals, from `samples` points a cell.
    pub fn survey(
        source: &Source,
        grid: &Grid,
        side: Direction,
        who: &[usize],
        samples: usize,
    ) -> Result<Vec<Self>> {
        let edge = |k: i32| grid.edge(side.pick(k, -k));
        let mut own = Vec::new();
        for k in 0..grid.horizon {
            scan::points(edge(k).min(edge(k + 1)), edge(k).max(edge(k + 1)), samples, &mut own);
        }
        own.extend([2, 1, 0].map(|back| edge(grid.horizon - back)));
        let mut points = Points::default();
        for &who in who {
            points.t.extend(&own);
            points.claim(source, who);
        }
        let values = points.evaluate(source)?;
        let judge = |(&who, y): (&usize, &[f64])| {
            let blame = |i: usize| source.bad_rate(own[i], who, y[i]);
            Self::judge(y, samples, |k| (edge(k + 1) - edge(k)).abs()).map_err(blame)
        };
        who.iter().zip(values.chunks(own.len())).map(judge).collect()
    }

    /// Gives the outlook, or the index of a value that is at fault.
    fn judge(
        y: &[f64],
        samples: usize,
        length: impl Fn(i32) -> f64,
    ) -> std::result::Result<Self, usize> {
        let (cells, ends) = y.split_at(y.len() - 3);
        let (mut masses, mut scale) = (Vec::new(), 0.0f64);
        let mut lost = None;
        for (k, cell) in cells.chunks(samples).enumerate() {
            scale = scale.max(scan::top(cell));
            match cell.iter().position(|&y| y.is_nan() || -y > scan::ROUNDING * scale.max(1e-3)) {
                Some(i) if crate::error::is_na(cell[i]) || cell[i] < 0.0 || k < OVERFLOW_FROM => {
                    return Err(k * samples + i);
                }
                Some(i) => lost = Some(k * samples + i),
                None => masses.push(
                    cell.iter().map(|y| y.max(0.0) / samples as f64).sum::<f64>()
                        * length(k as i32),
                ),
            }
            if lost.is_some() || masses.last() == Some(&f64::INFINITY) {
                break;
            }
        }
        let total: f64 = masses.iter().sum();
        let group = |back: usize| masses.iter().rev().skip(back * GROUP).take(GROUP).sum::<f64>();
        let vanished = masses.last().is_some_and(|&last| last <= 1e-30 * total);
        let decays = [libm::log2(ends[0] / ends[1]) - 1.0, libm::log2(ends[1] / ends[2]) - 1.0];
        let (tail, decay) = match lost {
            _ if total == f64::INFINITY => (f64::INFINITY, 0.0),
            _ if vanished => (0.0, 1.0),
            _ if group(0) >= 0.999 * group(1) => (f64::INFINITY, 0.0),
            Some(i) => return Err(i),
            None if decays[1] > 0.0 && (decays[0] - decays[1]).abs() < 1e-6 => {
                (ends[2] * 2.0 * length(masses.len() as i32 - 1) / decays[1], decays[1])
            }
            None if group(0) <= 1e-12 * total => (0.0, 1.0),
            None => (f64::NAN, 0.0),
        };
        Ok(Self { tail, decay, masses })
    }

    /// The number of the outermost edge looked at, counted outward.
    pub fn reach(&self) -> i32 {
        self.masses.len() as i32
    }

    /// The mass beyond a point `factor` times as far from the anchor as that edge.
    pub fn beyond(&self, factor: f64) -> f64 {
        self.tail * libm::pow(factor, -self.decay)
    }

    /// The rough mass from edge `k`, counted outward, on.
    pub fn rest(&self, k: i32) -> f64 {
        self.masses.iter().skip(k as usize).sum::<f64>() + self.tail
    }

    /// As plain numbers.
    pub fn pack(&self) -> Vec<f64> {
        [&[self.tail, self.decay], &self.masses[..]].concat()
    }

    /// From what [`Outlook::pack`] gave.
    pub fn unpack(numbers: &[f64]) -> Option<Self> {
        let ([tail, decay], masses) = numbers.split_first_chunk()?;
        Some(Self { tail: *tail, decay: *decay, masses: masses.to_vec() })
    }
}
