//! A rate that repeats.

use super::extended::patched;
use crate::line::rate::{Curve, Direction};
use crate::line::table::BATCH;

/// One period, repeated both ways for ever.
#[derive(Clone, Copy, Debug)]
pub struct Periodic<C> {
    inner: C,
    start: f64,
    end: f64,
    mass: f64,
}

/// The number of whole `unit`s in `x`, and the exact rest in `[0, unit]`.
#[inline]
fn divide(x: f64, unit: f64) -> (f64, f64) {
    let count = (x / unit).floor();
    let rest = (-count).mul_add(unit, x);
    if (0.0..unit).contains(&rest) {
        return (count, rest);
    }
    let rest = x.rem_euclid(unit);
    (((x - rest) / unit).round(), rest)
}

impl<C: Curve> Periodic<C> {
    /// Repeats `inner`, which is zero outside the finite `range`.
    pub fn new(inner: C, (start, end): (f64, f64)) -> Self {
        let mass = inner.mass(start, end);
        Self { inner, start, end, mass }
    }

    /// The number of the period in which a finite `x` lies, and its match in the first.
    #[inline]
    fn fold(&self, x: f64) -> (f64, f64) {
        if self.start <= x && x < self.end {
            return (0.0, x);
        }
        let (period, phase) = divide(x - self.start, self.end - self.start);
        (period, (self.start + phase).min(self.end))
    }

    #[inline]
    fn unfold(&self, period: f64, x: f64) -> f64 {
        period.mul_add(self.end - self.start, x)
    }

    fn within(&self, from: f64, to: f64) -> f64 {
        if from < to { self.inner.mass(from, to) } else { 0.0 }
    }
}

impl<C: Curve> Curve for Periodic<C> {
    fn rate(&self, x: f64) -> f64 {
        if x.is_finite() { self.inner.rate(self.fold(x).1) } else { f64::NAN }
    }

    fn mass(&self, from: f64, to: f64) -> f64 {
        if from.is_infinite() || to.is_infinite() {
            return if self.mass > 0.0 { f64::INFINITY } else { 0.0 };
        }
        let ((first, from), (last, to)) = (self.fold(from), self.fold(to));
        if last <= first {
            return self.within(from, to);
        }
        let between = if last - first > 1.0 && self.mass > 0.0 {
            (last - first - 1.0) * self.mass
        } else {
            0.0
        };
        self.within(from, self.end) + between + self.within(self.start, to)
    }

    fn advance(&self, from: f64, mass: f64) -> f64 {
        self.invert_one(from, Direction::Forward, mass)
    }

    fn retreat(&self, to: f64, mass: f64) -> f64 {
        self.invert_one(to, Direction::Backward, mass)
    }

    fn invert(&self, origin: f64, direction: Direction, mass: &mut [f64]) {
        let (sign, never) = (direction.sign(), direction.sign() * f64::INFINITY);
        if self.mass == 0.0 || origin.is_infinite() {
            return mass.fill(if self.mass == 0.0 { never } else { origin });
        }
        let (period, phase) = self.fold(origin);
        let lead = direction.pick((phase, self.end), (self.start, phase));
        let (lead, entry) = (self.within(lead.0, lead.1), direction.pick(self.start, self.end));
        // Goals in the origin's own period are measured from the origin.
        let outside = |mass: &mut f64| {
            let goal = std::mem::replace(mass, (*mass - lead).max(f64::MIN_POSITIVE));
            (goal <= lead)
                .then(|| self.unfold(period, self.inner.invert_one(phase, direction, goal)))
        };
        let inside = |mass: &mut [f64]| {
            for mass in mass.chunks_mut(BATCH) {
                let mut passed = [0.0; BATCH];
                for (mass, passed) in mass.iter_mut().zip(&mut passed) {
                    (*passed, *mass) = match divide(*mass, self.mass) {
                        _ if self.mass == f64::INFINITY => (0.0, *mass),
                        _ if *mass == f64::INFINITY => (f64::INFINITY, self.mass),
                        (count, 0.0) => (count - 1.0, self.mass),
                        parts => parts,
                    };
                }
                self.inner.invert(entry, direction, mass);
                for (x, passed) in mass.iter_mut().zip(passed) {
                    *x = self.unfold(period + sign * (passed + 1.0), *x);
                }
            }
        };
        patched(mass, outside, inside, |_, x| x);
    }
}
