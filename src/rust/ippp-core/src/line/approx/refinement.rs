//! Adaptive refinement: the intervals of a segment are cut until each has its piece.

use super::approximation::Approximation;
use super::budget::{Decision, ErrorBudget, Importance};
use super::chebyshev::{NODES, Row};
use super::edge_detection::{self, Bracket, Finding};
use super::interpolant::{MASS, Shape};
use super::interval::{Candidate, Interval};
use super::pole;
use super::problem::{Failure, Problem, Segment};
use super::scan::{self, Scan};
use crate::support::compat::{chunk, take_front, take_front_mut};

/// The evaluations that a segment may take, for each interval that may be open.
const EVALUATIONS_PER_OPEN: usize = 512;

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
pub struct Refinement<'a> {
    problem: &'a Problem<'a>,
    segment: Segment,
    scan: Box<Scan>,
    budget: ErrorBudget,
    tasks: Vec<Task>,
    /// The left edges and shapes of the accepted pieces.
    pieces: Vec<(f64, Shape)>,
    /// The greatest value seen.
    height: f64,
    /// The middles of this round's intervals that have a significant error.
    missed: Vec<f64>,
}

impl<'a> Refinement<'a> {
    /// Starts from the parts between `cuts`, and from the singularities that the scan suggests.
    pub fn new(
        problem: &'a Problem<'a>,
        segment: Segment,
        scan: Box<Scan>,
        cuts: Vec<f64>,
    ) -> Self {
        let task = |part: Interval| {
            let inside = scan.between(part.from, part.to);
            match edge_detection::brackets(&scan.x[inside.clone()], &scan.y[inside]) {
                none if none.is_empty() => Task::Interpolate(part),
                brackets => Task::DetectEdges(part, brackets, Vec::new()),
            }
        };
        let tasks =
            Interval::new(segment.from, segment.to).parts(cuts).into_iter().map(task).collect();
        let (budget, height) = (ErrorBudget::new(problem, segment), scan::greatest(&scan.y));
        Self {
            problem,
            segment,
            scan,
            budget,
            tasks,
            pieces: Vec::new(),
            height,
            missed: Vec::new(),
        }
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

    /// Takes in the values at them.
    pub fn take_values(&mut self, mut x: &[f64], mut y: &mut [f64]) -> Result<(), Failure> {
        let mut take = |count: usize| {
            (
                take_front(&mut x, count).unwrap_or_default(),
                take_front_mut(&mut y, count).unwrap_or_default(),
            )
        };
        let mut open_mass = 0.0;
        self.missed.clear();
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
        Ok(())
    }

    fn cut(&mut self, interval: &Interval, cuts: Cuts) {
        let searched = matches!(cuts, Cuts::Detected(_));
        let (Cuts::At(cuts) | Cuts::Detected(cuts)) = cuts;
        let mut parts = interval.parts(cuts);
        if parts.len() == 1 {
            parts = interval.parts(vec![interval.from.midpoint(interval.to)]);
        }
        parts.iter_mut().for_each(|part| part.searched = searched);
        self.tasks.extend(parts.into_iter().map(Task::Interpolate));
    }

    /// Gives an interval its piece, or cuts it. Returns a low estimate of the mass left open.
    fn interpolate(
        &mut self,
        mut interval: Interval,
        x: &[f64],
        y: &mut [f64],
    ) -> Result<f64, Failure> {
        self.scan
            .check_values(&self.problem.source, &self.segment, &x[..NODES], &mut y[..NODES])
            .map_err(Failure::BadFunction)?;
        let (nodes, mut values): (Row, Row) = (*chunk(x, 0), *chunk(y, 0));
        if let Some(pole) = self.pole_at_node(&interval, &nodes, &values)? {
            self.cut(&interval, Cuts::At(vec![pole]));
            return Ok(0.0);
        }
        self.height = self.height.max(scan::greatest(&values));
        let candidate = self.candidate(&interval, x, y)?;
        match self.budget.decide(&interval, &candidate) {
            Decision::Accept(cause) => {
                self.pieces.push((interval.from, candidate.shape));
                self.budget.add(&interval, &candidate, cause);
                Ok(0.0)
            }
            Decision::Refine(importance) => {
                let width = interval.width();
                interval.remember(&nodes, &values, &candidate);
                self.refine(interval, importance, &nodes, &values);
                Ok(*values.select_nth_unstable_by(NODES / 4, f64::total_cmp).1 * width)
            }
        }
    }

    /// The inner node at which the function is infinite, if any. Fails if no cut can help.
    fn pole_at_node(&self, interval: &Interval, x: &Row, y: &Row) -> Result<Option<f64>, Failure> {
        let Some(j) = y.iter().position(|y| y.is_infinite()) else { return Ok(None) };
        let isolated = y[j + 1..].iter().all(|y| y.is_finite()) && !interval.is_narrowest();
        let (problem, who) = (self.problem, self.segment.who);
        match j {
            0 if isolated => Err(problem.not_integrable(interval.from, who)),
            _ if j + 1 == NODES => Err(problem.not_integrable(interval.to, who)),
            _ if isolated => Ok(Some(x[j])),
            _ => Err(Failure::BadFunction(problem.source.bad_rate(x[j], who, y[j]))),
        }
    }

    /// The better of the polynomial and, at a singular end, the power law.
    fn candidate(&self, interval: &Interval, x: &[f64], y: &[f64]) -> Result<Candidate, Failure> {
        let (scan, budget) = (&self.scan, &self.budget);
        let allowed =
            |mass| budget.absolute_allowance(interval).max(budget.relative_allowance(mass));
        let smooth = interval.polynomial(scan, chunk(x, 0), chunk(y, 0), allowed);
        let Some((law, end)) = interval.power_law(scan, x, y).zip(interval.end()) else {
            return Ok(smooth);
        };
        if law.exponent < pole::LEAST_EXPONENT
            && (interval.is_narrowest() || y.contains(&f64::INFINITY))
        {
            return Err(self.problem.not_integrable(end.at, self.segment.who));
        }
        if law.error.is_nan() || law.error >= smooth.error {
            return Ok(smooth);
        }
        let noise = 64.0 * f64::EPSILON * law.shape[MASS] / law.exponent.min(1.0).powi(2);
        let within_rounding = law.unexplained_error
            <= budget.relative_allowance(law.shape[MASS]) + noise
            || interval.is_narrowest();
        Ok(Candidate {
            shape: law.shape,
            error: law.error,
            noise,
            within_rounding,
            singular_end: Some(end.inward),
        })
    }

    /// Cuts an interval towards a singular end, at the singularities within it, or in half.
    fn refine(&mut self, interval: Interval, importance: Importance, x: &Row, y: &Row) {
        let brackets = match interval.singularity {
            None if !interval.searched => edge_detection::brackets(x, y),
            _ => Vec::new(),
        };
        match importance {
            Importance::Negligible => {
                self.budget.spend(2 * NODES + 8 * edge_detection::POINTS * brackets.len())
            }
            Importance::Significant => self.missed.push(interval.from.midpoint(interval.to)),
        }
        match interval.singularity {
            Some(inward) => self.cut(&interval, Cuts::At(interval.graded_cuts(inward))),
            None if brackets.is_empty() => self.cut(&interval, Cuts::At(Vec::new())),
            None => self.tasks.push(Task::DetectEdges(interval, brackets, Vec::new())),
        }
    }

    /// Fails if the tolerance is out of reach, after so many `evaluations` beside the scans'.
    pub fn check_progress(&mut self, evaluations: usize) -> Result<(), Failure> {
        let most = self.problem.effort.most_open + self.problem.breaks_in(&self.segment).len();
        let place = if self.is_done() {
            self.budget.is_exceeded().then(|| self.budget.worst_place())
        } else if 2 * self.missed.len() > most || evaluations > EVALUATIONS_PER_OPEN * most {
            self.missed.sort_by(f64::total_cmp);
            Some(
                self.missed
                    .get(self.missed.len() / 2)
                    .copied()
                    .unwrap_or(self.budget.worst_place()),
            )
        } else {
            None
        };
        place.map_or(Ok(()), |place| Err(self.problem.out_of_reach(place, self.segment.who)))
    }

    /// The accepted pieces in order, with neighbours that have no mass joined.
    pub fn table(&mut self) -> Approximation {
        self.pieces.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.pieces.dedup_by(|later, earlier| later.1[MASS] == 0.0 && earlier.1[MASS] == 0.0);
        let edges = self.pieces.iter().map(|(from, _)| *from).chain([self.segment.to]).collect();
        let shapes = self.pieces.iter().flat_map(|(_, shape)| *shape).collect();
        Approximation { edges, shapes, error: self.budget.error, height: self.height }
    }
}
