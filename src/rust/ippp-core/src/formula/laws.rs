//! The normal, gamma and beta laws, accurate far into their tails.
//!
//! The incomplete gamma and beta functions are the series and continued fractions of Abramowitz
//! and Stegun, 6.5.29, 6.5.31 and 26.5.8, summed by Lentz's method.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, TAU};

use libm::{erfc, exp, expm1, lgamma, log, log1p};

use crate::support::special::stirling_error;

/// `1 / sqrt(2 pi)`, and its log.
const NORMAL_PEAK: f64 = 0.398_942_280_401_432_7;
const LOG_NORMAL_PEAK: f64 = -0.918_938_533_204_672_8;

/// From here on the normal tail comes from its continued fraction, before it can underflow.
const FAR_TAIL: f64 = 20.0;

/// From this shape on, the terms of a log density would cancel.
const LARGE_SHAPE: f64 = 16.0;

/// A sum takes about the root of its shape in terms. Past this many it gives NaN.
const MOST_TERMS: u32 = 1 << 20;

/// `log(1 - exp(x))`, for `x <= 0`.
fn log_complement(x: f64) -> f64 {
    if x > -LN_2 { log(-expm1(x.min(0.0))) } else { log1p(-exp(x)) }
}

/// `first + a1 / (b1 + a2 / (b2 + ...))`, where `term(n)` gives `(an, bn)`.
fn continued_fraction(first: f64, term: impl Fn(f64) -> (f64, f64)) -> f64 {
    let off_zero = |x: f64| if x == 0.0 { 1e-300 } else { x };
    let (mut value, mut c, mut d) = (off_zero(first), off_zero(first), 0.0);
    for n in 1..MOST_TERMS {
        let (a, b) = term(f64::from(n));
        (c, d) = (off_zero(b + a / c), 1.0 / off_zero(b + a * d));
        value *= c * d;
        if (c * d - 1.0).abs() <= 2.0 * f64::EPSILON || value.is_nan() {
            return value;
        }
    }
    f64::NAN
}

#[inline]
pub fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + exp(-x))
}

pub fn log_logistic(x: f64) -> f64 {
    if x < 0.0 { x - log1p(exp(x)) } else { -log1p(exp(-x)) }
}

#[inline]
pub fn normal_density(z: f64) -> f64 {
    NORMAL_PEAK * exp(-0.5 * z * z)
}

pub fn normal_log_density(z: f64) -> f64 {
    LOG_NORMAL_PEAK - 0.5 * z * z
}

pub fn normal_cdf(z: f64) -> f64 {
    0.5 * erfc(-z * FRAC_1_SQRT_2)
}

pub fn normal_log_cdf(z: f64) -> f64 {
    if z > 0.0 {
        log1p(-normal_cdf(-z))
    } else if z > -FAR_TAIL {
        log(normal_cdf(z))
    } else {
        normal_log_density(z) - log(normal_hazard(-z))
    }
}

pub fn normal_hazard(z: f64) -> f64 {
    if z < FAR_TAIL {
        return normal_density(z) / normal_cdf(-z);
    }
    (1..=10).rfold(z, |rest, n| z + f64::from(n) / rest)
}

fn is_shape(shape: f64) -> bool {
    shape > 0.0 && shape.is_finite()
}

/// `power * log(x)`, where a power of 0 wins.
fn log_power(power: f64, log_x: f64) -> f64 {
    if power == 0.0 { 0.0 } else { power * log_x }
}

/// `n log(n / mean) + mean - n`, without the terms that cancel near the mean.
fn deviance(n: f64, mean: f64) -> f64 {
    let change = (mean - n) / n;
    n * (change - if change.abs() < 0.5 { log1p(change) } else { log(mean) - log(n) })
}

pub fn gamma_log_density(x: f64, shape: f64) -> f64 {
    let power = shape - 1.0;
    if x.is_nan() || !is_shape(shape) {
        f64::NAN
    } else if !(0.0..f64::INFINITY).contains(&x) {
        f64::NEG_INFINITY
    } else if shape < LARGE_SHAPE {
        log_power(power, log(x)) - x - lgamma(shape)
    } else {
        -deviance(power, x) - stirling_error(power) - 0.5 * log(TAU * power)
    }
}

