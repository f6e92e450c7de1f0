//! The even scan of a stretch, and the judging of values.

use std::ops::Range;

use super::Stretch;
use crate::Result;
use crate::callback::Source;

/// Where in its cell each point lies: the golden section, which no round number hits.
pub const OFFSET: f64 = 0.381_966_011_250_105;

/// A negative value within this share of the values around it is rounding, and counts as 0.
pub const ROUNDING: f64 = 1e-12;

/// The stretch is cut into this many zones, each with its own scale.
const ZONES: usize = 32;

/// A spike is this many times higher than the changes around it. A pole seldom is.
const SPIKE: f64 = 1e3;

/// A spike below this share of the greatest value may be rounding.
const LEAST_SPIKE: f64 = 1e-6;

/// The function on an even grid.
#[derive(Default)]
pub struct Scan {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// How far below 0 a value may lie in each zone.
    slack: [f64; ZONES],
}

/// Appends `count` even points inside `(from, to)`.
pub fn points(from: f64, to: f64, count: usize, out: &mut Vec<f64>) {
    let (step, first, last) = ((to - from) / count as f64, from.next_up(), to.next_down());
    out.extend(
        (0..count as u32).map(|i| (from + (f64::from(i) + OFFSET) * step).min(last).max(first)),
    );
}

/// The greatest finite value, or 0.
#[inline]
pub fn top(y: &[f64]) -> f64 {
    let mut lanes = [0.0; 4];
    for chunk in y.chunks(4) {
        for (top, &y) in lanes.iter_mut().zip(chunk) {
            *top = if y > *top && y < f64::INFINITY { y } else { *top };
        }
    }
    lanes.into_iter().fold(0.0, f64::max)
}

impl Scan {
    /// Keeps the values `y` at the points `x`.
    pub fn new(x: &[f64], y: &[f64]) -> Self {
        let mut tops = [0.0; ZONES];
        tops.iter_mut()
            .zip(y.chunks(y.len().div_ceil(ZONES)))
            .for_each(|(own, zone)| *own = top(zone));
        // A difference of terms near 1 is off by rounding even where it is tiny.
        let least = top(&tops).min(1.0);
        let near = |zone: usize| top(&tops[zone.saturating_sub(1)..ZONES.min(zone + 2)]);
        Self {
            x: x.to_vec(),
            y: y.to_vec(),
            slack: std::array::from_fn(|zone| ROUNDING * near(zone).max(least)),
        }
    }

    /// The points that alone have hit a feature which no break marks. Where
    /// one such is hit, others like it may have fallen between the points.
    pub fn spikes(&self, stretch: &Stretch, breaks: &[f64]) -> Vec<(f64, f64)> {
        let (x, y) = (&self.x, &self.y);
        let step = (stretch.to - stretch.from) / x.len() as f64;
        let least = (LEAST_SPIKE * top(y)).max(stretch.negligible / step);
        let is_spike = |five: &[f64]| {
            let change = |a: usize, b: usize| (five[a] - five[b]).abs();
            let around = SPIKE * (change(0, 1) + change(1, 3) + change(3, 4));
            (change(1, 2) > around + least) & five[2].is_finite()
        };
        if !y.windows(5).fold(false, |any, five| any | is_spike(five)) {
            return Vec::new();
        }
        let unmarked = |i: usize| {
            breaks.get(breaks.partition_point(|&b| b < x[i - 1])).is_none_or(|&b| b > x[i + 1])
        };
        let found = (2..y.len() - 2).filter(|&i| is_spike(&y[i - 2..=i + 2]) && unmarked(i));
        found.map(|i| (x[i], y[i])).collect()
    }

    /// Adds points that a coarser scan has seen.
    pub fn include(&mut self, seen: &[(f64, f64)]) {
        if !seen.is_empty() {
            let mut all: Vec<_> = self.x.iter().copied().zip(self.y.iter().copied()).collect();
            all.extend(seen);
            all.sort_by(|a, b| a.0.total_cmp(&b.0));
            (self.x, self.y) = all.into_iter().unzip();
        }
    }

    /// Sets negative rounding errors to 0, and fails at a missing or truly negative value.
    pub fn tidy(&self, source: &Source, stretch: &Stretch, x: &[f64], y: &mut [f64]) -> Result<()> {
        if y.iter().fold(true, |all, &y| all & (y >= 0.0)) {
            return Ok(());
        }
        let own = ROUNDING * if y.len() < ZONES * 4 { top(y) } else { 0.0 };
        for (&x, y) in x.iter().zip(y) {
            let zone = ((x - stretch.from) / (stretch.to - stretch.from) * ZONES as f64) as usize;
            if y.is_nan() || -*y > self.slack[zone.min(ZONES - 1)].max(own) {
                return Err(source.bad_rate(x, stretch.who, *y));
            }
            *y = y.max(0.0);
        }
        Ok(())
    }

    /// The indices of the points strictly between `from` and `to`.
    pub fn between(&self, from: f64, to: f64) -> Range<usize> {
        let start = self.x.partition_point(|&x| x <= from);
        start..self.x.partition_point(|&x| x < to).max(start)
    }
}
