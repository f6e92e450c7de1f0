//! One interval of an approximation: what it asks, how well a shape matches, and how it is cut.

use super::chebyshev::{self, NODES, Row, horner};
use super::interpolant::{self, MASS, Shape};
use super::noise;
use super::pole::{self, End};
use super::scan::{Scan, greatest};
use crate::line::rate::Direction;
use crate::support::simd::vectorised;
use crate::support::special::ulp;

/// An interval of fewer doubles than this is taken as constant.
const NARROWEST: f64 = 1024.0;

/// An interval that ends in a singularity is cut this many times towards it at once.
const GRADING: usize = 8;

/// The rounding of values that have all but underflowed.
pub const SUBNORMAL_NOISE: f64 = 1e-318;

/// A cut has stalled if it has not divided the error per width by this much.
const LEAST_GAIN: f64 = 8.0;

/// An error is measured against at most this many times a piece's lowest rate.
const STEEPNESS: f64 = 4.0;

/// An interval without a piece yet.
#[derive(Clone, Default)]
pub struct Interval {
    pub from: f64,
    pub to: f64,
    /// Earlier values in it, ascending, which its shape must match as it does the scan.
    seen: Vec<(f64, f64)>,
    /// For how many cuts it has kept its left end or, if negative, its right.
    end_kept: i32,
    /// The way inward from the end that looks singular.
    pub singularity: Option<Direction>,
    /// Whether it was just cut at singularities, and so is not searched again.
    pub searched: bool,
    /// The error of its parent, if rounding could explain that.
    pub parent_rounding: Option<f64>,
    /// The error per width of its parent, and for how many cuts that has stalled.
    roughness: Option<f64>,
    stalls: u32,
    /// Whether its parts are to be tested for noise.
    pub may_be_noisy: bool,
    /// Its own test, which it has only if no end looks singular.
    pub noise_test: Option<noise::Test>,
}

/// A shape for an interval.
pub struct Candidate {
    pub shape: Shape,
    /// Its mass or, if that is infinite, what its errors are measured against.
    pub mass: f64,
    /// The mass that it would have at its lowest rate.
    pub floor: f64,
    /// The estimated error in its mass.
    pub error: f64,
    /// The error that rounding of the values causes.
    pub noise: f64,
    /// The error that rounding of the positions may cause.
    pub rounding: f64,
    /// Whether rounding of the positions could explain the error.
    pub within_rounding: bool,
    /// The way inward from an end whose singularity would explain the error.
    pub singular_end: Option<Direction>,
}

impl Candidate {
    /// The mass against which its error is measured. An error that is small beside the
    /// whole of a large, steep piece can swamp the events at its low end.
    pub fn local_mass(&self) -> f64 {
        self.mass.min((STEEPNESS * self.floor).max(1.0))
    }

    pub fn is_steep(&self) -> bool {
        self.local_mass() < self.mass
    }

    /// Its error at its low end, and how much of that any shape would have.
    pub fn local_errors(&self) -> (f64, f64) {
        if self.is_steep() {
            (self.error.max(self.noise), self.noise * (self.local_mass() / self.mass))
        } else {
            (self.error, self.noise)
        }
    }
}

impl Interval {
    /// An interval whose shape must match the points `seen`.
    pub fn new(from: f64, to: f64, mut seen: Vec<(f64, f64)>) -> Self {
        seen.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { from, to, seen, ..Self::default() }
    }

    pub fn middle(&self) -> f64 {
        self.from.midpoint(self.to)
    }

    pub fn width(&self) -> f64 {
        self.to - self.from
    }

    fn resolution(&self) -> f64 {
        ulp(self.from).max(ulp(self.to)).max(1e-280)
    }

    /// Whether it is too narrow to cut.
    pub fn is_narrowest(&self) -> bool {
        self.width()
            <= self.resolution() * NARROWEST * if self.singularity.is_some() { 16.0 } else { 1.0 }
    }

