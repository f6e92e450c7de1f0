//! Results that several calls give: vectors of counts, and data frames.

use ippp_core::line::sample::counts::{self, Count};
use ippp_core::random::stream::Key;
use ippp_core::{Column, Result};

use crate::r::{Session, Value};

/// Counts from `fill`, as integers unless one is too large for that.
pub fn integers_if_possible<'r>(
    r: &'r Session,
    len: f64,
    name: &str,
    fill: impl FnOnce(&mut [f64]) -> Result<()>,
) -> Result<Value<'r>> {
    let (doubles, counts) = r.vector(len, name)?;
    fill(counts)?;
    if counts.iter().any(|&count| count > f64::from(i32::MAX)) {
        return Ok(doubles);
    }
    let (integers, out) = r.vector(len, name)?;
    out.iter_mut().zip(counts).for_each(|(out, count)| *out = i32::from_double(*count));
    Ok(integers)
}

/// `len` Poisson counts of the given means, in the type that `rpois()` would give.
pub fn count_vector<'r>(
    r: &'r Session,
    key: Key,
    means: &[f64],
    individuals: usize,
    len: f64,
    name: &str,
) -> Result<Value<'r>> {
    if !counts::fits_integer(means.iter().copied().fold(0.0, f64::max)) {
        return integers_if_possible(r, len, name, |out| {
            counts::draw(r, key, Column(means), individuals, out)
        });
    }
    let (result, out) = r.vector::<i32>(len, name)?;
    counts::draw(r, key, Column(means), individuals, out)?;
    Ok(result)
}

/// Makes a factor of a new vector of `codes` from 1.
pub fn factor<'r>(r: &'r Session, codes: Value<'r>, levels: Value) -> Result<Value<'r>> {
    r.set_attribute(codes, c"levels", levels)?;
    r.set_attribute(codes, c"class", r.string("factor")?)?;
    Ok(codes)
}

/// A data frame of these columns.
pub fn data_frame<'r>(r: &'r Session, columns: &[(&str, Value)], rows: usize) -> Result<Value<'r>> {
    let frame = r.list(columns)?;
    let compact = [i32::MIN, -(rows as i32)];
    r.set_attribute(frame, c"class", r.string("data.frame")?)?;
    r.set_attribute(frame, c"row.names", r.copy(if rows == 0 { &[] } else { &compact[..] })?)?;
    Ok(frame)
}
