//! An exponentially growing or decaying rate.

use libm::{exp, expm1, log, log1p};

use crate::line::rate::{Curve, Direction};

/// The rate `exp(intercept + slope * t)`, for finite parameters.
#[derive(Clone, Copy, Debug)]
pub struct LogLinear {
    /// The log rate at 0.
    pub intercept: f64,
    /// The growth of the log rate.
    pub slope: f64,
}

/// Beyond this log of `z`, `log1p(z)` is `log(z)` to the last bit.
const LOG_HUGE: f64 = 40.0;

impl LogLinear {
    /// The log rate at the higher end of a window, and the length over which
    /// that rate would give the window's mass.
    fn factors(&self, from: f64, to: f64) -> (f64, f64) {
        let (width, steepness) = (to - from, self.slope.abs());
        let flat = steepness == 0.0 || steepness * width < f64::EPSILON;
        let length = if flat { width } else { -expm1(-steepness * width) / steepness };
        (self.log_rate(if self.slope > 0.0 { to } else { from }), length)
    }

    fn mirrored(&self) -> Self {
        Self { intercept: self.intercept, slope: -self.slope }
    }

    /// [`Curve::advance`], given the rate at `from`.
    #[inline]
    fn advance_at(&self, from: f64, rate: f64, mass: f64) -> f64 {
        if from == f64::INFINITY || mass == f64::INFINITY {
            return f64::INFINITY;
        }
        // The wait if the rate stayed as it is, and the log rate's change over that.
        let mut flat = mass / rate;
        let mut change = self.slope * flat;
        if !(rate.is_normal() && change < 1e17 && flat.is_finite()) {
            let log_flat = log(mass) - self.log_rate(from);
            let log_change = log_flat + log(self.slope.abs());
            if self.slope > 0.0 && log_change > LOG_HUGE {
                return (log(mass) + log(self.slope) - self.intercept) / self.slope;
            }
            (flat, change) = (exp(log_flat), exp(log_change).copysign(self.slope));
        }
        let wait = match change {
            ..=-1.0 => f64::INFINITY,
            _ if change.abs() < f64::EPSILON => flat,
            _ => log1p(change) / self.slope,
        };
        if wait < f64::INFINITY { from + wait } else { f64::INFINITY }
    }
}

impl Curve for LogLinear {
    fn rate(&self, x: f64) -> f64 {
        exp(self.log_rate(x))
    }

    #[inline]
    fn log_rate(&self, x: f64) -> f64 {
        if self.slope == 0.0 { self.intercept } else { self.slope.mul_add(x, self.intercept) }
    }

    fn mass(&self, from: f64, to: f64) -> f64 {
        let (log_rate, length) = self.factors(from, to);
        let rate = exp(log_rate);
        if rate.is_normal() { rate * length } else { exp(log_rate + log(length)) }
    }

    fn log_mass(&self, from: f64, to: f64) -> f64 {
        let (log_rate, length) = self.factors(from, to);
        log_rate + log(length)
    }

    fn advance(&self, from: f64, mass: f64) -> f64 {
        self.advance_at(from, self.rate(from), mass)
    }

    fn retreat(&self, to: f64, mass: f64) -> f64 {
        -self.mirrored().advance(-to, mass)
    }

    fn invert(&self, origin: f64, direction: Direction, mass: &mut [f64]) {
        let (curve, sign, rate) =
            (direction.pick(*self, self.mirrored()), direction.sign(), self.rate(origin));
        mass.iter_mut()
            .for_each(|mass| *mass = sign * curve.advance_at(sign * origin, rate, *mass));
    }
}