    /// The end that looks singular.
    pub fn end(&self) -> Option<End> {
        self.singularity.map(|inward| End {
            at: inward.pick(self.from, self.to),
            inward,
            width: self.width(),
        })
    }

    /// How many points it asks for.
    pub fn points(&self) -> usize {
        NODES
            + self.singularity.map_or(0, |_| pole::POINTS)
            + self.noise_test.map_or(0, |_| noise::POINTS)
    }

    /// Appends its nodes, and then the points of the test for a pole or for noise.
    pub fn add_points(&self, out: &mut Vec<f64>) {
        out.extend(chebyshev::nodes(self.from, self.to));
        self.end().inspect(|end| end.add_points(out));
        self.noise_test.inspect(|test| test.add_points(out));
    }

    /// The interpolant of the values at the nodes. If its own error estimate is
    /// already above `allowed(mass)`, it is not compared with the scan.
    pub fn polynomial(
        &self,
        scan: &Scan,
        x: &Row,
        y: &Row,
        allowed: impl Fn(f64) -> f64,
    ) -> Candidate {
        let (width, scale) = (self.width(), greatest(y).max(f64::MIN_POSITIVE));
        let scaled = y.map(|y| y / scale);
        let variation: f64 = scaled.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
        let rounding = 8.0 * self.resolution() * variation * scale;
        let noise = (16.0 * f64::EPSILON * scale + SUBNORMAL_NOISE) * width;
        let floor = y.iter().fold(scale, |least, &y| least.min(y)) * width;
        if width <= self.resolution() * NARROWEST {
            let level = std::array::from_fn(|k| if k == 0 { scaled[NODES / 2] } else { 0.0 });
            let shape = interpolant::polynomial(&level, scale, width);
            return Candidate {
                shape,
                mass: shape[MASS],
                floor,
                error: variation * scale * width,
                noise,
                rounding,
                within_rounding: true,
                singular_end: None,
            };
        }
        let coefficients = chebyshev::interpolate(self.from, self.to, x, &scaled);
        let powers = chebyshev::to_powers(&coefficients);
        let shape = interpolant::polynomial(&powers, scale, width);
        let mut error =
            (coefficients[NODES - 2].abs() + coefficients[NODES - 1].abs()) * scale * width;
        if error <= allowed(shape[MASS]).max(rounding).max(noise) {
            error = error.max(self.worst_miss(scan, x, &powers, scale) * width);
        }
        // A singular end leaves coefficients of one sign, or of alternating signs.
        let has_signs = |sign: f64| {
            coefficients[NODES - 6..].windows(2).all(|pair| sign * pair[0] * pair[1] > 0.0)
        };
        let singular_end = [Direction::Forward, Direction::Backward]
            .into_iter()
            .find(|inward| has_signs(-inward.sign()));
        let (mass, within_rounding) = (shape[MASS], error <= rounding);
        Candidate { shape, mass, floor, error, noise, rounding, within_rounding, singular_end }
    }

    /// How far a polynomial lies from the points seen between its outer nodes.
    fn worst_miss(&self, scan: &Scan, nodes: &Row, powers: &Row, scale: f64) -> f64 {
        let (first, last, factor) = (nodes[0], nodes[NODES - 1], 2.0 / self.width());
        let miss =
            |x: f64, y: f64| (y - scale * horner(powers, (x - self.from) * factor - 1.0)).abs();
        let inside = scan.between(first, last);
        // Sizes order as their bits do, and a maximum of integers vectorises.
        let scanned = vectorised(
            #[inline(always)]
            || {
                scan.x[inside.clone()]
                    .iter()
                    .zip(&scan.y[inside])
                    .fold(0, |worst, (&x, &y)| worst.max(miss(x, y).to_bits() as i64))
            },
        );
        let seen = self.seen.iter().filter(|(x, _)| first < *x && *x < last);
        seen.fold(f64::from_bits(scanned as u64), |worst, &(x, y)| worst.max(miss(x, y)))
    }

