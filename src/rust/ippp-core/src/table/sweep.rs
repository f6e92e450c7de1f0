//! A table's rates and masses for a whole run, sharing the search between its values.

use super::ladder::SHORT_RUN;
use super::{BATCH, Pieces, Sums, Table, all_last_passing, extremes};
use crate::rate::{Curve, Direction, window};
use crate::simd::vectorised;

impl<P: Pieces, S: Sums> Table<P, S> {
    /// The pieces of the least and the greatest of some positions.
    #[inline(always)]
    fn reach(&self, x: &[f64]) -> (usize, usize) {
        let (least, most) = extremes(x);
        (self.pieces.piece_from(least), self.pieces.piece_from(most))
    }

    /// Replaces each position by `answer(piece, position)`. Where a whole batch
    /// lies in one piece, as sorted points do, that is a loop of vectors.
    #[inline(always)]
    fn by_piece(&self, x: &mut [f64], answer: impl Fn(usize, f64) -> f64) {
        let mut found = [0; BATCH];
        for x in x.chunks_mut(BATCH) {
            let (low, high) = self.reach(x);
            if low == high {
                x.iter_mut().for_each(|x| *x = answer(low, *x));
            } else {
                all_last_passing((low, high), x, &mut found, |i, x| self.pieces.edge(i) <= x);
                x.iter_mut().zip(&found).for_each(|(x, &piece)| *x = answer(piece as usize, *x));
            }
        }
    }

    pub(super) fn sweep_rates(&self, x: &mut [f64]) {
        if x.len() < SHORT_RUN {
            return x.iter_mut().for_each(|x| *x = self.rate(*x));
        }
        let ((low, high), pieces) = (self.range(), self.pieces);
        vectorised(
            #[inline(always)]
            || {
                self.by_piece(
                    x,
                    #[inline(always)]
                    move |i, x| {
                        let rate = pieces.rate(i, x.max(low).min(high));
                        if (low <= x) & (x <= high) { rate } else { 0.0 }
                    },
                )
            },
        );
    }

    #[inline]
    pub(super) fn sweep_masses(&self, origin: f64, direction: Direction, x: &mut [f64]) {
        if x.len() < SHORT_RUN || !self.climb_masses(origin, direction, x) {
            for x in x {
                *x = window(origin, direction, *x).map_or(0.0, |(from, to)| self.mass(from, to));
            }
        }
    }

    /// Answers from running totals, unless they would cost too much to make.
    #[inline(never)]
    fn climb_masses(&self, origin: f64, direction: Direction, x: &mut [f64]) -> bool {
        let (entry, (low, high), pieces) =
            (self.enter(origin, direction), self.range(), self.pieces);
        let (low, high) = direction.pick((entry.origin, high), (low, entry.origin));
        vectorised(
            #[inline(always)]
            || {
                x.iter_mut().for_each(|x| *x = x.max(low).min(high));
                // A position at the origin may be found in a piece behind it.
                let onward = move |i: usize| direction.pick(i.max(entry.piece), i.min(entry.piece));
                let (least, most) = self.reach(x);
                let (near, far) =
                    direction.pick((onward(least), onward(most)), (onward(most), onward(least)));
                if !self.affords(near.abs_diff(far), x.len()) {
                    return false;
                }
                let between = self.sums.sum(near.min(entry.piece) + 1, near.max(entry.piece));
                let before = if near == entry.piece { 0.0 } else { entry.mass + between };
                let mut totals = vec![before; near.abs_diff(far) + 1];
                self.add_up(entry, direction, near, &mut totals);
                let totals = &totals[..];
                self.by_piece(
                    x,
                    #[inline(always)]
                    move |i, x| {
                        let i = onward(i);
                        let (from, to) = direction
                            .pick((pieces.edge(i).max(low), x), (x, pieces.edge(i + 1).min(high)));
                        totals[i.abs_diff(near)] + pieces.mass(i, from, to)
                    },
                );
                true
            },
        )
    }
}
