//! Samplers against closed forms.

use std::array::from_fn;

use ippp_core::Process;
use ippp_core::lanes::{LANES, Lanes, WORDS};
use ippp_core::rate::{Each, Linear};
use ippp_core::runner::Threads;
use ippp_core::sample::alias::Alias;
use ippp_core::sample::locations::Window;
use ippp_core::sample::plan::Terms;
use ippp_core::sample::poisson;
use ippp_core::stream::{Key, Stream, uniform};
use ippp_core::table::{Table, Walk};
use rand::{Rng, SeedableRng};
use statrs::distribution::{Discrete, Poisson};

use crate::laws::{has_weights, is_uniform};

const KEY: Key = Key([1, 2]);

/// Does `work` on the rate `2 * t` on `(0, 400]`, whose cumulative function is `t^2`.
fn with_ramp<T>(work: impl FnOnce(Process) -> T) -> T {
    let x = [0.0, 1.0, 90.0, 150.0, 400.0];
    let y = x.map(|x| 2.0 * x);
    let pieces = Linear { x: &x[..], y: &y[..] };
    work(Process { rate: &Each::new(|_| Table { pieces, sums: Walk(pieces) }), individuals: 1 })
}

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
        let (law, mut stream) = (Poisson::new(mean).unwrap(), KEY.stream(0, 0));
        let top = law.ln_pmf((mean as u64).clamp(low, high));
        let weights: Vec<_> = (low..=high).map(|n| (law.ln_pmf(n) - top).exp()).collect();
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

#[test]
fn locations_follow_the_rate_on_any_number_of_threads() {
    let draw = |threads| {
        let window = Window { who: 0, from: 50.0, to: 200.0, mass: 37_500.0 };
        let mut out = vec![0.0; 200_000];
        with_ramp(|process| process.locations(&Threads(threads), KEY, window, &mut out)).unwrap();
        out
    };
    assert!(is_uniform(draw(1).into_iter().map(|t| (t * t - 2500.0) / 37_500.0)));
    assert_eq!(draw(1), draw(5));
}

#[test]
fn a_long_realisation_has_exponential_gaps_on_any_number_of_threads() {
    let endless = f64::INFINITY;
    let terms =
        Terms { from: 0.0, to: 400.0, at_least: 0.0, at_most: endless, first: endless, last: 0.0 };
    let draw = |threads| {
        with_ramp(|process| {
            let plan = process.plan(KEY, &terms).unwrap();
            let mut out = vec![0.0; plan.count() as usize];
            process.realise(&Threads(threads), &terms, plan, &mut out).unwrap();
            out
        })
    };
    assert!(is_uniform(draw(1).windows(2).map(|t| (t[0] * t[0] - t[1] * t[1]).exp())));
    assert_eq!(draw(1), draw(5));
}
