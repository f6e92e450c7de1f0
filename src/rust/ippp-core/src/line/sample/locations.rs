//! Independent locations in one window.

use crate::Result;
use crate::line::rate::Need;
use crate::line::{Process, Window};
use crate::random::stream::Key;
use crate::support::compat::next_up;
use crate::support::simd::vectorised;
use crate::support::threads::{BLOCK, Host};

/// Moves positions that rounding has left outside `(from, to]` back in.
#[inline]
pub fn confine(from: f64, to: f64, x: &mut [f64]) {
    let least = next_up(from).min(to);
    vectorised(
        #[inline(always)]
        || {
            for x in x {
                let raised = if *x > least { *x } else { least };
                *x = if raised < to { raised } else { to };
            }
        },
    );
}

impl Process<'_> {
    /// Fills `out` with independent locations in `window`.
    pub fn locations(
        &self,
        host: &dyn Host,
        key: Key,
        window: Window,
        out: &mut [f64],
    ) -> Result<()> {
        let location_sampler = window.location_sampler(self.rate, out.len())?;
        self.fill(host, Need::Mass, out, |start, out| {
            location_sampler.fill(&mut key.stream((start / BLOCK) as u64, 0), out)?;
            confine(window.from, window.to, out);
            Ok(())
        })
    }
}
