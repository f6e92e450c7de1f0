//! Adaptive refinement: the intervals of a segment are cut until each has its piece.

use super::approximation::{Approximation, Piece};
use super::budget::{Cause, Decision, ErrorBudget, Importance};
use super::chebyshev::{NODES, Row};
use super::edge_detection::{self, Bracket, Finding};
use super::failure::{Failure, Fault};
use super::interval::{Candidate, Interval};
use super::irregular::{self, Irregularity};
use super::problem::{Problem, Segment};
use super::progress::Progress;
use super::scan::{self, Scan};
use super::{noise, pole};
use crate::support::compat::{chunk, take_front, take_front_mut};

/// What an open interval needs values for.
enum Task {
    Interpolate(Interval),
    /// To narrow the brackets of its singularities, and add those to the cuts.
    DetectEdges(Interval, Vec<Bracket>, Vec<f64>),
}

/// Where to cut an interval.
enum Cuts {
    /// Here, or in the middle if none of these lies inside it.
    At(Vec<f64>),
    /// The same, at what edge detection has found. The parts are not searched again at once.
    Detected(Vec<f64>),
}

/// A segment that has been scanned.
pub struct Refinement {
    segment: Segment,
    scan: Box<Scan>,
    budget: ErrorBudget,
    progress: Progress,
    tasks: Vec<Task>,
    pieces: Vec<Piece>,
    /// The greatest value seen.
    height: f64,
}

impl Refinement {
    /// Starts from the parts between `cuts`, and from the singularities that the scan suggests.
    pub fn new(problem: &Problem, segment: Segment, scan: Box<Scan>, cuts: Vec<f64>) -> Self {
        let task = |part: Interval| {
            let inside = scan.between(part.from, part.to);
            match edge_detection::brackets(&scan.x[inside.clone()], &scan.y[inside]) {
                none if none.is_empty() => Task::Interpolate(part),
                brackets => Task::DetectEdges(part, brackets, Vec::new()),
            }
        };
        let progress = Progress::new(problem.effort.most_open + cuts.len());
        let whole = Interval::new(segment.from, segment.to, scan.extra.clone());
        let mut parts = whole.parts(cuts);
        if parts.len() > problem.effort.most_open {
            // So many are not all halved only to confirm that rounding explains their errors.
            parts.iter_mut().for_each(|part| part.parent_rounding = Some(0.0));
        }
        let tasks = parts.into_iter().map(task).collect();
        let (budget, height) = (ErrorBudget::new(problem, segment), scan::greatest(&scan.y));
        Self { segment, scan, budget, progress, tasks, pieces: Vec::new(), height }
    }

    pub fn is_done(&self) -> bool {
        self.tasks.is_empty()
    }

    /// Appends the points of the next round.
    pub fn add_points(&self, out: &mut Vec<f64>) {
        for task in &self.tasks {
            match task {
                Task::Interpolate(interval) => interval.add_points(out),
                Task::DetectEdges(_, brackets, _) => {
                    brackets.iter().for_each(|bracket| bracket.add_points(out))
                }
            }
        }
    }

    /// Takes in the values at them. Fails if the tolerance is out of reach.
    pub fn take_values(&mut self, mut x: &[f64], mut y: &mut [f64]) -> Result<(), Failure> {
        self.progress.begin_round(x.len());
        let mut take = |count: usize| {
            (
                take_front(&mut x, count).unwrap_or_default(),
                take_front_mut(&mut y, count).unwrap_or_default(),
            )
        };
        let mut open_mass = 0.0;
        for task in std::mem::take(&mut self.tasks) {
            match task {
                Task::Interpolate(interval) => {
                    let (x, y) = take(interval.points());
                    open_mass += self.interpolate(interval, x, y)?;
                }
                Task::DetectEdges(interval, mut brackets, mut cuts) => {
                    brackets.retain_mut(|bracket| {
                        let (x, y) = take(edge_detection::POINTS);
                        match bracket.take_values(x, y) {
                            Finding::Open => return true,
                            Finding::At(cut) => cuts.push(cut),
                            Finding::Nothing => {}
                        }
                        false
                    });
                    if brackets.is_empty() {
                        self.cut(&interval, Cuts::Detected(cuts));
                    } else {
                        self.tasks.push(Task::DetectEdges(interval, brackets, cuts));
                    }
                }
            }
        }
        self.budget.end_round(open_mass);
        match (self.is_done(), self.budget.worst_place()) {
            (true, worst) if self.budget.is_exceeded() => Err(Fault::Resolution.at(worst)),
            (true, _) => Ok(()),
            (false, worst) => self.progress.check(worst),
        }
    }

    fn cut(&mut self, interval: &Interval, cuts: Cuts) {
        let searched = matches!(cuts, Cuts::Detected(_));
        let (Cuts::At(cuts) | Cuts::Detected(cuts)) = cuts;
        let mut parts = interval.parts(cuts);
        if parts.len() == 1 {
            parts = interval.parts(vec![interval.middle()]);
        }
        for mut part in parts {
            part.searched = searched;
            if interval.may_be_noisy && part.singularity.is_none() {
                part.noise_test = noise::Test::new(part.from, part.to, self.segment.extent);
            }
            self.tasks.push(Task::Interpolate(part));
        }
    }

