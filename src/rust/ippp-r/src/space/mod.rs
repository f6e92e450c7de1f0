//! Processes in space. `R/space*.R` has checked the arguments that come here.

mod answers;
mod draws;
mod read;
mod tables;

extendr_api::extendr_module! {
    mod space;
    use tables;
    use draws;
    use answers;
}
