//! The functions that R calls. Each reads its arguments, and hands the work to the core.

#![allow(clippy::too_many_arguments, reason = "they mirror the R functions")]

mod build;
pub mod drop_in;
pub mod events;
mod functions;
mod knots;
mod observed;
pub mod questions;
pub mod realisations;

extendr_api::extendr_module! {
    mod calls;
    use build;
    use drop_in;
    use events;
    use functions;
    use observed;
    use questions;
    use realisations;
}