/// The hazard, for `x` beyond `shape + 1`.
fn gamma_late_hazard(x: f64, shape: f64) -> f64 {
    if x > 1e17 * (shape + 1.0) {
        return 1.0;
    }
    let first = x + 1.0 - shape;
    continued_fraction(first, |n| (n * (shape - n), first + 2.0 * n)) / x
}

/// The logs of the lower and the upper tail.
pub fn gamma_log_tails(x: f64, shape: f64) -> (f64, f64) {
    if x.is_nan() || !is_shape(shape) {
        return (f64::NAN, f64::NAN);
    }
    if x <= 0.0 {
        return (f64::NEG_INFINITY, 0.0);
    }
    if x > shape + 1.0 {
        let upper = gamma_log_density(x, shape) - log(gamma_late_hazard(x, shape));
        return (log_complement(upper), upper);
    }
    let (mut term, mut sum) = (1.0, 1.0);
    for n in 1..MOST_TERMS {
        term *= x / (shape + f64::from(n));
        if sum + term == sum {
            let lower = gamma_log_density(x, shape + 1.0) + log(sum);
            return (lower, log_complement(lower));
        }
        sum += term;
    }
    (f64::NAN, f64::NAN)
}

pub fn gamma_hazard(x: f64, shape: f64) -> f64 {
    if x > shape + 1.0 && is_shape(shape) {
        return gamma_late_hazard(x, shape);
    }
    exp(gamma_log_density(x, shape) - gamma_log_tails(x, shape).1)
}

pub fn beta_log_density(x: f64, a: f64, b: f64) -> f64 {
    if x.is_nan() || !is_shape(a) || !is_shape(b) {
        return f64::NAN;
    }
    if !(0.0..=1.0).contains(&x) {
        return f64::NEG_INFINITY;
    }
    let (p, q, n) = (a - 1.0, b - 1.0, a + b - 2.0);
    if a.min(b) > 2.0 && a.max(b) >= LARGE_SHAPE {
        let stirling = stirling_error(n) - stirling_error(p) - stirling_error(q);
        let spread = deviance(p, n * x) + deviance(q, n * (1.0 - x));
        return log(n + 1.0) + stirling - spread - 0.5 * log(TAU * p * (q / n));
    }
    log_power(p, log(x)) + log_power(q, log1p(-x)) - log_beta(a.min(b), a.max(b))
}

/// The log of the beta function.
fn log_beta(small: f64, large: f64) -> f64 {
    let sum = small + large;
    if large < LARGE_SHAPE {
        return lgamma(small) + lgamma(large) - lgamma(sum);
    }
    let stirling = stirling_error(large) - stirling_error(sum);
    lgamma(small) + stirling + small - small * log(sum) + (large - 0.5) * log1p(-small / sum)
}

/// The logs of the lower and the upper tail.
pub fn beta_log_tails(x: f64, a: f64, b: f64) -> (f64, f64) {
    let density = beta_log_density(x, a, b);
    if density.is_nan() {
        return (f64::NAN, f64::NAN);
    }
    if x <= 0.0 || x >= 1.0 {
        return if x <= 0.0 { (f64::NEG_INFINITY, 0.0) } else { (0.0, f64::NEG_INFINITY) };
    }
    let front = density + log(x) + log1p(-x);
    let near_tail = |x: f64, a: f64, b: f64| {
        let term = |n: f64| {
            let m = (0.5 * n).floor();
            let top = if n == 2.0 * m { m * (b - m) } else { -(a + m) * (a + b + m) };
            (top * x / ((a + n - 1.0) * (a + n)), 1.0)
        };
        front - log(a * continued_fraction(1.0, term))
    };
    if x < (a + 1.0) / (a + b + 2.0) {
        let lower = near_tail(x, a, b);
        (lower, log_complement(lower))
    } else {
        let upper = near_tail(1.0 - x, b, a);
        (log_complement(upper), upper)
    }
}
