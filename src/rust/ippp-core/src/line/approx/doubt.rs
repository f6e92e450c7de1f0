//! Evidence that a table may have missed something, and how the user is told.

use super::failure::STABLE_FORM;
use super::problem::Problem;
use crate::{Result, Shown};

/// What a segment's approximation has seen, beside its pieces.
#[derive(Clone, Copy, Debug, Default)]
pub struct Evidence {
    /// How many features no break or hint marks that are narrower than the first scan's step.
    pub narrow: usize,
    /// The place of the narrowest.
    pub narrow_at: f64,
    /// Whether even the densest scan could have missed one like it.
    pub elusive: bool,
    /// The error that noise causes in the chances of the first event after the segment's start.
    pub noise: f64,
    /// Where most of that arises.
    pub noise_at: f64,
}

impl Evidence {
    /// As plain numbers.
    pub(super) fn pack(&self) -> [f64; 5] {
        [self.narrow as f64, self.narrow_at, f64::from(self.elusive), self.noise, self.noise_at]
    }

    /// From what [`Evidence::pack`] gave, or none from anything else.
    pub(super) fn unpack(numbers: &[f64]) -> Self {
        let [narrow, narrow_at, elusive, noise, noise_at] = numbers.try_into().unwrap_or_default();
        Self { narrow: narrow as usize, narrow_at, elusive: elusive != 0.0, noise, noise_at }
    }

    /// The doubt that it raises by itself, where the segment is reached with this `chance`.
    pub(super) fn doubt(&self, who: usize, chance: f64, tol: f64) -> Option<Doubt> {
        if self.elusive {
            return Some(Doubt::Elusive(self.narrow_at, who));
        }
        (self.noise * chance > tol).then_some(Doubt::Noise(self.noise_at, who))
    }
}

/// A reason to doubt an answer. Most have a place and an individual.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    /// The function was 0 wherever it was looked at.
    Nothing,
    /// A feature is too narrow for the densest scan.
    Elusive(f64, usize),
    /// This individual has a narrow feature, and others show none.
    Cohort(f64, usize),
    /// Narrow features recur up to here, and a coarser scan beyond shows none.
    Recurring(f64, usize),
    /// Noise keeps the table from the tolerance.
    Noise(f64, usize),
    /// The function is NaN from here on, and was taken to have ended.
    Overflow(f64, usize),
}

/// Gathers the evidence of a cohort on one segment.
#[derive(Default)]
pub struct CohortEvidence {
    narrow: Option<(f64, usize)>,
    any_without: bool,
}

impl CohortEvidence {
    /// Takes in one individual's, and gives the doubt that those so far raise together.
    pub fn add(&mut self, who: usize, evidence: &Evidence) -> Option<Doubt> {
        if evidence.narrow > 0 {
            self.narrow.get_or_insert((evidence.narrow_at, who));
        } else {
            self.any_without = true;
        }
        self.narrow.filter(|_| self.any_without).map(|(at, who)| Doubt::Cohort(at, who))
    }
}

impl Problem<'_> {
    /// Whether a doubt holds. A formula that shows no mass has none.
    pub(super) fn is_in_doubt(&self, doubt: Doubt) -> bool {
        doubt != Doubt::Nothing || self.source.callback.in_host()
    }

    /// Tells the user.
    pub(super) fn warn(&self, doubt: Doubt) -> Result<()> {
        let (name, place) = (self.source.name, |at, who| self.source.place(at, who));
        self.source.callback.warn(&match doubt {
            Doubt::Nothing => format!(
                "`{name}` is 0 at every point that was tried, so no events are expected. \
                 If it is positive on a narrow stretch, put `breaks` on both sides of that."
            ),
            Doubt::Elusive(at, who) => format!(
                "`{name}` has a feature near {} that is too narrow to be found without fail, so \
                 others like it may have been missed. Put `breaks` on both sides of each.",
                place(at, who)
            ),
            Doubt::Cohort(at, who) => format!(
                "`{name}` has a narrow feature near {}. Other individuals show none, but theirs \
                 may have been missed. Give `breaks` as a matrix with a row per individual, such \
                 as `cbind(start, end)`.",
                place(at, who)
            ),
            Doubt::Recurring(at, who) => format!(
                "`{name}` has narrow features up to about {}. None was found further out, where \
                 the search is coarser. If they go on, give `breaks`, or a finite `to`.",
                place(at, who)
            ),
            Doubt::Noise(at, who) => format!(
                "`{name}` is noisy near {}, so the error there is above `tol` = {}. Raise `tol` \
                 if that will do. If it is rounding that grows along the range, {STABLE_FORM}",
                place(at, who),
                Shown(self.tol)
            ),
            Doubt::Overflow(at, who) => format!(
                "`{name}` is NaN from about {} on, and is taken as 0 there, as it had all but \
                 vanished. If that is overflow, {STABLE_FORM}",
                place(at, who)
            ),
        })
    }
}
