//! A user's function as the rate, with its masses from an approximated table.

use super::adaptive_thinning::AdaptiveThinning;
use crate::formula::Formula;
use crate::line::rate::{Direction, EventSampler, LocationSampler, Need, Rate, Run, split};
use crate::support::callback::{Points, Source};
use crate::support::compat::next_down;
use crate::{Result, Shown, bail};

/// A value this little above its bound is rounding.
const BOUND_ROUNDING: f64 = 1.0 + 1e-12;

/// A formula that rounds its position may have no value this near to such a point either.
const BESIDE: f64 = 1e-12;

/// The rate is the function itself on its range, and the table's outside it.
pub struct Function<'a> {
    /// The function.
    pub source: Source<'a>,
    /// Its formula, if it was read.
    pub formula: Option<&'a Formula<'a>>,
    /// Its masses.
    pub table: Box<dyn Rate + 'a>,
    /// Its range.
    pub range: (f64, f64),
    /// How far below 0 a value may lie, as rounding.
    pub slack: f64,
    /// A rate that it must not exceed.
    pub bound: Option<Box<dyn Rate + 'a>>,
}

impl Function<'_> {
    /// Checks a value that is not plainly a rate.
    fn rate_or_limit(&self, t: f64, who: usize, value: f64) -> Result<f64> {
        let (from, to) = self.range;
        if value >= -self.slack {
            return Ok(0.0);
        }
        if value.is_nan() {
            // It need not be defined at a single point, so its limit stands in.
            let beside =
                |step: f64| if t + step >= to { t - step } else { t + step }.clamp(from, to);
            let steps =
                [(t.abs() * f64::EPSILON).max(1e-100), BESIDE * t.abs().max((to - from).min(1.0))];
            let mut near = Points::default();
            near.t.extend(steps.map(beside));
            near.claim(&self.source, who);
            if let Some(limit) = near.evaluate(&self.source)?.into_iter().find(|&y| y >= 0.0) {
                return Ok(limit);
            }
        }
        Err(self.source.bad_rate(t, who, value))
    }

    /// Fails if a rate is above the bound on both sides of its position.
    fn check_bound(&self, bound: &dyn Rate, runs: &[Run], t: &[f64], rates: &[f64]) -> Result<()> {
        let mut limits = t.to_vec();
        bound.rate(runs, &mut limits)?;
        let who = runs.iter().flat_map(|run| std::iter::repeat_n(run.who, run.len));
        for (i, who) in who.enumerate().filter(|&(i, _)| rates[i] > limits[i] * BOUND_ROUNDING) {
            let mut before = [next_down(t[i])];
            bound.rate(&[Run { who, origin: 0.0, len: 1 }], &mut before)?;
            if rates[i] > before[0] * BOUND_ROUNDING {
                let (name, place) = (self.source.name, self.source.place(t[i], who));
                bail!(
                    "`{name}` is {} at {place}, above its `bound` of {}.",
                    Shown(rates[i]),
                    Shown(limits[i])
                );
            }
        }
        Ok(())
    }
}

impl Rate for Function<'_> {
    fn rate(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        let inside = |x: f64| x.is_finite() && self.range.0 <= x && x <= self.range.1;
        let (mut points, mut t) = (Points::default(), x.to_vec());
        for (run, t) in split(runs, &mut t) {
            points.t.extend(t.iter().filter(|&&t| inside(t)));
            points.claim(&self.source, run.who);
        }
        if points.t.len() < x.len() {
            self.table.rate(runs, x)?;
        }
        let (mut values, mut positions) = (points.evaluate(&self.source)?.into_iter(), t.iter());
        for (run, x) in split(runs, x) {
            for (x, &t) in x.iter_mut().zip(&mut positions).filter(|(_, t)| inside(**t)) {
                let value = values.next().unwrap_or(f64::NAN);
                *x = if value >= 0.0 { value } else { self.rate_or_limit(t, run.who, value)? };
            }
        }
        self.bound.as_deref().map_or(Ok(()), |bound| self.check_bound(bound, runs, &t, x))
    }

    fn mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        self.table.mass(runs, direction, x)
    }

    fn mass_for_first(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        self.table.mass_for_first(runs, x)
    }

    fn invert(&self, runs: &[Run], direction: Direction, mass: &mut [f64]) -> Result<()> {
        self.table.invert(runs, direction, mass)
    }

    fn calls_back(&self, need: Need) -> bool {
        let bound_does = self.bound.as_ref().is_some_and(|bound| bound.calls_back(need));
        (need == Need::Rate && (self.source.callback.in_host() || bound_does))
            || self.table.calls_back(need)
    }

    fn event_sampler(&self) -> Option<Box<dyn EventSampler + '_>> {
        // Without individuals one table serves every draw.
        let formula = self.formula.filter(|_| self.source.rows.is_some())?;
        Some(Box::new(AdaptiveThinning::new(formula, self.source, self.range)))
    }

    fn location_sampler(
        &self,
        who: usize,
        from: f64,
        to: f64,
        draws: usize,
    ) -> Result<Option<Box<dyn LocationSampler + '_>>> {
        self.table.location_sampler(who, from, to, draws)
    }
}
