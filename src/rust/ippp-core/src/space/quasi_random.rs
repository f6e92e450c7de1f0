//! Evenly spread points, by which a function is first looked at.

use std::ops::Range;

use super::geometry::{Bounds, Points};
use crate::random::stream::unit_from_bits;

/// How many points are tried before a function is taken to be zero, or a region empty.
pub const LONGEST: usize = 1 << 20;

/// How many points the first look has. That decides how narrow a peak is found, as the help states.
pub fn usual_count(dimension: usize) -> usize {
    if dimension <= 2 { 1 << 17 } else { 1 << 19 }
}

/// Some points of the Kronecker sequence on the powers of the generalised golden
/// ratio. Any run of them is even, and unlike a lattice it keeps step with no period.
pub fn points(bounds: &Bounds, numbers: Range<usize>) -> Points {
    let exponent = 1.0 / (bounds.dimension() + 1) as f64;
    let ratio = (0..64).fold(2.0, |ratio, _| libm::pow(1.0 + ratio, exponent));
    let mut stride = 2f64.powi(64);
    let column = |axis| {
        stride /= ratio;
        let share = |i: usize| unit_from_bits((i as u64 + 1).wrapping_mul(stride as u64));
        numbers.clone().map(|i| bounds.along(axis, share(i))).collect()
    };
    Points((0..bounds.dimension()).map(column).collect())
}
