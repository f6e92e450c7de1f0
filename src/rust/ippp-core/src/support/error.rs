//! What can go wrong, in words meant for the user.

use std::fmt;

/// The result of anything that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a job stopped.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    /// Bad input. The text names the argument, the rule and the value.
    #[error("{0}")]
    Invalid(String),
    /// The host interrupted the job, or its callback failed. It holds the cause.
    #[error("stopped by the host")]
    Stopped,
}

/// Builds an [`Error::Invalid`] from a format string.
#[macro_export]
macro_rules! invalid {
    ($($text:tt)*) => { $crate::Error::Invalid(format!($($text)*)) };
}

/// Returns an [`Error::Invalid`] built from a format string.
#[macro_export]
macro_rules! bail {
    ($($text:tt)*) => { return Err($crate::invalid!($($text)*)) };
}

/// R's `NA_real_`.
pub const NA: f64 = f64::from_bits(0x7ff8_0000_0000_07a2);

/// Whether `x` is R's `NA`, which R tells from other NaNs by its low word.
pub fn is_na(x: f64) -> bool {
    x.is_nan() && x.to_bits() as u32 == 1954
}

/// Shows a number in a message as R would write it.
pub struct Shown(pub f64);

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let x = self.0;
        if x.is_nan() {
            f.write_str(if is_na(x) { "NA" } else { "NaN" })
        } else if x.is_infinite() {
            f.write_str(if x > 0.0 { "Inf" } else { "-Inf" })
        } else if x == 0.0 || (1e-4..1e15).contains(&x.abs()) {
            write!(f, "{x}")
        } else {
            write!(f, "{x:e}")
        }
    }
}