    /// Gives an interval its piece, or cuts it. Returns a low estimate of the mass left open.
    fn interpolate(
        &mut self,
        mut interval: Interval,
        x: &[f64],
        y: &mut [f64],
    ) -> Result<f64, Failure> {
        self.scan.check_signs(&self.segment, &x[..NODES], &mut y[..NODES])?;
        let (nodes, mut values): (Row, Row) = (*chunk(x, 0), *chunk(y, 0));
        self.height = self.height.max(scan::greatest(&values));
        if let Some(irregularity) =
            irregular::find(&interval, (&self.segment, &self.scan), &nodes, &mut values)?
        {
            match irregularity {
                Irregularity::Point(at) => self.cut(&interval, Cuts::At(vec![at])),
                Irregularity::Edges(brackets) => {
                    self.tasks.push(Task::DetectEdges(interval, brackets, Vec::new()))
                }
                Irregularity::Infinite => self.pieces.push(Piece::infinite(interval.from)),
            }
            return Ok(0.0);
        }
        y[..NODES].copy_from_slice(&values);
        let candidate = self.candidate(&interval, x, y)?;
        let importance = match self.budget.decide(&interval, &candidate) {
            Decision::Accept(cause) => return Ok(self.accept(&interval, &candidate, cause)),
            Decision::Refine(importance) => importance,
        };
        interval.remember(&nodes, &values, &candidate);
        if let Some(test) = interval.noise_test {
            let levels = test.levels(&x[NODES..], &y[NODES..]);
            if self.is_noise(&mut interval, &candidate, importance, (test, levels)) {
                return Ok(self.accept(&interval, &candidate, Cause::Noise));
            }
        }
        let width = interval.width();
        self.refine(interval, importance, &nodes, &values);
        Ok(*values.select_nth_unstable_by(NODES / 4, f64::total_cmp).1 * width)
    }

    /// Returns the mass left open, which is none.
    fn accept(&mut self, interval: &Interval, candidate: &Candidate, cause: Cause) -> f64 {
        let matters = cause == Cause::Noise
            && self.budget.importance(interval, candidate.error) == Importance::Significant;
        let noise = if matters { candidate.error } else { 0.0 };
        self.pieces.push(Piece { from: interval.from, shape: candidate.shape, noise });
        self.budget.add(interval, candidate, cause);
        0.0
    }

    /// Whether a candidate that falls short does so by noise that can be put up with.
    fn is_noise(
        &mut self,
        interval: &mut Interval,
        candidate: &Candidate,
        importance: Importance,
        (test, levels): (noise::Test, noise::Levels),
    ) -> bool {
        if candidate.within_rounding || candidate.is_steep() {
            return false;
        }
        let (significant, share) =
            (importance == Importance::Significant, candidate.error / candidate.mass);
        if candidate.error <= test.explained(levels.least) {
            let overall = self.budget.overall_share(interval, candidate.error);
            if !significant || share.min(overall) <= noise::TOLERABLE {
                return true;
            }
            if test.is_full && share <= noise::GREATEST {
                self.progress.add_noisy(interval.middle(), share);
            }
        }
        let allowed = self.budget.relative_allowance(candidate.mass) + candidate.noise;
        let unmatched = levels.least * interval.width() > allowed.max(candidate.rounding);
        if significant && unmatched && test.is_full && share > noise::GREATEST {
            self.progress.foresee(test.pieces());
        }
        // Noise that grows along the interval is judged in its parts.
        interval.may_be_noisy |= candidate.error <= test.explained(levels.most);
        false
    }

    /// The better of the polynomial and, at a singular end, the power law.
    fn candidate(&self, interval: &Interval, x: &[f64], y: &[f64]) -> Result<Candidate, Failure> {
        let (scan, budget) = (&self.scan, &self.budget);
        let allowed = |mass| match interval.noise_test {
            Some(_) => f64::INFINITY,
            None => budget.absolute_allowance(interval).max(budget.relative_allowance(mass)),
        };
        let smooth = interval.polynomial(scan, chunk(x, 0), chunk(y, 0), allowed);
        let Some((law, end)) = interval.power_law(scan, x, y).zip(interval.end()) else {
            return Ok(smooth);
        };
        if law.error == f64::INFINITY
            && law.exponent < pole::LEAST_EXPONENT
            && (interval.is_narrowest() || y.contains(&f64::INFINITY))
        {
            return Err(Fault::Pole.at(end.at));
        }
        if law.error.is_nan() || law.error >= smooth.error {
            return Ok(smooth);
        }
        let within_rounding = law.unexplained_error
            <= budget.relative_allowance(law.mass) + law.noise
            || interval.is_narrowest();
        Ok(Candidate {
            shape: law.shape,
            mass: law.mass,
            // Towards a pole the law is as good relative to the rate as it is to the mass.
            floor: if law.exponent < 1.0 { law.mass } else { 0.0 },
            error: law.error,
            noise: law.noise,
            within_rounding,
            singular_end: Some(end.inward),
            ..smooth
        })
    }

    /// Cuts an interval towards a singular end, at the singularities within it, or in half.
    fn refine(&mut self, mut interval: Interval, importance: Importance, x: &Row, y: &Row) {
        let brackets = match interval.singularity {
            None if !interval.searched => edge_detection::brackets(x, y),
            _ => Vec::new(),
        };
        if importance == Importance::Negligible {
            interval.may_be_noisy = false;
            self.budget.spend(2 * NODES + 8 * edge_detection::POINTS * brackets.len());
        }
        self.progress.add(interval.middle(), importance);
        match interval.singularity {
            Some(inward) => self.cut(&interval, Cuts::At(interval.graded_cuts(inward))),
            None if brackets.is_empty() => self.cut(&interval, Cuts::At(Vec::new())),
            None => self.tasks.push(Task::DetectEdges(interval, brackets, Vec::new())),
        }
    }

    /// The table of the accepted pieces.
    pub fn table(&mut self) -> Approximation {
        let pieces = std::mem::take(&mut self.pieces);
        Approximation::new(pieces, self.segment.to, self.budget.error, self.height)
    }
}
