//! The result of approximating a function.

use super::interpolant::{self, Interpolant, SHAPE};

/// The table of a segment. [`Interpolant`] describes the layout.
#[derive(Clone, Debug, Default)]
pub struct Approximation {
    /// The edges of the pieces.
    pub edges: Vec<f64>,
    /// Their shapes.
    pub shapes: Vec<f64>,
    /// The estimated error in the mass.
    pub error: f64,
    /// The greatest value seen.
    pub height: f64,
}

impl Approximation {
    /// A view of the pieces.
    pub fn pieces(&self) -> Interpolant<'_> {
        Interpolant { edges: &self.edges, shapes: &self.shapes, inverses: &[] }
    }

    /// The total mass.
    pub fn mass(&self) -> f64 {
        self.shapes.chunks_exact(SHAPE).map(|shape| shape[interpolant::MASS]).sum()
    }

    /// Adds the table that begins where this one ends.
    pub(crate) fn append(&mut self, next: &Self) {
        self.edges.pop();
        self.edges.extend(&next.edges);
        self.shapes.extend(&next.shapes);
        self.error += next.error;
        self.height = self.height.max(next.height);
    }
}
