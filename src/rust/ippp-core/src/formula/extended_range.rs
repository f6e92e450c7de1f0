//! Evaluation with an exponent that cannot overflow.
//!
//! Far from its centre `exp(t) / (1 + exp(t))` is `Inf / Inf` in doubles, though its value is 1.
//! A point at which a formula is not finite is therefore evaluated again in these numbers.

use std::f64::consts::LN_2;

use super::laws;
use super::operation::Operation;
use super::program::Formula;

/// What `LN_2` lacks of the true logarithm.
const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;

/// The number `fraction * 2^exponent`. Zero, the infinities and NaN have the exponent 0.
#[derive(Clone, Copy)]
struct Extended {
    fraction: f64,
    exponent: f64,
}

impl Extended {
    fn new(fraction: f64, exponent: f64) -> Self {
        if fraction == 0.0 || !fraction.is_finite() || !exponent.is_finite() {
            let limit = if fraction.is_normal() { libm::exp2(exponent) } else { 1.0 };
            return Self { fraction: fraction * limit, exponent: 0.0 };
        }
        let (fraction, shift) = libm::frexp(fraction);
        Self { fraction, exponent: exponent + f64::from(shift) }
    }

    fn of(x: f64) -> Self {
        Self::new(x, 0.0)
    }

    /// Its value in units of `2^exponent`.
    fn in_units(self, exponent: f64) -> f64 {
        libm::scalbn(self.fraction, (self.exponent - exponent).clamp(-4096.0, 4096.0) as i32)
    }

    fn plain(self) -> f64 {
        self.in_units(0.0)
    }

    /// Whether a double cannot hold it.
    fn is_beyond(self) -> bool {
        self.fraction.is_normal() && !self.plain().is_normal()
    }

    fn add(self, other: Self) -> Self {
        let size = |x: Self| if x.fraction == 0.0 { f64::MIN } else { x.exponent };
        let unit = size(self).max(size(other));
        Self::new(self.in_units(unit) + other.in_units(unit), unit)
    }

    fn negated(self) -> Self {
        Self { fraction: -self.fraction, ..self }
    }

    fn multiply(self, other: Self) -> Self {
        Self::new(self.fraction * other.fraction, self.exponent + other.exponent)
    }

    fn exp(x: f64) -> Self {
        if !x.is_finite() {
            return Self::of(libm::exp(x));
        }
        let exponent = (x / LN_2).round();
        let rest = (-exponent).mul_add(LN_2, x) - exponent * LN_2_REST;
        Self::new(libm::exp(rest.clamp(-1.0, 1.0)), exponent)
    }

    fn log(self) -> f64 {
        if self.is_beyond() {
            return self.exponent.mul_add(LN_2, libm::log(self.fraction));
        }
        libm::log(self.plain())
    }

    fn power(self, power: f64) -> Self {
        let plain = libm::pow(self.plain() + 0.0, power);
        let is_limit = !self.fraction.is_normal() || !power.is_finite();
        if is_limit || (plain.is_normal() && !self.is_beyond()) {
            return Self::of(plain);
        }
        let (whole, sign) =
            ((self.exponent * power).round(), libm::pow(self.fraction.signum(), power));
        let rest = self.exponent.mul_add(power, -whole) * LN_2;
        let size = Self::exp(power.mul_add(libm::log(self.fraction.abs()), rest));
        size.multiply(Self::new(sign, whole))
    }
}

impl Formula<'_> {
    /// The value of every step at one point, as far as a double can hold it.
    #[cold]
    pub(super) fn extended_values(&self, position: impl Fn(usize) -> f64, row: usize) -> Vec<f64> {
        use Operation::*;
        let mut all: Vec<Extended> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            let source = step.source as usize;
            let leaf = match step.operation {
                Position => Some(position(source)),
                Column => Some(self.columns[source][row]),
                Constant => Some(step.constant),
                _ => None,
            };
            if let Some(value) = leaf {
                all.push(Extended::of(value));
                continue;
            }
            let [a, b, c] = step.gather(&all);
            let (x, difference) = (a.plain(), a.add(b.negated()));
            all.push(match step.operation {
                Add => a.add(b),
                Subtract => difference,
                Chain if b.fraction == 0.0 => b,
                Multiply | Square | Chain => a.multiply(b),
                Divide => Extended::new(a.fraction / b.fraction, a.exponent - b.exponent),
                Negate => a.negated(),
                Abs => Extended { fraction: a.fraction.abs(), ..a },
                Power => a.power(b.plain()),
                Sqrt if a.fraction > 0.0 => a.power(0.5),
                Sqrt => Extended::of(a.fraction.sqrt()),
                Exp => Extended::exp(x),
                Expm1 if x > 700.0 => Extended::exp(x),
                Cosh if x.abs() > 700.0 => Extended::exp(x.abs() - LN_2),
                Sinh if x.abs() > 700.0 => {
                    Extended::exp(x.abs() - LN_2).multiply(Extended::of(x.signum()))
                }
                Expm1 | Log1p if a.is_beyond() && a.exponent < 0.0 => a,
                Log => Extended::of(a.log()),
                Log2 if a.is_beyond() => Extended::of(a.log() * std::f64::consts::LOG2_E),
                Log10 if a.is_beyond() => Extended::of(a.log() * std::f64::consts::LOG10_E),
                Log1p if a.is_beyond() => Extended::of(a.log()),
                Logistic if x < -700.0 => Extended::exp(x),
                NormalDensity => Extended::exp(laws::normal_log_density(x)),
                NormalCdf if x < -30.0 => Extended::exp(laws::normal_log_cdf(x)),
                Select if !x.is_nan() => *if a.fraction == 0.0 { &c } else { &b },
                Min | Max if !difference.fraction.is_nan() => {
                    *if (difference.fraction < 0.0) == (step.operation == Min) { &a } else { &b }
                }
                other => Extended::of(other.value([x, b.plain(), c.plain()], || self.table(step))),
            });
        }
        all.into_iter().map(Extended::plain).collect()
    }
}
