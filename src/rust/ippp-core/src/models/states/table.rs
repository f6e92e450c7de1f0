//! Many paths as one table, with a row for each stay.
//!
//! A first pass draws the paths to count the rows. As many as are small beside the table are kept
//! for the second pass, which draws the others again.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::paths::{CENSORED, PathJob, Paths};
use crate::line::HOST_BLOCK;
use crate::support::compat::take_front_mut;
use crate::support::threads::{Host, Runner};
use crate::{Result, invalid};

/// The bytes in a row of the table.
pub const ROW_BYTES: usize = 32;

/// The bytes of paths that are kept: in any case, and for each row of the table.
const MOST_KEPT: (usize, usize) = (1 << 22, ROW_BYTES / 6);

/// The most paths in a group, which keeps a round within the cache.
const MOST_IN_GROUP: u64 = 1024;

/// Paths are shared out in at least about this many groups, and one in as many is drawn first.
const LEAST_GROUPS: usize = 64;

/// A path costs about as much as this many plain draws.
const PATH_STEPS: usize = 16;

/// The columns of the table. Replicates, individuals and states count from 1.
#[allow(missing_docs)]
pub struct Stays<'a> {
    pub sim: &'a mut [i32],
    pub id: &'a mut [i32],
    pub state: &'a mut [i32],
    pub start: &'a mut [f64],
    pub stop: &'a mut [f64],
    pub event: &'a mut [i32],
}

impl Stays<'_> {
    fn split_off(&mut self, count: usize) -> Option<Self> {
        Some(Self {
            sim: take_front_mut(&mut self.sim, count)?,
            id: take_front_mut(&mut self.id, count)?,
            state: take_front_mut(&mut self.state, count)?,
            start: take_front_mut(&mut self.start, count)?,
            stop: take_front_mut(&mut self.stop, count)?,
            event: take_front_mut(&mut self.event, count)?,
        })
    }
}

/// The outcome of the first pass for consecutive paths.
pub struct Group {
    part: Range<u64>,
    rows: usize,
    paths: Option<Paths>,
}

impl PathJob<'_> {
    fn calls_back(&self) -> bool {
        self.model.moves.iter().any(|own| own.hazard.calls_back())
    }

    fn runner<'h>(&self, host: &'h dyn Host) -> Result<Runner<'h>> {
        let steps = (self.realisations() as usize).saturating_mul(PATH_STEPS);
        Runner::new(host, steps, self.calls_back())
    }

    /// The first pass: counts the rows. `room(rows)` fails if that many cannot be held.
    pub fn count(
        &self,
        host: &dyn Host,
        room: impl Fn(f64) -> Result<()>,
    ) -> Result<(Vec<Group>, usize)> {
        let (total, calls_back) = (self.realisations(), self.calls_back());
        let size = match calls_back {
            true => HOST_BLOCK as u64,
            false => (total / LEAST_GROUPS as u64).clamp(1, MOST_IN_GROUP),
        };
        let group = |part| Group { part, rows: 0, paths: None };
        let mut groups: Vec<_> = self.selection.parts(size).map(group).collect();
        let (rows, kept, done) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicU64::new(0));
        // In a long job, groups from all over it go first and tell whether the table can be held.
        let stride = if groups.len() >= 16 * LEAST_GROUPS { LEAST_GROUPS } else { 1 };
        for is_first in [true, false].into_iter().take(stride) {
            let own = groups.iter_mut().enumerate().filter(|(i, _)| (i % stride == 0) == is_first);
            self.runner(host)?.each(own, |(_, group), stop| {
                let paths = self.draw(stop, group.part.clone())?;
                group.rows = paths.events.len();
                let bytes = size_of_val(&*paths.events) + size_of_val(&*paths.stops);
                let allowed = MOST_KEPT.0 + MOST_KEPT.1 * rows.fetch_add(group.rows, Relaxed);
                if calls_back || kept.load(Relaxed) + bytes <= allowed {
                    kept.fetch_add(bytes, Relaxed);
                    group.paths = Some(paths);
                }
                let own = group.part.end - group.part.start;
                stop.progress((done.fetch_add(own, Relaxed) + own) as f64 / total as f64)
            })?;
            let share = done.load(Relaxed) as f64 / total as f64;
            room(rows.load(Relaxed) as f64 * if share < 1.0 { 0.9 / share } else { 1.0 })?;
        }
        Ok((groups, rows.into_inner()))
    }

    /// The second pass: fills the table that the first has sized. `codes` has the number by which
    /// `event` names each state; 1 is for a stay that was censored.
    pub fn fill(
        &self,
        host: &dyn Host,
        groups: Vec<Group>,
        codes: &[i32],
        mut table: Stays,
    ) -> Result<()> {
        let tasks = groups.into_iter().map(|group| (table.split_off(group.rows), group));
        self.runner(host)?.each(tasks, |(table, group), stop| {
            let paths = group.paths.map_or_else(|| self.draw(stop, group.part.clone()), Ok)?;
            table
                .filter(|_| paths.events.len() == group.rows)
                .and_then(|table| self.write(group.part, &paths, codes, table))
                .ok_or_else(|| invalid!("The paths differ from their count. Please report this."))
        })
    }

    fn write(&self, part: Range<u64>, paths: &Paths, codes: &[i32], table: Stays) -> Option<()> {
        let (mut stops, mut row) = (paths.stops.iter(), 0);
        for label in self.selection.labels(part) {
            let (mut now, to) = (self.starts.from.at(label.who), self.starts.to.at(label.who));
            let mut state = self.starts.first_state(label.who);
            while now < to {
                (table.sim[row], table.id[row]) = (label.sim as i32 + 1, label.id as i32 + 1);
                (table.state[row], table.start[row]) = (state as i32 + 1, now);
                let event = paths.events[row];
                state = event.into();
                (table.event[row], now) =
                    if event == CENSORED { (1, to) } else { (codes[state], *stops.next()?) };
                table.stop[row] = now;
                row += 1;
                if event == CENSORED || self.absorbing[state] {
                    break;
                }
            }
        }
        Some(())
    }
}
