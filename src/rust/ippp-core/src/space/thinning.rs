//! Deciding which proposals are kept, for many replicates in each call of the rate.
//!
//! A replicate's outcome depends only on its own proposals, up to the last that
//! it needs. How they were cut into batches leaves no trace.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;

use super::cursor::Cursor;
use super::geometry::BATCH;
use super::proposals::Proposals;
use super::trial::{Batch, Goal, Trial};
use crate::random::stream::Key;
use crate::support::threads::{BLOCK, Host, Runner};
use crate::{Result, bail};

/// After this many proposals their yield is known well enough to give up on.
const ENOUGH_PROPOSALS: u64 = 1 << 22;

/// The proposals in one task for a thread.
const TASK: u64 = 4 * BLOCK as u64;

/// Those in one of its batches, which stays in the cache.
const TASK_BATCH: usize = 1024;

/// Those that threads share before their outcomes are joined.
const ROUND: u64 = 32 * TASK;

/// The most proposals that are made for a job of so many points.
pub fn most_proposals(points: f64) -> f64 {
    1e9 + 1e3 * points
}

/// About which share of the proposals is kept.
pub fn typical_yield(proposals: &Proposals) -> Result<f64> {
    let mut trials = [Trial::new(Cursor::new(Key([0, 0]), 0, 0), Goal::Proposed(BATCH as u64))];
    let size = if proposals.calls_back() { BATCH } else { TASK_BATCH };
    Ok(decide(proposals, &mut trials, size)?.1 as f64 / BATCH as f64)
}

/// Decides `trials` that have a set number of proposals, in batches of this `size`. Gives how
/// many were used, and how many kept.
fn decide(proposals: &Proposals, trials: &mut [Trial], size: usize) -> Result<(u64, u64)> {
    let (mut batch, mut sums) = (Batch::new(proposals, size), (0, 0));
    loop {
        batch.fill(proposals, trials, 1.0);
        if batch.is_empty() {
            return Ok(sums);
        }
        batch.evaluate(proposals)?;
        let (used, kept) = batch.settle(trials);
        sums = (sums.0 + used, sums.1 + kept);
    }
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

/// About how many proposals a point takes.
fn cost(proposed: u64, kept: u64) -> f64 {
    (proposed + 2) as f64 / (kept + 1) as f64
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
            batches: [Batch::new(proposals, BATCH), Batch::new(proposals, BATCH)],
            proposed: 0,
            kept: 0,
            quota,
        }
    }

    /// Fails if the quota is out of reach.
    fn check_yield(&self, proposals: &Proposals) -> Result<()> {
        let (Some((points, name)), proposed, kept) = (self.quota, self.proposed, self.kept) else {
            return Ok(());
        };
        if proposed >= ENOUGH_PROPOSALS
            && points * proposed as f64 > most_proposals(points) * kept as f64
        {
            bail!(
                "`{name}` cannot be met: of {proposed} points tried, {kept} were kept. {}",
                proposals.remedy()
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
        if proposals.calls_back() {
            return self.run_in_host(host, proposals, trials);
        }
        while self.run_round(host, proposals, trials)? {
            host.poll()?;
            self.check_yield(proposals)?;
        }
        Ok(())
    }

    /// Shares the next proposals among threads. Says whether any were wanted.
    fn run_round(
        &mut self,
        host: &dyn Host,
        proposals: &Proposals,
        trials: &mut [Trial],
    ) -> Result<bool> {
        let (mut tasks, mut places, mut planned) = (Vec::<Vec<Trial>>::new(), Vec::new(), 0);
        for (number, trial) in trials.iter().enumerate() {
            let wanted = trial.wants(cost(self.proposed, self.kept)).min(ROUND - planned);
            let mut skipped = 0;
            while skipped < wanted {
                let (task, count) = (planned / TASK, (wanted - skipped).min(TASK - planned % TASK));
                let part = trial.part(skipped, count, proposals.words());
                places.push((number, part.cursor.position));
                tasks.resize_with(task as usize + 1, Vec::new);
                tasks[task as usize].push(part);
                (skipped, planned) = (skipped + count, planned + count);
            }
        }
        let (used, kept) = (AtomicU64::new(0), AtomicU64::new(0));
        Runner::new(host, planned as usize, false)?.each(tasks.iter_mut(), |parts, _| {
            let sums = decide(proposals, parts, TASK_BATCH)?;
            used.fetch_add(sums.0, Relaxed);
            kept.fetch_add(sums.1, Relaxed);
            Ok(())
        })?;
        (self.proposed, self.kept) =
            (self.proposed + used.into_inner(), self.kept + kept.into_inner());
        for ((number, position), part) in places.into_iter().zip(tasks.into_iter().flatten()) {
            trials[number].join(position, part);
        }
        Ok(planned > 0)
    }

    /// Evaluates on the host's thread, while another makes the next proposals.
    fn run_in_host(
        &mut self,
        host: &dyn Host,
        proposals: &Proposals,
        trials: &mut [Trial],
    ) -> Result<()> {
        loop {
            let Self { batches: [asked, spare], proposed, kept, .. } = self;
            let together = asked.placed == BATCH && host.threads()? > 1;
            let refill = || {
                let (used, more) = spare.settle(trials);
                (*proposed, *kept) = (*proposed + used, *kept + more);
                spare.fill(proposals, trials, cost(*proposed, *kept));
            };
            alongside(together, refill, || asked.evaluate(proposals))?;
            if asked.is_empty() && spare.is_empty() {
                return Ok(());
            }
            host.poll()?;
            self.check_yield(proposals)?;
            self.batches.swap(0, 1);
        }
    }
}
