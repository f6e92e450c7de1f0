//! The rate of a cumulative function, from its formula or by Richardson extrapolation.

use super::levels::Cumulative;
use crate::Result;
use crate::formula::Formula;

/// How many times the step is halved.
const HALVINGS: usize = 40;

/// How many terms of the error are removed.
const ORDERS: usize = 4;

/// The best slope at `(x, level)` from points ever nearer on one side, and its estimated error.
fn extrapolate((x, level): (f64, f64), near: &[(usize, f64)], levels: &[f64]) -> (f64, f64) {
    let mut slopes: Vec<_> =
        near.iter().zip(levels).map(|((_, t), other)| (other - level) / (t - x)).collect();
    for order in 1..=ORDERS {
        let factor = f64::from(1 << order) - 1.0;
        slopes = slopes.windows(2).map(|pair| pair[1] + (pair[1] - pair[0]) / factor).collect();
    }
    let estimates = slopes.windows(3).enumerate().map(|(j, three)| {
        let (finest, rounding) =
            (j + 2 + ORDERS, 8.0 * f64::EPSILON * level.abs().max(levels[j + 2].abs()));
        let spread = (three[0] - three[1]).abs().max((three[1] - three[2]).abs());
        (three[1], spread + rounding / (near[finest].1 - x).abs())
    });
    // A coarse step may agree with itself by chance, so a finer one that contradicts it wins.
    estimates.filter(|(slope, error)| slope.is_finite() && error.is_finite()).fold(
        (f64::NAN, f64::INFINITY),
        |best, own| {
            if own.1 < best.1
                || (own.0 - best.0).abs() > 1e3 * (own.1 + best.1) + 1e-3 * best.0.abs()
                    && own.1 < 1e-3 * own.0.abs()
            {
                own
            } else {
                best
            }
        },
    )
}

impl Cumulative<'_> {
    /// The slope at each `(individual, position)`, from the formula of the slope where it has a value.
    pub(super) fn slopes(
        &self,
        slope: &Formula,
        pairs: &[(usize, f64)],
        out: &mut [f64],
    ) -> Result<()> {
        let (rows, x): (Vec<_>, Vec<_>) =
            pairs.iter().map(|&(who, x)| (self.source.row(who), x)).unzip();
        slope.values(&[&x], &rows, out);
        for (pair, out) in pairs.iter().zip(out) {
            // At the end of the range only the slope to the left counts.
            if !((self.grid.from..self.grid.to).contains(&pair.1) && *out >= 0.0)
                || pair.1.is_infinite()
            {
                self.derivatives(&[*pair], std::slice::from_mut(out))?;
            }
        }
        Ok(())
    }

    /// The slope at each `(individual, position)`. One-sided differences are
    /// right at a kink and at an end; the right side wins unless it is much worse.
    pub(super) fn derivatives(&self, pairs: &[(usize, f64)], out: &mut [f64]) -> Result<()> {
        let (from, to) = (self.grid.from, self.grid.to);
        let inside = |x: f64| x.is_finite() && from <= x && x <= to;
        let mut points = Vec::new();
        for &(who, x) in pairs.iter().filter(|(_, x)| inside(*x)) {
            points.push((who, x));
            for (sign, room) in [(1.0, to - x), (-1.0, x - from)] {
                // Powers of two keep the steps exact.
                let first = libm::exp2(libm::log2(room.min(x.abs().max(1.0) / 8.0)).floor());
                points.extend(
                    (0..HALVINGS).map(|j| (who, x + sign * libm::ldexp(first, -(j as i32)))),
                );
            }
        }
        let levels = self.levels(points.iter().copied())?;
        let mut groups = points.chunks(2 * HALVINGS + 1).zip(levels.chunks(2 * HALVINGS + 1));
        for (out, &(_, x)) in out.iter_mut().zip(pairs) {
            *out = inside(x).then(|| groups.next()).flatten().map_or(0.0, |(points, levels)| {
                let side = |start: usize| {
                    extrapolate(
                        (x, levels[0]),
                        &points[start..][..HALVINGS],
                        &levels[start..][..HALVINGS],
                    )
                };
                let (right, left) = (side(1), side(1 + HALVINGS));
                (if right.1 <= 100.0 * left.1 + 1e-9 * right.0.abs() { right.0 } else { left.0 })
                    .max(0.0)
            });
        }
        Ok(())
    }
}
