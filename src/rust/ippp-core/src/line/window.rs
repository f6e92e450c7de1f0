//! A window in which locations are drawn, and the sampler that every rate has.

use super::rate::{Direction, LEAST_MASS, LocationSampler, Rate, Run};
use crate::Result;
use crate::random::stream::{Stream, uniform};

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
    pub(crate) fn location_sampler<'a>(
        self,
        rate: &'a dyn Rate,
        draws: usize,
    ) -> Result<Box<dyn LocationSampler + 'a>> {
        let table = rate.location_sampler(self.who, self.from, self.to, draws)?;
        Ok(table.unwrap_or_else(|| Box::new(Inversion { rate, window: self })))
    }
}

/// Locations from the inverse of the mass, which every rate has.
struct Inversion<'a> {
    rate: &'a dyn Rate,
    window: Window,
}

impl LocationSampler for Inversion<'_> {
    fn fill(&self, stream: &mut Stream, out: &mut [f64]) -> Result<()> {
        let Window { who, from, mass, .. } = self.window;
        out.fill_with(|| (uniform(stream) * mass).max(LEAST_MASS));
        self.rate.invert(&[Run { who, origin: from, len: out.len() }], Direction::Forward, out)
    }
}
