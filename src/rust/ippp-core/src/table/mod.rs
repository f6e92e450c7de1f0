//! Rates made of pieces between knots.

mod abreast;
mod ladder;
mod pieces;
mod scatter;
mod sums;
mod sweep;

pub use abreast::Abreast;
pub use pieces::Pieces;
pub use sums::{Sums, Tree, Walk};

use crate::rate::{Curve, Direction, Scatter};

/// The most values in one call of [`Pieces::quantiles`]: small enough for the stack and the L1 cache.
pub const BATCH: usize = 128;

/// How far a goal may pass the mass that is left and still count as reaching
/// its end. The same masses, added in another order, differ by this much.
pub(crate) const ROUNDING: f64 = 1.0 + 16.0 * f64::EPSILON;

/// The last index below `count` that passes a test which fails from some index
/// on, or 0. It has no branch to mispredict, so successive searches overlap.
#[inline(always)]
pub(crate) fn last_passing(count: usize, test: impl Fn(usize) -> bool) -> usize {
    let (mut base, mut size) = (0, count);
    while size > 1 {
        let half = size / 2;
        base = std::hint::select_unpredictable(test(base + half), base + half, base);
        size -= half;
    }
    base
}

/// [`last_passing`] within `low..=high` for each of `x`. Several searches go
/// side by side, so that none waits for its own last step.
#[inline(always)]
fn all_last_passing(
    (low, high): (usize, usize),
    x: &[f64],
    found: &mut [u32],
    test: impl Fn(usize, f64) -> bool,
) {
    const ABREAST: usize = 6;
    let (groups, rest) = x.as_chunks::<ABREAST>();
    for (x, found) in groups.iter().zip(found.as_chunks_mut::<ABREAST>().0) {
        let (mut bases, mut size) = ([low; ABREAST], high - low + 1);
        while size > 1 {
            for (base, &x) in bases.iter_mut().zip(x) {
                let middle = *base + size / 2;
                *base = std::hint::select_unpredictable(test(middle, x), middle, *base);
            }
            size -= size / 2;
        }
        *found = bases.map(|base| base as u32);
    }
    for (&x, found) in rest.iter().zip(&mut found[x.len() - rest.len()..]) {
        *found = (low + last_passing(high - low + 1, |i| test(low + i, x))) as u32;
    }
}

/// The least and the greatest of some numbers.
#[inline(always)]
fn extremes(x: &[f64]) -> (f64, f64) {
    // With the other bits of a negative number flipped, doubles order as integers,
    // whose minimum and maximum vectorise.
    let flip = |bits: i64| bits ^ ((bits >> 63) as u64 >> 1) as i64;
    let keys = x.iter().map(|x| flip(x.to_bits() as i64));
    let (least, most) = keys.fold((i64::MAX, i64::MIN), |(a, b), key| (a.min(key), b.max(key)));
    (f64::from_bits(flip(least) as u64), f64::from_bits(flip(most) as u64))
}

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
struct Entry {
    /// The origin, moved into the table.
    origin: f64,
    /// The first piece on the way.
    piece: usize,
    /// What is left of that piece's mass.
    mass: f64,
}

impl<P: Pieces, S: Sums> Table<P, S> {
    /// The first and last edge.
    #[inline]
    pub fn range(&self) -> (f64, f64) {
        (self.pieces.edge(0), self.pieces.edge(self.pieces.count()))
    }

    #[inline(always)]
    fn confine(&self, x: f64) -> f64 {
        let (low, high) = self.range();
        x.max(low).min(high)
    }

    #[inline(always)]
    fn enter(&self, origin: f64, direction: Direction) -> Entry {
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
    fn part(&self, i: usize, from: f64, to: f64) -> f64 {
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
    fn step(&self, i: usize, start: f64, direction: Direction, mass: f64) -> f64 {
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
    fn seek(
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
    fn travel(&self, entry: Entry, direction: Direction, mass: f64) -> f64 {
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
        if mass > (entry.mass + self.sums.sum(start, end)) * ROUNDING {
            return never;
        }
        match direction {
            Direction::Forward => self.sums.seek_back(count, 0.0, least).map(|(i, _)| i + 1),
            Direction::Backward => self.sums.seek(0, 0.0, least).map(|(i, _)| i),
        }
        .map_or(never, |edge| self.pieces.edge(edge))
    }
}

impl<P: Pieces, S: Sums> Curve for Table<P, S> {
    #[inline]
    fn rate(&self, x: f64) -> f64 {
        if self.confine(x) != x {
            return 0.0;
        }
        self.pieces.rate(self.pieces.piece_from(x), x)
    }

    #[inline]
    fn mass(&self, from: f64, to: f64) -> f64 {
        let (entry, to) = (self.enter(from, Direction::Forward), self.confine(to));
        let last = self.pieces.piece_to(to);
        if last <= entry.piece {
            return self.part(entry.piece, entry.origin, to);
        }
        entry.mass
            + self.sums.sum(entry.piece + 1, last)
            + self.part(last, self.pieces.edge(last), to)
    }

    fn advance(&self, from: f64, mass: f64) -> f64 {
        self.travel(self.enter(from, Direction::Forward), Direction::Forward, mass)
    }

    fn retreat(&self, to: f64, mass: f64) -> f64 {
        self.travel(self.enter(to, Direction::Backward), Direction::Backward, mass)
    }

    fn rates(&self, x: &mut [f64]) {
        self.sweep_rates(x);
    }

    #[inline]
    fn masses(&self, origin: f64, direction: Direction, x: &mut [f64]) {
        self.sweep_masses(origin, direction, x);
    }

    #[inline]
    fn invert(&self, origin: f64, direction: Direction, mass: &mut [f64]) {
        self.sweep_inverse(self.enter(origin, direction), direction, mass);
    }

    fn into_scatter<'a>(self, from: f64, to: f64, draws: usize) -> Option<Box<dyn Scatter + 'a>>
    where
        Self: 'a,
    {
        Some(Box::new(scatter::ByPiece::new(self, from, to, draws)?))
    }
}
