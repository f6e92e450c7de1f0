//! Several rates that act together.

pub mod marks;
pub mod states;
