//! A cumulative function that turns infinite: by design, as an event is certain, or by overflow.

use std::sync::atomic::Ordering::Relaxed;

use super::levels::Cumulative;
use crate::Result;
use crate::line::approx::STABLE_FORM;
use crate::line::rate::Run;
use crate::support::compat::next_up;
use crate::support::special::{is_round, ulp};

/// The parts into which a round of the search cuts its bracket.
const SECTIONS: usize = 64;

/// Towards a pole, the last so many doubles add more than this share to the level.
const POLE: (f64, f64) = (1024.0, 1e-6);

/// A level above this is as good as infinite.
const HUGE: f64 = 1e200;

impl Cumulative<'_> {
    /// Warns if the first of these windows that turns infinite does so by overflow. Each is a
    /// run with its far end. Only one is searched in a call.
    pub(super) fn check_overflow<'r>(
        &self,
        windows: impl Iterator<Item = (&'r Run, f64)>,
    ) -> Result<()> {
        let confine = |x: f64| x.clamp(self.grid.from, self.grid.to);
        let windows = windows.map(|(run, end)| (run.who, confine(run.origin), confine(end)));
        let windows: Vec<_> = windows.filter(|(_, from, to)| (to - from).is_finite()).collect();
        if self.overflow_checked.load(Relaxed) {
            return Ok(());
        }
        let levels = self.levels(windows.iter().map(|&(who, _, to)| (who, to)))?;
        let Some(i) = levels.iter().position(|&level| level == f64::INFINITY) else {
            return Ok(());
        };
        self.overflow_checked.store(true, Relaxed);
        let (who, origin, end) = windows[i];
        let start = if self.grid.from.is_finite() { self.grid.from } else { origin.min(0.0) };
        let (last, first) = self.turns_infinite(who, start, end)?;
        let before = self.levels([(who, last - POLE.0 * ulp(last)), (who, last)].into_iter())?;
        let is_meant =
            is_round(first) || before[1] > HUGE || before[1] - before[0] > POLE.1 * before[1].abs();
        if is_meant {
            return Ok(());
        }
        self.source.callback.warn(&format!(
            "`{}` jumps to Inf at {}, so an event is certain there. If that is overflow, \
             {STABLE_FORM}",
            self.source.name,
            self.source.place(first, who)
        ))
    }

    /// The two doubles between `low` and `high` at which the level turns infinite.
    fn turns_infinite(&self, who: usize, mut low: f64, mut high: f64) -> Result<(f64, f64)> {
        while next_up(low) < high {
            let step = (high - low) / SECTIONS as f64;
            let mut x: Vec<_> = (1..SECTIONS).map(|j| low + j as f64 * step).collect();
            x.retain(|&x| low < x && x < high);
            if x.is_empty() {
                break;
            }
            let levels = self.levels(x.iter().map(|&x| (who, x)))?;
            let finite = levels.iter().take_while(|&&level| level < f64::INFINITY).count();
            low = x[..finite].last().copied().unwrap_or(low);
            high = x.get(finite).copied().unwrap_or(high);
        }
        Ok((low, high))
    }
}
