//! The scan of a segment, and the check of its values.

use std::ops::Range;

use super::failure::{Failure, Fault};
use super::places::is_near;
use super::problem::{Effort, Segment};
use crate::support::compat::{next_down, next_up};
use crate::support::special::ulp;

/// Where in its cell each point lies: the golden section, which no round number hits.
const OFFSET: f64 = 0.381_966_011_250_105;

/// The step grows along the scan, from this share below its mean to this share above.
/// An even step could keep time with a periodic rate, and never meet its pulses.
const DRIFT: f64 = 0.0973;

/// A hint is looked at from this share of a step away, as the function may be odd just there.
const BESIDE: f64 = 1e-6;

/// A rate that turns infinite after a value above this has overflowed.
const HUGE: f64 = 1e200;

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

/// The function at the points of a scan.
pub struct Scan {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// Further points that the pieces must match: beside the hints, and on known features.
    pub extra: Vec<(f64, f64)>,
    /// How far below 0 a value may lie in each zone.
    slack: [f64; ZONES],
}

/// The scan of a segment, made denser for as long as it meets spikes.
pub struct Scanner {
    segment: Segment,
    /// The number of points, and the most that it may grow to.
    density: usize,
    densest: usize,
    /// The positions of [`Scan::extra`].
    extra: Vec<f64>,
    /// The spikes of the last scan.
    spikes: Vec<(f64, f64)>,
}

/// What a scan leads to.
pub enum ScanStep {
    /// Another, with more points.
    Denser,
    /// Refinement, starting from these cuts: the breaks, and the single points without a finite value.
    Done(Box<Scan>, Vec<f64>),
}

impl Scanner {
    pub fn new(effort: Effort, segment: Segment, hints: &[f64]) -> Self {
        let beside = |&x: &f64| {
            let distance = (BESIDE * step(&segment, effort.scan)).max(16.0 * ulp(x));
            [x - distance, x + distance]
        };
        let inside = |&x: &f64| segment.from < x && x < segment.to;
        let extra = hints.iter().flat_map(beside).filter(inside).collect();
        let (density, densest) = (effort.scan, effort.scan * effort.zoom);
        Self { segment, density, densest, extra, spikes: Vec::new() }
    }

    /// The longest step.
    pub fn step(&self) -> f64 {
        step(&self.segment, self.density)
    }

    /// Makes the scan as dense as features of this width need, and keeps it on those at
    /// `places`. Gives whether it has become any denser.
    pub fn zoom_to(&mut self, width: f64, places: impl Iterator<Item = f64>) -> bool {
        let before = self.density;
        while self.step() > width && self.density < self.densest {
            self.density *= 4;
        }
        self.extra.extend(places);
        self.density > before
    }

    /// Appends the points of the next scan.
    pub fn add_points(&self, out: &mut Vec<f64>) {
        points(self.segment.from, self.segment.to, self.density, out);
        out.extend(&self.extra);
    }

    /// Takes in the values at them.
    pub fn take_values(
        &mut self,
        breaks: &[f64],
        x: &[f64],
        y: &[f64],
    ) -> Result<ScanStep, Failure> {
        let mut scan = Scan::new(&x[..self.density], &y[..self.density]);
        scan.include(&self.spikes);
        self.spikes = scan.spikes(&self.segment, breaks);
        if !self.spikes.is_empty() && self.density < self.densest {
            self.density *= 4;
            return Ok(ScanStep::Denser);
        }
        let cuts = scan.check(&self.segment, breaks)?;
        if self.spikes.len() > MOST_SPIKES {
            return Err(Fault::Spikes.at(self.spikes[0].0));
        }
        let extra = std::iter::zip(&self.extra, &y[self.density..]).filter(|(_, y)| y.is_finite());
        scan.extra = extra.map(|(&x, y)| (x, y.max(0.0))).collect();
        Ok(ScanStep::Done(Box::new(scan), cuts))
    }
}

/// The longest step between `count` points on a segment.
pub fn step(segment: &Segment, count: usize) -> f64 {
    (1.0 + DRIFT) * segment.width() / count as f64
}

