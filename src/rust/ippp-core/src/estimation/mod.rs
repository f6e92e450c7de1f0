//! Rates from data: the parts of a fit whose cost grows with the events or the knots.

mod banded;
mod changes;
mod histogram;
mod lack_of_fit;
mod log_rates;
mod penalised;
mod smooth;
mod spline;

pub use changes::find_changes;
pub use histogram::histogram;
pub use log_rates::sum_log_rates;
pub use penalised::Cells;
pub use smooth::{Smooth, smooth};
pub use spline::Spline;
