//! Approximated functions against their known integrals.

use crate::Result;
use crate::line::approx::{Approximation, Effort, Interpolant, Places, Problem, add_inverses};
use crate::line::rate::Curve;
use crate::line::table::{Pieces, Table, Walk};
use crate::support::callback::{Callback, Source};
use crate::support::testing::for_all;

const TOL: f64 = 1e-10;

struct Native<F>(F);

impl<F: Fn(f64) -> f64 + Sync> Callback for Native<F> {
    fn evaluate(&self, points: &[&[f64]], _who: &[usize], out: &mut [f64]) -> Result<()> {
        out.iter_mut().zip(points[0]).for_each(|(out, &t)| *out = self.0(t));
        Ok(())
    }
}

fn approximate(f: impl Fn(f64) -> f64 + Sync) -> Approximation {
    let source = Source { callback: &Native(f), name: "f", rows: None };
    let (breaks, hints) = (Places::default(), Places::default());
    let problem =
        Problem { source, formula: None, breaks, hints, tol: TOL, effort: Effort::SINGLE };
    problem.tabulate_one((0.0, 1.0)).unwrap().unwrap().0
}

#[test]
fn a_jump_a_kink_a_peak_and_a_pole_anywhere_meet_the_tolerance() {
    let places = (0.0..1.0f64, 0.0..1.0f64, 0.0..1.0f64);
    for_all((places, -4.0..0.0, 0.05..3.0f64), |((jump, kink, peak), log_width, power)| {
        let width = 10f64.powf(log_width);
        let approximation = approximate(|t: f64| {
            let bump = ((t - peak) / width).cosh().powi(-2) / width;
            f64::from(t > jump) + (t - kink).max(0.0) + bump + power * t.powf(power - 1.0)
        });
        let exact = |t: f64| {
            let bump = ((t - peak) / width).tanh();
            (t - jump).max(0.0) + (t - kink).max(0.0).powi(2) / 2.0 + bump + t.powf(power)
        };
        let table = Table { pieces: approximation.pieces(), sums: Walk(approximation.pieces()) };
        for t in [1e-9, jump, kink, peak, 1.0] {
            assert!(
                (table.mass(0.0, t) - (exact(t) - exact(0.0))).abs() <= TOL * approximation.mass()
            );
        }
    });
}

#[test]
fn the_polynomial_inverse_is_newtons_within_the_tolerance() {
    let mut approximation = approximate(|t| (1.0 + (20.0 * t).sin()) * (4.0 * t).exp());
    let inverses = add_inverses(&mut approximation, TOL);
    let (plain, fast) =
        (approximation.pieces(), Interpolant { inverses: &inverses, ..approximation.pieces() });
    assert!(inverses.iter().filter(|&&c| c != 0.0).count() > inverses.len() / 2);
    for (i, u) in (0..plain.count()).flat_map(|i| (0..=50).map(move |j| (i, f64::from(j) / 50.0))) {
        let (mut a, mut b) = ([u], [u]);
        plain.quantiles(&[i as u32], &mut a);
        fast.quantiles(&[i as u32], &mut b);
        assert!(plain.mass(i, a[0].min(b[0]), a[0].max(b[0])) <= TOL * plain.whole(i));
    }
}
