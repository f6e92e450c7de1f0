//! Deciding which proposals are kept, for many replicates in each call of the rate.
//!
//! A replicate's outcome depends only on its own proposals, up to the last that
//! it needs. How they were cut into batches leaves no trace.

use std::ops::Range;
use std::thread;

use super::accepted::write_number;
use super::cursor::{Cursor, RUN, RandomWords};
use super::geometry::{BATCH, Points};
use super::proposals::Proposals;
use crate::random::stream::{Key, unit_from_bits};
use crate::support::threads::Host;
use crate::{Result, bail};

/// After this many proposals their yield is known well enough to give up on.
const ENOUGH_PROPOSALS: u64 = 1 << 22;

/// The most violations that a replicate reports.
const MOST_VIOLATIONS: usize = 4096;

/// The most proposals that are made for a job of so many points.
pub fn most_proposals(points: f64) -> f64 {
    1e9 + 1e3 * points
}

/// When a replicate is complete.
#[derive(Clone, Copy)]
pub enum Goal {
    /// After this many proposals.
    Proposed(u64),
    /// After this many have been kept.
    Kept(u64),
}

/// One attempt at one replicate.
pub struct Trial {
    pub cursor: Cursor,
    goal: Goal,
    pub kept: u64,
    /// For each point kept, how many were turned down just before it.
    pub gaps: Vec<u8>,
    gap: u64,
    /// How many of its proposals have been gone through.
    decided: u64,
    /// The source and place of proposals at which the rate was above the envelope.
    pub violations: Vec<(u32, Vec<f64>)>,
}

impl Trial {
    pub fn new(cursor: Cursor, goal: Goal) -> Self {
        Self { cursor, goal, kept: 0, gaps: Vec::new(), gap: 0, decided: 0, violations: Vec::new() }
    }

    /// How many more proposals it should get, if a point takes about `cost` of them.
    fn wants(&self, cost: f64) -> u64 {
        match self.goal {
            Goal::Proposed(count) => count - self.cursor.position,
            Goal::Kept(count) => {
                let needed = (1.1 * cost * (count - self.kept) as f64).ceil() as u64;
                needed.saturating_sub(self.cursor.position - self.decided)
            }
        }
    }

    /// Goes through its proposals in `batch`, and says how many it used.
    fn accept(&mut self, batch: &Batch, own: Range<usize>) -> u64 {
        let enough = if let Goal::Kept(count) = self.goal { count } else { u64::MAX };
        if self.kept == enough {
            return 0;
        }
        let mut kept = [0; RUN];
        for start in own.clone().step_by(RUN) {
            let mut run = start..own.end.min(start + RUN);
            // Whether a proposal is kept cannot be predicted, so no branch depends on it.
            let mut count = 0;
            for i in run.clone() {
                kept[count % RUN] = i;
                count += usize::from(batch.levels[i] < batch.values[i]);
            }
            if count as u64 >= enough - self.kept {
                count = (enough - self.kept) as usize;
                run.end = kept[count - 1] + 1;
            }
            let mut next = start;
            for &i in &kept[..count] {
                write_number(&mut self.gaps, std::mem::take(&mut self.gap) + (i - next) as u64);
                next = i + 1;
            }
            self.gap += (run.end - next) as u64;
            self.kept += count as u64;
            let violations = run.clone().filter(|&i| batch.values[i] > batch.heights[i]);
            let room = MOST_VIOLATIONS - self.violations.len();
            self.violations
                .extend(violations.take(room).map(|i| (batch.sources[i], batch.points.get(i))));
            if self.kept == enough {
                return (run.end - own.start) as u64;
            }
        }
        own.len() as u64
    }
}

/// The proposals of one call of the rate.
struct Batch {
    /// Those that have their words, but no place yet.
    random: RandomWords,
    placed: usize,
    /// The number of each trial that has proposals in it, and which those are.
    served: Vec<(usize, Range<usize>)>,
    points: Points,
    sources: Vec<u32>,
    heights: Vec<f64>,
    /// A point is kept if its value is above this.
    levels: Vec<f64>,
    values: Vec<f64>,
}

impl Batch {
    fn new(proposals: &Proposals) -> Self {
        let (random, points) =
            (RandomWords::new(proposals.words()), Points::new(proposals.dimension));
        let (sources, heights, levels, values) = Default::default();
        Self { random, placed: 0, served: Vec::new(), points, sources, heights, levels, values }
    }

    /// Starts again with the proposals that `trials` want, if a point takes about `cost` of them.
    fn fill(&mut self, proposals: &Proposals, trials: &mut [Trial], cost: f64) {
        self.placed = 0;
        for (number, trial) in trials.iter_mut().enumerate() {
            let start = self.placed + self.random.count;
            let count = trial.wants(cost).min((BATCH - start) as u64) as usize;
            if count > 0 {
                self.propose(proposals, &mut trial.cursor, count);
                self.served.push((number, start..start + count));
            }
        }
        self.place(proposals);
    }

