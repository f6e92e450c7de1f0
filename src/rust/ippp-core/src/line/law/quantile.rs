//! The core's half of the distribution and quantile functions.
//!
//! The host composes these with its own gamma and beta functions. A *signed
//! share* is the share of a window's mass before a position or, with a minus
//! sign, after it: whichever is smaller keeps its relative accuracy.

use super::intensity::Scale;
use crate::line::batch::Batch;
use crate::line::process::{keep_missing, require_finite_mass};
use crate::line::rate::{Direction, LEAST_MASS, Need, Run};
use crate::line::{Next, Nth, Process, root_finding};
use crate::support::threads::Host;
use crate::{Column, Result};

impl Process<'_> {
    /// The signed share at each `x`, or the log of its size.
    pub fn shares(
        &self,
        host: &dyn Host,
        x: Column,
        nth: Nth,
        scale: Scale,
        out: &mut [f64],
    ) -> Result<()> {
        self.fill(host, Need::Mass, out, |start, out| {
            let (below, above) = self.sides(x, nth, scale, start, out.len())?;
            for (slot, out) in out.iter_mut().enumerate() {
                let (before, after) = (below.plain[slot], above.plain[slot]);
                let (side, sign) = if before <= after { (&below, 1.0) } else { (&above, -1.0) };
                // An empty window passes only where the event never comes.
                let share = side.share(slot, (before + after).clamp(LEAST_MASS, f64::MAX));
                *out = share.log.unwrap_or(sign * share.value.min(1.0));
            }
            keep_missing(&[x, nth.k, nth.size, nth.from, nth.to], start, out);
            Ok(())
        })
    }

    /// The position of each signed share. Where `log` is not NaN, it is the log
    /// of a share too small for a double.
    pub fn nth_quantiles(
        &self,
        host: &dyn Host,
        share: Column,
        log: Column,
        nth: Nth,
        out: &mut [f64],
    ) -> Result<()> {
        let Nth { k, size, from, to } = nth;
        self.fill(host, Need::Mass, out, |start, out| {
            self.window_masses(from, to, start, out)?;
            let (mut lower, mut upper) = (Batch::default(), Batch::default());
            for (slot, i) in (start..start + out.len()).enumerate() {
                let (total, share, who) = (out[slot], share.at(i), self.who(i));
                if total.is_nan() || share.is_nan() || k.at(i) > size.at(i) {
                    continue;
                }
                require_finite_mass(total, from.at(i), to.at(i))?;
                let (batch, end, direction) = match share.is_sign_negative() {
                    false => (&mut lower, from.at(i), Direction::Forward),
                    true => (&mut upper, to.at(i), Direction::Backward),
                };
                let mut mass = (share.abs() * total).max(LEAST_MASS);
                if direction == Direction::Backward && self.rate.has_atoms() {
                    // Exactly between two atoms, the quantile is the lower one.
                    mass *= 1.0 + 1e-13;
                }
                if log.at(i).is_finite() {
                    out[slot] = self.invert_log(who, end, direction, log.at(i) + total.ln())?;
                } else if share == 0.0 && end.is_infinite() {
                    out[slot] = self.support_end(who, end, direction)?;
                } else {
                    batch.push(slot, who, end, mass);
                }
            }
            lower.answer(out, |runs, mass| self.rate.invert(runs, Direction::Forward, mass))?;
            upper.answer(out, |runs, mass| self.rate.invert(runs, Direction::Backward, mass))?;
            for (i, x) in (start..).zip(&mut *out) {
                *x = if k.at(i) > size.at(i) {
                    f64::INFINITY
                } else {
                    x.max(from.at(i)).min(to.at(i))
                };
            }
            keep_missing(&[share, k, size, from, to], start, out);
            Ok(())
        })
    }

    /// The position that lies each `mass` from the origin. Where `log` is not
    /// NaN, it is the log of a mass too small for a double.
    pub fn next_quantiles(
        &self,
        host: &dyn Host,
        mass: Column,
        log: Column,
        next: Next,
        out: &mut [f64],
    ) -> Result<()> {
        let Next { origin, direction, .. } = next;
        let counts: Vec<f64> = mass.0.iter().map(|mass| direction.sign() * mass).collect();
        self.times_to_count(host, Column(&counts), origin, out)?;
        for (i, x) in
            out.iter_mut().enumerate().filter(|(i, x)| log.at(*i).is_finite() && !x.is_nan())
        {
            *x = self.invert_log(
                self.who(i),
                self.departure(origin.at(i), direction),
                direction,
                log.at(i),
            )?;
            host.poll()?;
        }
        Ok(())
    }

    fn invert_log(
        &self,
        who: usize,
        origin: f64,
        direction: Direction,
        log_mass: f64,
    ) -> Result<f64> {
        let (mut x, never) = ([1.0], direction.sign() * f64::INFINITY);
        let relative_mass = |runs: &[Run], x: &mut [f64]| {
            self.rate.log_mass(runs, direction, x)?;
            x.iter_mut().for_each(|x| *x = (*x - log_mass).exp());
            Ok(())
        };
        root_finding::invert(
            &[Run { who, origin, len: 1 }],
            direction,
            &mut x,
            never,
            |_| f64::NAN,
            relative_mass,
        )?;
        Ok(x[0])
    }

    /// Where the mass begins, coming from the infinite `end`.
    fn support_end(&self, who: usize, end: f64, direction: Direction) -> Result<f64> {
        let (runs, mut x) = ([Run { who, origin: end, len: 1 }], [LEAST_MASS]);
        self.rate.invert(&runs, direction, &mut x)?;
        // A tail that only underflows goes on beyond that point.
        let mut beyond = [x[0] - direction.sign() * 1e-6 * x[0].abs().max(1.0)];
        if x[0].is_finite() {
            self.rate.log_mass(&runs, direction, &mut beyond)?;
        }
        Ok(if beyond[0] > f64::NEG_INFINITY { end } else { x[0] })
    }
}
