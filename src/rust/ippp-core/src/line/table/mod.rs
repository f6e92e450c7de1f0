//! Rates made of pieces between knots.

mod alias_sampler;
mod curve;
mod lookup;
mod pieces;
mod running_totals;
mod sums;

pub(crate) use lookup::Entry;
pub use lookup::Table;
pub(crate) use pieces::BATCH;
pub use pieces::Pieces;
pub use sums::{Sums, Tree, Walk};
