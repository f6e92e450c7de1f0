//! Locating a jump, a kink or a pole: where the second difference stands out at every scale.

use super::interval::SUBNORMAL_NOISE;
use crate::support::compat::next_up;
use crate::support::special::ulp;

/// The cells of a bracket. A round keeps two of them.
const SECTIONS: usize = 32;

/// The points that a bracket asks for in a round.
pub const POINTS: usize = SECTIONS + 1;

/// A bend stands out if it is this many times the bends [`APART`] points away.
const DOMINANCE: f64 = 4.0;
const APART: usize = 3;

/// A jump that grows by this factor while it is located may be a pole.
const POLE: f64 = 2.0;

/// The bend at each inner point: the change of slope there, over a common
/// step. It is 0 if rounding could explain it.
fn bends(x: &[f64], y: &[f64]) -> Vec<f64> {
    let [first, .., last] = *x else { return Vec::new() };
    let (step, resolution) = ((last - first) / x.len() as f64, ulp(first).max(ulp(last)));
    let bend = |i: usize| {
        let (left, right) = (x[i] - x[i - 1], x[i + 1] - x[i]);
        let (rise, next_rise) = (y[i] - y[i - 1], y[i + 1] - y[i]);
        let (to_left, to_right) = (step / left, step / right);
        let change = (next_rise * to_right - rise * to_left).abs();
        let slope = (rise.abs() * to_left).min(next_rise.abs() * to_right);
        let noise = 64.0 * f64::EPSILON * y[i] * (to_left + to_right)
            + slope * (8.0 * resolution / step).min(1e-3);
        if change > noise + SUBNORMAL_NOISE { change * (to_left + to_right) } else { 0.0 }
    };
    (1..x.len() - 1).map(bend).collect()
}

fn stands_out(bends: &[f64], i: usize) -> bool {
    let others = [i.checked_sub(APART).map(|i| bends[i]), bends.get(i + APART).copied()];
    bends[i] > 0.0 && others.into_iter().flatten().all(|other| bends[i] > DOMINANCE * other)
}

/// Two points with a suspected singularity between them.
pub struct Bracket {
    low: f64,
    high: f64,
    first_width: f64,
    /// The greater of the values at its first ends.
    first_height: f64,
}

/// Where the values `y` at the ascending points `x` look singular.
pub fn brackets(x: &[f64], y: &[f64]) -> Vec<Bracket> {
    let bracket = |(i, j): (usize, usize)| Bracket {
        low: x[i],
        high: x[j],
        first_width: x[j] - x[i],
        first_height: y[i].max(y[j]),
    };
    if y.iter().fold(false, |any, y| any | y.is_infinite()) {
        let edges = (1..y.len()).filter(|&i| y[i - 1].is_infinite() != y[i].is_infinite());
        return edges.map(|i| bracket((i - 1, i))).collect();
    }
    let bends = bends(x, y);
    let peaks = (1..bends.len().saturating_sub(1)).filter(|&i| {
        (bends[i] >= bends[i - 1]) & (bends[i] > bends[i + 1]) && stands_out(&bends, i)
    });
    let mut spans: Vec<_> = peaks.map(|i| (i, i + 2)).collect();
    // A segment of zero may end too smoothly for a bend to stand out.
    if y.iter().fold(false, |any, &y| any | (y == 0.0)) {
        let zero_edges = y.windows(3).enumerate().filter_map(|(i, three)| match *three {
            [0.0, 0.0, after] if after > 0.0 => Some(i + 1),
            [before, 0.0, 0.0] if before > 0.0 => Some(i),
            _ => None,
        });
        let is_new = |&i: &usize| {
            spans.get(spans.partition_point(|span| span.1 <= i)).is_none_or(|span| span.0 > i)
        };
        let zero_edges: Vec<_> = zero_edges.filter(is_new).map(|i| (i, i + 1)).collect();
        spans.extend(zero_edges);
    }
    spans.into_iter().map(bracket).collect()
}

/// What a round has shown.
pub enum Finding {
    /// The bracket has narrowed.
    Open,
    /// The singularity is here.
    At(f64),
    /// There is none.
    Nothing,
}

impl Bracket {
    /// Appends the [`POINTS`] of the next round.
    pub fn add_points(&self, out: &mut Vec<f64>) {
        let step = (self.high - self.low) / SECTIONS as f64;
        out.extend((0..SECTIONS).map(|j| (self.low + j as f64 * step).min(self.high)));
        out.push(self.high);
    }

    /// Takes in the values at them.
    pub fn take_values(&mut self, x: &[f64], y: &[f64]) -> Finding {
        let (low, high) = (self.low, self.high);
        let to_infinity = self.first_height == f64::INFINITY;
        if let Some(j) = y.iter().position(|y| y.is_nan() || (y.is_infinite() && !to_infinity)) {
            return Finding::At(x[j]);
        }
        if low <= 0.0 && 0.0 <= high && high - low < 1e-12 * self.first_width {
            // Doubles grow ever denser towards 0, and it is the likely place.
            return Finding::At(0.0);
        }
        let side = |j: usize| if to_infinity { y[j].is_infinite() } else { y[j] > 0.0 };
        let mut edges = (0..SECTIONS).filter(|&j| side(j) != side(j + 1));
        let edge = edges.next().filter(|_| to_infinity || edges.next().is_none());
        if x.windows(2).all(|pair| next_up(pair[0]) >= pair[1]) {
            let steepest = || {
                (0..SECTIONS)
                    .max_by(|&a, &b| (y[a + 1] - y[a]).abs().total_cmp(&(y[b + 1] - y[b]).abs()))
            };
            return edge.or_else(steepest).map_or(Finding::Nothing, |j| {
                // A pole that is finite at every double lies at the one on its low side.
                Finding::At(if y[j].max(y[j + 1]) > POLE * self.first_height {
                    x[j + usize::from(y[j + 1] < y[j])]
                } else {
                    shorter_decimal([x[j], x[j + 1]], [y[j], y[j + 1]])
                })
            });
        }
        // The end of a stretch of zero or of infinity is followed to the last bit, so that no event falls in it.
        if let Some(j) = edge {
            (self.low, self.high) = (x[j], x[j + 1]);
            return Finding::Open;
        }
        let bends = bends(x, y);
        match (0..bends.len()).max_by(|&a, &b| bends[a].total_cmp(&bends[b])) {
            Some(i) if stands_out(&bends, i) => {
                (self.low, self.high) = (x[i], x[i + 2]);
                Finding::Open
            }
            _ if high - low < self.first_width => Finding::At(low.midpoint(high)),
            _ => Finding::Nothing,
        }
    }
}

/// Of the two doubles around a jump, the one that a person would have typed.
fn shorter_decimal(x: [f64; 2], y: [f64; 2]) -> f64 {
    let digits = x.map(|x| format!("{x:e}").len());
    if (digits[0], y[0]) <= (digits[1], y[1]) { x[0] } else { x[1] }
}
