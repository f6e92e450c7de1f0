//! Rates, masses and their inverse, for whole vectors.

use crate::line::Process;
use crate::line::batch::Batch;
use crate::line::process::{keep_missing, positions};
use crate::line::rate::{Direction, Need};
use crate::support::threads::Host;
use crate::{Column, Result};

/// Whether numbers are given as they are or as logs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// As they are.
    Plain,
    /// As natural logs.
    Log,
}

impl Process<'_> {
    /// The rate at each `x`.
    pub fn rates(&self, host: &dyn Host, x: Column, scale: Scale, out: &mut [f64]) -> Result<()> {
        self.fill(host, Need::Rate, out, |start, out| {
            self.block_rates(x, scale, start, out)?;
            keep_missing(&[x], start, out);
            Ok(())
        })
    }

    /// The rates of one block. Missing positions are never put to the rate.
    pub(crate) fn block_rates(
        &self,
        x: Column,
        scale: Scale,
        start: usize,
        out: &mut [f64],
    ) -> Result<()> {
        let ask = |runs: &[_], x: &mut [f64]| match scale {
            Scale::Plain => self.rate.rate(runs, x),
            Scale::Log => self.rate.log_rate(runs, x),
        };
        x.copy_to(start, out);
        if !out.iter().fold(false, |any, x| any | x.is_nan()) {
            return ask(&self.runs(Column(&[0.0]), start, out.len()), out);
        }
        let mut batch = Batch::default();
        for (slot, &x) in out.iter().enumerate().filter(|(_, x)| !x.is_nan()) {
            batch.push(slot, self.who(start + slot), 0.0, x);
        }
        batch.answer(out, ask)
    }

    /// The mass of each window `(from, to]`.
    pub fn masses(&self, host: &dyn Host, from: Column, to: Column, out: &mut [f64]) -> Result<()> {
        self.fill(host, Need::Mass, out, |start, out| self.window_masses(from, to, start, out))
    }

    /// The mass of the events that come after `origin` and up to `x`, or before
    /// `origin` and after `x`.
    pub fn masses_passed(
        &self,
        host: &dyn Host,
        x: Column,
        origin: Column,
        direction: Direction,
        scale: Scale,
        out: &mut [f64],
    ) -> Result<()> {
        self.fill(host, Need::Mass, out, |start, out| {
            let mut runs = self.runs(origin, start, out.len());
            runs.iter_mut().for_each(|run| run.origin = self.departure(run.origin, direction));
            positions(x, start, out);
            match scale {
                Scale::Plain => self.rate.mass(&runs, direction, out)?,
                Scale::Log => self.rate.log_mass(&runs, direction, out)?,
            }
            keep_missing(&[x, origin], start, out);
            Ok(())
        })
    }

    /// Where `count` more events are expected; a negative count goes backward.
    pub fn times_to_count(
        &self,
        host: &dyn Host,
        count: Column,
        origin: Column,
        out: &mut [f64],
    ) -> Result<()> {
        self.fill(host, Need::Mass, out, |start, out| {
            origin.copy_to(start, out);
            for direction in [Direction::Forward, Direction::Backward] {
                let mut batch = Batch::default();
                for (slot, i) in (start..start + out.len()).enumerate() {
                    let (mass, origin) = (direction.sign() * count.at(i), origin.at(i));
                    if mass == f64::INFINITY {
                        out[slot] = count.at(i);
                    } else if mass > 0.0 && !origin.is_nan() {
                        batch.push(slot, self.who(i), self.departure(origin, direction), mass);
                    }
                }
                batch.answer(out, |runs, mass| self.rate.invert(runs, direction, mass))?;
            }
            keep_missing(&[count, origin], start, out);
            Ok(())
        })
    }
}
