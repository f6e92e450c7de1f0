//! The user's function, as the core sees it.

use crate::Result;

/// A function that lives in the host: it evaluates a batch of points, or fails.
///
/// Only the thread that started the job may call it. Whatever holds one says
/// so through [`crate::rate::Rate::calls_back`], and then gets no threads.
pub trait Callback: Sync {
    /// Writes the value at each point to `out`, unchecked: NaN, infinite and
    /// negative values are the caller's to judge.
    ///
    /// `points` holds one slice per coordinate. `who` gives each point's
    /// individual, from 0, and is empty if the function is the same for all.
    fn evaluate(&self, points: &[&[f64]], who: &[usize], out: &mut [f64]) -> Result<()>;
}
