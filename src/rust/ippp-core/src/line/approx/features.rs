//! The narrow features of a finished table: where it leaves its course, and soon returns to it.
//!
//! Only a point that falls on such a feature can find it. So where there is one
//! that is narrower than the scan's step, others may have fallen between the points.

use super::interpolant::{Interpolant, KIND};
use crate::line::table::Pieces;

/// A feature is this many times higher than the bend of the course around it.
const PROMINENCE: f64 = 300.0;

/// One below this share of the rate may be rounding.
const LEAST_HEIGHT: f64 = 1e-4;

/// How far from the middle of a piece the course is looked for, in widths of that piece.
const REACHES: [f64; 6] = [0.51, 0.8, 1.3, 2.0, 3.2, 5.0];

/// A peak or a dip.
#[derive(Clone, Copy, Debug)]
pub struct Feature {
    pub at: f64,
    pub width: f64,
}

pub fn narrowest(features: &[Feature]) -> Option<&Feature> {
    features.iter().min_by(|a, b| a.width.total_cmp(&b.width))
}

/// The features that are narrower than `step` and hold more than a `negligible` mass, ascending.
pub fn narrower_than(pieces: Interpolant, step: f64, negligible: f64) -> Vec<Feature> {
    let (first, last) = (pieces.edge(0), pieces.edge(pieces.count()));
    let rate = |x: f64| pieces.rate(pieces.piece_from(x), x);
    let feature = |i: usize| {
        let (at, width) = (pieces.edge(i).midpoint(pieces.edge(i + 1)), pieces.width(i));
        let stands_out = |&reach: &f64| {
            let [far_left, left, right, far_right] =
                [-1.5, -1.0, 1.0, 1.5].map(|side| rate(at + side * reach));
            let (level, rise) = (left.midpoint(right), 0.25 * (right - left));
            let bend = (far_left + rise - left).abs() + (far_right - rise - right).abs();
            let height = (pieces.rate(i, at) - level).abs();
            height > PROMINENCE * bend + LEAST_HEIGHT * level && height * width > negligible
        };
        let has_room = |&reach: &f64| {
            2.0 * reach < step && first < at - 1.5 * reach && at + 1.5 * reach < last
        };
        let mut reaches = REACHES.iter().map(|reach| reach * width).take_while(has_room);
        reaches.find(stands_out).map(|reach| Feature { at, width: 2.0 * reach })
    };
    let polynomials = (0..pieces.count()).filter(|&i| pieces.shape(i)[KIND] == 0.0);
    let mut all: Vec<_> = polynomials.filter_map(feature).collect();
    all.dedup_by(|later, earlier| later.at - earlier.at < 0.5 * later.width.max(earlier.width));
    all
}
