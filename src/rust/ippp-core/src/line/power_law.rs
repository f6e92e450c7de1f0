//! A power law: the Weibull hazard.

use libm::{exp, expm1, log, log1p, pow};

use super::rate::{Curve, Direction};

/// The rate whose cumulative function is `(t / scale)^shape` from 0 on.
#[derive(Clone, Copy, Debug)]
pub struct Power {
    /// Positive and finite.
    pub shape: f64,
    /// Positive and finite.
    pub scale: f64,
}

/// `log(a / b)`, also where the quotient is out of range.
fn log_ratio(a: f64, b: f64) -> f64 {
    if (a / b).is_normal() { log(a / b) } else { log(a) - log(b) }
}

impl Power {
    fn log_cumulative(&self, x: f64) -> f64 {
        self.shape * log_ratio(x.max(0.0), self.scale)
    }

    fn cumulative(&self, x: f64) -> f64 {
        match x / self.scale {
            _ if x <= 0.0 => 0.0,
            ratio if ratio.is_normal() => pow(ratio, self.shape),
            _ => exp(self.log_cumulative(x)),
        }
    }

    /// The share of the cumulative function at `to` that lies after `from`.
    fn share_after(&self, from: f64, to: f64) -> f64 {
        if from <= 0.0 {
            return 1.0;
        }
        let growth = if to < 2.0 * from { log1p((to - from) / from) } else { log_ratio(to, from) };
        -expm1(-self.shape * growth)
    }

    /// The position at which the cumulative function, `level` at `origin`, has changed by `change`.
    #[inline]
    fn shifted(&self, origin: f64, level: f64, change: f64) -> f64 {
        let relative = match level {
            _ if origin <= 0.0 => change * f64::INFINITY,
            _ if level.is_normal() => change / level,
            _ => exp(log(change.abs()) - self.log_cumulative(origin)).copysign(change),
        };
        if relative < -1.0 || change.is_infinite() {
            return change * f64::INFINITY;
        }
        if relative > 1.0 {
            let root = pow(level + change, 1.0 / self.shape);
            if root.is_normal() {
                return self.scale * root;
            }
            return exp(log(self.scale) + log(level + change) / self.shape);
        }
        // As a factor on the origin, so that a small change survives a large level.
        let growth = log1p(relative) / self.shape;
        if origin.is_finite() && growth.abs() < 0.5 {
            origin + origin * expm1(growth)
        } else {
            origin * exp(growth)
        }
    }
}

impl Curve for Power {
    fn rate(&self, x: f64) -> f64 {
        let level = self.cumulative(x);
        if level.is_normal() { self.shape * (level / x) } else { exp(self.log_rate(x)) }
    }

    fn log_rate(&self, x: f64) -> f64 {
        if x < 0.0 {
            return f64::NEG_INFINITY;
        }
        let trend =
            if self.shape == 1.0 { 0.0 } else { (self.shape - 1.0) * log_ratio(x, self.scale) };
        log_ratio(self.shape, self.scale) + trend
    }

    fn mass(&self, from: f64, to: f64) -> f64 {
        let level = self.cumulative(to);
        if level.is_finite() {
            level * self.share_after(from, to)
        } else {
            exp(self.log_mass(from, to))
        }
    }

    fn log_mass(&self, from: f64, to: f64) -> f64 {
        self.log_cumulative(to) + log(self.share_after(from, to))
    }

    fn advance(&self, from: f64, mass: f64) -> f64 {
        self.shifted(from, self.cumulative(from), mass)
    }

    fn retreat(&self, to: f64, mass: f64) -> f64 {
        self.shifted(to, self.cumulative(to), -mass)
    }

    fn invert(&self, origin: f64, direction: Direction, mass: &mut [f64]) {
        let level = self.cumulative(origin);
        mass.iter_mut()
            .for_each(|mass| *mass = self.shifted(origin, level, direction.sign() * *mass));
    }
}
