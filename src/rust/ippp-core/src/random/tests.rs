//! The generators and the discrete laws, against independent references.

use std::array::from_fn;

use rand::{Rng, SeedableRng};

use super::alias::Alias;
use super::lanes::{LANES, Lanes, WORDS};
use super::poisson;
use super::stream::{Key, Stream, uniform};
use crate::support::testing::{has_weights, is_uniform};

const KEY: Key = Key([1, 2]);

#[test]
fn the_alias_table_keeps_the_weights_and_never_picks_a_zero() {
    let weights = [0.0, 5.0, 0.1, 0.0, 2.0, 1.0, 0.0];
    let (alias, mut stream) = (Alias::new(weights.to_vec()), KEY.stream(0, 0));
    let picks: Vec<_> = (0..100_000).map(|_| alias.pick(stream.next_u64()) as usize).collect();
    assert!(picks.iter().all(|&i| weights[i] > 0.0));
    assert!(has_weights(picks.into_iter(), &weights));
}

#[test]
fn counts_between_limits_are_poisson() {
    let cases = [(0.3, 1, 30), (32.0, 0, 25), (33.0, 30, 36), (500.0, 700, 900), (1e4, 0, 2000)];
    for (mean, low, high) in cases {
        let mut stream = KEY.stream(0, 0);
        let log_weight = |n: u64| n as f64 * f64::ln(mean) - libm::lgamma(n as f64 + 1.0);
        let top = log_weight((mean as u64).clamp(low, high));
        let weights: Vec<_> = (low..=high).map(|n| (log_weight(n) - top).exp()).collect();
        let draw = |_| poisson::draw_between(&mut stream, mean, low as f64, high as f64);
        let draws = (0..100_000).map(draw).map(|n| n as usize - low as usize);
        assert!(has_weights(draws, &weights), "mean {mean}");
    }
}

#[test]
fn neighbouring_streams_are_unrelated() {
    let first = |major, minor| uniform(&mut KEY.stream(major, minor));
    assert!(is_uniform((0..100_000).map(|i| first(i, 0))));
    assert!(is_uniform((0..100_000).map(|i| (first(i, 0) - first(i + 1, 0)).rem_euclid(1.0))));
    assert!(is_uniform((0..100_000).map(|i| (first(7, i) - first(7, i + 1)).rem_euclid(1.0))));
    assert!(is_uniform((1..100_000).map(|i| (first(0, i) - first(i, 0)).rem_euclid(1.0))));
}

#[test]
fn each_lane_is_the_generator_of_rand_xoshiro() {
    let (mut seeder, mut words) = (KEY.stream(0, 0), [[0; WORDS]; 2]);
    let mut lanes = Lanes::new(&mut seeder.clone());
    words.iter_mut().for_each(|words| lanes.fill(words));
    let words = words.as_flattened();
    let states: Vec<_> = (0..4 * LANES).map(|_| seeder.next_u64().to_le_bytes()).collect();
    for lane in 0..LANES {
        let mut plain = Stream::from_seed(from_fn(|i| states[i / 8 * LANES + lane][i % 8]));
        assert!(words[lane..].iter().step_by(LANES).all(|&word| word == plain.next_u64()));
    }
}
