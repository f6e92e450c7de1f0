//! A power law at the end of an interval.
//!
//! Bisection alone cannot integrate a pole away from 0: within the last gap
//! between doubles, `(1 - t)^-0.9` still has 2.5% of its mass.

use super::falloff::Falloff;
use super::interpolant::{self, MASS, Shape};
use crate::line::rate::Direction;
use crate::support::special::ulp;

/// The points that a test asks for, each 16 times nearer to the end than the last.
pub const POINTS: usize = 16;

/// A pole `d^(exponent - 1)` with a lower exponent counts as not integrable.
pub const LEAST_EXPONENT: f64 = 1e-3;

/// An exponent within this of 0 is 0.
const ZERO_EXPONENT: f64 = 1e-6;

/// An end of an interval.
#[derive(Clone, Copy)]
pub struct End {
    pub at: f64,
    /// The way into the interval.
    pub inward: Direction,
    pub width: f64,
}

/// A power law that has been compared with the function.
pub struct Law {
    pub shape: Shape,
    pub exponent: f64,
    /// Its mass or, if that is infinite, its mass per unit of the log of the distance.
    pub mass: f64,
    /// The estimated error in that.
    pub error: f64,
    /// The error that rounding of the values causes.
    pub noise: f64,
    /// The part of that which rounding the positions cannot explain.
    pub unexplained_error: f64,
}

impl End {
    /// Appends the [`POINTS`] of a test.
    pub fn add_points(&self, out: &mut Vec<f64>) {
        let distances =
            std::iter::successors(Some(self.width / 2.0), |distance| Some(distance / 16.0));
        out.extend(
            distances
                .take(POINTS)
                .map(|distance| self.at + self.inward.sign() * distance.max(ulp(self.at))),
        );
    }

    /// The law through the outermost values `y` at those points, compared with the rest and with `others`.
    pub fn law(
        &self,
        x: &[f64],
        y: &[f64],
        others: impl Iterator<Item = (f64, f64)>,
    ) -> Option<Law> {
        let distance = |x: f64| (x - self.at).abs();
        let power = libm::log(y[2] / y[0]) / libm::log(distance(x[2]) / distance(x[0]));
        if !power.is_finite() {
            return None;
        }
        let points = x.iter().copied().zip(y.iter().copied()).chain(others);
        let points = points.filter(|(_, y)| !y.is_nan());
        if power + 1.0 < ZERO_EXPONENT && self.inward == Direction::Backward {
            return Some(self.certain_event((x[0], y[0]), power + 1.0, points));
        }
        let (exponent, model) = (power + 1.0, |d: f64| y[0] * libm::pow(d / distance(x[0]), power));
        let (mut error, mut unexplained_error) = (0.0f64, 0.0f64);
        for (x, y) in points {
            let (d, expected) = (distance(x), model(distance(x)));
            let miss = (y - expected).abs() * d;
            error = error.max(miss);
            unexplained_error = unexplained_error.max(miss - 8.0 * ulp(self.at) * expected.max(y));
        }
        // A wrong exponent shows in the samples only in proportion to the exponent itself.
        let gain = if exponent < LEAST_EXPONENT { f64::INFINITY } else { 4.0 / exponent.min(1.0) };
        let amplified = |error: f64| if gain.is_finite() { gain * error } else { gain };
        let shape = interpolant::power_law(
            self.inward,
            model(self.width) * self.width / exponent,
            exponent,
        );
        Some(Law {
            shape,
            exponent,
            mass: shape[MASS],
            error: amplified(error),
            noise: 64.0 * f64::EPSILON * shape[MASS] / exponent.min(1.0).powi(2),
            unexplained_error: amplified(unexplained_error),
        })
    }

    /// The law through `(x, y)` of a pole ahead that is not integrable, so that an event comes before it.
    fn certain_event(
        &self,
        (x, y): (f64, f64),
        exponent: f64,
        points: impl Iterator<Item = (f64, f64)>,
    ) -> Law {
        let (reference, exponent) =
            (self.at - x, if exponent > -ZERO_EXPONENT { 0.0 } else { exponent });
        let law =
            Falloff { centre: self.at, side: -1.0, reference, density: y * reference, exponent };
        // What a shift by a few doubles explains moves no event by more than those.
        let miss = |(x, y): (f64, f64)| {
            let shift = 8.0 * (1.0 - exponent) * ulp(self.at) / (self.at - x);
            if shift < 0.5 && y < 1e300 { (y / law.rate(x) - 1.0).abs() - shift } else { 0.0 }
        };
        let error = law.density * points.map(miss).fold(0.0, f64::max);
        Law {
            shape: interpolant::falloff(&law, f64::INFINITY),
            exponent,
            mass: law.density,
            error,
            noise: 256.0 * f64::EPSILON * law.density,
            unexplained_error: error,
        }
    }
}
