//! Rates with a native formula, asked one point at a time.

use std::marker::PhantomData;

use super::{Direction, Rate, Run, Scatter, split};
use crate::Result;

/// One individual's rate, computed without the host. [`Each`] makes a [`Rate`] of it.
///
/// Positions may be infinite. Every mass is taken from the point that the
/// question starts at, never as the difference of two large numbers.
pub trait Curve: Sync {
    /// Whether single points carry mass.
    const ATOMS: bool = false;

    /// The rate at `x`.
    fn rate(&self, x: f64) -> f64;

    /// The mass of `(from, to]`, for `from < to`.
    fn mass(&self, from: f64, to: f64) -> f64;

    /// The least `x` such that `(from, x]` holds `mass > 0`, or infinity.
    fn advance(&self, from: f64, mass: f64) -> f64;

    /// The greatest `x` such that `[x, to]` holds `mass > 0`, or minus infinity.
    fn retreat(&self, to: f64, mass: f64) -> f64;

    /// The log of [`Curve::rate`].
    fn log_rate(&self, x: f64) -> f64 {
        libm::log(self.rate(x))
    }

    /// The log of [`Curve::mass`].
    fn log_mass(&self, from: f64, to: f64) -> f64 {
        libm::log(self.mass(from, to))
    }

    /// [`Rate::rate`] for one run.
    fn rates(&self, x: &mut [f64]) {
        x.iter_mut().for_each(|x| *x = self.rate(*x));
    }

    /// [`Rate::mass`] for one run.
    fn masses(&self, origin: f64, direction: Direction, x: &mut [f64]) {
        for x in x {
            *x = window(origin, direction, *x).map_or(0.0, |(from, to)| self.mass(from, to));
        }
    }

    /// [`Rate::invert`] for one run.
    fn invert(&self, origin: f64, direction: Direction, mass: &mut [f64]) {
        match direction {
            Direction::Forward => mass.iter_mut().for_each(|m| *m = self.advance(origin, *m)),
            Direction::Backward => mass.iter_mut().for_each(|m| *m = self.retreat(origin, *m)),
        }
    }

    /// [`Curve::invert`] for one mass.
    #[inline]
    fn invert_one(&self, origin: f64, direction: Direction, mass: f64) -> f64 {
        let mut value = [mass];
        self.invert(origin, direction, &mut value);
        value[0]
    }

    /// See [`Rate::scatter`].
    fn into_scatter<'a>(self, _from: f64, _to: f64, _draws: usize) -> Option<Box<dyn Scatter + 'a>>
    where
        Self: Sized + 'a,
    {
        None
    }
}

/// The window between `origin` and `x`, unless `x` lies the other way.
#[inline]
pub fn window(origin: f64, direction: Direction, x: f64) -> Option<(f64, f64)> {
    match direction {
        Direction::Forward => (origin < x).then_some((origin, x)),
        Direction::Backward => (x < origin).then_some((x, origin)),
    }
}

/// A [`Rate`] from a cheap function that gives each individual's [`Curve`].
pub struct Each<C, F>(F, PhantomData<fn() -> C>);

impl<C: Curve, F: Fn(usize) -> C + Sync> Each<C, F> {
    /// The rate whose individual `who` has the curve `curve_of(who)`.
    pub fn new(curve_of: F) -> Self {
        Self(curve_of, PhantomData)
    }

    #[inline]
    fn answer(
        &self,
        runs: &[Run],
        values: &mut [f64],
        ask: impl Fn(C, f64, &mut [f64]),
    ) -> Result<()> {
        for (run, values) in split(runs, values) {
            ask(self.0(run.who), run.origin, values);
        }
        Ok(())
    }
}

impl<C: Curve, F: Fn(usize) -> C + Sync> Rate for Each<C, F> {
    fn rate(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        self.answer(runs, x, |curve, _, x| curve.rates(x))
    }

    fn mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        self.answer(runs, x, |curve, origin, x| curve.masses(origin, direction, x))
    }

    fn invert(&self, runs: &[Run], direction: Direction, mass: &mut [f64]) -> Result<()> {
        self.answer(runs, mass, |curve, origin, mass| curve.invert(origin, direction, mass))
    }

    fn log_rate(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        self.answer(runs, x, |curve, _, x| x.iter_mut().for_each(|x| *x = curve.log_rate(*x)))
    }

    fn log_mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        self.answer(runs, x, |curve, origin, x| {
            for x in x {
                let window = window(origin, direction, *x);
                *x = window.map_or(f64::NEG_INFINITY, |(from, to)| curve.log_mass(from, to));
            }
        })
    }

    fn has_atoms(&self) -> bool {
        C::ATOMS
    }

    fn scatter(
        &self,
        who: usize,
        from: f64,
        to: f64,
        draws: usize,
    ) -> Result<Option<Box<dyn Scatter + '_>>> {
        Ok(self.0(who).into_scatter(from, to, draws))
    }
}
