//! Rates, samplers and densities of inhomogeneous Poisson point processes.
//!
//! On the line everything is written against [`rate::Rate`]. Code on the path
//! of a draw takes `exp` and `log` from `libm`, so that a seed gives the same
//! bits on every system.

#![forbid(unsafe_code)]

pub mod callback;
pub mod column;
pub mod density;
pub mod error;
pub mod fit;
pub mod lanes;
pub mod measure;
pub mod observed;
mod powers;
pub mod process;
pub mod quantile;
pub mod rate;
pub mod runner;
pub mod sample;
pub mod simd;
pub mod space;
pub mod special;
pub mod stream;
pub mod table;

pub use column::Column;
pub use error::{Error, Result, Shown};
pub use process::Process;
