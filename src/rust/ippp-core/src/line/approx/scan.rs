//! The even scan of a segment, and the check of its values.

use std::ops::Range;

use super::problem::{Failure, Problem, Segment};
use crate::Result;
use crate::support::callback::Source;
use crate::support::compat::{next_down, next_up};

/// Where in its cell each point lies: the golden section, which no round number hits.
pub const OFFSET: f64 = 0.381_966_011_250_105;

/// A negative value within this share of the values around it is rounding, and counts as 0.
pub const ROUNDING: f64 = 1e-12;

/// The segment is cut into this many zones, each with its own scale.
const ZONES: usize = 32;

/// A spike is this many times higher than the changes around it. A pole seldom is.
const SPIKE: f64 = 1e3;

/// A spike below this share of the greatest value may be rounding.
const LEAST_SPIKE: f64 = 1e-6;

/// If the densest scan has more spikes than this, it has missed others.
const MOST_SPIKES: usize = 2;

/// The function on an even grid.
pub struct Scan {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// How far below 0 a value may lie in each zone.
    slack: [f64; ZONES],
}

/// The scan of a segment, made denser for as long as it meets spikes.
pub struct Scanner {
    /// The number of points.
    pub density: usize,
    /// The spikes of the last scan.
    spikes: Vec<(f64, f64)>,
}

/// What a scan leads to.
pub enum ScanStep {
    /// Another, with more points.
    Denser,
    /// Refinement, starting from these cuts: the breaks, and the poles that the scan has hit.
    Done(Box<Scan>, Vec<f64>),
}

impl Scanner {
    pub fn new(problem: &Problem) -> Self {
        Self { density: problem.effort.scan, spikes: Vec::new() }
    }

    /// Takes in the values `y` at the [`points`] `x`.
    pub fn take_values(
        &mut self,
        problem: &Problem,
        segment: &Segment,
        x: &[f64],
        y: &[f64],
    ) -> std::result::Result<ScanStep, Failure> {
        let (mut scan, breaks) = (Scan::new(x, y), problem.breaks_in(segment));
        scan.include(&self.spikes);
        self.spikes = scan.spikes(segment, breaks);
        if !self.spikes.is_empty() && self.density < problem.effort.scan * problem.effort.zoom {
            self.density *= 4;
            return Ok(ScanStep::Denser);
        }
        let cuts = scan.check(&problem.source, segment, breaks).map_err(Failure::BadFunction)?;
        if self.spikes.len() > MOST_SPIKES {
            return Err(problem.too_narrow(self.spikes[0].0, segment.who));
        }
        Ok(ScanStep::Done(Box::new(scan), cuts))
    }
}

/// Appends `count` even points inside `(from, to)`.
pub fn points(from: f64, to: f64, count: usize, out: &mut Vec<f64>) {
    let (step, first, last) = ((to - from) / count as f64, next_up(from), next_down(to));
    out.extend(
        (0..count as u32).map(|i| (from + (f64::from(i) + OFFSET) * step).min(last).max(first)),
    );
}

/// The greatest finite value, or 0.
#[inline]
pub fn greatest(y: &[f64]) -> f64 {
    let mut lanes = [0.0; 4];
    for chunk in y.chunks(4) {
        for (greatest, &y) in lanes.iter_mut().zip(chunk) {
            *greatest = if y > *greatest && y < f64::INFINITY { y } else { *greatest };
        }
    }
    lanes.into_iter().fold(0.0, f64::max)
}

impl Scan {
    /// Keeps the values `y` at the points `x`.
    fn new(x: &[f64], y: &[f64]) -> Self {
        let mut tops = [0.0; ZONES];
        tops.iter_mut()
            .zip(y.chunks(y.len().div_ceil(ZONES)))
            .for_each(|(own, zone)| *own = greatest(zone));
        // A difference of terms near 1 is off by rounding even where it is tiny.
        let least = greatest(&tops).min(1.0);
        let near = |zone: usize| greatest(&tops[zone.saturating_sub(1)..ZONES.min(zone + 2)]);
        Self {
            x: x.to_vec(),
            y: y.to_vec(),
            slack: std::array::from_fn(|zone| ROUNDING * near(zone).max(least)),
        }
    }

    /// The points that alone have hit a feature which no break marks. Where
    /// one such is hit, others like it may have fallen between the points.
    fn spikes(&self, segment: &Segment, breaks: &[f64]) -> Vec<(f64, f64)> {
        let (x, y) = (&self.x, &self.y);
        let step = (segment.to - segment.from) / x.len() as f64;
        let least = (LEAST_SPIKE * greatest(y)).max(segment.negligible / step);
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
    fn include(&mut self, seen: &[(f64, f64)]) {
        if !seen.is_empty() {
            let mut all: Vec<_> = self.x.iter().copied().zip(self.y.iter().copied()).collect();
            all.extend(seen);
            all.sort_by(|a, b| a.0.total_cmp(&b.0));
            (self.x, self.y) = all.into_iter().unzip();
        }
    }

    /// Checks its values, and gives the `breaks` together with the poles that it has hit.
    fn check(&mut self, source: &Source, segment: &Segment, breaks: &[f64]) -> Result<Vec<f64>> {
        let (mut cuts, mut y) = (breaks.to_vec(), std::mem::take(&mut self.y));
        if !y.iter().fold(true, |all, y| all & y.is_finite()) {
            if let Some(i) = y.windows(2).position(|pair| pair == [f64::INFINITY; 2]) {
                return Err(source.bad_rate(self.x[i], segment.who, y[i]));
            }
            for (x, y) in self.x.iter().zip(&mut y) {
                if *y == f64::INFINITY || (y.is_nan() && breaks.contains(x)) {
                    cuts.push(*x);
                    *y = 0.0;
                }
            }
        }
        self.check_values(source, segment, &self.x, &mut y)?;
        self.y = y;
        Ok(cuts)
    }

    /// Sets negative rounding errors to 0, and fails at a missing or truly negative value.
    pub fn check_values(
        &self,
        source: &Source,
        segment: &Segment,
        x: &[f64],
        y: &mut [f64],
    ) -> Result<()> {
        if y.iter().fold(true, |all, &y| all & (y >= 0.0)) {
            return Ok(());
        }
        let own = ROUNDING * if y.len() < ZONES * 4 { greatest(y) } else { 0.0 };
        for (&x, y) in x.iter().zip(y) {
            let zone = ((x - segment.from) / (segment.to - segment.from) * ZONES as f64) as usize;
            if y.is_nan() || -*y > self.slack[zone.min(ZONES - 1)].max(own) {
                return Err(source.bad_rate(x, segment.who, *y));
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
