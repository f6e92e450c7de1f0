//! A rate whose time counts from another origin.

use crate::line::rate::Curve;

/// The rate `inner` at `t - origin`.
#[derive(Clone, Copy, Debug)]
pub struct Shifted<C> {
    /// The rate, which has no atoms.
    pub inner: C,
    /// Where its 0 lies.
    pub origin: f64,
}

impl<C: Curve> Shifted<C> {
    /// What `ask` gives for a window on the inner axis, unless rounding has closed it.
    fn within(&self, from: f64, to: f64, ask: impl Fn(&C, f64, f64) -> f64) -> Option<f64> {
        let (from, to) = (from - self.origin, to - self.origin);
        (from < to).then(|| ask(&self.inner, from, to))
    }
}

impl<C: Curve> Curve for Shifted<C> {
    fn rate(&self, x: f64) -> f64 {
        self.inner.rate(x - self.origin)
    }

    fn log_rate(&self, x: f64) -> f64 {
        self.inner.log_rate(x - self.origin)
    }

    fn mass(&self, from: f64, to: f64) -> f64 {
        self.within(from, to, C::mass).unwrap_or(0.0)
    }

    fn log_mass(&self, from: f64, to: f64) -> f64 {
        self.within(from, to, C::log_mass).unwrap_or(f64::NEG_INFINITY)
    }

    fn advance(&self, from: f64, mass: f64) -> f64 {
        (self.inner.advance(from - self.origin, mass) + self.origin).max(from)
    }

    fn retreat(&self, to: f64, mass: f64) -> f64 {
        (self.inner.retreat(to - self.origin, mass) + self.origin).min(to)
    }
}
