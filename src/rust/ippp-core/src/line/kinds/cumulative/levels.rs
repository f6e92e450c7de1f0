//! The values of a cumulative function, its limits at infinity, and the masses between them.

use std::sync::atomic::AtomicBool;

use crate::formula::Formula;
use crate::line::approx::Grid;
use crate::line::rate::{Direction, Run, split};
use crate::support::callback::{Points, Source};
use crate::{Result, Shown, bail};

/// A fall within this share of the levels, or of 1, is rounding.
pub(super) const ROUNDING: f64 = 1e-12;

/// Masses are differences of the function. It is inverted by its inverse, or else by search.
pub struct Cumulative<'a> {
    /// The function.
    pub source: Source<'a>,
    /// Its formula, if it was read.
    pub formula: Option<&'a Formula<'a>>,
    /// Its inverse, if known.
    pub inverse: Option<Source<'a>>,
    /// Its range.
    pub grid: Grid,
    /// Whether it has been found to jump.
    pub jumps: bool,
    /// Whether a place where it turns infinite has been looked at. It starts as false.
    pub overflow_checked: AtomicBool,
}

/// The individual of each value of a batch.
pub(super) fn owners(runs: &[Run]) -> impl Iterator<Item = usize> {
    runs.iter().flat_map(|run| std::iter::repeat_n(run.who, run.len))
}

/// The values of `source` at `(individual, point)` pairs.
pub(super) fn evaluate(
    source: &Source,
    pairs: impl Iterator<Item = (usize, f64)>,
) -> Result<Vec<f64>> {
    let mut points = Points::default();
    for (who, t) in pairs {
        points.t.push(t);
        points.claim(source, who);
    }
    points.evaluate(source)
}

/// The limit of ever further `levels`, infinite if they do not slow down; none if it is too early to tell.
fn limit(levels: &[f64], sign: f64) -> Option<f64> {
    let usable = &levels[..levels.iter().position(|level| level.is_nan()).unwrap_or(levels.len())];
    let [.., earlier, middle, last] = *usable else { return Some(f64::NAN) };
    let (before, rise) = ((middle - earlier).abs(), (last - middle).abs());
    if last.is_infinite() || rise <= 1e-15 * (last - usable[0]).abs().max(last.abs()) {
        Some(last)
    } else {
        (rise >= 0.9999 * before).then_some(sign * f64::INFINITY)
    }
}

impl Cumulative<'_> {
    /// The function at `(individual, position)` pairs, which are moved into its range.
    pub(super) fn levels(&self, pairs: impl Iterator<Item = (usize, f64)>) -> Result<Vec<f64>> {
        let pairs: Vec<_> =
            pairs.map(|(who, x)| (who, x.clamp(self.grid.from, self.grid.to))).collect();
        let mut finite =
            evaluate(&self.source, pairs.iter().copied().filter(|(_, x)| x.is_finite()))?
                .into_iter();
        let mut limits =
            self.limits(pairs.iter().copied().filter(|(_, x)| x.is_infinite()))?.into_iter();
        let level = |&(who, x): &(usize, f64)| match if x.is_finite() {
            finite.next()
        } else {
            limits.next()
        } {
            Some(level) if !level.is_nan() => Ok(level),
            other => {
                let (name, shown) = (self.source.name, Shown(other.unwrap_or(f64::NAN)));
                bail!("`{name}` must be a number, but is {shown} at {}.", self.source.place(x, who))
            }
        };
        pairs.iter().map(level).collect()
    }

    /// The mass between two `(position, level)` pairs, the lower position first.
    pub(super) fn rise(
        &self,
        who: usize,
        (from, low): (f64, f64),
        (to, high): (f64, f64),
    ) -> Result<f64> {
        if high < low && low - high > ROUNDING * low.abs().clamp(1.0, f64::MAX) {
            let (name, from, to) =
                (self.source.name, self.source.place(from, who), self.source.place(to, who));
            bail!(
                "`{name}` must not decrease, but falls from {} at {from} to {} at {to}.",
                Shown(low),
                Shown(high)
            );
        }
        // Between two levels that have both overflowed, the mass has too.
        Ok(if low.is_infinite() && low == high && from.is_finite() {
            f64::INFINITY
        } else {
            (high - low).max(0.0)
        })
    }

    /// The limits at `(individual, infinite end)` pairs. The function is never asked at infinity itself.
    fn limits(&self, pairs: impl Iterator<Item = (usize, f64)>) -> Result<Vec<f64>> {
        let pairs: Vec<_> =
            pairs.map(|(who, end)| (self.source.row(who), end.signum() as i32)).collect();
        let mut distinct = pairs.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let along = |(who, sign): (usize, i32), last: i32, stride: usize| {
            (0..=last)
                .rev()
                .step_by(stride)
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .map(move |k| (who, self.grid.edge(sign * k)))
        };
        let near = evaluate(
            &self.source,
            distinct.iter().flat_map(|&pair| along(pair, self.grid.horizon, 2)),
        )?;
        let mut limits = Vec::new();
        for (&(who, sign), near) in
            distinct.iter().zip(near.chunks(self.grid.horizon as usize / 2 + 1))
        {
            limits.push(match limit(near, f64::from(sign)) {
                Some(limit) => limit,
                // A slow approach is followed for as far as doubles go.
                None => {
                    let far = evaluate(
                        &self.source,
                        along((who, sign), self.grid.cells().end.max(-self.grid.cells().start), 16),
                    )?;
                    far.into_iter().take_while(|level| !level.is_nan()).last().unwrap_or(f64::NAN)
                }
            });
        }
        Ok(pairs
            .iter()
            .map(|pair| limits[distinct.partition_point(|other| other < pair)])
            .collect())
    }

    pub(super) fn masses(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        let origins = runs.iter().map(|run| (run.who, run.origin));
        let levels = self.levels(origins.chain(owners(runs).zip(x.iter().copied())))?;
        let (starts, mut ends) = (&levels[..runs.len()], levels[runs.len()..].iter());
        for ((run, x), &start) in split(runs, x).zip(starts) {
            for (x, &level) in x.iter_mut().zip(&mut ends) {
                let (origin, end) = ((run.origin, start), (*x, level));
                let (low, high) = direction.pick((origin, end), (end, origin));
                *x = if low.0 < high.0 { self.rise(run.who, low, high)? } else { 0.0 };
            }
        }
        Ok(())
    }
}
