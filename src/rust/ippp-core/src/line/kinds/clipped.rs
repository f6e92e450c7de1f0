//! A rate that is cut off outside a range.

use crate::Result;
use crate::line::rate::{Direction, Need, Rate, Run};

/// `inner` on `(from, to]`, and zero elsewhere.
pub struct Clipped<'a> {
    /// The rate within the range.
    pub inner: Box<dyn Rate + 'a>,
    /// Where the range begins.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
}

impl Clipped<'_> {
    fn confined(&self, runs: &[Run]) -> Vec<Run> {
        runs.iter()
            .map(|run| Run { origin: run.origin.clamp(self.from, self.to), ..*run })
            .collect()
    }
}

impl Rate for Clipped<'_> {
    fn rate(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        let outside: Vec<_> =
            (0..x.len()).filter(|&i| x[i] < self.from || x[i] > self.to).collect();
        self.inner.rate(runs, x)?;
        outside.into_iter().for_each(|i| x[i] = 0.0);
        Ok(())
    }

    fn mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        x.iter_mut().for_each(|x| *x = x.clamp(self.from, self.to));
        self.inner.mass(&self.confined(runs), direction, x)
    }

    fn invert(&self, runs: &[Run], direction: Direction, mass: &mut [f64]) -> Result<()> {
        self.inner.invert(&self.confined(runs), direction, mass)?;
        let beyond = mass.iter_mut().filter(|x| direction.pick(**x > self.to, **x < self.from));
        beyond.for_each(|x| *x = direction.sign() * f64::INFINITY);
        Ok(())
    }

    fn calls_back(&self, need: Need) -> bool {
        self.inner.calls_back(need)
    }
}
