//! The tables of a whole finite range, made at once for every individual.

use super::approximation::Approximation;
use super::doubt::{CohortEvidence, Doubt};
use super::failure::{Failure, Fault};
use super::problem::{Problem, Segment};
use super::rounds::OnFailure;
use crate::Result;
use crate::support::threads::Host;

/// How many individuals are approximated side by side.
const GROUP: usize = 256;

/// Noise that sets in below this many times the tolerance has grown out of rounding.
const GRADUAL: f64 = 1e3;

/// What is known about finished tables, beside their pieces.
#[derive(Clone, Copy, Debug, Default)]
pub struct Report {
    /// The evaluations that they took.
    pub evaluations: usize,
    /// Whether the user was warned of a doubt that their estimated error leaves out.
    pub doubtful: bool,
}

impl Problem<'_> {
    /// Hands each individual's table of `(from, to]` to `take`, in order, and warns of any doubt.
    ///
    /// Gives no report if a table is wanting for a fault that only some questions reach.
    /// Then the function is to be approximated on demand.
    pub fn tabulate(
        &self,
        (from, to): (f64, f64),
        mut take: impl FnMut(Approximation) -> Result<()>,
    ) -> Result<Option<Report>> {
        let rows = self.source.rows.unwrap_or(1);
        let (mut evaluations, mut doubt, mut all_zero) = (0, None, true);
        let (mut cohort, early) = (CohortEvidence::default(), from + (to - from) / 16.0);
        for start in (0..rows).step_by(GROUP) {
            let segment = |who| Segment::new(who, from, to);
            let segments: Vec<_> = (start..rows.min(start + GROUP)).map(segment).collect();
            for (who, (table, spent)) in (start..).zip(self.outcomes(&segments, OnFailure::Stop)?) {
                let table = match table {
                    Ok(table) => table,
                    // Every question would reach noise that begins so early.
                    Err(failure @ Failure { fault: Fault::Noise(_), at }) if at < early => {
                        return Err(self.explain(failure, who));
                    }
                    Err(_) => return Ok(None),
                };
                self.check_noise(&table, who)?;
                let own = table.evidence.doubt(who, 1.0 / table.mass().min(1.0), self.tol);
                doubt = doubt.or(cohort.add(who, &table.evidence)).or(own);
                (evaluations, all_zero) = (evaluations + spent, all_zero && table.is_zero());
                take(table)?;
            }
        }
        self.report(evaluations, doubt.or(all_zero.then_some(Doubt::Nothing))).map(Some)
    }

    /// [`Problem::tabulate`] for a function without individuals.
    pub fn tabulate_one(&self, range: (f64, f64)) -> Result<Option<(Approximation, Report)>> {
        let mut only = None;
        let report = self.tabulate(range, |table| {
            only = Some(table);
            Ok(())
        })?;
        Ok(only.zip(report))
    }

    /// Fails if the formula is found to be no rate on `range` for one of `rows` individuals.
    /// A table is made only for the first, and for one whose enclosures show a fault.
    pub fn check_individuals(&self, host: &dyn Host, range: (f64, f64), rows: usize) -> Result<()> {
        let fault = self.formula.map(|formula| formula.find_negative(host, rows, range));
        let suspects = [0].into_iter().chain(fault.transpose()?.flatten().map(|(who, _)| who));
        let segments: Vec<_> = suspects.map(|who| Segment::new(who, range.0, range.1)).collect();
        self.outcomes(&segments, OnFailure::Stop).map(drop)
    }

    /// Fails if noise keeps a table from the tolerance, unless it has grown out of rounding.
    fn check_noise(&self, table: &Approximation, who: usize) -> Result<()> {
        match table.noise.shares {
            Some((least, most))
                if least > GRADUAL * self.tol && table.noise.error > self.tol * table.mass() =>
            {
                Err(self.explain(Fault::Noise(most).at(table.evidence.noise_at), who))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn report(&self, evaluations: usize, doubt: Option<Doubt>) -> Result<Report> {
        let doubt = doubt.filter(|&doubt| self.is_in_doubt(doubt));
        doubt.map(|doubt| self.warn(doubt)).transpose()?;
        // The estimated error takes in the noise.
        let doubtful = doubt.is_some_and(|doubt| !matches!(doubt, Doubt::Noise(..)));
        Ok(Report { evaluations, doubtful })
    }
}
