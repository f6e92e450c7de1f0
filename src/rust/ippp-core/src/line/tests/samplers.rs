//! Samplers against closed forms.

use crate::line::kinds::Linear;
use crate::line::rate::Each;
use crate::line::sample::plan::Conditions;
use crate::line::table::{Table, Walk};
use crate::line::{Process, Window};
use crate::random::stream::Key;
use crate::support::testing::is_uniform;
use crate::support::threads::Threads;

const KEY: Key = Key([1, 2]);

/// Does `work` on the rate `2 * t` on `(0, 400]`, whose cumulative function is `t^2`.
fn with_ramp<T>(work: impl FnOnce(Process) -> T) -> T {
    let x = [0.0, 1.0, 90.0, 150.0, 400.0];
    let y = x.map(|x| 2.0 * x);
    let pieces = Linear { x: &x[..], y: &y[..] };
    work(Process { rate: &Each::new(|_| Table { pieces, sums: Walk(pieces) }), individuals: 1 })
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
    let conditions = Conditions {
        from: 0.0,
        to: 400.0,
        at_least: 0.0,
        at_most: endless,
        first: endless,
        last: 0.0,
    };
    let draw = |threads| {
        with_ramp(|process| {
            let plan = process.plan(KEY, &conditions).unwrap();
            let mut out = vec![0.0; plan.count() as usize];
            process.realise(&Threads(threads), &conditions, plan, &mut out).unwrap();
            out
        })
    };
    assert!(is_uniform(draw(1).windows(2).map(|t| (t[0] * t[0] - t[1] * t[1]).exp())));
    assert_eq!(draw(1), draw(5));
}
