//! Goodness of fit, at a level of about 1e-4.

use statrs::distribution::{ChiSquared, ContinuousCDF};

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
    ChiSquared::new(cells.len() as f64 - 1.0).unwrap().sf(statistic) > 1e-4
}

#[test]
fn the_tests_reject_a_law_that_is_three_percent_off() {
    let even = || (0..100_000).map(|i| (f64::from(i) + 0.5) / 1e5);
    assert!(is_uniform(even()) && !is_uniform(even().map(|u| u.powf(1.03))));
    let halves = || even().map(|u| usize::from(u > 0.5));
    assert!(has_weights(halves(), &[1.0, 1.0]) && !has_weights(halves(), &[1.0, 1.03]));
}
