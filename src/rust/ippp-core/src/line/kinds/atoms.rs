//! Mass at single points.

use crate::line::rate::{Curve, MASS_ROUNDING};
use crate::line::table::{Sums, Tree};

/// Points that each hold a Poisson number of events.
#[derive(Clone, Copy, Debug)]
pub struct Atoms<'a> {
    /// The points, never descending.
    pub x: &'a [f64],
    /// Their masses.
    pub sums: Tree<'a>,
}

impl Atoms<'_> {
    /// How many atoms lie at or before `x`.
    fn up_to(&self, x: f64) -> usize {
        self.x.partition_point(|&atom| atom <= x)
    }
}

// Goals are shaded down, so that the sum of some atoms reaches the last of
// them in whichever order it was added.
impl Curve for Atoms<'_> {
    const ATOMS: bool = true;

    fn rate(&self, _x: f64) -> f64 {
        0.0
    }

    fn mass(&self, from: f64, to: f64) -> f64 {
        self.sums.sum(self.up_to(from), self.up_to(to))
    }

    fn advance(&self, from: f64, mass: f64) -> f64 {
        let found = self.sums.seek(self.up_to(from), 0.0, mass / MASS_ROUNDING);
        found.map_or(f64::INFINITY, |(i, _)| self.x[i])
    }

    fn retreat(&self, to: f64, mass: f64) -> f64 {
        let found = self.sums.seek_back(self.up_to(to), 0.0, mass / MASS_ROUNDING);
        found.map_or(f64::NEG_INFINITY, |(i, _)| self.x[i])
    }
}
