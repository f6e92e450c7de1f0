//! Processes on boxes in any dimension.
//!
//! A process is a sum of [`Term`]s. Each offers cells of constant height that lie
//! above its rate: a grid its own, a function those of an [`Envelope`]. A
//! [`Draw`] throws points into the cells, and keeps those under the rate (Lewis
//! and Shedler, Naval Research Logistics Quarterly 26, 1979).

mod cell;
mod cubature;
mod cursor;
mod draw;
mod envelope;
mod geometry;
mod grid;
mod ledger;
mod mass;
mod outline;
mod picks;
mod proposals;
mod region;
mod rule;
mod survey;
mod term;
#[cfg(test)]
mod tests;
mod thinning;
mod tree;

pub use cubature::Estimate;
pub use draw::{Draw, Limits, endless, generator_state};
pub use envelope::Envelope;
pub use geometry::{Bounds, Points};
pub use grid::Grid;
pub use ledger::Ledger;
pub use mass::mass;
pub use outline::Outline;
pub use region::Region;
pub use term::{Function, Shape, Term, rates};

/// The most points in one call of the user's function. Seeded draws do not depend on it.
const BATCH: usize = 1 << 15;
