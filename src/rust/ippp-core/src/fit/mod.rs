//! From a function that can only be evaluated to a table of polynomial pieces.
//!
//! An even scan finds narrow features. Intervals are then bisected until a
//! Chebyshev interpolant matches the function and every point seen before.
//! Jumps, kinks and poles are located and become edges, as in Pachón, Platte
//! and Trefethen, "Piecewise-smooth chebfuns" (2010). All open intervals, of
//! all individuals, share each call of the function.

mod chebyshev;
mod grid;
mod interval;
mod inverse;
mod job;
mod lazy;
mod outlook;
mod pieces;
mod pole;
mod scan;
mod singular;
mod walker;

pub use grid::Grid;
pub use inverse::accelerate;
pub use lazy::{Lazy, Shelf};
pub use pieces::{Fitted, INVERSE, SHAPE};

use crate::callback::{Points, Source};
use crate::{Error, Result, Shown, invalid};

/// A finite stretch of one individual's function.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    /// The individual.
    pub who: usize,
    /// Where it begins.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// An error in mass that does not matter, whatever the stretch's own mass.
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

/// What to fit, and how well.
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

/// The table of a stretch. [`Fitted`] describes the layout.
#[derive(Clone, Debug, Default)]
pub struct Fit {
    /// The edges of the pieces.
    pub edges: Vec<f64>,
    /// Their shapes.
    pub shapes: Vec<f64>,
    /// The estimated error in the mass.
    pub error: f64,
    /// The greatest value seen.
    pub height: f64,
}

/// Why a stretch has no table.
#[derive(Clone, Debug)]
pub enum Failure {
    /// It has too much detail; a shorter stretch might do.
    Crowded(Error),
    /// The function is at fault somewhere in it.
    Faulty(Error),
}

impl From<Failure> for Error {
    fn from((Failure::Crowded(error) | Failure::Faulty(error)): Failure) -> Self {
        error
    }
}

/// What became of a stretch, and the evaluations that it took.
pub type Outcome = (std::result::Result<Fit, Failure>, usize);

impl Fit {
    /// A view of the pieces.
    pub fn pieces(&self) -> Fitted<'_> {
        Fitted { edges: &self.edges, shapes: &self.shapes, inverses: &[] }
    }

    /// The total mass.
    pub fn mass(&self) -> f64 {
        self.shapes.chunks_exact(SHAPE).map(|shape| shape[pieces::MASS]).sum()
    }

    /// Adds the table that begins where this one ends.
    pub fn append(&mut self, next: &Self) {
        self.edges.pop();
        self.edges.extend(&next.edges);
        self.shapes.extend(&next.shapes);
        self.error += next.error;
        self.height = self.height.max(next.height);
    }
}

impl Problem<'_> {
    /// The points that a round takes on before it leaves the other stretches for later.
    const ROUND: usize = 1 << 17;

    fn not_integrable(&self, at: f64, who: usize) -> Failure {
        Failure::Faulty(invalid!(
            "`{}` has a pole at {} that is not integrable, so infinitely many events lie there.",
            self.source.name,
            self.source.place(at, who)
        ))
    }

    fn too_narrow(&self, near: f64, who: usize) -> Failure {
        Failure::Crowded(invalid!(
            "`{}` has several spikes, one near {}, that are too narrow to be found without fail. \
             Put `breaks` on both sides of each, or give `bound` to draw without an integral.",
            self.source.name,
            self.source.place(near, who)
        ))
    }

    fn out_of_reach(&self, near: f64, who: usize) -> Failure {
        Failure::Crowded(invalid!(
            "`tol` = {} cannot be reached near {}: `{}` is noisy or random there, or varies too fast. \
             Raise `tol`, give `breaks`, or give `bound` to draw without an integral.",
            Shown(self.tol),
            self.source.place(near, who),
            self.source.name
        ))
    }

    /// Fits every stretch. Each result depends on its own stretch alone. With
    /// `strict`, the first failure is an error.
    pub fn fit(&self, stretches: &[Stretch], strict: bool) -> Result<Vec<Outcome>> {
        let mut jobs: Vec<_> =
            stretches.iter().map(|&stretch| job::Job::new(self, stretch)).collect();
        loop {
            let (mut points, mut asked) = (Points::default(), Vec::new());
            for job in jobs.iter_mut().filter(|job| job.is_open()) {
                let start = points.t.len();
                job.ask(&mut points.t);
                points.claim(&self.source, job.who());
                asked.push((job, start..points.t.len()));
                if points.t.len() >= Self::ROUND {
                    break;
                }
            }
            if asked.is_empty() {
                return Ok(jobs.into_iter().map(job::Job::finish).collect());
            }
            let mut values = points.evaluate(&self.source)?;
            for (job, own) in asked {
                job.hear(&points.t[own.clone()], &mut values[own]);
                if let Some(failure) = job.failure().filter(|_| strict) {
                    return Err(failure.clone().into());
                }
            }
        }
    }
}
