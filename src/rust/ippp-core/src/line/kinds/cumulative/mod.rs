//! A user's function as the cumulative rate.

mod checks;
mod derivative;
mod inverse;
mod levels;

pub use levels::Cumulative;

use crate::Result;
use crate::line::rate::{Direction, Need, Rate, Run};
use levels::owners;

impl Rate for Cumulative<'_> {
    fn rate(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        let pairs: Vec<_> = owners(runs).zip(x.iter().copied()).collect();
        pairs
            .chunks(1024)
            .zip(x.chunks_mut(1024))
            .try_for_each(|(pairs, out)| self.derivatives(pairs, out))
    }

    fn mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        self.masses(runs, direction, x)
    }

    fn invert(&self, runs: &[Run], direction: Direction, mass: &mut [f64]) -> Result<()> {
        self.positions(runs, direction, mass)
    }

    fn has_atoms(&self) -> bool {
        self.jumps
    }

    fn calls_back(&self, _need: Need) -> bool {
        true
    }
}
