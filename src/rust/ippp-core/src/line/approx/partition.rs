//! Where to cut a formula, so that no part of it has a feature too narrow for interpolation.
//!
//! A part is cut at a switch, or else in half, until its enclosures show that what could hide
//! between sample points is below the tolerance. Such a partition takes the place of the scan.
//! For a function that is called, the formula of its readable parts gives cuts beside the scan.

use super::failure::{Failure, Fault};
use super::problem::{Effort, Problem, Segment};
use crate::formula::{Evaluator, Roughness};
use crate::support::compat::{next_down, next_up};

/// The share of the tolerance that features too small to be resolved may use.
const SHARE: f64 = 0.125;

/// The share of that which any one part may use, however narrow it is.
const LEAST_SHARE: f64 = 1.0 / 65_536.0;

/// The parts that may be open at once, for each interval that refinement may have open.
const PARTS_PER_OPEN: usize = 16;

/// The open parts without a switch after which an individual of a cohort is scanned instead.
const MOST_SMOOTH_IN_COHORT: usize = 2048;

/// A part with a pole or 0/0 is left to refinement once its width is this share of its distance
/// from 0, or the second share of the segment's width or of 1.
const SINGULAR_WIDTH: (f64, f64) = (1e-7, 1e-18);

/// The points of the scan that remains. They set the scale for rounding below 0.
const SCAN: usize = 7;

/// The cuts of a segment.
pub(super) struct Partition {
    /// Ascending, with the breaks among them.
    pub cuts: Vec<f64>,
    /// Whether nothing can hide between them. Otherwise the segment is scanned too.
    pub is_proven: bool,
    /// What finding them has cost, in evaluations.
    pub evaluations: usize,
}

impl Partition {
    /// The effort that is left to be made.
    pub fn effort(&self, whole: Effort) -> Effort {
        if self.is_proven { Effort { scan: SCAN, zoom: 1, ..whole } } else { whole }
    }
}

/// A part that has been looked at.
struct Part {
    from: f64,
    to: f64,
    roughness: Roughness,
}

impl Part {
    /// Looks inside a part, unless it is too narrow to have an inside.
    fn new(evaluator: &mut Evaluator, (from, to): (f64, f64)) -> Option<Self> {
        let (first, last) = (next_up(from), next_down(to));
        (first < last).then(|| Self { from, to, roughness: evaluator.roughness(&[first], &[last]) })
    }

    /// A mass that it is proven to hold.
    fn least_mass(&self) -> f64 {
        let low = self.roughness.range.low;
        if low.is_finite() { low.max(0.0) * (self.to - self.from) } else { 0.0 }
    }

    fn is_singular(&self, evaluator: &mut Evaluator, segment: &Segment) -> bool {
        let least = (SINGULAR_WIDTH.0 * self.from.abs().max(self.to.abs()))
            .max(SINGULAR_WIDTH.1 * (segment.to - segment.from).min(1.0));
        self.to - self.from <= least && !evaluator.enclose(&[self.from], &[self.to]).is_finite()
    }

    /// Its middle; or nearer to 0, where powers and logarithms have their singularity.
    fn middle(&self, segment: &Segment) -> f64 {
        let is_deep = self.from == 0.0 && 8.0 * self.to < segment.to;
        if is_deep { 0.26 * self.to } else { self.from.midpoint(self.to) }
    }
}

impl Problem<'_> {
    /// The partition of a segment, which depends on that segment alone, and its failure if it has
    /// too many switches. Those that are located join the `breaks`.
    pub(super) fn partition(
        &self,
        segment: &Segment,
        breaks: &mut Vec<f64>,
    ) -> (Partition, Option<Failure>) {
        let mut found = Partition { cuts: breaks.clone(), is_proven: false, evaluations: 0 };
        let Some(formula) = self.formula else { return (found, None) };
        let evaluator = &mut Evaluator::new(formula, self.source.row(segment.who));
        let (known, most) = (breaks.len(), PARTS_PER_OPEN * self.effort.most_open);
        let most_smooth = if self.source.rows.is_some() { MOST_SMOOTH_IN_COHORT } else { most };
        let starts = [segment.from].into_iter().chain(breaks.iter().copied());
        let mut open: Vec<_> = starts.zip(breaks.iter().copied().chain([segment.to])).collect();
        let (mut settled_mass, mut smooth) = (0.0, 0);
        let goes_on = |open: usize, smooth: usize, breaks: usize| {
            open > 0
                && breaks <= most + known
                && smooth <= most_smooth + breaks
                && open <= 3 * most + 2 * known + 1
        };
        while goes_on(open.len(), smooth, breaks.len()) {
            found.evaluations += 2 * open.len();
            let parts: Vec<_> =
                open.drain(..).filter_map(|own| Part::new(evaluator, own)).collect();
            let mass = settled_mass + parts.iter().map(Part::least_mass).sum::<f64>();
            let least = LEAST_SHARE * (SHARE * self.tol * mass.min(1.0) + segment.negligible);
            smooth = 0;
            for part in parts {
                let Part { from, to, roughness } = part;
                let allowed = least.max(SHARE * self.tol * part.least_mass());
                let is_resolved = roughness.height * (to - from) <= allowed;
                let switch = (!is_resolved)
                    .then(|| evaluator.locate_switch(&roughness, next_up(from), next_down(to)))
                    .flatten();
                if is_resolved || (switch.is_none() && part.is_singular(evaluator, segment)) {
                    settled_mass += part.least_mass();
                    found.cuts.extend([from, to]);
                } else {
                    let cut = switch.unwrap_or_else(|| part.middle(segment));
                    open.extend([(from, cut), (cut, to)]);
                    breaks.extend(switch);
                    smooth += usize::from(!roughness.has_switch());
                }
            }
        }
        let is_read = !self.source.callback.in_host();
        let too_many = breaks.get(most + known).filter(|_| is_read);
        let failure = too_many.map(|&at| Fault::Switches(most).at(at));
        found.evaluations += 8 * (breaks.len() - known);
        found.is_proven = is_read && open.is_empty();
        breaks.sort_unstable_by(f64::total_cmp);
        found.cuts.extend(&*breaks);
        found.cuts.sort_unstable_by(f64::total_cmp);
        found.cuts.dedup();
        (found, failure)
    }
}
