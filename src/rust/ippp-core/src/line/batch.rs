//! Questions from anywhere in a vector, gathered into runs.

use super::rate::Run;
use crate::Result;

/// Adds one value to the last run, or starts a new one.
#[inline]
pub(super) fn extend(runs: &mut Vec<Run>, who: usize, origin: f64) {
    match runs.last_mut() {
        Some(run) if run.who == who && run.origin == origin => run.len += 1,
        _ => runs.push(Run { who, origin, len: 1 }),
    }
}

/// Questions picked from anywhere in a vector, to be put to a rate together.
#[derive(Default)]
pub struct Batch {
    runs: Vec<Run>,
    slots: Vec<usize>,
    values: Vec<f64>,
    closed: bool,
}

impl Batch {
    /// Adds a question whose answer belongs at `slot`.
    #[inline]
    pub fn push(&mut self, slot: usize, who: usize, origin: f64, value: f64) {
        if std::mem::take(&mut self.closed) {
            self.runs.push(Run { who, origin, len: 0 });
        }
        extend(&mut self.runs, who, origin);
        self.slots.push(slot);
        self.values.push(value);
    }

    /// Ends the current run, so that what follows has no bearing on its answers.
    pub fn close(&mut self) {
        self.closed = true;
    }

    /// Puts the questions through `ask`, and writes each answer to its slot.
    pub fn answer(
        &mut self,
        out: &mut [f64],
        ask: impl FnOnce(&[Run], &mut [f64]) -> Result<()>,
    ) -> Result<()> {
        if !self.values.is_empty() {
            ask(&self.runs, &mut self.values)?;
        }
        self.runs.clear();
        self.slots.drain(..).zip(self.values.drain(..)).for_each(|(slot, value)| out[slot] = value);
        Ok(())
    }
}
