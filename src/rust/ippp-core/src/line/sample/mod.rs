//! Samplers, each written once against [`super::rate::Rate`].

pub mod counts;
mod events;
pub mod legacy;
mod locations;
pub mod plan;
mod realisation;
mod sequential;
pub mod simulate;
pub mod thinned_process;
mod thinning;
