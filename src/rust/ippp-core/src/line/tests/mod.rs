//! Tests that span several layers of the line.

mod approx;
mod formulas;
mod properties;
mod samplers;
mod tables;
