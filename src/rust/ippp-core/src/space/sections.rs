//! Integration over a box in which a formula switches, one axis within another.
//!
//! Each axis is cut where a switch changes on the edges that run along it, so that what is
//! integrated between two cuts is smooth (Saye, SIAM Journal on Scientific Computing 37, 2015).

use super::genz_malik::Rule;
use super::geometry::{Bounds, Points, inner_point};
use super::outline::Trapezoid;
use crate::formula::Evaluator;

/// The most dimensions in which this is cheaper than halving.
pub const MOST_DIMENSIONS: usize = 3;

/// The most cuts of one edge.
const MOST_CUTS: usize = 6;

/// The nodes in one box.
pub struct Sections<'a, 'f> {
    /// The rule on a line.
    rule: &'a Rule,
    formulas: &'a mut [Evaluator<'f>],
    bounds: &'a Bounds,
    /// The part of `bounds` that counts.
    frame: Option<Trapezoid>,
    /// The axes, from the outermost on.
    order: Vec<usize>,
    point: Vec<f64>,
    /// For each line in the order of its visit, the lengths between its cuts.
    lengths: Vec<Vec<f64>>,
    /// The formula and the step of each switch that was located.
    pub located: Vec<(usize, usize)>,
    /// The most cuts that one edge has had.
    most_cuts: usize,
}

impl<'a, 'f> Sections<'a, 'f> {
    pub fn new(
        rule: &'a Rule,
        formulas: &'a mut [Evaluator<'f>],
        bounds: &'a Bounds,
        frame: Option<Trapezoid>,
    ) -> Self {
        let (mut order, point) =
            ((0..bounds.dimension()).collect::<Vec<_>>(), bounds.lower.clone());
        let (lengths, located, most_cuts) = Default::default();
        let mut own = Self {
            rule,
            formulas,
            bounds,
            frame,
            order: Vec::new(),
            point,
            lengths,
            located,
            most_cuts,
        };
        let count_cuts = |&axis: &usize| {
            let others: Vec<_> = order.iter().copied().filter(|&other| other != axis).collect();
            own.cuts(axis, (bounds.lower[axis], bounds.upper[axis]), &others).len()
        };
        let counts: Vec<_> = order.iter().map(count_cuts).collect();
        if frame.is_none() {
            // The innermost lines should cross a boundary, and not graze it.
            order.sort_by_key(|&axis| counts[axis]);
        }
        // Only the lines that have nodes, or that place them, count as having met a switch.
        own.located.clear();
        Self { order, ..own }
    }

    /// Whether the edges have few enough switches for all to be located.
    pub fn are_feasible(&self) -> bool {
        self.most_cuts < MOST_CUTS
    }

    /// The switches along `axis`, with the `inner` axes at each of their ends.
    fn cuts(&mut self, axis: usize, (from, to): (f64, f64), inner: &[usize]) -> Vec<f64> {
        let mut cuts = Vec::new();
        for edge in 0..1usize << inner.len() {
            for (k, &other) in inner.iter().enumerate() {
                let (low, high) = (self.bounds.lower[other], self.bounds.upper[other]);
                self.point[other] = inner_point(low, high, (edge >> k & 1) as f64);
            }
            for (number, formula) in self.formulas.iter_mut().enumerate() {
                let found = formula.switches_along(&self.point, axis, (from, to), MOST_CUTS);
                self.most_cuts = self.most_cuts.max(found.len());
                for (place, step) in found {
                    cuts.push(place);
                    if !self.located.contains(&(number, step)) {
                        self.located.push((number, step));
                    }
                }
            }
        }
        cuts
    }

    /// Adds the nodes of the axes from number `level` of the order on.
    pub fn add_nodes(&mut self, level: usize, points: &mut Points) {
        let Some(&axis) = self.order.get(level) else {
            return points.push(|axis| self.point[axis]);
        };
        let ends = match self.frame {
            Some(frame) if axis == 1 => frame.span(self.point[0]),
            _ => (self.bounds.lower[axis], self.bounds.upper[axis]),
        };
        let (rule, inner) = (self.rule, self.order[level + 1..].to_vec());
        let mut cuts = self.cuts(axis, ends, &inner);
        cuts.extend([ends.0, ends.1]);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        self.lengths.push(cuts.windows(2).map(|ends| ends[1] - ends[0]).collect());
        for ends in cuts.windows(2) {
            for node in &rule.nodes {
                self.point[axis] = inner_point(ends[0], ends[1], 0.5 + 0.5 * node[0]);
                self.add_nodes(level + 1, points);
            }
        }
    }

    /// What turns the values at its nodes into an integral.
    pub fn into_weights(self) -> Weights {
        Weights { dimension: self.order.len(), lengths: self.lengths.into_iter() }
    }
}

/// The lengths of the lines of some [`Sections`].
pub struct Weights {
    dimension: usize,
    lengths: std::vec::IntoIter<Vec<f64>>,
}

impl Weights {
    /// The integral and its error, from the values at the nodes in their order.
    pub fn apply(mut self, rule: &Rule, values: &[f64]) -> (f64, f64) {
        self.line(self.dimension, rule, &mut values.iter().copied())
    }

    fn line(
        &mut self,
        axes: usize,
        rule: &Rule,
        values: &mut impl Iterator<Item = f64>,
    ) -> (f64, f64) {
        if axes == 0 {
            return (values.next().unwrap_or_default(), 0.0);
        }
        let (mut sum, mut error, mut own) = (0.0, 0.0, vec![0.0; rule.nodes.len()]);
        for length in self.lengths.next().unwrap_or_default() {
            let mut inner_errors = 0.0;
            own.fill_with(|| {
                let (value, error) = self.line(axes - 1, rule, values);
                inner_errors += error;
                value
            });
            let quadrature = rule.apply(&own);
            sum += length * quadrature.mean;
            error += length * (quadrature.error + inner_errors / own.len() as f64);
        }
        (sum, error)
    }
}
