//! A user's function as the cumulative rate.

mod derivative;
mod inverse;
mod survey;

use super::{Direction, Need, Rate, Run, solve, split};
use crate::callback::{Points, Source};
use crate::fit::Grid;
use crate::process::Batch;
use crate::{Result, Shown, bail};

/// A fall within this share of the levels, or of 1, is rounding.
const ROUNDING: f64 = 1e-12;

/// Masses are differences of the function. It is inverted by its inverse, or else by search.
pub struct Cumulative<'a> {
    /// The function.
    pub source: Source<'a>,
    /// Its inverse, if known.
    pub inverse: Option<Source<'a>>,
    /// Its range.
    pub grid: Grid,
    /// Whether it has been found to jump.
    pub jumps: bool,
}

/// The individual of each value of a batch.
fn owners(runs: &[Run]) -> impl Iterator<Item = usize> {
    runs.iter().flat_map(|run| std::iter::repeat_n(run.who, run.len))
}

/// The values of `source` at `(individual, point)` pairs.
fn evaluate(source: &Source, pairs: impl Iterator<Item = (usize, f64)>) -> Result<Vec<f64>> {
    let mut points = Points::default();
    for (who, t) in pairs {
        points.t.push(t);
        points.claim(source, who);
    }
    points.evaluate(source)
}

impl Cumulative<'_> {
    /// The function at `(individual, position)` pairs, which are moved into its range.
    fn levels(&self, pairs: impl Iterator<Item = (usize, f64)>) -> Result<Vec<f64>> {
        let pairs: Vec<_> =
            pairs.map(|(who, x)| (who, x.clamp(self.grid.from, self.grid.to))).collect();
        let mut finite =
            evaluate(&self.source, pairs.iter().copied().filter(|(_, x)| x.is_finite()))?
                .into_iter();
        let mut limits =
            self.limits(pairs.iter().copied().filter(|(_, x)| x.is_infinite()))?.into_iter();
        let level = |&(who, x): &(usize, f64)| match if x.is_finite() {
            finite.next()
        } else {
            limits.next()
        } {
            Some(level) if !level.is_nan() => Ok(level),
            other => {
                let (name, shown) = (self.source.name, Shown(other.unwrap_or(f64::NAN)));
                bail!("`{name}` must be a number, but is {shown} at {}.", self.source.place(x, who))
            }
        };
        pairs.iter().map(level).collect()
    }

    /// The mass between two `(position, level)` pairs, the lower position first.
    fn rise(&self, who: usize, (from, low): (f64, f64), (to, high): (f64, f64)) -> Result<f64> {
        if high < low && low - high > ROUNDING * low.abs().clamp(1.0, f64::MAX) {
            let (name, from, to) =
                (self.source.name, self.source.place(from, who), self.source.place(to, who));
            bail!(
                "`{name}` must not decrease, but falls from {} at {from} to {} at {to}.",
                Shown(low),
                Shown(high)
            );
        }
        // Between two levels that have both overflowed, the mass has too.
        Ok(if low.is_infinite() && low == high && from.is_finite() {
            f64::INFINITY
        } else {
            (high - low).max(0.0)
        })
    }

    fn by_search(&self, runs: &[Run], direction: Direction, mass: &mut [f64]) -> Result<()> {
        let Grid { from, to, .. } = self.grid;
        let (end, never) = (direction.pick(to, from), direction.sign() * f64::INFINITY);
        let confined: Vec<_> =
            runs.iter().map(|run| Run { origin: run.origin.clamp(from, to), ..*run }).collect();
        // Goals beyond the total are settled first, so that no search runs off to infinity.
        let mut totals = vec![end; runs.len()];
        self.mass(
            &confined.iter().map(|run| Run { len: 1, ..*run }).collect::<Vec<_>>(),
            direction,
            &mut totals,
        )?;
        let (mut within, mut slots) = (Batch::default(), 0..);
        for ((run, mass), total) in split(&confined, mass).zip(totals) {
            for (mass, slot) in mass.iter_mut().zip(&mut slots) {
                let goal = std::mem::replace(mass, never);
                if goal <= total * crate::table::ROUNDING {
                    within.push(slot, run.who, run.origin, goal.min(total));
                }
            }
        }
        within.answer(mass, |runs, mass| {
            solve::invert(
                runs,
                direction,
                mass,
                end,
                |_| f64::NAN,
                |runs, x| self.mass(runs, direction, x),
            )
        })
    }
}

impl Rate for Cumulative<'_> {
    fn rate(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        let pairs: Vec<_> = owners(runs).zip(x.iter().copied()).collect();
        pairs
            .chunks(1024)
            .zip(x.chunks_mut(1024))
            .try_for_each(|(pairs, out)| self.derivatives(pairs, out))
    }

    fn mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        let origins = runs.iter().map(|run| (run.who, run.origin));
        let levels = self.levels(origins.chain(owners(runs).zip(x.iter().copied())))?;
        let (starts, mut ends) = (&levels[..runs.len()], levels[runs.len()..].iter());
        for ((run, x), &start) in split(runs, x).zip(starts) {
            for (x, &level) in x.iter_mut().zip(&mut ends) {
                let (origin, end) = ((run.origin, start), (*x, level));
                let (low, high) = direction.pick((origin, end), (end, origin));
                *x = if low.0 < high.0 { self.rise(run.who, low, high)? } else { 0.0 };
            }
        }
        Ok(())
    }

    fn invert(&self, runs: &[Run], direction: Direction, mass: &mut [f64]) -> Result<()> {
        match &self.inverse {
            Some(inverse) => self.by_inverse(inverse, runs, direction, mass),
            None => self.by_search(runs, direction, mass),
        }
    }

    fn has_atoms(&self) -> bool {
        self.jumps
    }

    fn calls_back(&self, _need: Need) -> bool {
        true
    }
}
