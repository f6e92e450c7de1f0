//! Samplers, each written once against [`crate::rate::Rate`].

pub mod alias;
pub mod counts;
pub mod events;
pub mod locations;
pub mod mixture;
pub mod plan;
pub mod poisson;
pub mod realisation;
pub mod rejection;
pub mod simulate;
pub mod thinned;
mod thinning;
