//! The mass and its inverse, over random rates of every native kind.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::line::kinds::{Constant, Extended, Linear, LogLinear, Periodic, Power, Step};
use crate::line::rate::Curve;
use crate::line::table::{Table, Tree, Walk};
use crate::support::testing::for_all;

/// Knots and rates, with repeated knots and rates of zero among them.
pub fn knots() -> impl Strategy<Value = (Vec<f64>, Vec<f64>)> {
    let sparse = || prop_oneof![1 => Just(0.0), 4 => 0.01..3.0];
    vec((sparse(), sparse()), 1..40).prop_map(|pairs| {
        let (mut x, mut y) = (vec![-2.0, -1.0], vec![1.0, 0.5]);
        for (gap, rate) in pairs {
            x.push(x[x.len() - 1] + gap);
            y.push(rate);
        }
        (x, y)
    })
}

fn window() -> impl Strategy<Value = (f64, f64, f64)> {
    (-5.0..20.0, 0.01..30.0, 0.01..0.99).prop_map(|(from, width, u)| (from, from + width, u))
}

/// Masses add up, equal the integral of the rate, and are undone both ways.
fn check(curve: impl Curve, (from, to, u): (f64, f64, f64)) {
    let (total, middle) = (curve.mass(from, to), from + u * (to - from));
    let near = |a: f64, b: f64| assert!((a - b).abs() <= 1e-9 * total, "{a} is not {b}");
    near(curve.mass(from, middle) + curve.mass(middle, to), total);
    let (low, high) = (middle - 1e-7, middle + 1e-7);
    let slope = curve.mass(low, high) / (high - low);
    assert!((slope - curve.rate(middle)).abs() <= 1e-6 * slope);
    if total > 0.0 {
        near(curve.mass(from, curve.advance(from, u * total)), u * total);
        near(curve.mass(curve.retreat(to, u * total), to), u * total);
    }
}

#[test]
fn closed_forms() {
    for_all((-20.0..20.0f64, -3.0..3.0, window()), |(level, slope, window)| {
        check(Constant(level.exp()), window);
        check(LogLinear { intercept: level, slope }, window);
        check(LogLinear { intercept: level, slope: slope * 1e-200 }, window);
        check(Power { shape: slope.exp(), scale: level.exp() }, window);
    });
}

#[test]
fn tables_however_they_are_summed_or_continued() {
    for_all((knots(), window()), |((x, y), window)| {
        let (pieces, steps) =
            (Linear { x: &x[..], y: &y[..] }, Step { breaks: &x[..], rate: &y[1..] });
        let nodes = Tree::nodes_of(pieces);
        let inner = Table { pieces, sums: Tree::new(&nodes, x.len() - 1).unwrap() };
        check(inner, window);
        check(Table { pieces: steps, sums: Walk(steps) }, window);
        check(Extended { inner, range: inner.range(), ends: (y[0], y[y.len() - 1]) }, window);
        check(Periodic::new(inner, inner.range()), window);
    });
}
