//! The kinds of rate, a file for each.

mod adaptive_thinning;
mod atoms;
mod clipped;
mod constant;
mod cumulative;
mod extended;
mod function;
mod linear;
mod loglinear;
mod mixture;
mod periodic;
mod scaled;
mod schedule;
mod shifted;
mod step;
mod step_cohort;
mod sum;
mod superposition;

pub(crate) use adaptive_thinning::AdaptiveThinning;
pub use atoms::Atoms;
pub use clipped::Clipped;
pub use constant::Constant;
pub use cumulative::Cumulative;
pub use extended::Extended;
pub use function::Function;
pub use linear::{Linear, positive_part};
pub use loglinear::LogLinear;
pub use periodic::Periodic;
pub use scaled::Scaled;
pub use schedule::{Schedule, Stretches};
pub use shifted::Shifted;
pub use step::Step;
pub use step_cohort::StepCohort;
pub use sum::Sum;

// It lies lower, as an approximation uses it at a pole.
pub use super::power_law::Power;
