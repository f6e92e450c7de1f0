//! A rate that is constant between breaks.

use super::constant::Constant;
use crate::line::rate::Curve;
use crate::line::table::Pieces;
use crate::support::column::Values;

/// `rate[i]` from `breaks[i]` to `breaks[i + 1]`. The outer breaks may be infinite.
#[derive(Clone, Copy, Debug)]
pub struct Step<V> {
    /// One more than the rates, never descending.
    pub breaks: V,
    /// Finite, and zero or positive.
    pub rate: V,
}

/// The mass of a step.
#[inline(always)]
pub(crate) fn area(rate: f64, from: f64, to: f64) -> f64 {
    // The comparison also drops the NaN of 0 * Inf and of Inf - Inf.
    let mass = rate * (to - from);
    if mass > 0.0 { mass } else { 0.0 }
}

impl<V: Values> Pieces for Step<V> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.rate.count()
    }

    #[inline(always)]
    fn edge(&self, i: usize) -> f64 {
        self.breaks.get(i)
    }

    #[inline]
    fn rate(&self, i: usize, _x: f64) -> f64 {
        self.rate.get(i)
    }

    #[inline(always)]
    fn mass(&self, i: usize, from: f64, to: f64) -> f64 {
        area(self.rate.get(i), from, to)
    }

    #[inline(always)]
    fn wholes(&self, start: usize) -> impl Iterator<Item = f64> {
        let mut from = self.edge(start);
        let whole = move |(rate, to)| area(rate, std::mem::replace(&mut from, to), to);
        self.rate.onward(start).zip(self.breaks.onward(start + 1)).map(whole)
    }

    #[inline(always)]
    fn advance(&self, i: usize, from: f64, mass: f64) -> f64 {
        Constant(self.rate.get(i)).advance(from, mass)
    }

    #[inline]
    fn retreat(&self, i: usize, to: f64, mass: f64) -> f64 {
        Constant(self.rate.get(i)).retreat(to, mass)
    }

    #[inline(always)]
    fn quantiles(&self, pieces: &[u32], shares: &mut [f64]) {
        for (&i, share) in pieces.iter().zip(shares) {
            let (from, to) = (self.edge(i as usize), self.edge(i as usize + 1));
            let x = from + *share * (to - from);
            *share = if x < to { x } else { to };
        }
    }
}
