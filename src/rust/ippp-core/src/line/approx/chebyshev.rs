//! Interpolation at Chebyshev points.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::support::compat::{next_down, next_up};
use crate::support::special::ulp;

/// The nodes of a piece. An even number keeps them off its middle, a likely place for a pole.
pub const NODES: usize = 16;

/// Values at the nodes, or coefficients.
pub type Row = [f64; NODES];

const LAST: usize = NODES - 1;

struct Tables {
    /// The extrema of the last polynomial, as shares of the interval.
    shares: Row,
    /// Row `j` holds what the value at node `j` adds to each coefficient.
    transform: [Row; NODES],
    /// Row `k` holds the powers in the polynomial of degree `k`.
    powers: [Row; NODES],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let cosine = |turns: usize| libm::cos(PI * (turns % (2 * LAST)) as f64 / LAST as f64);
    let weight = |i: usize| if i == 0 || i == LAST { 0.5 } else { 1.0 };
    let mut powers = [[0.0; NODES]; NODES];
    (powers[0][0], powers[1][1]) = (1.0, 1.0);
    for k in 2..NODES {
        powers[k] =
            from_fn(|i| if i > 0 { 2.0 * powers[k - 1][i - 1] } else { 0.0 } - powers[k - 2][i]);
    }
    Tables {
        shares: from_fn(|j| 0.5 - 0.5 * cosine(j)),
        transform: from_fn(|j| {
            from_fn(|k| 2.0 / LAST as f64 * weight(j) * weight(k) * cosine(k * (LAST - j)))
        }),
        powers,
    }
});

fn combine(weights: &Row, rows: &[Row; NODES]) -> Row {
    weights
        .iter()
        .zip(rows)
        .fold([0.0; NODES], |sum, (weight, row)| from_fn(|k| sum[k] + weight * row[k]))
}

/// The nodes in `(from, to)`. The outer two lie just inside, so that a jump or
/// a pole at an end does not count, and nothing hides next to one.
pub fn nodes(from: f64, to: f64) -> Row {
    let inset = 4.0 * f64::EPSILON * (to - from);
    let (first, last) = ((from + inset).max(next_up(from)), (to - inset).min(next_down(to)));
    TABLES.shares.map(|share| (from + share * (to - from)).min(last).max(first))
}

/// The values at the exact nodes, from those at the rounded nodes `x`. Far
/// from 0 the rounding would otherwise look like noise.
fn at_exact_nodes(from: f64, to: f64, x: &Row, y: &Row) -> Row {
    let actual = x.map(|x| (x - from) / (to - from));
    let others =
        |j: usize| (0..NODES).filter(|&i| i != j).map(|i| actual[j] - actual[i]).product::<f64>();
    let weights: Row = from_fn(|j| 1.0 / others(j));
    TABLES.shares.map(|share| {
        if let Some(j) = actual.iter().position(|&actual| actual == share) {
            return y[j];
        }
        let terms: Row = from_fn(|j| weights[j] / (share - actual[j]));
        terms.iter().zip(y).map(|(term, y)| term * y).sum::<f64>() / terms.iter().sum::<f64>()
    })
}

/// The Chebyshev coefficients of the polynomial through `(x, y)`, where `x` is
/// what [`nodes`] gave and no `y` is above 1. Those lost in rounding become 0.
pub fn interpolate(from: f64, to: f64, x: &Row, y: &Row) -> Row {
    if y.iter().all(|&value| value == y[0]) {
        return from_fn(|k| if k == 0 { y[0] } else { 0.0 });
    }
    let coarse = ulp(from).max(ulp(to)) > 1e-14 * (to - from);
    let mut coefficients =
        combine(&if coarse { at_exact_nodes(from, to, x, y) } else { *y }, &TABLES.transform);
    coefficients
        .iter_mut()
        .rev()
        .take_while(|c| c.abs() < 2.0 * f64::EPSILON)
        .for_each(|c| *c = 0.0);
    coefficients
}

/// The same polynomial by powers of its variable, which runs from -1 to 1.
pub fn to_powers(coefficients: &Row) -> Row {
    combine(coefficients, &TABLES.powers)
}

/// The value of a polynomial that is given by powers.
#[inline(always)]
pub fn horner(powers: &[f64], s: f64) -> f64 {
    powers.iter().rfold(0.0, |sum, power| sum * s + power)
}
