//! The checks of a cumulative function, with what its formula adds to those at points.

use super::checks::COARSE;
use super::levels::Cumulative;
use crate::formula::{Evaluator, Formula};
use crate::support::special::ulp;
use crate::support::threads::{BLOCK, Host};
use crate::{Result, Shown, bail};

/// The most switches that are tested for a jump: of a single function, and of each individual.
const MOST_SWITCHES: (usize, usize) = (1 << 16, 64);

impl Cumulative<'_> {
    /// Fails if the function is found to fall, or its inverse to be wrong. Gives whether it jumps.
    pub fn check(&self, host: &dyn Host) -> Result<bool> {
        let rows = self.source.rows.unwrap_or(1);
        let Some(formula) = self.formula else { return self.check_at_points(rows) };
        let [from, .., to] = self.grid_points(1)[..] else { return Ok(false) };
        let (slope, mut all) = (formula.derivative(), Evaluator::for_all(formula));
        let is_proven = slope.is_some()
            && !all.enclose(&[from], &[to]).missing
            && ulp(all.enclose(&[from], &[from]).magnitude()) <= COARSE.0;
        let seen_to_jump = self.check_at_points(if is_proven { 1 } else { rows })?;
        if let Some(slope) = slope {
            self.check_slope(host, &slope, (from, to))?;
        }
        Ok(formula.can_jump() && (self.switches_jump(host, formula, (from, to))? || seen_to_jump))
    }

    fn check_slope(&self, host: &dyn Host, slope: &Formula, range: (f64, f64)) -> Result<()> {
        let rows = self.source.rows.unwrap_or(1);
        let Some((who, x)) = slope.find_negative(host, rows, range)? else { return Ok(()) };
        let value = Evaluator::new(slope, who).value(&[x]);
        if value < 0.0 {
            let (name, place) = (self.source.name, self.source.place(x, who));
            bail!("`{name}` must not decrease, but has the slope {} at {place}.", Shown(value));
        }
        Ok(())
    }

    fn switches_jump(&self, host: &dyn Host, formula: &Formula, range: (f64, f64)) -> Result<bool> {
        let (rows, most) = match self.source.rows.filter(|_| formula.has_individuals()) {
            Some(rows) => (rows, MOST_SWITCHES.1),
            None => (1, MOST_SWITCHES.0),
        };
        let (mut evaluator, mut jumps) = (Evaluator::new(formula, 0), false);
        for start in (0..rows).step_by(BLOCK) {
            let mut places = Vec::new();
            for who in start..rows.min(start + BLOCK) {
                evaluator.turn_to(who);
                let own = evaluator.switch_places(range.0, range.1, most);
                places.extend(own.into_iter().map(|x| (who, x)));
            }
            jumps |= self.jumps_at(places.into_iter())?;
            host.poll()?;
        }
        Ok(jumps)
    }
}
