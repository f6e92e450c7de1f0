//! Polynomial inverses, which make a draw a dozen multiplications.
//!
//! This is the method of Derflinger, Hörmann and Leydold, "Random variate
//! generation by numerical inversion when only the density is known" (2010),
//! run on the approximated polynomials, so it never calls the function. Near a zero
//! or a pole no such inverse exists, and a piece of little mass goes without.

use std::array::from_fn;
use std::sync::LazyLock;

use super::approximation::Approximation;
use super::chebyshev::{NODES, horner};
use super::interpolant::{self, INVERSE, KIND, MASS, SHAPE, Shape, fast_inverse};
use crate::support::compat::chunk;
use crate::support::special::ulp;

/// A piece is halved for an inverse only while it has more than this share of the mass.
const WORTH_HALVING: f64 = 1.0 / 4096.0;

/// In a table with more pieces, inverses would take seconds to make and several times its memory.
const MOST_PIECES: usize = 1 << 15;

/// Shares of the width: the nodes, and after them the test points in between.
static SHARES: LazyLock<[f64; 2 * INVERSE]> = LazyLock::new(|| {
    let point = |i: f64| 0.5 - 0.5 * libm::cos(std::f64::consts::PI * i / (INVERSE as f64 + 0.5));
    let turn = |j: usize| if j < INVERSE { j as f64 + 1.0 } else { (j - INVERSE) as f64 + 0.5 };
    from_fn(|j| point(turn(j)) / point(INVERSE as f64))
});

/// The inverse of a polynomial piece, if one has a relative error in the mass within `tol`.
fn invert(shape: &Shape, tol: f64) -> Option<[f64; INVERSE]> {
    let whole = interpolant::mean(shape, -1.0, 1.0);
    let mass_within = |t: f64| t * interpolant::mean(shape, -1.0, 2.0 * t - 1.0) / whole;
    let u = SHARES.map(mass_within);
    // Newton's divided differences of width over mass, then multiplied out.
    let mut differences: [f64; INVERSE] = from_fn(|j| SHARES[j] / u[j]);
    for order in 1..INVERSE {
        for j in (order..INVERSE).rev() {
            differences[j] = (differences[j] - differences[j - 1]) / (u[j] - u[j - order]);
        }
    }
    let inverse = (0..INVERSE).rfold([0.0; INVERSE], |sum: [f64; INVERSE], j| {
        from_fn(|k| if k == 0 { differences[j] } else { sum[k - 1] } - (u[j] - 0.5) * sum[k])
    });
    let holds = |&u: &f64| (mass_within(fast_inverse(&inverse, u)) - u).abs() <= tol * u;
    (inverse[0] > 0.0 && u[INVERSE..].iter().all(holds)).then_some(inverse)
}

/// The shape of the part of a polynomial piece between two values of its variable.
fn restrict(shape: &Shape, low: f64, high: f64, width: f64) -> Shape {
    let (scale, powers) = interpolant::powers(shape);
    let (middle, half) = (low.midpoint(high), 0.5 * (high - low));
    let shifted = powers.iter().rfold([0.0; NODES], |sum: [f64; NODES], &power| {
        from_fn(|k| middle * sum[k] + if k == 0 { power } else { half * sum[k - 1] })
    });
    interpolant::polynomial(&shifted, scale, width)
}

/// Whether a piece varies too much for an inverse to be worth trying.
fn is_steep(shape: &Shape) -> bool {
    let powers = interpolant::powers(shape).1;
    let (start, end) = (horner(&powers, -1.0), horner(&powers, 1.0));
    start.max(end).max(powers[0]) > 3.0 * start.min(end).min(powers[0])
}

/// Halves the pieces of `approximation` until those that matter have an inverse, and gives these.
/// A very long table gets none.
pub fn add_inverses(approximation: &mut Approximation, tol: f64) -> Vec<f64> {
    if approximation.edges.len() > MOST_PIECES {
        return Vec::new();
    }
    let shapes =
        (0..approximation.shapes.len() / SHAPE).map(|i| chunk::<SHAPE>(&approximation.shapes, i));
    let least = approximation.mass() * WORTH_HALVING.min(1.0 / (16 * shapes.len()) as f64);
    let tol = (0.25 * tol).max(16.0 * f64::EPSILON);
    let mut open: Vec<_> = shapes
        .zip(approximation.edges.windows(2))
        .map(|(shape, e)| (*shape, e[0], e[1]))
        .rev()
        .collect();
    let mut inverses = Vec::new();
    approximation.edges.truncate(1);
    approximation.shapes.clear();
    while let Some((shape, from, to)) = open.pop() {
        let smooth = shape[KIND] == 0.0 && shape[MASS].is_normal();
        let inverse = (smooth && !is_steep(&shape)).then(|| invert(&shape, tol)).flatten();
        let middle = from.midpoint(to);
        if inverse.is_none() && smooth && shape[MASS] > least && to - from > 64.0 * ulp(middle) {
            let cut = 2.0 * ((middle - from) / (to - from)) - 1.0;
            open.push((restrict(&shape, cut, 1.0, to - middle), middle, to));
            open.push((restrict(&shape, -1.0, cut, middle - from), from, middle));
        } else {
            approximation.edges.push(to);
            approximation.shapes.extend(shape);
            inverses.extend(inverse.unwrap_or_default());
        }
    }
    inverses
}
