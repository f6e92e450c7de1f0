//! Realisations in space.
//!
//! A free realisation proposes a Poisson number of proposals. One with a known
//! count proposes until it has kept that many. Neither needs the rate's integral.

use std::ops::Range;
use std::sync::Arc;

use rand::Rng;

use super::accepted::Accepted;
use super::cursor::Cursor;
use super::geometry::{Bounds, place};
use super::proposals::Proposals;
use super::term::Term;
use super::thinning::{Thinner, most_proposals, typical_yield};
use super::trial::{Goal, Trial};
use crate::random::poisson;
use crate::random::stream::{Key, Stream};
use crate::support::rows::MOST_ROWS;
use crate::support::threads::{BLOCK, Host};
use crate::{Error, Result, Shown, bail, invalid};

/// How often one replicate may start afresh.
const MOST_ATTEMPTS: u32 = 12;

/// From this many proposals on, their yield is measured before a job is begun.
const MEASURED_FROM: f64 = 2e6;

/// The error for a mass that has overflowed.
pub fn endless() -> Error {
    invalid!("`process` must have a finite expected count, but it is beyond 1.8e308.")
}

/// The counts that a realisation may have.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Limits {
    pub at_least: f64,
    pub at_most: f64,
}

impl Limits {
    /// Whether they allow any count.
    pub fn free(self) -> bool {
        self.at_least == 0.0 && self.at_most == f64::INFINITY
    }

    /// The argument that sets them.
    pub fn name(self) -> &'static str {
        match self.at_least {
            least if least == self.at_most => "size",
            0.0 => "at_most",
            _ => "at_least",
        }
    }

    /// Fails if a process of this mass cannot keep to them.
    pub fn check(self, mass: f64) -> Result<()> {
        if mass == f64::INFINITY {
            return Err(endless());
        }
        if mass == 0.0 && self.at_least > 0.0 {
            let (name, least) = (self.name(), Shown(self.at_least));
            bail!("`{name}` = {least} cannot be met: the rate is zero throughout the window.");
        }
        Ok(())
    }

    /// About the mean count for a checked mass.
    pub fn typical(self, mass: f64) -> f64 {
        mass.clamp(self.at_least, self.at_most)
    }

    /// A count for a checked mass.
    pub fn count(self, mass: f64, mut stream: Stream) -> f64 {
        match mass {
            0.0 => 0.0,
            _ => poisson::draw_between(&mut stream, mass, self.at_least, self.at_most),
        }
    }
}

/// Random words with which the host's own generator is seeded for one block of replicates.
pub fn generator_state(key: Key, block: u64, out: &mut [i32]) {
    let mut stream = key.stream(block, u64::MAX);
    out.fill_with(|| stream.next_u32() as i32);
}

/// Realisations of a sum of terms in a window.
pub struct Draw<'a> {
    proposals: Arc<Proposals<'a>>,
    limits: Limits,
    /// The mean of the count before it is limited, or any positive number if it has one value.
    mass: f64,
}

