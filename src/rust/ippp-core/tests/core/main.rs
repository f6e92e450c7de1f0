//! Tests of the core that need no R.

mod fit;
mod laws;
mod properties;
mod samplers;
mod tables;
