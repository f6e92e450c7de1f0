//! From a function that can only be evaluated to a table of polynomial pieces.
//!
//! An even scan finds narrow features. Intervals are then bisected until a
//! Chebyshev interpolant matches the function and every point seen before.
//! Jumps, kinks and poles are located and become edges, as in Pachón, Platte
//! and Trefethen, "Piecewise-smooth chebfuns" (2010). All open intervals, of
//! all individuals, share each call of the function.
//!
//! [`Problem::approximate`] does that on finite segments, and [`Lazy`] on an endless range.

mod approximation;
mod budget;
mod cells;
mod chebyshev;
mod edge_detection;
mod grid;
mod interpolant;
mod interval;
mod inverse;
mod lazy;
mod pole;
mod problem;
mod refinement;
mod rounds;
mod scan;
mod tail;
mod traversal;

pub use approximation::Approximation;
pub use cells::Cache;
pub use grid::Grid;
pub use interpolant::{Interpolant, SHAPE};
pub use inverse::add_inverses;
pub use lazy::Lazy;
pub use problem::{Effort, Problem, Segment};
