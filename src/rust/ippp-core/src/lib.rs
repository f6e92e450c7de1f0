//! Rates, samplers and densities of inhomogeneous Poisson point processes.
//!
//! The modules are layers, and each uses only those below it: [`support`], then
//! [`random`], then [`line`](mod@line) and [`space`] side by side. `tools/layers.txt` gives the
//! whole order. Code on the path of a draw takes `exp` and `log` from `libm`, so
//! that a seed gives the same bits on every system.

#![forbid(unsafe_code)]

pub mod estimation;
pub mod formula;
pub mod line;
pub mod models;
pub mod random;
pub mod space;
pub mod support;

pub use support::column::Column;
pub use support::error::{Error, NA, Result, Shown};
