//! Independent locations from a table: a part of a piece by the alias method, then a place in it.

use super::lookup::Table;
use super::pieces::{BATCH, Pieces};
use super::sums::Sums;
use crate::Result;
use crate::line::rate::{Direction, LocationSampler};
use crate::random::alias::Alias;
use crate::random::lanes::Lanes;
use crate::random::stream::{Stream, unit_from_bits};
use crate::support::simd::vectorised;

/// How many draws repay the alias table of so many pieces. A search in a table
/// that has left the cache costs more than several pieces do.
fn draws_to_repay(pieces: usize) -> usize {
    if pieces < 1 << 15 { LEAST_DRAWS.max(2 * pieces) } else { pieces / 4 }
}

/// Fewer draws never repay the table's allocations.
const LEAST_DRAWS: usize = 256;

/// A piece of which the window holds only a part.
struct Cut {
    piece: usize,
    from: f64,
    mass: f64,
}

pub(super) struct AliasSampler<P, S> {
    table: Table<P, S>,
    first: usize,
    alias: Alias,
    cuts: Vec<Cut>,
}

impl<P: Pieces, S: Sums> AliasSampler<P, S> {
    pub(super) fn new(table: Table<P, S>, from: f64, to: f64, draws: usize) -> Option<Self> {
        let (pieces, from, to) = (table.pieces, table.confine(from), table.confine(to));
        let (first, last) = (pieces.piece_from(from), pieces.piece_to(to));
        if last < first || draws < draws_to_repay(last - first) {
            return None;
        }
        let (mut cuts, mut weights) =
            (Vec::new(), Vec::with_capacity(P::PARTS * (last - first + 1)));
        for piece in first..=last {
            let whole = (pieces.edge(piece), pieces.edge(piece + 1));
            let (from, to) = (from.max(whole.0), to.min(whole.1));
            let mass = table.part(piece, from, to);
            if (from, to) != whole {
                cuts.push(Cut { piece, from, mass });
            }
            let weight = |part| if mass > 0.0 { mass * pieces.share(part) } else { 0.0 };
            weights.extend((P::PARTS * piece..P::PARTS * (piece + 1)).map(weight));
        }
        let alias = Alias::new(weights);
        Some(Self { table, first, alias, cuts })
    }
}

impl<P: Pieces, S: Sums> LocationSampler for AliasSampler<P, S> {
    fn fill(&self, stream: &mut Stream, out: &mut [f64]) -> Result<()> {
        let (mut parts, mut bits, mut in_cuts) = ([0; BATCH], [0; 2 * BATCH], Vec::new());
        vectorised(
            #[inline(always)]
            || {
                // Copies, which the compiler keeps in registers.
                let (mut lanes, first, shapes) =
                    (Lanes::new(stream), (P::PARTS * self.first) as u32, self.table.pieces);
                for out in out.chunks_mut(BATCH) {
                    lanes.fill(&mut bits);
                    self.alias.pick_all(&bits[..BATCH], &mut parts);
                    parts.iter_mut().for_each(|part| *part += first);
                    out.iter_mut()
                        .zip(&bits[BATCH..])
                        .for_each(|(u, &bits)| *u = unit_from_bits(bits));
                    let parts = &parts[..out.len()];
                    for cut in &self.cuts {
                        for slot in (0..out.len())
                            .filter(|&slot| parts[slot] as usize / P::PARTS == cut.piece)
                        {
                            let mass = out[slot] * cut.mass;
                            in_cuts.push((
                                slot,
                                self.table.step(cut.piece, cut.from, Direction::Forward, mass),
                            ));
                        }
                    }
                    shapes.locations(parts, out);
                    in_cuts.drain(..).for_each(|(slot, x)| out[slot] = x);
                }
            },
        );
        Ok(())
    }
}