    /// The power law at its singular end, given the values at all its points.
    pub fn power_law(&self, scan: &Scan, x: &[f64], y: &[f64]) -> Option<pole::Law> {
        let scanned = scan.between(self.from, self.to).map(|i| (scan.x[i], scan.y[i]));
        let others =
            (0..NODES).map(|j| (x[j], y[j])).chain(scanned).chain(self.seen.iter().copied());
        self.end()?.law(&x[NODES..], &y[NODES..], others)
    }

    /// Keeps what its parts need to know: the extreme inner nodes, and why `rejected` fell short.
    pub fn remember(&mut self, x: &Row, y: &Row, rejected: &Candidate) {
        self.parent_rounding = rejected.within_rounding.then_some(rejected.error);
        self.singularity = rejected.singular_end.filter(|&inward| self.has_kept_end(inward));
        let (inner, by_value) = (1..NODES - 1, |a: &usize, b: &usize| y[*a].total_cmp(&y[*b]));
        let extremes = [inner.clone().min_by(by_value), inner.max_by(by_value)];
        for j in extremes.into_iter().flatten() {
            self.seen.insert(self.seen.partition_point(|seen| seen.0 < x[j]), (x[j], y[j]));
        }
        let roughness = rejected.error / self.width();
        let stalled = self.roughness.is_some_and(|before| roughness > before / LEAST_GAIN);
        (self.roughness, self.stalls) =
            (Some(roughness), if stalled { self.stalls + 1 } else { 0 });
        // A large error that stalls is mostly an oscillation, so that is seldom tested.
        let small = rejected.error <= noise::GREATEST * rejected.mass;
        self.may_be_noisy = !rejected.within_rounding
            && if small { self.stalls % 2 == 1 } else { self.stalls % 8 == 2 };
    }

    /// Whether it has kept the end from which `inward` leads for long enough to suspect it.
    fn has_kept_end(&self, inward: Direction) -> bool {
        f64::from(self.end_kept) * inward.sign() >= 2.0
    }

    /// The cuts that halve it again and again towards an end.
    pub fn graded_cuts(&self, inward: Direction) -> Vec<f64> {
        let (end, least) = (inward.pick(self.from, self.to), 4.0 * NARROWEST * self.resolution());
        let distances = std::iter::successors(Some(self.width() / 2.0), |d| {
            Some(d / 2.0).filter(|&d| d > least)
        });
        distances.take(GRADING).map(|distance| end + inward.sign() * distance).collect()
    }

    /// Its parts between `cuts`. A cut within a few doubles of another, or of an end, is dropped.
    pub fn parts(&self, mut cuts: Vec<f64>) -> Vec<Self> {
        cuts.sort_by(f64::total_cmp);
        let mut edges = vec![self.from];
        for cut in cuts {
            if (cut - edges[edges.len() - 1]).min(self.to - cut) > (8.0 * ulp(cut)).max(1e-280) {
                edges.push(cut);
            }
        }
        edges.push(self.to);
        let part = |ends: &[f64]| {
            let (from, to) = (ends[0], ends[1]);
            let end_kept = match (from == self.from, to == self.to) {
                (true, _) => self.end_kept.max(0) + 1,
                (_, true) => self.end_kept.min(0) - 1,
                _ => 0,
            };
            let later = &self.seen[self.seen.partition_point(|seen| seen.0 <= from)..];
            let seen = later[..later.partition_point(|seen| seen.0 < to)].to_vec();
            let singularity =
                self.singularity.filter(|inward| inward.pick(from == self.from, to == self.to));
            Self {
                from,
                to,
                seen,
                end_kept,
                singularity,
                parent_rounding: self.parent_rounding,
                roughness: self.roughness,
                stalls: self.stalls,
                ..Self::default()
            }
        };
        edges.windows(2).map(part).collect()
    }
}
