//! A function of the coordinates, as the user gave it.

use crate::Result;
use crate::formula::{Evaluator, Formula};
use crate::support::callback::Callback;

/// A rate or a predicate.
pub enum UserFunction<'a> {
    /// It is known only at points.
    Called(Box<dyn Callback + 'a>),
    /// It was read, so it has enclosures and runs on any thread.
    Read(&'a Formula<'a>),
}

impl<'a> UserFunction<'a> {
    /// Its values, unchecked.
    pub(super) fn evaluate(&self, points: &[&[f64]], out: &mut [f64]) -> Result<()> {
        match self {
            Self::Called(callback) => return callback.evaluate(points, &[], out),
            Self::Read(formula) => formula.values(points, &[], out),
        }
        Ok(())
    }

    /// Whether only the host's thread may evaluate it.
    pub(super) fn calls_back(&self) -> bool {
        matches!(self, Self::Called(callback) if callback.in_host())
    }

    /// What encloses it, if it was read.
    pub(super) fn evaluator(&self) -> Option<Evaluator<'a>> {
        match self {
            Self::Called(_) => None,
            Self::Read(formula) => Some(Evaluator::new(formula, 0)),
        }
    }
}