impl<'a> Draw<'a> {
    /// Prepares the draws. `mass` is the expected count in the window. Only limits
    /// that leave a choice of some counts, but not all, need it.
    pub fn new(
        host: &dyn Host,
        terms: &'a [Term<'a>],
        window: &Bounds,
        limits: Limits,
        mass: Option<f64>,
    ) -> Result<Self> {
        let proposals = Arc::new(Proposals::new(host, terms, window, limits.at_least > 0.0)?);
        limits.check(proposals.mass)?;
        let mass = mass.unwrap_or(proposals.mass);
        limits.check(mass)?;
        Ok(Self { proposals, limits, mass })
    }

    /// About how many points `replicates` will have. Fails if finding them would take too long.
    fn typical_rows(&self, replicates: u64) -> Result<f64> {
        let proposed = self.limits.typical(self.mass) * replicates as f64;
        if !(self.limits.free() && self.proposals.thinned) || proposed < MEASURED_FROM {
            return Ok(proposed);
        }
        let share = typical_yield(&self.proposals)?;
        let rows = if share > 0.0 { proposed * share } else { 0.0 };
        if proposed > most_proposals(rows) {
            bail!(
                "`process` would need {proposed:.1e} points tried, and keep fewer than 1 in 1000. {}",
                self.proposals.remedy()
            );
        }
        Ok(rows)
    }

    fn trial(&self, proposals: &Proposals, cursor: Cursor) -> Trial {
        let goal = if self.limits.free() {
            Goal::Proposed(self.limits.count(proposals.mass, cursor.count_stream()) as u64)
        } else {
            // The count does not depend on the envelope, so a new attempt keeps it.
            Goal::Kept(self.limits.count(self.mass, cursor.first_attempt().count_stream()) as u64)
        };
        Trial::new(cursor, goal)
    }

    /// Draws a replicate afresh under higher envelopes, until one holds. They
    /// serve this replicate alone, or the others would depend on how a job is cut up.
    fn redraw(
        &self,
        host: &dyn Host,
        key: Key,
        thinner: &mut Thinner,
        mut trial: Trial,
    ) -> Result<(Arc<Proposals<'a>>, Trial)> {
        let (mut proposals, mut violations) = (Arc::clone(&self.proposals), Vec::new());
        while let Some((_, point)) = trial.violations.first() {
            let attempt = trial.cursor.attempt + 1;
            violations.extend(trial.violations.iter().cloned());
            proposals = Arc::new(proposals.raised(host, &violations, attempt - 1)?);
            let too_many = self.limits.free() && proposals.mass > MOST_ROWS;
            if attempt > MOST_ATTEMPTS || too_many || !proposals.mass.is_finite() {
                let columns: Vec<_> = point.chunks(1).collect();
                bail!(
                    "`f` must be bounded, but keeps rising above every envelope, last at {}. If it has a greatest value, give that as `bound`.",
                    place(&columns, 0)
                );
            }
            trial = self.trial(&proposals, Cursor::new(key, trial.cursor.sim, attempt));
            thinner.run(host, &proposals, std::slice::from_mut(&mut trial))?;
        }
        Ok((proposals, trial))
    }

    /// Decides the points of the replicates numbered `sims`. `room` fails if so many
    /// rows cannot be held; it is told an estimate before any is drawn, and the number after.
    pub fn plan(
        &self,
        host: &dyn Host,
        key: Key,
        sims: Range<u64>,
        room: impl Fn(f64) -> Result<()>,
    ) -> Result<Accepted<'a>> {
        room(self.typical_rows(sims.end - sims.start)?)?;
        let (mut accepted, replicates) = (Accepted::new(key), (sims.end - sims.start) as f64);
        if self.proposals.mass == 0.0 {
            return Ok(accepted);
        }
        let quota = (self.limits.typical(self.mass) * replicates).max(1.0);
        let quota = (!self.limits.free()).then_some((quota, self.limits.name()));
        let mut thinner = Thinner::new(&self.proposals, quota);
        for start in sims.clone().step_by(BLOCK) {
            let end = sims.end.min(start + BLOCK as u64);
            let cursors = (start..end).map(|sim| Cursor::new(key, sim, 0));
            if self.proposals.thinned {
                let mut trials: Vec<_> =
                    cursors.map(|at| self.trial(&self.proposals, at)).collect();
                thinner.run(host, &self.proposals, &mut trials)?;
                for trial in trials {
                    if trial.violations.is_empty() {
                        accepted.add(&self.proposals, &trial.cursor, trial.kept, &trial.gaps);
                        continue;
                    }
                    if accepted.redrawn == 0 {
                        accepted.violation.clone_from(&trial.violations[0].1);
                    }
                    accepted.redrawn += 1;
                    let (raised, trial) = self.redraw(host, key, &mut thinner, trial)?;
                    accepted.add(&raised, &trial.cursor, trial.kept, &trial.gaps);
                }
            } else {
                for cursor in cursors {
                    let count = self.limits.count(self.mass, cursor.count_stream());
                    accepted.add(&self.proposals, &cursor, count as u64, &[]);
                }
            }
            if accepted.rows as f64 > MOST_ROWS {
                break;
            }
            host.poll()?;
            host.progress((end - sims.start) as f64 / replicates)?;
        }
        room(accepted.rows as f64)?;
        Ok(accepted)
    }
}
