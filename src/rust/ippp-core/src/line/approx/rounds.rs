//! Takes many segments through scan and refinement, in rounds that share each call of the function.

use super::approximation::Approximation;
use super::problem::{Failure, Problem, Segment};
use super::refinement::Refinement;
use super::scan::{self, ScanStep, Scanner};
use crate::Result;
use crate::support::callback::Points;

/// The points that a round takes on before it leaves the other segments for later.
const ROUND: usize = 1 << 17;

/// What became of a segment, and the evaluations that it took.
pub type Outcome = (std::result::Result<Approximation, Failure>, usize);

/// What the failure of one segment means for the others.
#[derive(Clone, Copy)]
pub enum OnFailure {
    /// It is an error at once.
    Stop,
    /// It is only that segment's outcome.
    Continue,
}

/// How far a segment has come.
enum Stage<'a> {
    Scanning,
    Refining(Box<Refinement<'a>>),
    Done(Approximation),
    Failed(Failure),
}

/// The work on one segment.
struct Job<'a> {
    problem: &'a Problem<'a>,
    segment: Segment,
    scanner: Scanner,
    stage: Stage<'a>,
    evaluations: usize,
}

impl Job<'_> {
    fn add_points(&self, out: &mut Vec<f64>) {
        match &self.stage {
            Stage::Scanning => {
                scan::points(self.segment.from, self.segment.to, self.scanner.density, out)
            }
            Stage::Refining(refinement) => refinement.add_points(out),
            Stage::Done(_) | Stage::Failed(_) => {}
        }
    }

    fn take_values(&mut self, x: &[f64], y: &mut [f64]) -> std::result::Result<(), Failure> {
        self.evaluations += x.len();
        if let Stage::Refining(refinement) = &mut self.stage {
            refinement.take_values(x, y)?;
        } else if let ScanStep::Done(scan, cuts) =
            self.scanner.take_values(self.problem, &self.segment, x, y)?
        {
            self.stage =
                Stage::Refining(Box::new(Refinement::new(self.problem, self.segment, scan, cuts)));
        }
        if let Stage::Refining(refinement) = &mut self.stage {
            // All the scans together have fewer than twice the points of the last.
            refinement.check_progress(self.evaluations.saturating_sub(2 * self.scanner.density))?;
            if refinement.is_done() {
                self.stage = Stage::Done(refinement.table());
            }
        }
        Ok(())
    }

    fn is_open(&self) -> bool {
        matches!(self.stage, Stage::Scanning | Stage::Refining(_))
    }

    fn outcome(self) -> Option<Outcome> {
        match self.stage {
            Stage::Done(table) => Some((Ok(table), self.evaluations)),
            Stage::Failed(failure) => Some((Err(failure), self.evaluations)),
            Stage::Scanning | Stage::Refining(_) => None,
        }
    }
}

impl Problem<'_> {
    /// The table of each segment, and the evaluations that it took. Each depends on its own segment alone.
    pub fn approximate(&self, segments: &[Segment]) -> Result<Vec<(Approximation, usize)>> {
        let outcomes = self.outcomes(segments, OnFailure::Stop)?;
        outcomes.into_iter().map(|(table, evaluations)| Ok((table?, evaluations))).collect()
    }

    /// The same, for a caller that can do without some of the tables.
    pub(super) fn outcomes(
        &self,
        segments: &[Segment],
        on_failure: OnFailure,
    ) -> Result<Vec<Outcome>> {
        let job = |&segment| Job {
            problem: self,
            segment,
            scanner: Scanner::new(self),
            stage: Stage::Scanning,
            evaluations: 0,
        };
        let mut jobs: Vec<_> = segments.iter().map(job).collect();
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
                    (Err(failure), OnFailure::Stop) => return Err(failure.into()),
                    (Err(failure), OnFailure::Continue) => job.stage = Stage::Failed(failure),
                }
            }
        }
    }
}
