//! Nodes at which the function is not finite: poles, single points without a value, and overflow.

use super::chebyshev::{NODES, Row};
use super::edge_detection::{self, Bracket};
use super::failure::{Failure, Fault};
use super::interval::Interval;
use super::problem::Segment;
use super::scan::{Scan, greatest};

/// A point without a value may be as wide as this share of the positions around it, as a
/// formula rounds its position.
const POINT_WIDTH: f64 = 256.0 * f64::EPSILON;

/// A last node that is infinite is taken to be this many times higher than the others.
const POLE_HEIGHT: f64 = 1e6;

/// Why an interval cannot be interpolated as it is.
pub enum Irregularity {
    /// It has to be cut here.
    Point(f64),
    /// The rate turns infinite, or back, in these brackets.
    Edges(Vec<Bracket>),
    /// The rate is infinite throughout.
    Infinite,
}

/// Judges the values `y` at the nodes `x`. If it finds nothing, it has made them all finite.
pub fn find(
    interval: &Interval,
    (segment, scan): (&Segment, &Scan),
    x: &Row,
    y: &mut Row,
) -> Result<Option<Irregularity>, Failure> {
    let Some(first) = y.iter().position(|y| !y.is_finite()) else { return Ok(None) };
    let point = POINT_WIDTH * segment.from.abs().max(segment.to.abs());
    if is_division_by_zero(interval, point, x, y) {
        y.iter_mut().filter(|y| y.is_infinite()).for_each(|y| *y = f64::NAN);
    }
    if y.iter().any(|y| y.is_nan()) {
        return without_value(interval, point, x, y);
    }
    let infinite = y.iter().filter(|y| y.is_infinite()).count();
    Ok(Some(match (first, infinite) {
        (_, NODES) => {
            match scan.between(interval.from, interval.to).find(|&i| scan.y[i].is_finite()) {
                Some(i) if !interval.is_narrowest() => Irregularity::Point(scan.x[i]),
                _ => Irregularity::Infinite,
            }
        }
        (0, 1) => return Err(Fault::Pole.at(interval.from)),
        _ if first + 1 == NODES => {
            // The rate rises towards a pole, where the formula has rounded its position.
            y[first] = (POLE_HEIGHT * greatest(y)).clamp(1.0, f64::MAX);
            return Ok(None);
        }
        _ if interval.is_narrowest() => return Err(Fault::Value(y[first]).at(x[first])),
        (_, 1) => Irregularity::Point(x[first]),
        _ => Irregularity::Edges(edge_detection::brackets(x, y)),
    }))
}

/// Whether the infinite values lie within a `point` of an end, and the others do not rise
/// towards them. Then a divisor has been rounded to 0, as in `t / (exp(t) - 1)`.
fn is_division_by_zero(interval: &Interval, point: f64, x: &Row, y: &Row) -> bool {
    let at_end = |x: f64| (x - interval.from).min(interval.to - x) <= point;
    let finite: Vec<_> = y.iter().copied().filter(|y| y.is_finite()).collect();
    let is_level = match finite[..] {
        [first, ref inner @ .., last] if !inner.is_empty() => {
            first.max(last) <= 2.0 * greatest(inner)
        }
        // A pole would have been met in a wider interval.
        _ => interval.width() <= point,
    };
    is_level && std::iter::zip(x, y).all(|(&x, y)| !y.is_infinite() || at_end(x))
}

/// A single point without a value has no mass. A stretch without one is a fault.
fn without_value(
    interval: &Interval,
    point: f64,
    x: &Row,
    y: &mut Row,
) -> Result<Option<Irregularity>, Failure> {
    let missing = || (0..NODES).filter(|&j| y[j].is_nan());
    let is_stretch = |&j: &usize| j > 0 && y[j - 1].is_nan() && x[j] - x[j - 1] > point;
    if let Some(j) = missing().find(is_stretch) {
        return Err(Fault::Value(y[j]).at(x[j - usize::from(j > 1)]));
    }
    if !interval.is_narrowest() && interval.width() > point {
        // At an end, the cut goes beside it, and so closes in on it.
        return Ok(missing().next().map(|j| Irregularity::Point(x[j.clamp(1, NODES - 2)])));
    }
    let level = greatest(y);
    y.iter_mut().filter(|y| !y.is_finite()).for_each(|y| *y = level);
    Ok(None)
}
