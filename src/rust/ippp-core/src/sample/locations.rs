//! Independent locations in one window.

use crate::rate::{Direction, LEAST_MASS, Need, Rate, Run, Scatter};
use crate::runner::{BLOCK, Host};
use crate::simd::vectorised;
use crate::stream::{Key, Stream, uniform};
use crate::{Process, Result};

/// A window of positive, finite mass, in one individual's process.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// The individual.
    pub who: usize,
    /// Its start, which is left out.
    pub from: f64,
    /// Its end.
    pub to: f64,
    /// Its mass.
    pub mass: f64,
}

impl Window {
    /// The quickest way to about `draws` locations in the window.
    pub fn scatter<'a>(self, rate: &'a dyn Rate, draws: usize) -> Result<Box<dyn Scatter + 'a>> {
        let table = rate.scatter(self.who, self.from, self.to, draws)?;
        Ok(table.unwrap_or_else(|| Box::new(Inversion { rate, window: self })))
    }
}

/// Locations from the inverse of the mass, which every rate has.
struct Inversion<'a> {
    rate: &'a dyn Rate,
    window: Window,
}

impl Scatter for Inversion<'_> {
    fn fill(&self, stream: &mut Stream, out: &mut [f64]) -> Result<()> {
        let Window { who, from, mass, .. } = self.window;
        out.fill_with(|| (uniform(stream) * mass).max(LEAST_MASS));
        self.rate.invert(&[Run { who, origin: from, len: out.len() }], Direction::Forward, out)
    }
}

/// Moves positions that rounding has left outside `(from, to]` back in.
#[inline]
pub fn confine(from: f64, to: f64, x: &mut [f64]) {
    let least = from.next_up().min(to);
    vectorised(
        #[inline(always)]
        || {
            for x in x {
                let raised = if *x > least { *x } else { least };
                *x = if raised < to { raised } else { to };
            }
        },
    );
}

impl Process<'_> {
    /// Fills `out` with independent locations in `window`.
    pub fn locations(
        &self,
        host: &dyn Host,
        key: Key,
        window: Window,
        out: &mut [f64],
    ) -> Result<()> {
        let scatter = window.scatter(self.rate, out.len())?;
        self.fill(host, Need::Mass, out, |start, out| {
            scatter.fill(&mut key.stream((start / BLOCK) as u64, 0), out)?;
            confine(window.from, window.to, out);
            Ok(())
        })
    }
}
