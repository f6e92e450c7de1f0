//! From a function that can only be evaluated to a table of polynomial pieces.
//!
//! A scan finds narrow features. Intervals are then bisected until a
//! Chebyshev interpolant matches the function and every point seen before.
//! Jumps, kinks and poles are located and become edges, as in Pachón, Platte
//! and Trefethen, "Piecewise-smooth chebfuns" (2010). All open intervals, of
//! all individuals, share each call of the function.
//!
//! [`Problem::tabulate`] does that for a finite range, and [`Lazy`] where questions lead.

mod approximation;
mod budget;
mod cells;
mod chebyshev;
mod doubt;
mod edge_detection;
mod failure;
mod falloff;
mod features;
mod grid;
mod interpolant;
mod interval;
mod inverse;
mod irregular;
mod lazy;
mod noise;
mod partition;
mod places;
mod pole;
mod problem;
mod progress;
mod refinement;
mod rounds;
mod scan;
mod tabulation;
mod tail;
mod traversal;
mod windows;

pub use approximation::Approximation;
pub use cells::Cache;
pub(crate) use failure::STABLE_FORM;
pub use grid::Grid;
pub use interpolant::{Interpolant, SHAPE};
pub use inverse::add_inverses;
pub use lazy::Lazy;
pub use places::Places;
pub use problem::{Effort, Problem};
pub use tabulation::Report;
pub use windows::Goal;
