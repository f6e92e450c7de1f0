//! A power of the distance from a centre, with infinite mass towards that centre.
//!
//! It is the last piece before a pole that makes an event certain, and the tail of an endless range.

use libm::{expm1, log, log1p, pow};

/// The rate `density * (d / reference)^exponent / d` at distance `d` from the centre.
#[derive(Clone, Copy, Debug)]
pub struct Falloff {
    pub centre: f64,
    /// 1 if the piece lies after the centre, and -1 if before.
    pub side: f64,
    pub reference: f64,
    pub density: f64,
    /// Zero or negative.
    pub exponent: f64,
}

impl Falloff {
    fn distance(&self, x: f64) -> f64 {
        (x - self.centre).abs()
    }

    /// The mass per unit of the log of the distance.
    fn level(&self, distance: f64) -> f64 {
        self.density * pow(distance / self.reference, self.exponent)
    }

    pub fn rate(&self, x: f64) -> f64 {
        self.level(self.distance(x)) / self.distance(x)
    }

    /// The mass of `(from, to]`, for `from <= to`.
    pub fn mass(&self, from: f64, to: f64) -> f64 {
        let near = self.distance(from).min(self.distance(to));
        if from == to || near == 0.0 {
            return if from == to { 0.0 } else { f64::INFINITY };
        }
        let (growth, e) = (log1p((to - from) / near), self.exponent);
        self.level(near) * if e == 0.0 { growth } else { expm1(e * growth) / e }
    }

    /// The position that lies `mass` from `origin`, in the direction `sign`.
    pub fn position(&self, origin: f64, sign: f64, mass: f64) -> f64 {
        let (start, outward, e) = (self.distance(origin), sign * self.side, self.exponent);
        let share = outward * mass / self.level(start);
        if start == 0.0 {
            return origin;
        }
        if share == f64::NEG_INFINITY && e < 0.0 {
            // From so far out that nothing lies behind.
            let distance = self.reference * pow(-e * mass / self.density, 1.0 / e);
            return self.centre + self.side * distance;
        }
        let growth = if e == 0.0 { share } else { log1p((e * share).max(-1.0)) / e };
        if growth > log(0.5) {
            origin + self.side * start * expm1(growth)
        } else {
            self.centre + self.side * start * libm::exp(growth)
        }
    }
}
