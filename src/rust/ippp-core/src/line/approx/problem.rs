//! What is to be approximated, how well, and why that can fail.

use crate::support::callback::Source;
use crate::{Error, Shown, invalid};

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
}

/// How hard to look, and when to give up.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The points of the even scan: a prime, so that it meets a periodic rate at every phase.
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
    /// For each individual of a cohort on a finite range.
    pub const COHORT: Self = Self { scan: 521, zoom: 64, most_open: 1 << 12, spare: 2_000 };
    /// For one cell of an endless range, which is halved if it needs more.
    pub const CELL: Self = Self { scan: 4099, zoom: 16, most_open: 256, spare: 10_000 };
    /// For one cell of each individual's endless range.
    pub const COHORT_CELL: Self = Self { scan: 131, zoom: 16, most_open: 64, spare: 500 };
}

/// What to approximate, and how well.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    /// The function.
    pub source: Source<'a>,
    /// Known jumps, kinks and poles, ascending.
    pub breaks: &'a [f64],
    /// The error allowed in the cumulative rate, as a share of the total mass.
    pub tol: f64,
    /// The limits of the work.
    pub effort: Effort,
}

/// Why a segment has no table.
#[derive(Clone, Debug)]
pub enum Failure {
    /// It has too much detail; a shorter segment might do.
    TooDetailed(Error),
    /// The function is at fault somewhere in it.
    BadFunction(Error),
}

impl From<Failure> for Error {
    fn from((Failure::TooDetailed(error) | Failure::BadFunction(error)): Failure) -> Self {
        error
    }
}

impl Problem<'_> {
    /// The breaks strictly inside a segment.
    pub(super) fn breaks_in(&self, segment: &Segment) -> &[f64] {
        let start = self.breaks.partition_point(|&x| x <= segment.from);
        &self.breaks[start..self.breaks.partition_point(|&x| x < segment.to).max(start)]
    }

    pub(super) fn not_integrable(&self, at: f64, who: usize) -> Failure {
        Failure::BadFunction(invalid!(
            "`{}` has a pole at {} that is not integrable, so infinitely many events lie there.",
            self.source.name,
            self.source.place(at, who)
        ))
    }

    pub(super) fn too_narrow(&self, near: f64, who: usize) -> Failure {
        Failure::TooDetailed(invalid!(
            "`{}` has several spikes, one near {}, that are too narrow to be found without fail. \
             Put `breaks` on both sides of each, or give `bound` to draw without an integral.",
            self.source.name,
            self.source.place(near, who)
        ))
    }

    pub(super) fn out_of_reach(&self, near: f64, who: usize) -> Failure {
        Failure::TooDetailed(invalid!(
            "`tol` = {} cannot be reached near {}: `{}` is noisy or random there, or varies too fast. \
             Raise `tol`, give `breaks`, or give `bound` to draw without an integral.",
            Shown(self.tol),
            self.source.place(near, who),
            self.source.name
        ))
    }
}
