//! For tests: goodness of fit at a level of about 1e-4, and seeded random inputs.

use libm::{erfc, lgamma};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng, TestRunner};

/// The upper tail of the chi-squared law, as the finite sum that whole degrees of freedom give.
fn chi_squared_tail(statistic: f64, degrees: usize) -> f64 {
    let (x, odd) = ((statistic / 2.0).max(f64::MIN_POSITIVE), degrees % 2 == 1);
    let powers = (0..degrees / 2).map(|i| i as f64 + if odd { 0.5 } else { 0.0 });
    let sum: f64 = powers.map(|power| (power * x.ln() - x - lgamma(power + 1.0)).exp()).sum();
    sum + if odd { erfc(x.sqrt()) } else { 0.0 }
}

#[test]
fn the_chi_squared_tail_has_the_tabulated_five_percent_points() {
    for (statistic, degrees) in [(3.8415, 1), (5.9915, 2), (11.0705, 5), (124.3421, 100)] {
        assert!((chi_squared_tail(statistic, degrees) - 0.05).abs() < 1e-5);
    }
}

/// Whether the Kolmogorov-Smirnov test accepts `shares` as uniform.
pub fn is_uniform(shares: impl Iterator<Item = f64>) -> bool {
    let mut shares: Vec<_> = shares.collect();
    shares.sort_by(f64::total_cmp);
    let n = shares.len() as f64;
    let gaps = shares.iter().enumerate().map(|(i, share)| (share - (i as f64 + 0.5) / n).abs());
    gaps.fold(0.0, f64::max) * n.sqrt() < 2.23
}

/// Whether the chi-squared test accepts `draws` as indices with these relative `weights`.
pub fn has_weights(draws: impl Iterator<Item = usize>, weights: &[f64]) -> bool {
    let mut observed = vec![0.0; weights.len()];
    draws.for_each(|i| observed[i] += 1.0);
    let scale = observed.iter().sum::<f64>() / weights.iter().sum::<f64>();
    // Neighbours are pooled until they expect 20 draws.
    let mut cells = vec![(0.0, 0.0)];
    for (seen, weight) in observed.iter().zip(weights) {
        let last = cells.last_mut().unwrap();
        *last = (last.0 + seen, last.1 + scale * weight);
        if last.1 >= 20.0 {
            cells.push((0.0, 0.0));
        }
    }
    let (rest, last) = (cells.pop().unwrap(), cells.last_mut().unwrap());
    *last = (last.0 + rest.0, last.1 + rest.1);
    let statistic = cells.iter().map(|(seen, expected)| (seen - expected).powi(2) / expected).sum();
    chi_squared_tail(statistic, cells.len() - 1) > 1e-4
}

#[test]
fn the_tests_reject_a_law_that_is_three_percent_off() {
    let even = || (0..100_000).map(|i| (f64::from(i) + 0.5) / 1e5);
    assert!(is_uniform(even()) && !is_uniform(even().map(|u| u.powf(1.03))));
    let halves = || even().map(|u| usize::from(u > 0.5));
    assert!(has_weights(halves(), &[1.0, 1.0]) && !has_weights(halves(), &[1.0, 1.03]));
}

/// Runs `test` on the same 500 values of `strategy` every time.
pub fn for_all<S: Strategy>(strategy: S, test: impl Fn(S::Value)) {
    let rng = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let outcome =
        TestRunner::new_with_rng(ProptestConfig::with_cases(500), rng).run(&strategy, |value| {
            test(value);
            Ok(())
        });
    assert!(outcome.is_ok());
}
