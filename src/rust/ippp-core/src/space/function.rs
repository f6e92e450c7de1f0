//! The user's rate function in space, and the check of its values.

use super::geometry::{BATCH, Points, place};
use super::region::Region;
use super::user_function::UserFunction;
use crate::{Result, Shown, bail};

/// Rounding may take a function this far above a bound that is right on paper.
const BOUND_SLACK: f64 = 1.0 + 1e-12;

/// The user's rate function.
pub struct Function<'a> {
    /// It is called only within the term's box and region.
    pub f: UserFunction<'a>,
    /// What the user says that it never exceeds.
    pub bound: Option<f64>,
    /// How far below 0 a value may lie, as rounding.
    pub slack: f64,
}

/// Lets `work` fill `out` for the `chosen` points alone, and sets the others to NaN.
pub(super) fn only_at(
    chosen: &[usize],
    points: &[&[f64]],
    out: &mut [f64],
    work: impl FnOnce(&[&[f64]], &mut [f64]) -> Result<()>,
) -> Result<()> {
    if chosen.len() == out.len() {
        return work(points, out);
    }
    let mut values = vec![0.0; chosen.len()];
    if !chosen.is_empty() {
        work(&Points::gather(points, chosen).columns(), &mut values)?;
    }
    out.fill(f64::NAN);
    chosen.iter().zip(values).for_each(|(&i, value)| out[i] = value);
    Ok(())
}

/// Hands `work` the points and `out` a batch at a time.
pub(super) fn in_batches(
    points: &[&[f64]],
    out: &mut [f64],
    mut work: impl FnMut(&[&[f64]], &mut [f64]) -> Result<()>,
) -> Result<()> {
    out.chunks_mut(BATCH).enumerate().try_for_each(|(batch, out)| {
        let part: Vec<_> = points.iter().map(|x| &x[batch * BATCH..][..out.len()]).collect();
        work(&part, out)
    })
}

impl Function<'_> {
    /// The greatest value that it may give.
    pub(super) fn ceiling(&self) -> f64 {
        self.bound.map_or(f64::MAX, |bound| (bound * BOUND_SLACK).min(f64::MAX))
    }

    fn checked(&self, points: &[&[f64]], out: &mut [f64]) -> Result<()> {
        self.f.evaluate(points, out)?;
        let ceiling = self.ceiling();
        let allowed = |value: &f64| (0.0 <= *value) & (*value <= ceiling);
        if out.iter().fold(true, |all, value| all & allowed(value)) {
            return Ok(());
        }
        out.iter_mut().filter(|value| (-self.slack..0.0).contains(*value)).for_each(|x| *x = 0.0);
        let Some(i) = out.iter().position(|value| !allowed(value)) else { return Ok(()) };
        let (value, place) = (Shown(out[i]), place(points, i));
        match self.bound {
            Some(bound) if out[i] > bound => {
                bail!("`f` must not exceed `bound` = {}, but is {value} at {place}.", Shown(bound))
            }
            _ => bail!("`f` must be finite and not negative, but is {value} at {place}."),
        }
    }

    /// Its values at points of its box: 0 for those outside `region`.
    pub(super) fn rates(&self, region: &Region, points: &Points) -> Result<Vec<f64>> {
        let mut values = vec![0.0; points.count()];
        self.values(region, &points.columns(), &mut values)?;
        values.iter_mut().for_each(|value| *value = value.max(0.0));
        Ok(values)
    }

    /// Its values at points of its box: NaN for those outside `region`.
    pub(super) fn values(&self, region: &Region, points: &[&[f64]], out: &mut [f64]) -> Result<()> {
        in_batches(points, out, |points, out| match region {
            Region::Whole => self.checked(points, out),
            _ => only_at(&region.select(points)?, points, out, |x, out| self.checked(x, out)),
        })
    }
}
