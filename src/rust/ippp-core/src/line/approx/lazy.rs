//! A function that is approximated only where questions lead: on an endless range, under
//! a bound, or where its formula breaks down far out.
//!
//! A cell has a table or, if that would take too much, two halves. Either way
//! that depends on the cell alone, so no answer depends on earlier questions.

use super::approximation::Approximation;
use super::cells::{Cache, Cells};
use super::doubt::Doubt;
use super::falloff::Falloff;
use super::grid::Grid;
use super::interpolant;
use super::problem::{Problem, Segment};
use super::rounds::OnFailure;
use super::tabulation::Report;
use super::tail::Tail;
use super::traversal::{Question, RECURRING, Traversal};
use crate::Result;
use crate::line::rate::{Direction, Need, Rate, Run, split};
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
                    if let Some(next) = traversal.next()? {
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

    /// Answers for masses, and warns if all that were asked for the whole range have none.
    fn masses(
        &self,
        runs: &[Run],
        question: Question,
        direction: Direction,
        x: &mut [f64],
    ) -> Result<()> {
        let Grid { from, to, .. } = self.0.grid;
        let is_whole =
            |(run, x): (&Run, &mut [f64])| run.origin <= from && x.iter().any(|&x| x >= to);
        let whole = split(runs, x).any(is_whole);
        self.answer(runs, question, direction, x)?;
        self.0.warn((whole && x.iter().all(|&mass| mass == 0.0)).then_some(Doubt::Nothing))
    }

    /// The piece of a tail beyond its cells, if that has any mass.
    fn tail_piece(&self, tail: Option<&Tail>, side: Direction) -> Option<Approximation> {
        let tail = tail.filter(|tail| tail.remainder > 0.0)?;
        let (centre, edge) =
            (self.0.grid.anchor(), self.0.grid.edge(side.pick(1, -1) * tail.reach()));
        let law = Falloff {
            centre,
            side: side.sign(),
            reference: (edge - centre).abs(),
            density: tail.remainder * tail.decay,
            exponent: -tail.decay,
        };
        Some(Approximation {
            edges: side.pick([edge, f64::INFINITY], [f64::NEG_INFINITY, edge]).to_vec(),
            shapes: interpolant::falloff(&law, tail.remainder).to_vec(),
            // The exponent is known to rounding.
            error: tail.remainder * f64::EPSILON / tail.decay,
            ..Approximation::default()
        })
    }

    /// One table for the whole endless range, if the mass is finite, no cell has
    /// to be halved, and no doubt arises that only some questions would meet.
    pub fn whole(&self) -> Result<Option<(Approximation, Report)>> {
        let tails = self.0.tails(&[0])?.remove(0);
        let negligible = self.0.negligible(&tails);
        if !tails.iter().flatten().all(|tail| tail.remainder.is_finite() && tail.overflow.is_nan())
        {
            return Ok(None);
        }
        let [back, forth] = tails.each_ref().map(|tail| tail.as_ref().map_or(0, Tail::reach));
        let edge = |k| self.0.grid.edge(k);
        let segment = |k| Segment { negligible, ..Segment::new(0, edge(k), edge(k + 1)) };
        let (problem, segments) =
            (&self.0.problem, (-back..forth).map(segment).collect::<Vec<_>>());
        let mut whole = self.tail_piece(tails[0].as_ref(), Direction::Backward).unwrap_or_default();
        let (mut total, mut doubt) = (segments.len() * problem.effort.scan / 16, None);
        for (table, evaluations) in problem.outcomes(&segments, OnFailure::Continue)? {
            let Ok(table) = table else { return Ok(None) };
            if table.evidence.narrow >= RECURRING || table.evidence.noise > problem.tol {
                return Ok(None);
            }
            doubt = doubt.or(table.evidence.doubt(0, 0.0, problem.tol));
            whole.append(&table);
            total += evaluations;
        }
        self.tail_piece(tails[1].as_ref(), Direction::Forward).inspect(|tail| whole.append(tail));
        let report = problem.report(total, doubt.or(whole.is_zero().then_some(Doubt::Nothing)))?;
        Ok(Some((whole, report)))
    }
}

impl Rate for Lazy<'_> {
    fn rate(&self, _runs: &[Run], x: &mut [f64]) -> Result<()> {
        x.fill(0.0);
        Ok(())
    }

    fn mass(&self, runs: &[Run], direction: Direction, x: &mut [f64]) -> Result<()> {
        self.masses(runs, Question::Mass, direction, x)
    }

    fn mass_for_first(&self, runs: &[Run], x: &mut [f64]) -> Result<()> {
        self.masses(runs, Question::MassForFirst, Direction::Forward, x)
    }

    fn invert(&self, runs: &[Run], direction: Direction, mass: &mut [f64]) -> Result<()> {
        self.answer(runs, Question::Position, direction, mass)
    }

    fn calls_back(&self, _need: Need) -> bool {
        // The cache lives in the host, even if the function does not.
        self.0.problem.source.callback.in_host() || self.0.cache.is_some()
    }
}
