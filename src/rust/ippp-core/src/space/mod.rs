//! Processes on boxes in any dimension.
//!
//! A process is a sum of [`Term`]s. Each offers cells of constant height that lie
//! above its rate: a grid its own, a function those of an [`Envelope`]. A
//! [`Draw`] proposes points into the cells, and keeps those under the rate (Lewis
//! and Shedler, Naval Research Logistics Quarterly 26, 1979).

mod accepted;
mod cell;
mod cubature;
mod cursor;
mod draw;
mod envelope;
mod function;
mod genz_malik;
mod geometry;
mod grid;
mod mass;
mod outline;
mod partition;
mod proposals;
mod quasi_random;
mod region;
mod term;
#[cfg(test)]
mod tests;
mod thinning;

pub use accepted::Accepted;
pub use cubature::Estimate;
pub use draw::{Draw, Limits, endless, generator_state};
pub use envelope::Envelope;
pub use function::Function;
pub use geometry::Bounds;
pub use grid::Grid;
pub use mass::mass;
pub use outline::Outline;
pub use region::Region;
pub use term::{Shape, Term, rates};
