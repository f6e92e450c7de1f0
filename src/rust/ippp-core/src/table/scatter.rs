//! Independent locations from a table: a piece by the alias method, then a place in it.

use rand::Rng;

use super::{BATCH, Pieces, Sums, Table};
use crate::Result;
use crate::rate::{Direction, Scatter};
use crate::sample::alias::Alias;
use crate::simd::vectorised;
use crate::stream::{Stream, uniform};

/// An alias table costs about as much a piece as two searches do.
const DRAWS_PER_PIECE: usize = 2;

/// Fewer draws never repay the table's allocations.
const LEAST_DRAWS: usize = 64;

/// A piece of which the window holds only a part.
struct Cut {
    piece: usize,
    from: f64,
    mass: f64,
}

pub(super) struct ByPiece<P, S> {
    table: Table<P, S>,
    first: usize,
    alias: Alias,
    cuts: Vec<Cut>,
}

impl<P: Pieces, S: Sums> ByPiece<P, S> {
    pub(super) fn new(table: Table<P, S>, from: f64, to: f64, draws: usize) -> Option<Self> {
        let (pieces, from, to) = (table.pieces, table.confine(from), table.confine(to));
        let (first, last) = (pieces.locate(|edge| edge <= from), pieces.locate(|edge| edge < to));
        if last < first || draws < LEAST_DRAWS.max(DRAWS_PER_PIECE * (last - first)) {
            return None;
        }
        let mut cuts = Vec::new();
        let weights = (first..=last).map(|piece| {
            let whole = (pieces.edge(piece), pieces.edge(piece + 1));
            let (from, to) = (from.max(whole.0), to.min(whole.1));
            let mass = table.part(piece, from, to);
            if (from, to) != whole {
                cuts.push(Cut { piece, from, mass });
            }
            mass
        });
        let alias = Alias::new(weights.collect());
        Some(Self { table, first, alias, cuts })
    }
}

impl<P: Pieces, S: Sums> Scatter for ByPiece<P, S> {
    fn fill(&self, stream: &mut Stream, out: &mut [f64]) -> Result<()> {
        let mut pieces = [0; BATCH];
        let mut in_cuts = Vec::new();
        vectorised(
            #[inline(always)]
            || {
                // A copy, which the compiler keeps in registers.
                let mut local = stream.clone();
                for out in out.chunks_mut(BATCH) {
                    let pieces = &mut pieces[..out.len()];
                    for (piece, share) in pieces.iter_mut().zip(&mut *out) {
                        *piece = self.first as u32 + self.alias.pick(local.next_u64());
                        *share = uniform(&mut local);
                    }
                    for cut in &self.cuts {
                        for slot in
                            (0..out.len()).filter(|&slot| pieces[slot] as usize == cut.piece)
                        {
                            let mass = out[slot] * cut.mass;
                            in_cuts.push((
                                slot,
                                self.table.step(cut.piece, cut.from, Direction::Forward, mass),
                            ));
                        }
                    }
                    self.table.pieces.quantiles(pieces, out);
                    in_cuts.drain(..).for_each(|(slot, x)| out[slot] = x);
                }
                *stream = local;
            },
        );
        Ok(())
    }
}
