//! The superposition of processes.

use super::mixture::Mixture;
use super::superposition::Superposition;
use crate::Result;
use crate::line::batch::Batch;
use crate::line::rate::{
    Direction, EventSampler, LEAST_MASS, LocationSampler, Need, Rate, Run, Span, split,
};
use crate::line::root_finding;
use crate::support::special::log_add;

/// The sum of two or more rates.
pub struct Sum<'a>(pub Vec<Box<dyn Rate + 'a>>);

impl Sum<'_> {
    /// Asks every term the same, and joins the answers.
    fn join(
        &self,
        values: &mut [f64],
        ask: impl Fn(&dyn Rate, &mut [f64]) -> Result<()>,
        join: impl Fn(f64, f64) -> f64,
    ) -> Result<()> {
        let question = values.to_vec();
        let mut answer = question.clone();
        ask(&*self.0[0], values)?;
        for term in &self.0[1..] {
            answer.copy_from_slice(&question);
            ask(&**term, &mut answer)?;
            values
                .iter_mut()
                .zip(&answer)
                .for_each(|(value, &answer)| *value = join(*value, answer));
        }
        Ok(())
    }

    /// The windows that the spans cover, as runs of one with their upper ends.
    fn windows(&self, runs: &[Run], spans: &[Span]) -> Result<(Vec<Run>, Vec<f64>)> {
        let mut unknown = Batch::default();
        let mut ends = Vec::with_capacity(2 * runs.len());
        for (run, span) in runs.iter().zip(spans) {
            if span.low > 0.0 {
                unknown.push(ends.len(), run.who, run.origin, span.low);
            }
            if span.end.is_none() {
                unknown.push(ends.len() + 1, run.who, run.origin, span.high);
            }
            ends.extend([run.origin, span.end.unwrap_or(f64::NAN)]);
        }
        unknown.answer(&mut ends, |runs, mass| self.invert(runs, Direction::Forward, mass))?;
        let window =
            |(run, ends): (&Run, &[f64])| (Run { who: run.who, origin: ends[0], len: 1 }, ends[1]);
        Ok(runs.iter().zip(ends.chunks_exact(2)).map(window).unzip())
    }

    /// Lays the terms' masses end to end, and lets each term place the events
    /// that fall on its own. That needs no root finding.
    fn place_by_term(&self, runs: &[Run], spans: &[Span], mass: &mut [f64]) -> Result<()> {
        let (windows, ends) = self.windows(runs, spans)?;
        let mut parts = vec![ends; self.0.len()];
        for (term, part) in self.0.iter().zip(&mut parts) {
            term.mass(&windows, Direction::Forward, part)?;
        }
        let mut batches: Vec<_> = self.0.iter().map(|_| Batch::default()).collect();
        let mut slots = 0..;
        for (i, (_, mass)) in split(runs, mass).enumerate() {
            let total: f64 = parts.iter().map(|part| part[i]).sum();
            let last = parts.iter().rposition(|part| part[i] > 0.0).unwrap_or(0);
            let (mut term, mut before) = (0, 0.0);
            batches.iter_mut().for_each(Batch::close);
            for (mass, slot) in mass.iter().zip(&mut slots) {
                let goal = (mass - spans[i].low) / (spans[i].high - spans[i].low) * total;
                while term < last && goal > before + parts[term][i] {
                    (before, term) = (before + parts[term][i], term + 1);
                }
                let own = (goal - before).min(parts[term][i]).max(LEAST_MASS);
                batches[term].push(slot, windows[i].who, windows[i].origin, own);
            }
        }
        for (term, batch) in self.0.iter().zip(&mut batches) {
            batch.answer(mass, |runs, mass| term.invert(runs, Direction::Forward, mass))?;
        }
        // The stable sort merges the terms' sorted runs.
        split(runs, mass).for_each(|(_, x)| x.sort_by(f64::total_cmp));
        Ok(())
    }
}

impl Rate for Sum<'_> {
    fn rate(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        self.join(x, |term, x| term.rate(runs, x), |a, b| a + b)
    }

    fn mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        self.join(x, |term, x| term.mass(runs, direction, x), |a, b| a + b)
    }

    fn mass_for_first(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        self.join(x, |term, x| term.mass_for_first(runs, x), |a, b| a + b)
    }

    fn invert(&self, runs: &[Run], direction: Direction, mass: &mut [f64]) -> Result<()> {
        // The sum reaches a goal no later than any term does alone.
        let never = direction.sign() * f64::INFINITY;
        let mut guess = mass.to_vec();
        let nearer = direction.pick::<fn(f64, f64) -> f64>(f64::min, f64::max);
        self.join(&mut guess, |term, mass| term.invert(runs, direction, mass), nearer)?;
        // Where no term does, all together still may.
        let (mut doubtful, mut slots) = (Batch::default(), 0..);
        for (run, guess) in split(runs, &mut guess) {
            for (_, slot) in guess.iter().zip(&mut slots).filter(|(x, _)| **x == never) {
                doubtful.push(slot, run.who, run.origin, never);
            }
        }
        let mut total = vec![0.0; mass.len()];
        doubtful.answer(&mut total, |runs, x| self.mass(runs, direction, x))?;
        for ((guess, total), goal) in guess.iter_mut().zip(total).zip(&*mass) {
            if *guess == never && total >= *goal {
                *guess = f64::NAN;
            }
        }
        root_finding::invert(
            runs,
            direction,
            mass,
            never,
            |slot| guess[slot],
            |runs, x| self.mass(runs, direction, x),
        )
    }

    fn place_sorted(&self, runs: &[Run], spans: &[Span], mass: &mut [f64]) -> Result<()> {
        if !self.has_atoms() {
            return self.place_by_term(runs, spans, mass);
        }
        // A span that is not a whole window may begin or end within an atom's mass.
        let (mut runs, mut mass) = (runs, mass);
        let whole = |span: &Span| span.low == 0.0 && span.end.is_some();
        for spans in spans.chunk_by(|a, b| whole(a) == whole(b)) {
            let (own, values);
            (own, runs) = runs.split_at(spans.len());
            (values, mass) = mass.split_at_mut(own.iter().map(|run| run.len).sum());
            match whole(&spans[0]) {
                true => self.place_by_term(own, spans, values)?,
                false => self.invert(own, Direction::Forward, values)?,
            }
        }
        Ok(())
    }

    fn log_rate(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        self.join(x, |term, x| term.log_rate(runs, x), log_add)
    }

    fn log_mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        self.join(x, |term, x| term.log_mass(runs, direction, x), log_add)
    }

    fn terms(&self) -> &[Box<dyn Rate + '_>] {
        &self.0
    }

    fn has_atoms(&self) -> bool {
        self.0.iter().any(|term| term.has_atoms())
    }

    fn calls_back(&self, need: Need) -> bool {
        self.0.iter().any(|term| term.calls_back(need))
    }

    fn event_sampler(&self) -> Option<Box<dyn EventSampler + '_>> {
        Some(Box::new(Superposition::new(&self.0)?))
    }

    fn location_sampler(
        &self,
        who: usize,
        from: f64,
        to: f64,
        draws: usize,
    ) -> Result<Option<Box<dyn LocationSampler + '_>>> {
        Ok(Some(Box::new(Mixture::new(&self.0, who, from, to, draws)?)))
    }
}