/// Appends `count` ascending points inside `(from, to)`.
pub fn points(from: f64, to: f64, count: usize, out: &mut Vec<f64>) {
    let (step, first, last) = (1.0 / count as f64, next_up(from), next_down(to));
    out.extend((0..count as u32).map(|i| {
        let share = (f64::from(i) + OFFSET) * step;
        (from + (to - from) * (share * (1.0 - DRIFT + DRIFT * share))).min(last).max(first)
    }));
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
            extra: Vec::new(),
            slack: std::array::from_fn(|zone| ROUNDING * near(zone).max(least)),
        }
    }

    /// The points that alone have hit a feature which no break marks. Where
    /// one such is hit, others like it may have fallen between the points.
    fn spikes(&self, segment: &Segment, breaks: &[f64]) -> Vec<(f64, f64)> {
        let (x, y) = (&self.x, &self.y);
        let step = segment.width() / x.len() as f64;
        let least = (LEAST_SPIKE * greatest(y)).max(segment.negligible / step);
        let is_spike = |five: &[f64]| {
            let change = |a: usize, b: usize| (five[a] - five[b]).abs();
            let around = SPIKE * (change(0, 1) + change(1, 3) + change(3, 4));
            (change(1, 2) > around + least) & five[2].is_finite()
        };
        if !y.windows(5).fold(false, |any, five| any | is_spike(five)) {
            return Vec::new();
        }
        let unmarked = |i: usize| !is_near(breaks, x[i], (x[i + 1] - x[i]).max(x[i] - x[i - 1]));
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

    /// Checks its values, and gives the `breaks` together with the single points that are not
    /// finite. Those leave the scan, and only stretches of infinity stay in it.
    fn check(&mut self, segment: &Segment, breaks: &[f64]) -> Result<Vec<f64>, Failure> {
        let (mut cuts, mut y) = (breaks.to_vec(), std::mem::take(&mut self.y));
        self.check_signs(segment, &self.x, &mut y)?;
        if !y.iter().fold(true, |all, y| all & y.is_finite()) {
            let is_fault = |&i: &usize| match y[i - 1..=i] {
                [before, f64::INFINITY] if before.is_finite() => {
                    before > HUGE && y.get(i + 1) == Some(&f64::INFINITY)
                }
                [a, b] => (a + b).is_nan() && !a.is_finite() && !b.is_finite(),
                _ => false,
            };
            if let Some(i) = (1..y.len()).find(is_fault) {
                let i = i - usize::from(!y[i - 1].is_finite());
                return Err(Fault::Value(y[i]).at(self.x[i]));
            }
            let is_single = |&i: &usize| {
                let beside =
                    [i.wrapping_sub(1), i + 1].map(|i| y.get(i).is_none_or(|y| y.is_finite()));
                !y[i].is_finite() && beside == [true; 2]
            };
            let (single, kept): (Vec<_>, Vec<_>) = (0..y.len()).partition(is_single);
            cuts.extend(single.into_iter().map(|i| self.x[i]));
            (self.x, y) = kept.into_iter().map(|i| (self.x[i], y[i])).unzip();
        }
        self.y = y;
        Ok(cuts)
    }

    /// Sets negative rounding errors to 0, and fails at a truly negative value.
    pub fn check_signs(&self, segment: &Segment, x: &[f64], y: &mut [f64]) -> Result<(), Failure> {
        if y.iter().fold(true, |all, &y| all & (y >= 0.0)) {
            return Ok(());
        }
        let own = ROUNDING * if y.len() < ZONES * 4 { greatest(y) } else { 0.0 };
        for (&x, y) in x.iter().zip(y).filter(|(_, y)| **y < 0.0) {
            let zone = ((x - segment.from) / segment.width() * ZONES as f64) as usize;
            if -*y > self.slack[zone.min(ZONES - 1)].max(own) {
                return Err(Fault::Value(*y).at(x));
            }
            *y = 0.0;
        }
        Ok(())
    }

    /// The indices of the points strictly between `from` and `to`.
    pub fn between(&self, from: f64, to: f64) -> Range<usize> {
        let start = self.x.partition_point(|&x| x <= from);
        start..self.x.partition_point(|&x| x < to).max(start)
    }
}
