//! A table, and its answers for single values.

use super::pieces::Pieces;
use super::sums::Sums;
use crate::line::rate::{Direction, MASS_ROUNDING};

/// The rate of some pieces, and zero outside them.
#[derive(Clone, Copy, Debug)]
pub struct Table<P, S> {
    /// The shape of the rate.
    pub pieces: P,
    /// The sums of the pieces' masses.
    pub sums: S,
}

/// Where a question enters a table.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    /// The origin, moved into the table.
    pub(crate) origin: f64,
    /// The first piece on the way.
    pub(crate) piece: usize,
    /// What is left of that piece's mass.
    pub(crate) mass: f64,
}

impl<P: Pieces, S: Sums> Table<P, S> {
    /// The first and last edge.
    #[inline]
    pub fn range(&self) -> (f64, f64) {
        (self.pieces.edge(0), self.pieces.edge(self.pieces.count()))
    }

    #[inline(always)]
    pub(crate) fn confine(&self, x: f64) -> f64 {
        let (low, high) = self.range();
        x.max(low).min(high)
    }

    #[inline(always)]
    pub(crate) fn enter(&self, origin: f64, direction: Direction) -> Entry {
        let (pieces, origin) = (&self.pieces, self.confine(origin));
        let (piece, from, to) = match direction {
            Direction::Forward => {
                let i = pieces.piece_from(origin);
                (i, origin, pieces.edge(i + 1))
            }
            Direction::Backward => {
                let i = pieces.piece_to(origin);
                (i, pieces.edge(i), origin)
            }
        };
        Entry { origin, piece, mass: self.part(piece, from, to) }
    }

    /// The mass of `(from, to]` within piece `i`.
    #[inline(always)]
    pub(super) fn part(&self, i: usize, from: f64, to: f64) -> f64 {
        if from >= to {
            0.0
        } else if from == self.pieces.edge(i) && to == self.pieces.edge(i + 1) {
            self.sums.of(i)
        } else {
            self.pieces.mass(i, from, to)
        }
    }

    /// The position that lies `mass` from `start`, within piece `i`.
    #[inline(always)]
    pub(crate) fn step(&self, i: usize, start: f64, direction: Direction, mass: f64) -> f64 {
        match direction {
            Direction::Forward => {
                self.pieces.advance(i, start, mass).max(start).min(self.pieces.edge(i + 1))
            }
            Direction::Backward => {
                self.pieces.retreat(i, start, mass).min(start).max(self.pieces.edge(i))
            }
        }
    }

    /// The piece beyond `piece` in which `goal` is reached, and the mass before it.
    #[inline]
    pub(crate) fn seek(
        &self,
        piece: usize,
        direction: Direction,
        passed: f64,
        goal: f64,
    ) -> Option<(usize, f64)> {
        match direction {
            Direction::Forward => self.sums.seek(piece + 1, passed, goal),
            Direction::Backward => self.sums.seek_back(piece, passed, goal),
        }
    }

    /// The position that lies `mass` from the entry.
    #[inline]
    pub(super) fn position(&self, entry: Entry, direction: Direction, mass: f64) -> f64 {
        if mass <= entry.mass {
            return self.step(entry.piece, entry.origin, direction, mass);
        }
        let found = match direction {
            Direction::Forward if !S::WALKS && entry.origin == self.pieces.edge(0) => {
                self.sums.seek(0, 0.0, mass)
            }
            _ => self.seek(entry.piece, direction, entry.mass, mass),
        };
        match found {
            Some((i, passed)) => {
                self.step(i, self.pieces.edge(i + direction.pick(0, 1)), direction, mass - passed)
            }
            None => self.overshoot(entry, direction, mass),
        }
    }

    /// The answer for a mass that the table does not hold: the end of its last
    /// mass if only rounding is missing, and otherwise never.
    fn overshoot(&self, entry: Entry, direction: Direction, mass: f64) -> f64 {
        let (count, least) = (self.pieces.count(), f64::MIN_POSITIVE);
        let (start, end) = direction.pick((entry.piece + 1, count), (0, entry.piece));
        let never = direction.sign() * f64::INFINITY;
        if mass > (entry.mass + self.sums.sum(start, end)) * MASS_ROUNDING {
            return never;
        }
        match direction {
            Direction::Forward => self.sums.seek_back(count, 0.0, least).map(|(i, _)| i + 1),
            Direction::Backward => self.sums.seek(0, 0.0, least).map(|(i, _)| i),
        }
        .map_or(never, |edge| self.pieces.edge(edge))
    }
}
