//! The result of approximating a function.

use super::doubt::Evidence;
use super::interpolant::{self, Interpolant, MASS, SHAPE, Shape};

/// An accepted piece.
pub struct Piece {
    /// Its left edge.
    pub from: f64,
    pub shape: Shape,
    /// The error that noise causes in its mass, if that matters.
    pub noise: f64,
}

impl Piece {
    /// A piece with an infinite rate.
    pub fn infinite(from: f64) -> Self {
        Self { from, shape: interpolant::infinite(), noise: 0.0 }
    }
}

/// The noise in a table, where it matters.
#[derive(Clone, Copy, Debug, Default)]
pub struct Noise {
    /// The error that it causes in the mass.
    pub error: f64,
    /// Its least and its greatest share of a piece's mass.
    pub shares: Option<(f64, f64)>,
}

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
    pub(super) noise: Noise,
    pub(super) evidence: Evidence,
}

impl Approximation {
    /// The table of pieces in any order that end at `to`. Neighbours of one constant rate are joined.
    pub(super) fn new(mut pieces: Vec<Piece>, to: f64, error: f64, height: f64) -> Self {
        pieces.sort_unstable_by(|a, b| a.from.total_cmp(&b.from));
        let mut table = Self { error, height, ..Self::default() };
        table.weigh_noise(&pieces);
        let level = |piece: &Piece| interpolant::constant_rate(&piece.shape);
        pieces.dedup_by(|later, earlier| level(later).is_some() && level(later) == level(earlier));
        table.edges = pieces.iter().map(|piece| piece.from).chain([to]).collect();
        for (piece, ends) in pieces.iter_mut().zip(table.edges.windows(2)) {
            piece.shape[MASS] =
                level(piece).map_or(piece.shape[MASS], |rate| rate * (ends[1] - ends[0]));
            table.shapes.extend(piece.shape);
        }
        table
    }

    fn weigh_noise(&mut self, pieces: &[Piece]) {
        let (mut before, mut worst) = (0.0f64, 0.0);
        for piece in pieces {
            let mass = piece.shape[MASS];
            if piece.noise > 0.0 {
                let share = (piece.noise / mass).min(1.0);
                let (least, most) = self.noise.shares.unwrap_or((share, share));
                self.noise.shares = Some((least.min(share), most.max(share)));
                self.noise.error += piece.noise;
                // It counts by the chance that the first event comes no earlier.
                let felt = piece.noise / mass.max(1.0) * libm::exp(-before);
                self.evidence.noise += felt;
                if felt >= worst {
                    (worst, self.evidence.noise_at) = (felt, piece.from);
                }
            }
            before += mass;
        }
    }

    /// A view of the pieces.
    pub fn pieces(&self) -> Interpolant<'_> {
        Interpolant { edges: &self.edges, shapes: &self.shapes, inverses: &[] }
    }

    /// The mass of all the pieces whose mass is finite.
    pub fn mass(&self) -> f64 {
        let masses = self.shapes.chunks_exact(SHAPE).map(|shape| shape[MASS]);
        masses.filter(|mass| mass.is_finite()).sum()
    }

    /// Whether it has no mass at all.
    pub(super) fn is_zero(&self) -> bool {
        self.shapes.chunks_exact(SHAPE).all(|shape| shape[MASS] == 0.0)
    }

    /// The estimated error as a share of the mass.
    pub fn relative_error(&self) -> f64 {
        if self.error > 0.0 { self.error / self.mass().max(self.error) } else { 0.0 }
    }

    /// Adds the table that begins where this one ends.
    pub(super) fn append(&mut self, next: &Self) {
        self.edges.pop();
        self.edges.extend(&next.edges);
        self.shapes.extend(&next.shapes);
        self.error += next.error;
        self.height = self.height.max(next.height);
    }
}
