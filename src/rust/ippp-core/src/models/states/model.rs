//! The states, the moves between them, and where individuals start.

use super::hazard::Hazard;
use crate::{Column, Error, invalid};

/// The time on which a move's rate depends.
#[derive(Clone, Copy, PartialEq)]
pub enum Clock {
    /// That of `from` and `to`.
    Common,
    /// The time since the state was entered, in units of this length.
    SinceEntry(f64),
}

impl Clock {
    /// What it shows at the common time `t`.
    #[inline]
    pub(super) fn local(self, t: f64, entry: f64) -> f64 {
        match self {
            Self::Common => t,
            Self::SinceEntry(unit) => (t - entry) / unit,
        }
    }

    /// The common time at which it shows `x`.
    #[inline]
    pub(super) fn common(self, x: f64, entry: f64) -> f64 {
        match self {
            Self::Common => x,
            Self::SinceEntry(unit) => entry + x * unit,
        }
    }
}

/// One way out of a state. A rate that is a sum is a move for each term, which spares root finding.
pub struct Move<'a> {
    /// The state that it leaves, from 0.
    pub from: usize,
    /// The state that it leads to.
    pub to: usize,
    /// Its clock.
    pub clock: Clock,
    /// Its rate on that clock.
    pub hazard: Hazard<'a>,
}

/// A multi-state model.
pub struct Model<'a> {
    /// The names of the states. There are fewer than `u16::MAX`.
    pub states: Vec<&'a [u8]>,
    /// The moves.
    pub moves: Vec<Move<'a>>,
}

impl Model<'_> {
    pub(super) fn name(&self, state: usize) -> String {
        String::from_utf8_lossy(self.states[state]).into_owned()
    }

    /// For each state, whether no move leaves it.
    pub(super) fn absorbing(&self) -> Vec<bool> {
        (0..self.states.len()).map(|state| self.moves.iter().all(|own| own.from != state)).collect()
    }

    /// Says in which move an error arose.
    pub(super) fn blame(&self, own: &Move, error: Error) -> Error {
        let Error::Invalid(text) = error else { return error };
        invalid!("In `{}${}`: {text}", self.name(own.from), self.name(own.to))
    }
}

/// How each individual's path begins and ends.
#[derive(Clone, Copy)]
pub struct Starts<'a> {
    /// When it begins: a finite time.
    pub from: Column<'a>,
    /// When it is censored, no earlier.
    pub to: Column<'a>,
    /// Its first state, from 1.
    pub state: Column<'a>,
    /// When that was entered, no later than `from`.
    pub entered: Column<'a>,
}

impl Starts<'_> {
    /// The first state of individual `who`, from 0.
    #[inline]
    pub(super) fn first_state(&self, who: usize) -> usize {
        self.state.at(who) as usize - 1
    }
}
