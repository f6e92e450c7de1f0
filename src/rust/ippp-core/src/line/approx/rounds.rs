//! Takes many segments through scan and refinement, in rounds that share each call of the function.

use super::approximation::Approximation;
use super::failure::{Failure, Fault};
use super::features::{self, Feature, narrowest};
use super::interpolant;
use super::partition::Partition;
use super::places::is_near;
use super::problem::{Known, Problem, Segment};
use super::refinement::Refinement;
use super::scan::{self, ScanStep, Scanner};
use crate::Result;
use crate::support::callback::Points;
use crate::support::special::{is_round, ulp};

/// The points that a round takes on before it leaves the other segments for later.
const ROUND: usize = 1 << 17;

/// What became of a segment, and the evaluations that it took.
pub type Outcome = (std::result::Result<Approximation, Failure>, usize);

/// What the failure of one segment means for the others.
#[derive(Clone, Copy)]
pub enum OnFailure {
    /// It is an error at once, unless it may wait for a question that reaches it.
    Stop,
    /// It is only that segment's outcome.
    Continue,
}

/// How far a segment has come.
enum Stage {
    Scanning,
    Refining(Box<Refinement>),
    Done(Box<Approximation>),
    Failed(Failure),
}

/// The work on one segment.
struct Job<'a> {
    problem: &'a Problem<'a>,
    segment: Segment,
    known: Known,
    partition: Partition,
    scanner: Scanner,
    stage: Stage,
    evaluations: usize,
}

impl<'a> Job<'a> {
    fn new(problem: &'a Problem<'a>, segment: Segment) -> Self {
        let mut known = problem.known(&segment);
        let (partition, stage) = match problem.partition(&segment, &mut known.breaks) {
            (partition, None) => (partition, Stage::Scanning),
            (partition, Some(failure)) => (partition, Stage::Failed(failure)),
        };
        let scanner = Scanner::new(partition.effort(problem.effort), segment, &known.hints);
        let evaluations = partition.evaluations;
        Self { problem, segment, known, partition, scanner, stage, evaluations }
    }

    /// Starts again with the whole scan, which finds where a fault begins.
    fn scan_in_full(&mut self) {
        self.partition.is_proven = false;
        self.scanner = Scanner::new(self.problem.effort, self.segment, &self.known.hints);
        self.stage = Stage::Scanning;
    }

    fn add_points(&self, out: &mut Vec<f64>) {
        match &self.stage {
            Stage::Scanning => self.scanner.add_points(out),
            Stage::Refining(refinement) => refinement.add_points(out),
            Stage::Done(_) | Stage::Failed(_) => {}
        }
    }

    fn take_values(&mut self, x: &[f64], y: &mut [f64]) -> std::result::Result<(), Failure> {
        self.evaluations += x.len();
        if let Stage::Refining(refinement) = &mut self.stage {
            refinement.take_values(x, y)?;
            if refinement.is_done() {
                let table = refinement.table();
                self.check_infinite_rates(&table)?;
                self.stage = self.after_refinement(table);
            }
        } else if let ScanStep::Done(scan, cuts) =
            self.scanner.take_values(&self.partition.cuts, x, y)?
        {
            let refinement = Refinement::new(self.problem, self.segment, scan, cuts);
            self.stage = Stage::Refining(Box::new(refinement));
        }
        Ok(())
    }

    /// An infinite rate is meant if it begins where a person would have put it. Elsewhere it is overflow.
    fn check_infinite_rates(&self, table: &Approximation) -> std::result::Result<(), Failure> {
        let is_meant = |x: f64| {
            let is_known = |places| is_near(places, x, 4.0 * ulp(x));
            is_known(&self.known.breaks)
                || is_known(&self.known.hints)
                || (x > self.segment.from && is_round(x))
        };
        let pieces = table.pieces();
        let is_infinite =
            |&i: &usize| interpolant::constant_rate(pieces.shape(i)) == Some(f64::INFINITY);
        let starts = (0..table.edges.len() - 1).filter(is_infinite).map(|i| table.edges[i]);
        let overflow = starts.into_iter().find(|&x| !is_meant(x));
        overflow.map_or(Ok(()), |x| Err(Fault::Value(f64::INFINITY).at(x)))
    }

    /// Scans again if the table has a feature that is narrower than the step.
    fn after_refinement(&mut self, mut table: Approximation) -> Stage {
        if self.partition.is_proven {
            return Stage::Done(Box::new(table));
        }
        let first_step = scan::step(&self.segment, self.problem.effort.scan);
        let negligible = self.problem.tol * table.mass().min(1.0) + self.segment.negligible;
        let mut narrow = features::narrower_than(table.pieces(), first_step, negligible);
        narrow.retain(|feature| !is_near(&self.known.breaks, feature.at, first_step));
        let places = narrow.iter().map(|feature| feature.at);
        if narrowest(&narrow).is_some_and(|feature| self.scanner.zoom_to(feature.width, places)) {
            return Stage::Scanning;
        }
        // What a hint has led to was not found by luck.
        narrow.retain(|feature| !is_near(&self.known.hints, feature.at, feature.width));
        if let Some(&Feature { at, width }) = narrowest(&narrow) {
            table.evidence.narrow = narrow.len();
            table.evidence.narrow_at = at;
            table.evidence.elusive = width < self.scanner.step();
        }
        Stage::Done(Box::new(table))
    }

    fn is_open(&self) -> bool {
        matches!(self.stage, Stage::Scanning | Stage::Refining(_))
    }

    fn outcome(self) -> Option<Outcome> {
        match self.stage {
            Stage::Done(table) => Some((Ok(*table), self.evaluations)),
            Stage::Failed(failure) => Some((Err(failure), self.evaluations)),
            Stage::Scanning | Stage::Refining(_) => None,
        }
    }
}

impl Problem<'_> {
    /// The table of each segment or its failure. Each depends on its own segment alone.
    pub(super) fn outcomes(
        &self,
        segments: &[Segment],
        on_failure: OnFailure,
    ) -> Result<Vec<Outcome>> {
        let mut jobs: Vec<_> = segments.iter().map(|&segment| Job::new(self, segment)).collect();
        for job in &jobs {
            if let (Stage::Failed(failure), OnFailure::Stop) = (&job.stage, on_failure) {
                return Err(self.explain(*failure, job.segment.who));
            }
        }
        loop {
            let (mut points, mut asked) = (Points::default(), Vec::new());
            for job in jobs.iter_mut().filter(|job| job.is_open()) {
                let start = points.t.len();
                job.add_points(&mut points.t);
                points.claim(&self.source, job.segment.who);
                asked.push((job, start..points.t.len()));
                if points.t.len() >= ROUND {
                    break;
                }
            }
            if asked.is_empty() {
                return Ok(jobs.into_iter().filter_map(Job::outcome).collect());
            }
            let mut values = points.evaluate(&self.source)?;
            for (job, own) in asked {
                match (job.take_values(&points.t[own.clone()], &mut values[own]), on_failure) {
                    (Ok(()), _) => {}
                    (Err(Failure { fault: Fault::Value(_), .. }), _) if job.partition.is_proven => {
                        job.scan_in_full();
                    }
                    (Err(failure), OnFailure::Stop) if !failure.fault.may_wait() => {
                        return Err(self.explain(failure, job.segment.who));
                    }
                    (Err(failure), _) => job.stage = Stage::Failed(failure),
                }
            }
        }
    }
}
