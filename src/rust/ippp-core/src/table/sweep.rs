//! A table's answers for a whole run, sharing the search between its values.

use super::{BATCH, Entry, Pieces, Sums, Table, last_passing};
use crate::rate::{Curve, Direction, window};
use crate::simd::vectorised;

/// Shorter runs are answered one value at a time.
const SHORT_RUN: usize = 8;

/// Running totals pay for themselves over up to this many pieces a value.
const PIECES_PER_VALUE: usize = 16;

impl<P: Pieces, S: Sums> Table<P, S> {
    /// The piece of `x`, found at once if it is still `guess`.
    #[inline(always)]
    fn follow(&self, guess: usize, x: f64) -> usize {
        let stays = (self.pieces.edge(guess) <= x) & (x < self.pieces.edge(guess + 1));
        if stays { guess } else { self.pieces.locate(|edge| edge <= x) }
    }

    pub(super) fn sweep_rates(&self, x: &mut [f64]) {
        let ((low, high), mut piece) = (self.range(), 0);
        for x in x {
            *x = if low <= *x && *x <= high {
                piece = self.follow(piece, *x);
                self.pieces.rate(piece, *x)
            } else {
                0.0
            };
        }
    }

    #[inline]
    pub(super) fn sweep_masses(&self, origin: f64, direction: Direction, x: &mut [f64]) {
        if x.len() < SHORT_RUN {
            for x in x {
                *x = window(origin, direction, *x).map_or(0.0, |(from, to)| self.mass(from, to));
            }
            return;
        }
        let (entry, (low, high)) = (self.enter(origin, direction), self.range());
        let (mut piece, mut between) = (entry.piece, 0.0);
        for x in x {
            let end = x.max(low).min(high);
            let Some((from, to)) = window(entry.origin, direction, end) else {
                *x = 0.0;
                continue;
            };
            let found = self.follow(piece, end);
            if found != piece {
                piece = found;
                between =
                    entry.mass + self.sums.sum(piece.min(entry.piece) + 1, piece.max(entry.piece));
            }
            *x = match direction {
                _ if piece == entry.piece => self.part(piece, from, to),
                Direction::Forward => between + self.part(piece, self.pieces.edge(piece), end),
                Direction::Backward => between + self.part(piece, end, self.pieces.edge(piece + 1)),
            };
        }
    }

    #[inline]
    pub(super) fn sweep_inverse(&self, entry: Entry, direction: Direction, mass: &mut [f64]) {
        if mass.len() < SHORT_RUN {
            mass.iter_mut().for_each(|mass| *mass = self.travel(entry, direction, *mass));
        } else if mass.is_sorted() {
            self.invert_sorted(entry, direction, mass);
        } else {
            self.invert_unsorted(entry, direction, mass);
        }
    }

    /// Each search goes on from where the last one ended.
    fn invert_sorted(&self, entry: Entry, direction: Direction, mass: &mut [f64]) {
        let (mut piece, mut before, mut after) = (entry.piece, 0.0, entry.mass);
        self.place(entry, direction, mass, |goal| {
            if goal > after {
                (piece, before) = self.seek(piece, direction, after, goal)?;
                after = before + self.sums.of(piece);
            }
            Some((piece, before))
        });
    }

    /// Searches running totals from the entry, unless they would cost too much to make.
    fn invert_unsorted(&self, entry: Entry, direction: Direction, mass: &mut [f64]) {
        let furthest = mass.iter().fold(0.0, |most, &mass| if mass > most { mass } else { most });
        let last = self.seek(entry.piece, direction, entry.mass, furthest);
        let last = last.map_or(direction.pick(self.pieces.count() - 1, 0), |(piece, _)| piece);
        let reach = last.abs_diff(entry.piece);
        if reach > PIECES_PER_VALUE * mass.len() {
            return self.place(entry, direction, mass, |goal| {
                self.seek(entry.piece, direction, entry.mass, goal)
            });
        }
        let nth = |n: usize| direction.pick(entry.piece + 1 + n, entry.piece.wrapping_sub(1 + n));
        let mut totals = vec![entry.mass; reach + 1];
        let mut sum = entry.mass;
        for (n, total) in totals[1..].iter_mut().enumerate() {
            sum += self.sums.of(nth(n));
            *total = sum;
        }
        self.place(entry, direction, mass, |goal| {
            let n = last_passing(totals.len(), |n| totals[n] < goal);
            (n < reach).then(|| (nth(n), totals[n]))
        });
    }

    /// Inverts masses, given how to `find` the piece of one that lies beyond
    /// the entry's, and the mass before that piece.
    #[inline(always)]
    fn place(
        &self,
        entry: Entry,
        direction: Direction,
        mass: &mut [f64],
        mut find: impl FnMut(f64) -> Option<(usize, f64)>,
    ) {
        for mass in mass.chunks_mut(BATCH) {
            let (mut pieces, mut slots, mut shares) = ([0; BATCH], [0u8; BATCH], [0.0; BATCH]);
            let mut count = 0;
            for (slot, mass) in mass.iter_mut().enumerate() {
                let found = if *mass > entry.mass { find(*mass) } else { None };
                match (found, direction) {
                    (Some((i, before)), Direction::Forward) if self.sums.of(i).is_finite() => {
                        (pieces[count], slots[count]) = (i as u32, slot as u8);
                        shares[count] = ((*mass - before) / self.sums.of(i)).min(1.0);
                        count += 1;
                    }
                    (Some((i, before)), Direction::Backward) => {
                        *mass = self.step(i, self.pieces.edge(i + 1), direction, *mass - before);
                    }
                    _ => *mass = self.travel(entry, direction, *mass),
                }
            }
            vectorised(
                #[inline(always)]
                || self.pieces.quantiles(&pieces[..count], &mut shares[..count]),
            );
            for (&slot, &x) in slots.iter().zip(&shares[..count]) {
                mass[usize::from(slot)] = x;
            }
        }
    }
}
