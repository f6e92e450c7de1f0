//! Densities of small whole ranks as plain powers, a block at a time and without a log.
//!
//! Each function gives NaN where a factor would leave the range of a double, or
//! where `x` lies outside; the way through logs then takes over.

use crate::support::simd::vectorised;

/// Up to this rank or size, powers are exact to 1e-13 and their factors are in range.
pub const MOST: f64 = 128.0;

/// Multiplies each of `products` by its base to the power `n`, by squaring.
#[inline(always)]
fn times_power(products: &mut [f64], mut bases: Vec<f64>, mut n: u32) {
    while n > 0 {
        if n & 1 == 1 {
            products.iter_mut().zip(&bases).for_each(|(product, base)| *product *= base);
        }
        n >>= 1;
        bases.iter_mut().for_each(|base| *base *= *base);
    }
}

/// Whether a factor has all its digits, and leaves room for the others.
#[inline(always)]
fn is_safe(factor: f64) -> bool {
    (1e-100..=1e100).contains(&factor)
}

/// `rate * dgamma(mass, k)`.
pub fn gamma(k: u32, rates: &[f64], masses: &[f64]) -> Vec<f64> {
    let factorial: f64 = (1..k).map(f64::from).product();
    let mut out: Vec<_> = masses.iter().map(|&mass| (-mass.min(700.0)).exp()).collect();
    vectorised(
        #[inline(always)]
        || {
            times_power(&mut out, masses.to_vec(), k - 1);
            for ((out, &rate), &mass) in out.iter_mut().zip(rates).zip(masses) {
                let weight = *out * (1.0 / factorial);
                let safe = is_safe(weight) & is_safe(rate) & (mass > 0.0) & (mass < 700.0);
                *out = if safe { rate * weight } else { f64::NAN };
            }
        },
    );
    out
}

/// `rate / total * dbeta(below / total, k, size - k + 1)`, where the total is `below + above`.
pub fn beta(k: u32, size: u32, rates: &[f64], below: &[f64], above: &[f64]) -> Vec<f64> {
    let ways = (1..k).map(f64::from).fold(f64::from(size), |n, i| n * (f64::from(size) - i) / i);
    let mut out = vec![ways; rates.len()];
    vectorised(
        #[inline(always)]
        || {
            let share = |(own, other): (&f64, &f64)| own / (own + other);
            times_power(&mut out, below.iter().zip(above).map(share).collect(), k - 1);
            times_power(&mut out, above.iter().zip(below).map(share).collect(), size - k);
            for ((out, rate), (below, above)) in
                out.iter_mut().zip(rates).zip(below.iter().zip(above))
            {
                let height = rate / (below + above);
                let safe = is_safe(*out) & is_safe(height) & (*below > 0.0) & (*above > 0.0);
                *out = if safe { height * *out } else { f64::NAN };
            }
        },
    );
    out
}
