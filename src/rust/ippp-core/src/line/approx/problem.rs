//! What is to be approximated, and how well.

use super::places::Places;
use crate::formula::Formula;
use crate::support::callback::Source;

/// A finite segment of one individual's function.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    /// The individual.
    pub who: usize,
    /// Where it begins.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// An error in mass that does not matter, whatever the segment's own mass.
    pub negligible: f64,
    /// The length beside which detail is so fine that it counts as noise.
    pub extent: f64,
}

impl Segment {
    /// A segment that is judged by itself alone.
    pub fn new(who: usize, from: f64, to: f64) -> Self {
        Self { who, from, to, negligible: 0.0, extent: to - from }
    }

    pub(super) fn width(&self) -> f64 {
        self.to - self.from
    }
}

/// How hard to look, and when to give up.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The points of the first scan.
    pub scan: usize,
    /// How many times denser it may be made where it meets features narrower than its step.
    pub zoom: usize,
    /// The most intervals that may miss the tolerance at once.
    pub most_open: usize,
    /// The evaluations to spend on relative accuracy where the mass is negligible.
    pub spare: usize,
}

impl Effort {
    /// For one function on a finite range: the scan's step is below 1e-4 of it.
    pub const SINGLE: Self = Self { scan: 12_289, zoom: 64, most_open: 1 << 16, spare: 200_000 };
    /// For each individual of a cohort on a finite range: the step is below 1/500 of it.
    pub const COHORT: Self = Self { scan: 557, zoom: 64, most_open: 1 << 12, spare: 2_000 };
    /// For one cell of an endless range, which is halved if it needs more.
    pub const CELL: Self = Self { scan: 4409, zoom: 16, most_open: 256, spare: 10_000 };
    /// For one cell of each individual's endless range.
    pub const COHORT_CELL: Self = Self { scan: 137, zoom: 16, most_open: 64, spare: 500 };
}

/// What to approximate, and how well.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    /// The function.
    pub source: Source<'a>,
    /// Its formula if it was read, or else that of its readable parts, if it has any.
    pub formula: Option<&'a Formula<'a>>,
    /// Known jumps, kinks and poles.
    pub breaks: Places<'a>,
    /// Where a feature is more likely than elsewhere. The function is looked at on both sides.
    pub hints: Places<'a>,
    /// The error allowed in a mass: as a share of the total, and of one expected event.
    pub tol: f64,
    /// The limits of the work.
    pub effort: Effort,
}

/// The breaks and the hints of one segment, ascending.
pub struct Known {
    pub breaks: Vec<f64>,
    pub hints: Vec<f64>,
}

impl Problem<'_> {
    pub(super) fn known(&self, &Segment { who, from, to, .. }: &Segment) -> Known {
        Known { breaks: self.breaks.within(who, from, to), hints: self.hints.within(who, from, to) }
    }
}
