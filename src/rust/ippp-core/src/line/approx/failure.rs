//! Why a segment has no table, and how the user is told.

use super::problem::Problem;
use crate::support::callback::Points;
use crate::support::error::is_na;
use crate::{Error, Result, Shown, invalid};

/// What is wrong at a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// The function has this value, which is no rate.
    Value(f64),
    /// It has a pole after which there is no first event, or too nearly so to tell.
    Pole,
    /// It has several spikes that the densest scan has only just hit.
    Spikes,
    /// It has too much detail.
    Detail,
    /// Its formula switches more often than this.
    Switches(usize),
    /// It has too much detail, but only where its mass is negligible beside the segment's.
    LocalDetail,
    /// It is noisy by this share of its value.
    Noise(f64),
    /// It changes too much from one double to the next.
    Resolution,
}

/// A fault, and its place.
#[derive(Clone, Copy, Debug)]
pub struct Failure {
    pub fault: Fault,
    pub at: f64,
}

impl Fault {
    pub fn at(self, at: f64) -> Failure {
        Failure { fault: self, at }
    }

    /// Whether it is a value that overflow could have made.
    fn is_overflow(self) -> bool {
        matches!(self, Self::Value(y) if y == f64::INFINITY || (y.is_nan() && !is_na(y)))
    }

    /// Whether shorter segments might all have tables.
    pub fn is_detail(self) -> bool {
        matches!(
            self,
            Self::Spikes | Self::Detail | Self::Switches(_) | Self::LocalDetail | Self::Resolution
        )
    }

    /// Whether a sound function may have it, far from where the questions will be.
    pub fn may_wait(self) -> bool {
        self.is_overflow() || matches!(self, Self::LocalDetail | Self::Noise(_))
    }
}

/// The remedy for a formula that breaks down far out.
pub const STABLE_FORM: &str = "give a smaller `to`, or write the formula so that it stays exact there, \
     as with `lower.tail = FALSE` in place of `1 - p`, or with `log = TRUE`.";

impl Problem<'_> {
    /// Whether the function gives several values at one point.
    fn is_random(&self, at: f64, who: usize) -> Result<bool> {
        let mut points = Points::default();
        points.t.extend([at; 16]);
        points.claim(&self.source, who);
        let values = points.evaluate(&self.source)?;
        Ok(values.iter().any(|y| (y - values[0]).abs() > 1e-13 * y.abs()))
    }

    /// The error for a failure of individual `who`.
    pub(super) fn explain(&self, Failure { fault, at }: Failure, who: usize) -> Error {
        let (name, place, tol) = (self.source.name, self.source.place(at, who), Shown(self.tol));
        let missed =
            |cause: &str| invalid!("`tol` = {tol} cannot be reached near {place}: {cause}");
        match fault {
            Fault::Value(y) if fault.is_overflow() => {
                let value = self.source.bad_rate(at, who, y);
                return invalid!("{value} If that is overflow, {STABLE_FORM}");
            }
            Fault::Value(y) => return self.source.bad_rate(at, who, y),
            Fault::Pole => {
                return invalid!(
                    "`{name}` has a pole at {place} that is not integrable, so infinitely many events lie there."
                );
            }
            Fault::Switches(most) => {
                return invalid!(
                    "`{name}` has more than {most} jumps or kinks, one near {place}. Give a shorter \
                     range, or a repeating rate as a periodic `ippp_step()`."
                );
            }
            _ => {}
        }
        match (self.is_random(at, who), fault) {
            (Err(error), _) => error,
            (Ok(true), _) => missed(&format!(
                "`{name}` is random: it gives several values at one point. Draw its random parts \
                 once, outside it, or give `bound` to draw without an integral."
            )),
            (_, Fault::Spikes) => invalid!(
                "`{name}` has several spikes, one near {place}, that are too narrow to be found without fail. \
                 Put `breaks` on both sides of each, or give `bound` to draw without an integral."
            ),
            (_, Fault::Noise(share)) => missed(&format!(
                "`{name}` is noisy there, by about {share:.0e} of its value. Raise `tol` above \
                 that. If it is rounding that grows along the range, {STABLE_FORM}"
            )),
            (_, Fault::Resolution) => missed(&format!(
                "`{name}` changes too much there from one double to the next. Raise `tol`, or \
                 shift the positions so that this place is 0."
            )),
            _ => missed(&format!(
                "`{name}` has too many oscillations, kinks or jumps for one table. Give a shorter \
                 range, `breaks`, or `bound` to draw without an integral."
            )),
        }
    }
}
