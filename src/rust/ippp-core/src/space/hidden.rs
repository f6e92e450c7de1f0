//! How much of an integral could hide between the nodes, by the enclosures of what was read.

use super::piece::Piece;
use super::region::Region;
use super::term::{Shape, Term};
use crate::formula::{Evaluator, Interval};

/// A piece without a finite enclosure is in doubt down to this share of its term's box, so
/// that a pole or a `0 / 0` spoils the proof only for a thin stretch.
const LEAST_UNBOUNDED: f64 = 1e-4;

/// What the enclosures say of one piece.
#[derive(Default)]
pub struct Hidden {
    /// The most mass that narrow features can add to it or take from it.
    pub mass: f64,
    /// The formula and the step of each cause of such features.
    pub causes: Vec<(usize, usize)>,
    /// Whether one of them is a switch.
    pub has_switch: bool,
    /// Whether the rate is proven to be zero.
    pub is_empty: bool,
}

/// The formulas of a term.
#[derive(Clone, Default)]
pub struct Formulas<'a> {
    /// The predicate's first, and the rate's last.
    pub evaluators: Vec<Evaluator<'a>>,
    has_predicate: bool,
    has_rate: bool,
    least_unbounded: f64,
}

impl<'a> Formulas<'a> {
    pub fn of(term: &Term<'a>) -> Self {
        let predicate = match &term.region {
            Region::Predicate(inside) => inside.evaluator(),
            _ => None,
        };
        let rate = match &term.shape {
            Shape::Function(function, _) => function.f.evaluator(),
            Shape::Grid(..) => None,
        };
        Self {
            has_predicate: predicate.is_some(),
            has_rate: rate.is_some(),
            evaluators: predicate.into_iter().chain(rate).collect(),
            least_unbounded: LEAST_UNBOUNDED * term.bounds.volume(),
        }
    }

    pub fn hidden(&mut self, piece: &Piece) -> Hidden {
        let mut hidden = Hidden::default();
        if self.evaluators.is_empty() {
            return hidden;
        }
        let (hull, volume, last) = (piece.hull(), piece.volume(), self.evaluators.len() - 1);
        let mut look = |number: usize| {
            let evaluator = &mut self.evaluators[number];
            let found = evaluator.roughness(&hull.lower, &hull.upper);
            if found.height > 0.0 {
                hidden.causes.extend(evaluator.causes().map(|step| (number, step)));
                hidden.has_switch |= found.has_switch();
            }
            (found.range, found.height)
        };
        let inside = if self.has_predicate { look(0).0 } else { Interval::point(1.0) };
        if inside == Interval::point(0.0) {
            return Hidden { is_empty: true, ..Hidden::default() };
        }
        let (range, rough) = if self.has_rate { look(last) } else { (inside, 0.0) };
        let high = if self.has_rate { range.high.max(0.0) } else { piece.height };
        let height = if inside.is_point() { rough.min(high) } else { high };
        let is_unbounded = height == f64::INFINITY || (self.has_rate && range.is_empty());
        hidden.is_empty = range == Interval::point(0.0);
        hidden.mass = match is_unbounded {
            true if volume > self.least_unbounded => piece.height * volume,
            true => 0.0,
            false => height * volume,
        };
        hidden
    }

    /// The axis along which halving leaves least to hide. Where none does, the axes take turns.
    pub fn best_axis(&mut self, piece: &Piece) -> usize {
        let (dimension, mut best, mut least) = (piece.bounds.dimension(), piece.axis, None);
        for axis in (1..=dimension).map(|turn| (piece.axis + turn) % dimension) {
            if piece.bounds.middle(axis).is_some() {
                let left: f64 = piece.halves(axis).iter().map(|half| self.hidden(half).mass).sum();
                if least.is_none_or(|least| left < 0.9 * least) {
                    (best, least) = (axis, Some(left));
                }
            }
        }
        best
    }
}
