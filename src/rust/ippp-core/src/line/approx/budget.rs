//! The error budget of a segment: which pieces are good enough, and whether their sum is.
//!
//! An error is measured against the total mass, and against one expected event. The
//! second keeps the first event from any origin right, however much mass comes later.

use super::interval::{Candidate, Interval};
use super::problem::{Problem, Segment};

/// The share of the tolerance that one source of error may use.
const SHARE: f64 = 0.25;
/// The share of the tolerance that any one piece may use, however narrow.
const LEAST_SHARE: f64 = 1.0 / (1 << 21) as f64;
/// The same, of the tolerance on one expected event.
const LOCAL_SHARE: f64 = 1.0 / 16.0;
/// Below this share of the segment, a piece of negligible mass is not refined.
const FINEST: f64 = 1e-18;
/// A cut that has not divided the error by this much has not helped.
const LEAST_GAIN: f64 = 64.0;
/// An error above this share of the mass counts, even if rounding of the positions causes it.
const MOST_ROUNDING: f64 = 1e-3;

/// What becomes of an interval and its candidate piece.
pub enum Decision {
    /// The candidate becomes its piece.
    Accept(Cause),
    /// It is cut.
    Refine(Importance),
}

/// Where the error of an accepted piece comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    /// From its shape. It counts against the tolerance.
    Truncation,
    /// From rounding of the positions, which no shape can undo.
    Rounding,
    /// From noise in the values, which no shape can undo either.
    Noise,
}

/// To what an error matters.
#[derive(Clone, Copy, PartialEq)]
pub enum Importance {
    /// To nothing. Refining gains only relative accuracy, and uses spare evaluations.
    Negligible,
    /// To the events near it, but not to the segment as a whole.
    Local,
    /// To the segment as a whole.
    Significant,
}

/// What keeps a further cut from lowering the error.
enum Obstacle {
    None,
    /// Rounding of the positions explains the error, and cutting has stalled or must end.
    Rounding,
    /// The interval is too narrow to cut.
    Width,
}

impl Obstacle {
    fn of(interval: &Interval, candidate: &Candidate) -> Self {
        // The parts of a steep piece have less rounding at its low end, whatever their sum.
        let stalled = !candidate.is_steep()
            && interval.parent_rounding.is_some_and(|before| candidate.error > before / LEAST_GAIN);
        if candidate.within_rounding && (stalled || interval.is_narrowest()) {
            Self::Rounding
        } else if interval.is_narrowest() {
            Self::Width
        } else {
            Self::None
        }
    }
}

/// The error that a segment may have, and the error that its pieces have so far.
pub struct ErrorBudget {
    segment: Segment,
    tol: f64,
    /// The evaluations that are left for negligible errors.
    spare: usize,
    /// A low estimate of the total mass, and the part of it that has pieces.
    total_mass: f64,
    accepted_mass: f64,
    /// The estimated error.
    pub error: f64,
    /// The part of it that neither rounding nor noise explains.
    unexplained: f64,
    /// The largest term of that part, and its place.
    worst: (f64, f64),
}

impl ErrorBudget {
    pub fn new(problem: &Problem, segment: Segment) -> Self {
        Self {
            segment,
            tol: problem.tol,
            spare: problem.effort.spare,
            total_mass: 0.0,
            accepted_mass: 0.0,
            error: 0.0,
            unexplained: 0.0,
            worst: (0.0, segment.from),
        }
    }

    /// The error that a piece of this mass may have, relative to itself.
    pub fn relative_allowance(&self, mass: f64) -> f64 {
        SHARE * self.tol * mass
    }

    /// The error that an interval may have for the whole to meet the tolerance.
    pub fn absolute_allowance(&self, interval: &Interval) -> f64 {
        let share = interval.width() / self.segment.width();
        (self.tol * self.total_mass + self.segment.negligible) * (SHARE * share + LEAST_SHARE)
    }

    /// Whether no more is to be spent on a negligible error in this interval.
    fn is_exhausted(&self, interval: &Interval) -> bool {
        self.spare == 0 || interval.width() < FINEST * self.segment.width()
    }

    /// To what this error in an interval matters.
    pub fn importance(&self, interval: &Interval, error: f64) -> Importance {
        if error.is_nan() || error > self.absolute_allowance(interval) {
            Importance::Significant
        } else if error > LOCAL_SHARE * self.tol {
            Importance::Local
        } else {
            Importance::Negligible
        }
    }

    pub fn decide(&self, interval: &Interval, candidate: &Candidate) -> Decision {
        use Importance::{Negligible, Significant};
        let (error, noise) = candidate.local_errors();
        let accurate = error <= self.relative_allowance(candidate.local_mass()) + noise;
        match (Obstacle::of(interval, candidate), self.importance(interval, error)) {
            (Obstacle::Rounding, Significant) => Decision::Accept(Cause::Rounding),
            (Obstacle::Rounding | Obstacle::Width, _) => Decision::Accept(Cause::Truncation),
            _ if accurate => Decision::Accept(Cause::Truncation),
            (_, Negligible) if self.is_exhausted(interval) => Decision::Accept(Cause::Truncation),
            (_, importance) => Decision::Refine(importance),
        }
    }

    /// Adds the mass and the error of an accepted piece.
    pub fn add(&mut self, interval: &Interval, piece: &Candidate, cause: Cause) {
        self.accepted_mass += piece.mass;
        self.error += piece.error;
        let most_rounding = MOST_ROUNDING * self.total_mass.max(self.accepted_mass);
        let unexplained = match cause {
            Cause::Rounding if piece.error <= most_rounding => 0.0,
            Cause::Noise => 0.0,
            _ => (piece.error - piece.noise).max(0.0),
        };
        self.unexplained += unexplained;
        if unexplained > self.worst.0 {
            self.worst = (unexplained, interval.middle());
        }
    }

    /// The error per width of a piece, over the whole extent, as a share of the mass or of one event.
    pub fn overall_share(&self, interval: &Interval, error: f64) -> f64 {
        error / interval.width() * self.segment.extent / self.total_mass.max(1.0)
    }

    /// Uses up spare evaluations.
    pub fn spend(&mut self, evaluations: usize) {
        self.spare = self.spare.saturating_sub(evaluations);
    }

    /// Ends a round, given a low estimate of the mass that has no pieces yet.
    pub fn end_round(&mut self, open_mass: f64) {
        self.total_mass = self.accepted_mass + open_mass;
    }

    /// Whether the pieces together miss the tolerance.
    pub fn is_exceeded(&self) -> bool {
        self.unexplained > self.tol * self.accepted_mass + self.segment.negligible
    }

    /// Where the largest error lies.
    pub fn worst_place(&self) -> f64 {
        self.worst.1
    }
}
