//! A part of the domain of an integral.

use super::genz_malik::EDGE;
use super::geometry::{Bounds, Points, between, inner_point};
use super::outline::Trapezoid;

/// A number, and how far off it may be.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Estimate {
    pub value: f64,
    pub error: f64,
}

/// A box or a trapezoid, and what is known of the integral over it.
#[derive(Clone)]
pub struct Piece {
    /// In a trapezoid, the second coordinate is the share of the way from bottom to top.
    pub bounds: Bounds,
    pub frame: Option<Trapezoid>,
    /// Where the rate is known to be high, in the same coordinates.
    peak: Vec<f64>,
    /// What the rate stays below, as far as is known without an enclosure.
    pub height: f64,
    pub estimate: Estimate,
    /// The size of the jump that its nodes seem to straddle, or 0.
    pub jump: f64,
    /// The axis along which to halve it.
    pub axis: usize,
}

impl Piece {
    pub fn boxed(bounds: Bounds, height: f64, peak: &[f64]) -> Self {
        let (peak, estimate) = (peak.to_vec(), Estimate::default());
        Self { bounds, frame: None, peak, height, estimate, jump: 0.0, axis: 0 }
    }

    pub fn framed(frame: Trapezoid, height: f64, peak: &[f64]) -> Self {
        let (bottom, top) = frame.span(peak[0].clamp(frame.x[0], frame.x[1]));
        let share = if top > bottom { (peak[1] - bottom) / (top - bottom) } else { 0.5 };
        let bounds = Bounds::new(&[frame.x[0], 0.0], &[frame.x[1], 1.0]);
        Self { frame: Some(frame), ..Self::boxed(bounds, height, &[peak[0], share]) }
    }

    /// Its two halves along an axis.
    pub fn halves(&self, axis: usize) -> [Self; 2] {
        let half = |bounds| Self { bounds, peak: self.peak.clone(), axis, ..*self };
        self.bounds.halves(axis).map(half)
    }

    /// Its own part of its frame, if it has one.
    pub fn trapezoid(&self) -> Option<Trapezoid> {
        let side = |axis: usize| [self.bounds.lower[axis], self.bounds.upper[axis]];
        self.frame.map(|frame| frame.part(side(0), side(1)))
    }

    /// The least box that holds it, in true coordinates.
    pub fn hull(&self) -> Bounds {
        let Some(own) = self.trapezoid() else { return self.bounds.clone() };
        let (bottom, top) = own.extent();
        Bounds::new(&[own.x[0], bottom], &[own.x[1], top])
    }

    /// Its true volume.
    pub fn volume(&self) -> f64 {
        self.trapezoid().map_or_else(|| self.bounds.volume(), |own| own.area())
    }

    /// Adds a point given from -1 to 1 on each axis, and gives the factor by which it is stretched.
    #[inline]
    pub fn add(&self, node: impl Fn(usize) -> f64, points: &mut Points) -> f64 {
        let coordinate = |axis: usize| {
            inner_point(self.bounds.lower[axis], self.bounds.upper[axis], 0.5 + 0.5 * node(axis))
        };
        let Some(frame) = &self.frame else {
            points.push(coordinate);
            return 1.0;
        };
        let x = coordinate(0);
        let (bottom, top) = frame.span(x);
        points.push(|axis| if axis == 0 { x } else { between(bottom, top, coordinate(1)) });
        (top - bottom).max(0.0)
    }

    /// Its point nearest to the peak, from -1 to 1.
    pub fn towards_peak(&self, axis: usize) -> f64 {
        let share = (self.peak[axis] - self.bounds.lower[axis]) / self.bounds.width(axis);
        if share.is_nan() { 0.0 } else { (2.0 * share - 1.0).clamp(-EDGE, EDGE) }
    }
}
