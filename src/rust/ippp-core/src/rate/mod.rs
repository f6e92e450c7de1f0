//! Rates on the line: the one trait, and the kinds that implement it.

mod atoms;
mod clipped;
mod constant;
mod cumulative;
mod curve;
mod extended;
mod function;
mod linear;
mod loglinear;
mod periodic;
mod power;
mod scaled;
pub(crate) mod solve;
mod step;
mod sum;

pub use atoms::Atoms;
pub use clipped::Clipped;
pub use constant::Constant;
pub use cumulative::Cumulative;
pub use curve::{Curve, Each, window};
pub use extended::Extended;
pub use function::Function;
pub use linear::{Linear, positive_part};
pub use loglinear::LogLinear;
pub use periodic::Periodic;
pub use power::Power;
pub use scaled::Scaled;
pub use step::Step;
pub(crate) use step::area;
pub use sum::Sum;

use crate::Result;
use crate::stream::Stream;

/// The least positive double: as a goal, it asks where any mass at all begins.
pub const LEAST_MASS: f64 = f64::from_bits(1);

/// Which way from its origin a question looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Over `(origin, x]`.
    Forward,
    /// Over `(x, origin]`.
    Backward,
}

impl Direction {
    /// 1 forward, -1 backward.
    #[inline]
    pub fn sign(self) -> f64 {
        self.pick(1.0, -1.0)
    }

    /// The value that goes with this direction.
    #[inline]
    pub fn pick<T>(self, forward: T, backward: T) -> T {
        match self {
            Self::Forward => forward,
            Self::Backward => backward,
        }
    }
}

/// Consecutive values of a batch that share an individual and an origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Run {
    /// The individual, from 0. A rate that is the same for all ignores it.
    pub who: usize,
    /// Where masses are measured from. It may be infinite, but is never NaN.
    pub origin: f64,
    /// How many values.
    pub len: usize,
}

/// The stretch of mass over which a run's values are spread evenly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    /// The mass from the origin at which the stretch begins.
    pub low: f64,
    /// The mass from the origin at which it ends.
    pub high: f64,
    /// The position at which it ends, if that is known.
    pub end: Option<f64>,
}

/// Pairs each run with its values.
#[inline]
pub fn split<'a, T>(
    runs: &'a [Run],
    mut values: &'a mut [T],
) -> impl Iterator<Item = (&'a Run, &'a mut [T])> {
    runs.iter().map(move |run| {
        let (own, rest) = std::mem::take(&mut values).split_at_mut(run.len);
        values = rest;
        (run, own)
    })
}

/// What a job will ask of a rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// Masses and their inverse.
    Mass,
    /// The rate itself too.
    Rate,
}

/// A table that draws independent locations in one window, each in constant time.
pub trait Scatter: Sync {
    /// Fills `out` with locations.
    fn fill(&self, stream: &mut Stream, out: &mut [f64]) -> Result<()>;
}

/// The intensity measure of one process on the line, or of a cohort of them.
///
/// Questions come in batches, so that a rate may live in the host, and are
/// answered in place. Values may be infinite, but are never NaN. A kind with a
/// native formula implements the simpler [`Curve`] instead.
///
/// The answers for a run depend on that run alone, to the last bit: this is
/// what makes an individual's events independent of its neighbours and chunk.
pub trait Rate: Sync {
    /// Replaces each position by the rate there, atoms aside.
    fn rate(&self, runs: &[Run], x: &mut [f64]) -> Result<()>;

    /// Replaces each position by the mass between the origin and it, or by 0
    /// if it lies the other way.
    fn mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()>;

    /// Replaces each positive mass by the nearest position at which that much
    /// has been passed, or by an infinity if it never is.
    fn invert(&self, runs: &[Run], direction: Direction, mass: &mut [f64]) -> Result<()>;

    /// Replaces the sorted masses of a uniform sample on each run's span by the
    /// sorted positions of a sample on it. Any map that keeps the law will do,
    /// so a kind may have a quicker one than its inverse.
    fn spread(&self, runs: &[Run], _spans: &[Span], mass: &mut [f64]) -> Result<()> {
        self.invert(runs, Direction::Forward, mass)
    }

    /// The log of [`Rate::rate`], for kinds that know it beyond the range of a double.
    fn log_rate(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        self.rate(runs, x)?;
        x.iter_mut().for_each(|x| *x = libm::log(*x));
        Ok(())
    }

    /// The log of [`Rate::mass`], for kinds that know it beyond the range of a double.
    fn log_mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        self.mass(runs, direction, x)?;
        x.iter_mut().for_each(|x| *x = libm::log(*x));
        Ok(())
    }

    /// The rates of which it is the sum, if it is one.
    fn terms(&self) -> &[Box<dyn Rate + '_>] {
        &[]
    }

    /// Whether single points may carry mass, so that no density exists.
    fn has_atoms(&self) -> bool {
        false
    }

    /// Whether meeting `need` may call the host. Such a rate is asked on the
    /// host's thread only, in larger batches.
    fn calls_back(&self, _need: Need) -> bool {
        false
    }

    /// A table for `draws` locations in `(from, to]`, if the kind has one and
    /// it would pay for itself. The window's mass is positive and finite.
    fn scatter(
        &self,
        _who: usize,
        _from: f64,
        _to: f64,
        _draws: usize,
    ) -> Result<Option<Box<dyn Scatter + '_>>> {
        Ok(None)
    }
}