    /// Adds the next `count` proposals of `cursor`.
    fn propose(&mut self, proposals: &Proposals, cursor: &mut Cursor, mut count: usize) {
        while count > 0 {
            let part = count.min(self.random.room());
            cursor.draw_words(part, &mut self.random, || 0);
            count -= part;
            if self.random.room() == 0 {
                self.place(proposals);
            }
        }
    }

    fn place(&mut self, proposals: &Proposals) {
        let own = self.placed..self.placed + self.random.count;
        if self.sources.len() < own.end {
            self.sources.resize(own.end, 0);
            let others = [&mut self.heights, &mut self.levels, &mut self.values];
            self.points.0.iter_mut().chain(others).for_each(|column| column.resize(own.end, 0.0));
        }
        let mut columns: Vec<_> = self.points.0.iter_mut().map(Vec::as_mut_slice).collect();
        let (sources, heights) = (&mut self.sources[own.clone()], &mut self.heights[own.clone()]);
        proposals.place(&self.random, &mut columns, own.start, |i, source, height| {
            (sources[i], heights[i]) = (source, height);
        });
        let deciding = self.random.rows[proposals.words() - 1].iter().zip(heights);
        for (level, (&word, height)) in self.levels[own.clone()].iter_mut().zip(deciding) {
            *level = unit_from_bits(word) * *height;
        }
        (self.placed, self.random.count) = (own.end, 0);
    }

    /// Finds the values of its proposals.
    fn evaluate(&mut self, proposals: &Proposals) -> Result<()> {
        let count = self.placed;
        if count == 0 {
            return Ok(());
        }
        let points: Vec<_> = self.points.0.iter().map(|column| &column[..count]).collect();
        proposals.evaluate(&points, &self.sources[..count], &mut self.values[..count])
    }
}

/// About which share of the proposals is kept.
pub fn typical_yield(proposals: &Proposals) -> Result<f64> {
    let mut batch = Batch::new(proposals);
    let trial = Trial::new(Cursor::new(Key([0, 0]), 0, 0), Goal::Proposed(BATCH as u64));
    batch.fill(proposals, &mut [trial], 1.0);
    batch.evaluate(proposals)?;
    let kept = batch.levels.iter().zip(&batch.values).filter(|(level, value)| level < value);
    Ok(kept.count() as f64 / BATCH as f64)
}

/// Runs `main` on this thread, and `side` on another if they are to go `together`.
fn alongside<T>(together: bool, mut side: impl FnMut() + Send, main: impl FnOnce() -> T) -> T {
    let (started, result) = thread::scope(|scope| {
        let started = together && thread::Builder::new().spawn_scoped(scope, &mut side).is_ok();
        (started, main())
    });
    if !started {
        side();
    }
    result
}

/// Thins the proposals of one job.
pub struct Thinner {
    /// While the rate is asked about one, the other is settled and filled again.
    batches: [Batch; 2],
    proposed: u64,
    kept: u64,
    /// How many points the job must reach, and the argument that says so.
    quota: Option<(f64, &'static str)>,
}

impl Thinner {
    pub fn new(proposals: &Proposals, quota: Option<(f64, &'static str)>) -> Self {
        Self {
            batches: [Batch::new(proposals), Batch::new(proposals)],
            proposed: 0,
            kept: 0,
            quota,
        }
    }

    /// Fails if the quota is out of reach.
    fn check_yield(&self) -> Result<()> {
        let (Some((points, name)), proposed, kept) = (self.quota, self.proposed, self.kept) else {
            return Ok(());
        };
        if proposed >= ENOUGH_PROPOSALS
            && points * proposed as f64 > most_proposals(points) * kept as f64
        {
            bail!(
                "`{name}` cannot be met: of {proposed} points tried, {kept} were kept. The rate is zero nearly everywhere, or far below `bound`."
            );
        }
        Ok(())
    }

    /// Takes every trial to its goal.
    pub fn run(
        &mut self,
        host: &dyn Host,
        proposals: &Proposals,
        trials: &mut [Trial],
    ) -> Result<()> {
        loop {
            let Self { batches: [asked, spare], proposed, kept, .. } = self;
            let together = asked.placed == BATCH && host.threads()? > 1;
            let refill = || {
                for (number, own) in std::mem::take(&mut spare.served) {
                    let (trial, count) = (&mut trials[number], own.len() as u64);
                    let before = trial.kept;
                    *proposed += trial.accept(spare, own);
                    *kept += trial.kept - before;
                    trial.decided += count;
                }
                spare.fill(proposals, trials, (*proposed + 2) as f64 / (*kept + 1) as f64);
            };
            alongside(together, refill, || asked.evaluate(proposals))?;
            if asked.served.is_empty() && spare.served.is_empty() {
                return Ok(());
            }
            host.poll()?;
            self.check_yield()?;
            self.batches.swap(0, 1);
        }
    }
}
