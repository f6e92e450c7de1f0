//! Telling noise from detail: noise is as large on a very short stretch as on the whole interval.

use super::chebyshev::{self, NODES, Row};
use crate::support::compat::chunk;
use crate::support::special::ulp;

/// Where in the interval the short stretches begin. A jump or a kink spoils only one.
const STARTS: [f64; 3] = [0.127, 0.443, 0.791];

/// The points that a test asks for.
pub const POINTS: usize = STARTS.len() * NODES;

/// Their length, as a share of the segment's extent: shorter than the pieces of any table that can be afforded.
const LENGTH: f64 = 1.0 / (1 << 18) as f64;

/// An error up to this many times the noise in a coefficient is explained by it.
const SPREAD: f64 = 32.0;

/// Noise up to this share of the value, or of the mass of the whole segment, is put up with.
pub const TOLERABLE: f64 = 1e-5;

/// Beyond this share of the value, it is not called noise.
pub const GREATEST: f64 = 1e-2;

/// The test of one interval.
#[derive(Clone, Copy)]
pub struct Test {
    from: f64,
    width: f64,
    length: f64,
    /// Whether the interval was wide enough for stretches of the full length.
    pub is_full: bool,
}

/// The noise in the values, on the quietest and the noisiest stretch.
#[derive(Clone, Copy)]
pub struct Levels {
    pub least: f64,
    pub most: f64,
}

impl Test {
    /// The test of an interval in a segment of this `extent`, if doubles allow one.
    pub fn new(from: f64, to: f64, extent: f64) -> Option<Self> {
        let (width, full) = (to - from, LENGTH * extent);
        let length = full.min(width / 8.0);
        let test = Self { from, width, length, is_full: length == full };
        (length > 1e4 * ulp(from).max(ulp(to)).max(1e-280)).then_some(test)
    }

    fn stretches(&self) -> [(f64, f64); STARTS.len()] {
        STARTS.map(|share| self.from + share * self.width).map(|from| (from, from + self.length))
    }

    /// Appends its [`POINTS`].
    pub fn add_points(&self, out: &mut Vec<f64>) {
        out.extend(self.stretches().into_iter().flat_map(|(from, to)| chebyshev::nodes(from, to)));
    }

    /// The noise, from the values `y` at those points `x`.
    pub fn levels(&self, x: &[f64], y: &[f64]) -> Levels {
        let level = |(i, (from, to)): (usize, (f64, f64))| {
            let values: &Row = chunk(y, i);
            let scale = values.iter().fold(f64::MIN_POSITIVE, |scale, y| scale.max(y.abs()));
            let highest = chebyshev::interpolate(from, to, chunk(x, i), &values.map(|y| y / scale));
            // A value that is not finite leaves NaN, which `max` passes over.
            highest[NODES - 4..].iter().fold(0.0, |level: f64, c| level.max(c.abs() * scale))
        };
        let levels = self.stretches().into_iter().enumerate().map(level);
        levels.fold(Levels { least: f64::INFINITY, most: 0.0 }, |all, level| Levels {
            least: all.least.min(level),
            most: all.most.max(level),
        })
    }

    /// How many pieces the interval takes at least, if no stretch is matched by one.
    pub fn pieces(&self) -> f64 {
        self.width / self.length
    }

    /// The error in the interval's mass that noise of this level explains.
    pub fn explained(&self, level: f64) -> f64 {
        SPREAD * level * self.width
    }
}
