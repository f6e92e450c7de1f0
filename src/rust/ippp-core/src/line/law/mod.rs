//! Rates, masses, densities and quantiles, each written once against [`super::rate::Rate`].

mod density;
mod intensity;
mod observed;
mod quantile;
mod small_ranks;

pub use intensity::Scale;
pub use observed::Observed;
