//! The limit on the rows of a result.

use crate::{Error, invalid};

/// The most rows in a data frame.
pub const MOST_ROWS: f64 = i32::MAX as f64;

/// The error for a table that R cannot hold.
pub fn too_many_rows(rows: f64) -> Error {
    invalid!(
        "The result would have about {rows:.1e} rows, and a data frame holds {MOST_ROWS} at most. \
         Lower `nsim`, narrow the window, or use `simulate_chunks()`."
    )
}
