//! A function that is approximated only where questions lead: on an endless range, or under a bound.
//!
//! A cell has a table or, if that would take too much, two halves. Either way
//! that depends on the cell alone, so no answer depends on earlier questions.

use super::approximation::Approximation;
use super::cells::{Cache, Cells};
use super::grid::Grid;
use super::problem::{Problem, Segment};
use super::rounds::OnFailure;
use super::tail::Tail;
use super::traversal::{Question, Traversal};
use crate::Result;
use crate::line::rate::{Direction, Need, Rate, Run};
use crate::support::compat::take_front_mut;

/// How many traversals go side by side, sharing the calls of the function.
const AT_ONCE: usize = 256;

/// The mass of a function, approximated on demand. It has no rate of its own.
pub struct Lazy<'a>(Cells<'a>);

impl<'a> Lazy<'a> {
    /// One question's search is given up after `most_evaluations`. A `cache` is for a function without individuals.
    pub fn new(
        problem: Problem<'a>,
        grid: Grid,
        most_evaluations: f64,
        cache: Option<&'a dyn Cache>,
    ) -> Self {
        Self(Cells::new(problem, grid, most_evaluations, cache))
    }

    fn answer(
        &self,
        runs: &[Run],
        question: Question,
        direction: Direction,
        mut values: &mut [f64],
    ) -> Result<()> {
        let row = |run: &Run| self.0.problem.source.row(run.who);
        // Each value is answered by itself, so runs that start alike may walk together.
        let together = runs.chunk_by(|a, b| row(a) == row(b) && a.origin == b.origin);
        let merged: Vec<_> = together
            .map(|runs| Run {
                who: row(&runs[0]),
                len: runs.iter().map(|run| run.len).sum(),
                ..runs[0]
            })
            .collect();
        for runs in merged.chunks(AT_ONCE) {
            let mut who: Vec<_> = runs.iter().map(|run| run.who).collect();
            who.sort_unstable();
            who.dedup();
            let tails = self.0.tails(&who)?;
            let mut traversals = Vec::new();
            for run in runs {
                let own = take_front_mut(&mut values, run.len).unwrap_or_default();
                let tails = &tails[who.partition_point(|&who| who < run.who)];
                traversals.push(Traversal::new(&self.0, tails, *run, question, direction, own)?);
            }
            while let Some(first) = traversals.first() {
                // On a long way one goes ahead, so that a search without end fails once, not for all.
                let going =
                    if first.has_spent(1.0 / AT_ONCE as f64) { 1 } else { traversals.len() };
                let waiting = traversals.split_off(going);
                let mut wanted = Vec::new();
                for mut traversal in std::mem::take(&mut traversals) {
                    if let Some(next) = traversal.next() {
                        wanted.push(next);
                        traversals.push(traversal);
                    }
                }
                for ((traversal, wanted), cell) in
                    traversals.iter_mut().zip(&wanted).zip(self.0.get(&wanted)?)
                {
                    traversal.visit(&wanted.0, &cell)?;
                }
                traversals.extend(waiting);
            }
        }
        Ok(())
    }

    /// One table for the whole endless range and its evaluations, if the mass
    /// ends within the horizon and no cell has to be halved.
    pub fn whole(&self) -> Result<Option<(Approximation, usize)>> {
        let tails = self.0.tails(&[0])?.remove(0);
        let negligible = self.0.negligible(&tails);
        if !tails.iter().flatten().all(|tail| tail.remainder <= negligible) {
            return Ok(None);
        }
        let [back, forth] = tails.each_ref().map(|tail| tail.as_ref().map_or(0, Tail::reach));
        let segment = |k| Segment {
            who: 0,
            from: self.0.grid.edge(k),
            to: self.0.grid.edge(k + 1),
            negligible,
        };
        let (mut whole, mut total) =
            (Approximation::default(), (back + forth) as usize * self.0.problem.effort.scan / 16);
        for (approximation, evaluations) in self
            .0
            .problem
            .outcomes(&(-back..forth).map(segment).collect::<Vec<_>>(), OnFailure::Continue)?
        {
            let Ok(approximation) = approximation else { return Ok(None) };
            whole.append(&approximation);
            total += evaluations;
        }
        whole.error += tails.iter().flatten().map(|tail| tail.remainder).sum::<f64>();
        Ok(Some((whole, total)))
    }
}

impl Rate for Lazy<'_> {
    fn rate(&self, _runs: &[Run], x: &mut [f64]) -> Result<()> {
        x.fill(0.0);
        Ok(())
    }

    fn mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        self.answer(runs, Question::Mass, direction, x)
    }

    fn invert(&self, runs: &[Run], direction: Direction, mass: &mut [f64]) -> Result<()> {
        self.answer(runs, Question::Position, direction, mass)
    }

    fn calls_back(&self, _need: Need) -> bool {
        true
    }
}
