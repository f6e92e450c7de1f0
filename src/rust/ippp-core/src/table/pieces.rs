//! What a table needs to know about its pieces.

use crate::lanes::Lanes;

/// Adjacent pieces of one shape. Piece `i` lies between edges `i` and `i + 1`,
/// which may coincide. Every position passed with `i` lies in that piece; the
/// table clamps every position returned into it.
pub trait Pieces: Sync + Copy {
    /// The number of pieces, at least 1.
    fn count(&self) -> usize;

    /// Edge `i`, for `i` up to and including the count. Edges never descend.
    fn edge(&self, i: usize) -> f64;

    /// The rate at `x`.
    fn rate(&self, i: usize, x: f64) -> f64;

    /// The mass of `(from, to]`, for `from <= to`.
    fn mass(&self, i: usize, from: f64, to: f64) -> f64;

    /// The position that lies `mass` after `from`. The piece holds that much, up to rounding.
    fn advance(&self, i: usize, from: f64, mass: f64) -> f64;

    /// The position that lies `mass` before `to`. The piece holds that much, up to rounding.
    fn retreat(&self, i: usize, to: f64, mass: f64) -> f64;

    /// The last piece whose left edge passes `test`, or the first if none does.
    #[inline]
    fn locate(&self, test: impl Fn(f64) -> bool) -> usize {
        // Most questions start or end at an end of the table.
        match self.count() - 1 {
            last if test(self.edge(last)) => last,
            _ if !test(self.edge(1)) => 0,
            last => super::last_passing(last, |i| test(self.edge(i))),
        }
    }

    /// The mass of the whole piece.
    #[inline]
    fn whole(&self, i: usize) -> f64 {
        self.mass(i, self.edge(i), self.edge(i + 1))
    }

    /// [`Pieces::whole`] for the pieces from `start` on.
    #[inline(always)]
    fn wholes(&self, start: usize) -> impl Iterator<Item = f64> {
        (start..self.count()).map(|i| self.whole(i))
    }

    /// Replaces each share in `[0, 1]` by the position that has that share of
    /// its piece's mass before it, clamped into the piece. The pieces have
    /// positive finite mass. This is the inner loop of nearly every draw; a
    /// batch holds at most [`super::BATCH`] values.
    #[inline]
    fn quantiles(&self, pieces: &[u32], shares: &mut [f64]) {
        for (&i, share) in pieces.iter().zip(shares) {
            let i = i as usize;
            let x = self.advance(i, self.edge(i), *share * self.whole(i));
            *share = x.max(self.edge(i)).min(self.edge(i + 1));
        }
    }

    /// Replaces each uniform draw by an independent location in its piece. Any
    /// map that keeps the law will do, and it may draw more from `lanes`.
    #[inline(always)]
    fn locations(&self, pieces: &[u32], uniforms: &mut [f64], _lanes: &mut Lanes) {
        self.quantiles(pieces, uniforms);
    }
}
