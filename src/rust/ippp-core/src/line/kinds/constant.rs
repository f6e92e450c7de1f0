//! The same rate everywhere.

use crate::line::rate::Curve;

/// A constant rate, zero or positive.
#[derive(Clone, Copy, Debug)]
pub struct Constant(pub f64);

impl Curve for Constant {
    #[inline]
    fn rate(&self, _x: f64) -> f64 {
        self.0
    }

    #[inline]
    fn mass(&self, from: f64, to: f64) -> f64 {
        // Zero times an infinite length is no mass.
        if self.0 > 0.0 { self.0 * (to - from) } else { 0.0 }
    }

    #[inline]
    fn advance(&self, from: f64, mass: f64) -> f64 {
        let wait = mass / self.0;
        if self.0 > 0.0 && wait < f64::INFINITY { from + wait } else { f64::INFINITY }
    }

    #[inline]
    fn retreat(&self, to: f64, mass: f64) -> f64 {
        -self.advance(-to, mass)
    }

    fn log_mass(&self, from: f64, to: f64) -> f64 {
        if self.0 > 0.0 { libm::log(self.0) + libm::log(to - from) } else { f64::NEG_INFINITY }
    }
}
