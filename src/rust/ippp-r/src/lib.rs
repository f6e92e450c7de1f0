//! The boundary between R and the core: conversion, checks, closures, errors
//! and interrupts. It holds no mathematics.
//!
//! Only the `r` module touches R's C interface, and only it is `unsafe`.

#![deny(unsafe_code)]

mod args;
mod axis;
mod calls;
mod kinds;
mod object;
#[allow(unsafe_code)]
mod r;
mod seal;
mod space;

extendr_api::extendr_module! {
    mod ippp;
    use calls;
    use space;
}
