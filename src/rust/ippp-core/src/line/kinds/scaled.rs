//! A rate times a weight for each individual.

use crate::line::rate::{
    Direction, EventSampler, LEAST_MASS, LocationSampler, Need, Rate, Run, Search, Span, split,
};
use crate::random::stream::Stream;
use crate::{Column, Result};

/// `weights * inner`. The inner rate is shared, never copied.
pub struct Scaled<'a> {
    /// Finite, and zero or positive.
    pub weights: Column<'a>,
    /// The rate that is scaled.
    pub inner: Box<dyn Rate + 'a>,
}

impl Scaled<'_> {
    /// Applies `change(value, weight)`, or puts `at_zero` where the weight is 0.
    #[inline]
    fn apply(
        &self,
        runs: &[Run],
        values: &mut [f64],
        at_zero: f64,
        change: impl Fn(f64, f64) -> f64,
    ) -> Result<()> {
        for (run, values) in split(runs, values) {
            match self.weights.at(run.who) {
                0.0 => values.fill(at_zero),
                weight => values.iter_mut().for_each(|value| *value = change(*value, weight)),
            }
        }
        Ok(())
    }

    /// Turns masses into the inner rate's, keeping them positive.
    fn unscale(&self, runs: &[Run], mass: &mut [f64]) -> Result<()> {
        self.apply(runs, mass, f64::INFINITY, |mass, weight| (mass / weight).max(LEAST_MASS))
    }
}

impl Rate for Scaled<'_> {
    fn rate(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        self.inner.rate(runs, x)?;
        self.apply(runs, x, 0.0, |rate, weight| rate * weight)
    }

    fn mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        self.inner.mass(runs, direction, x)?;
        self.apply(runs, x, 0.0, |mass, weight| mass * weight)
    }

    fn mass_for_first(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        self.inner.mass_for_first(runs, x)?;
        self.apply(runs, x, 0.0, |mass, weight| mass * weight)
    }

    fn invert(&self, runs: &[Run], direction: Direction, mass: &mut [f64]) -> Result<()> {
        self.unscale(runs, mass)?;
        self.inner.invert(runs, direction, mass)?;
        self.apply(runs, mass, direction.sign() * f64::INFINITY, |x, _| x)
    }

    fn place_sorted(&self, runs: &[Run], spans: &[Span], mass: &mut [f64]) -> Result<()> {
        let unscaled = |(run, span): (&Run, &Span)| {
            let weight = self.weights.at(run.who);
            Span { low: span.low / weight, high: span.high / weight, end: span.end }
        };
        self.unscale(runs, mass)?;
        self.inner.place_sorted(
            runs,
            &runs.iter().zip(spans).map(unscaled).collect::<Vec<_>>(),
            mass,
        )
    }

    fn log_rate(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        self.inner.log_rate(runs, x)?;
        self.apply(runs, x, f64::NEG_INFINITY, |log, weight| log + libm::log(weight))
    }

    fn log_mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        self.inner.log_mass(runs, direction, x)?;
        self.apply(runs, x, f64::NEG_INFINITY, |log, weight| log + libm::log(weight))
    }

    fn has_atoms(&self) -> bool {
        self.inner.has_atoms()
    }

    fn calls_back(&self, need: Need) -> bool {
        self.inner.calls_back(need)
    }

    fn event_sampler(&self) -> Option<Box<dyn EventSampler + '_>> {
        Some(Box::new(ScaledSampler { weights: self.weights, inner: self.inner.event_sampler()? }))
    }

    fn location_sampler(
        &self,
        who: usize,
        from: f64,
        to: f64,
        draws: usize,
    ) -> Result<Option<Box<dyn LocationSampler + '_>>> {
        self.inner.location_sampler(who, from, to, draws)
    }
}

struct ScaledSampler<'a> {
    weights: Column<'a>,
    inner: Box<dyn EventSampler + 'a>,
}

impl EventSampler for ScaledSampler<'_> {
    fn draw(&mut self, search: Search, stream: &mut Stream, out: &mut Vec<f64>) -> Result<f64> {
        match search.weight * self.weights.at(search.who) {
            0.0 => Ok(search.to),
            weight => self.inner.draw(Search { weight, ..search }, stream, out),
        }
    }
}
