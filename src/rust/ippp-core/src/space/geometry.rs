//! Boxes, and lists of points.

use crate::Shown;
use crate::support::compat::{next_down, next_up};

/// The most points in one call of the user's function. Seeded draws do not depend on it.
pub const BATCH: usize = 1 << 15;

/// A closed box with sides along the axes.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    /// The least value of each coordinate.
    pub lower: Vec<f64>,
    /// The greatest.
    pub upper: Vec<f64>,
}

impl Bounds {
    /// The box between two corners.
    pub fn new(lower: &[f64], upper: &[f64]) -> Self {
        Self { lower: lower.to_vec(), upper: upper.to_vec() }
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.lower.len()
    }

    /// Its length along an axis.
    #[inline]
    pub(crate) fn width(&self, axis: usize) -> f64 {
        self.upper[axis] - self.lower[axis]
    }

    /// The product of its widths.
    pub(crate) fn volume(&self) -> f64 {
        (0..self.dimension()).map(|axis| self.width(axis)).product()
    }

    /// The coordinate that lies a `share` of the way along an axis.
    #[inline]
    pub fn along(&self, axis: usize, share: f64) -> f64 {
        between(self.lower[axis], self.upper[axis], share)
    }

    /// Whether it holds the point that has these coordinates.
    #[inline]
    pub fn holds(&self, coordinate: impl Fn(usize) -> f64) -> bool {
        (0..self.dimension()).all(|axis| {
            let x = coordinate(axis);
            self.lower[axis] <= x && x <= self.upper[axis]
        })
    }

    /// What it shares with `other`, unless that has no volume.
    pub(crate) fn meet(&self, other: &Self) -> Option<Self> {
        let lower: Vec<_> = self.lower.iter().zip(&other.lower).map(|(a, b)| a.max(*b)).collect();
        let upper: Vec<_> = self.upper.iter().zip(&other.upper).map(|(a, b)| a.min(*b)).collect();
        lower
            .iter()
            .zip(&upper)
            .all(|(lower, upper)| lower < upper)
            .then_some(Self { lower, upper })
    }

    /// Whether it shares a point with `other`.
    #[inline]
    pub(crate) fn touches(&self, other: &Self) -> bool {
        (0..self.dimension())
            .all(|i| self.lower[i] <= other.upper[i] && other.lower[i] <= self.upper[i])
    }

    /// Grows to hold `other`.
    #[inline]
    pub(crate) fn extend_to(&mut self, other: &Self) {
        self.lower.iter_mut().zip(&other.lower).for_each(|(own, x)| *own = own.min(*x));
        self.upper.iter_mut().zip(&other.upper).for_each(|(own, x)| *own = own.max(*x));
    }

    /// Where it is halved along an axis, unless no double lies between the ends.
    pub(crate) fn middle(&self, axis: usize) -> Option<f64> {
        Some(self.along(axis, 0.5)).filter(|&x| self.lower[axis] < x && x < self.upper[axis])
    }

    /// Its two halves along an axis.
    pub(crate) fn halves(&self, axis: usize) -> [Self; 2] {
        let (mut low, mut high, middle) = (self.clone(), self.clone(), self.along(axis, 0.5));
        (low.upper[axis], high.lower[axis]) = (middle, middle);
        [low, high]
    }
}

/// The number a `share` of the way from `low` up to `high`, which rounding never takes beyond.
#[inline(always)]
pub fn between(low: f64, high: f64, share: f64) -> f64 {
    let x = low + share * (high - low);
    if x < high { x } else { high }
}

/// The same, but never an end, where a rate may have a pole.
#[inline(always)]
pub fn inner_point(low: f64, high: f64, share: f64) -> f64 {
    match between(low, high, share) {
        x if x == high => next_down(high).max(low),
        x if x == low => next_up(low).min(high),
        x => x,
    }
}

/// Points, held as a vector for each coordinate.
#[derive(Clone, Debug)]
pub struct Points(pub Vec<Vec<f64>>);

impl Points {
    /// No points yet.
    pub fn new(dimension: usize) -> Self {
        Self(vec![Vec::new(); dimension])
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.0[0].len()
    }

    /// Adds the point that has these coordinates.
    #[inline]
    pub fn push(&mut self, mut coordinate: impl FnMut(usize) -> f64) {
        self.0.iter_mut().enumerate().for_each(|(axis, column)| column.push(coordinate(axis)));
    }

    /// The coordinates of point `i`.
    pub fn get(&self, i: usize) -> Vec<f64> {
        self.0.iter().map(|column| column[i]).collect()
    }

    /// The coordinates, as a callback takes them.
    pub fn columns(&self) -> Vec<&[f64]> {
        self.0.iter().map(Vec::as_slice).collect()
    }

    /// The points of `columns` that are numbered in `chosen`.
    pub(crate) fn gather(columns: &[&[f64]], chosen: &[usize]) -> Self {
        Self(columns.iter().map(|column| chosen.iter().map(|&i| column[i]).collect()).collect())
    }
}

/// Point `i`, for a message.
pub fn place(columns: &[&[f64]], i: usize) -> String {
    let coordinates: Vec<_> = columns.iter().map(|column| Shown(column[i]).to_string()).collect();
    format!("({})", coordinates.join(", "))
}
