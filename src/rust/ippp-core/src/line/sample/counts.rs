//! The number of events in a window.

use rand::Rng;

use crate::line::Process;
use crate::line::rate::Need;
use crate::random::alias::Alias;
use crate::random::poisson;
use crate::random::stream::Key;
use crate::support::threads::{BLOCK, Host, Runner};
use crate::{Column, Result};

/// A probability in the alias table costs about as much as this many direct draws save.
const DRAWS_PER_WEIGHT: f64 = 8.0;

/// A type in which counts are stored.
pub trait Count: Send + Copy {
    /// A whole number that is known to fit, or NaN for a missing one.
    fn from_double(count: f64) -> Self;
}

impl Count for f64 {
    #[inline]
    fn from_double(count: f64) -> Self {
        count
    }
}

impl Count for i32 {
    /// R's `NA` is the least integer.
    #[inline]
    fn from_double(count: f64) -> Self {
        if count.is_nan() { i32::MIN } else { count as i32 }
    }
}

/// Whether every count of this mean fits an `i32`.
pub fn fits_integer(mean: f64) -> bool {
    mean + poisson::reach(mean) < f64::from(i32::MAX)
}

/// Fills `out` with Poisson counts of the given means, which recycle.
///
/// With `individuals` in a cohort, each element has its own stream, so that one
/// individual's mean has no bearing on another's count.
pub fn draw<T: Count>(
    host: &dyn Host,
    key: Key,
    means: Column,
    individuals: usize,
    out: &mut [T],
) -> Result<()> {
    let runner = Runner::new(host, out.len(), false)?;
    let tabled = |mean: &f64| {
        *mean > 0.0 && 2.0 * poisson::reach(*mean) * DRAWS_PER_WEIGHT < out.len() as f64
    };
    if let Some(mean) = means.single().filter(tabled) {
        let (least, weights) = poisson::weights(mean);
        let alias = Alias::new(weights);
        return runner.blocks(out, BLOCK, |start, out| {
            let mut stream = key.stream((start / BLOCK) as u64, 0);
            out.fill_with(|| T::from_double(least + f64::from(alias.pick(stream.next_u64()))));
            Ok(())
        });
    }
    runner.blocks(out, BLOCK, |start, out| {
        for (i, out) in (start..).zip(out) {
            let mean = means.at(i);
            let count = if mean.is_finite() {
                poisson::draw(&mut key.element(i, individuals), mean)
            } else {
                mean
            };
            *out = T::from_double(count);
        }
        Ok(())
    })
}

impl Process<'_> {
    /// The means for `draws` counts in `(from, to]`: as few as recycle to the right ones.
    pub fn count_means(
        &self,
        host: &dyn Host,
        from: Column,
        to: Column,
        draws: usize,
    ) -> Result<Vec<f64>> {
        let lengths = [self.individuals, from.0.len(), to.0.len()];
        let longest = lengths.into_iter().fold(1, usize::max);
        let repeats = lengths.iter().all(|&len| longest.checked_rem(len) == Some(0));
        let mut means = vec![0.0; if repeats { longest.min(draws) } else { draws }];
        self.fill(host, Need::Mass, &mut means, |start, out| {
            self.window_masses(from, to, start, out)
        })?;
        Ok(means)
    }
}
