//! Checking arguments, with errors that name the argument, the rule and the value.

mod arg;
mod axis;
mod request;
pub mod rules;
mod space;

pub use arg::Arg;
pub(crate) use arg::arguments;
pub use axis::{Axis, Class, require_one_unit};
pub use request::{count_limits, per_individual, unordered_limits, unpack_request};
pub use rules::Rule;
pub use space::{Boxes, Space, require_within};
