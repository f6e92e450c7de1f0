//! A function that is fitted only where questions lead: on an endless range, or under a bound.
//!
//! A cell has a table or, if that would take too much, two halves. Either way
//! that depends on the cell alone, so no answer depends on earlier questions.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::outlook::Outlook;
use super::walker::{Question, Walker};
use super::{Failure, Fit, Fitted, Grid, Problem, SHAPE, Stretch};
use crate::Result;
use crate::rate::{Direction, Need, Rate, Run};
use crate::special::ulp;
use crate::table::{Table, Tree};

/// How many walkers go side by side, sharing the calls of the function.
const ABREAST: usize = 256;

/// When this many cells are held in a call, all are dropped.
const MOST_HELD: usize = 1024;

/// Where cells are kept from one call to the next. It may forget any of them.
pub trait Shelf: Sync {
    /// What was put under the ends of a cell.
    fn get(&self, from: f64, to: f64) -> Result<Option<Vec<f64>>>;

    /// Keeps `numbers` under the ends of a cell.
    fn put(&self, from: f64, to: f64, numbers: &[f64]) -> Result<()>;
}

/// A cell as plain numbers: its evaluations and, if it has a table, the number
/// of pieces, their edges, shapes and sums.
pub(super) struct Cell(Vec<f64>);

impl Cell {
    fn new(evaluations: usize, fit: Option<&Fit>) -> Self {
        let mut numbers = vec![evaluations as f64];
        if let Some(fit) = fit {
            numbers.push((fit.edges.len() - 1) as f64);
            numbers
                .extend(fit.edges.iter().chain(&fit.shapes).chain(&Tree::nodes_of(fit.pieces())));
        }
        Self(numbers)
    }

    pub(super) fn evaluations(&self) -> f64 {
        self.0.first().copied().unwrap_or_default()
    }

    pub(super) fn table(&self) -> Option<Table<Fitted<'_>, Tree<'_>>> {
        let ([_, count], rest) = self.0.split_first_chunk()?;
        let (edges, rest) = rest.split_at_checked(*count as usize + 1)?;
        let (shapes, sums) = rest.split_at_checked(*count as usize * SHAPE)?;
        Some(Table {
            pieces: Fitted { edges, shapes, inverses: &[] },
            sums: Tree::new(sums, *count as usize)?,
        })
    }
}

/// The outlooks on the backward and the forward side, where they are endless.
pub(super) type Outlooks = [Option<Outlook>; 2];

/// A cell that a walker needs, and the length of the outermost cell that holds it.
pub(super) type Wanted = (Stretch, f64);

/// The mass of a function, fitted on demand. It has no rate of its own.
pub struct Lazy<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) grid: Grid,
    /// The evaluations after which one question's search is given up.
    pub(super) patience: f64,
    shelf: Option<&'a dyn Shelf>,
    held: Mutex<HashMap<[u64; 3], Arc<Cell>>>,
}

impl<'a> Lazy<'a> {
    /// A `shelf` is for a function without individuals.
    pub fn new(
        problem: Problem<'a>,
        grid: Grid,
        patience: f64,
        shelf: Option<&'a dyn Shelf>,
    ) -> Self {
        Self { problem, grid, patience, shelf, held: Mutex::default() }
    }

    fn outlooks(&self, who: &[usize]) -> Result<Vec<Outlooks>> {
        let (source, grid) = (&self.problem.source, &self.grid);
        let mut all = vec![[None, None]; who.len()];
        for side in [Direction::Backward, Direction::Forward]
            .into_iter()
            .filter(|&side| grid.is_endless(side))
        {
            let (from, to) = (grid.anchor(), side.sign() * f64::INFINITY);
            let kept = self.shelf.map(|shelf| shelf.get(from, to)).transpose()?.flatten();
            let outlooks = match kept.as_deref().and_then(Outlook::unpack) {
                Some(outlook) => vec![outlook],
                None => Outlook::survey(source, grid, side, who, self.problem.effort.scan / 16)?,
            };
            if let (Some(shelf), None) = (self.shelf, kept) {
                shelf.put(from, to, &outlooks[0].pack())?;
            }
            all.iter_mut()
                .zip(outlooks)
                .for_each(|(own, outlook)| own[side.pick(1, 0)] = Some(outlook));
        }
        Ok(all)
    }

    /// The error in a cell that does not matter, if the total mass is finite.
    pub(super) fn negligible(&self, outlooks: &Outlooks) -> f64 {
        let total: f64 = outlooks.iter().flatten().map(|outlook| outlook.rest(0)).sum();
        if total.is_finite() { self.problem.tol * total / 1024.0 } else { 0.0 }
    }

    /// Whether a cell that has no table may be halved.
    fn may_halve(&self, (stretch, outermost): &Wanted, failure: &Failure) -> bool {
        let least = match failure {
            Failure::Crowded(_) => self.grid.unit() / 1024.0,
            // Questions that stop short of the fault can still be answered.
            Failure::Faulty(_) => outermost / 4096.0,
        };
        !self.grid.is_finite() && stretch.to - stretch.from > least.max(1e6 * ulp(stretch.to))
    }

    fn cells(&self, wanted: &[Wanted]) -> Result<Vec<Arc<Cell>>> {
        let key =
            |stretch: &Stretch| [stretch.who as u64, stretch.from.to_bits(), stretch.to.to_bits()];
        // Taken out, as the function must not be called under a lock.
        let mut held =
            std::mem::take(&mut *self.held.lock().unwrap_or_else(PoisonError::into_inner));
        if held.len() >= MOST_HELD {
            held.clear();
        }
        let mut missing: Vec<Wanted> = Vec::new();
        for wanted in wanted {
            let (stretch, own) = (&wanted.0, key(&wanted.0));
            if !held.contains_key(&own) && !missing.iter().any(|(other, _)| key(other) == own) {
                match self
                    .shelf
                    .map(|shelf| shelf.get(stretch.from, stretch.to))
                    .transpose()?
                    .flatten()
                {
                    Some(numbers) => drop(held.insert(own, Arc::new(Cell(numbers)))),
                    None => missing.push(*wanted),
                }
            }
        }
        let stretches: Vec<_> = missing.iter().map(|(stretch, _)| *stretch).collect();
        for (wanted, (fit, evaluations)) in
            missing.iter().zip(self.problem.fit(&stretches, self.grid.is_finite())?)
        {
            let cell = match fit {
                Err(failure) if !self.may_halve(wanted, &failure) => return Err(failure.into()),
                fit => Cell::new(evaluations, fit.as_ref().ok()),
            };
            self.shelf.map(|shelf| shelf.put(wanted.0.from, wanted.0.to, &cell.0)).transpose()?;
            held.insert(key(&wanted.0), Arc::new(cell));
        }
        let cells = wanted.iter().map(|(stretch, _)| Arc::clone(&held[&key(stretch)])).collect();
        *self.held.lock().unwrap_or_else(PoisonError::into_inner) = held;
        Ok(cells)
    }

    fn answer(
        &self,
        runs: &[Run],
        question: Question,
        direction: Direction,
        mut values: &mut [f64],
    ) -> Result<()> {
        let row = |run: &Run| self.problem.source.row(run.who);
        // Each value is answered by itself, so runs that start alike may walk together.
        let together = runs.chunk_by(|a, b| row(a) == row(b) && a.origin == b.origin);
        let merged: Vec<_> = together
            .map(|runs| Run {
                who: row(&runs[0]),
                len: runs.iter().map(|run| run.len).sum(),
                ..runs[0]
            })
            .collect();
        for runs in merged.chunks(ABREAST) {
            let mut who: Vec<_> = runs.iter().map(|run| run.who).collect();
            who.sort_unstable();
            who.dedup();
            let outlooks = self.outlooks(&who)?;
            let mut walkers = Vec::new();
            for run in runs {
                let own = values.split_off_mut(..run.len).unwrap_or_default();
                let outlooks = &outlooks[who.partition_point(|&who| who < run.who)];
                walkers.push(Walker::new(self, outlooks, *run, question, direction, own)?);
            }
            while let Some(first) = walkers.first() {
                // On a long way one goes ahead, so that a search without end fails once, not for all.
                let going = if first.has_spent(1.0 / ABREAST as f64) { 1 } else { walkers.len() };
                let waiting = walkers.split_off(going);
                let mut wanted = Vec::new();
                for mut walker in std::mem::take(&mut walkers) {
                    if let Some(next) = walker.next() {
                        wanted.push(next);
                        walkers.push(walker);
                    }
                }
                for ((walker, wanted), cell) in
                    walkers.iter_mut().zip(&wanted).zip(self.cells(&wanted)?)
                {
                    walker.visit(&wanted.0, &cell)?;
                }
                walkers.extend(waiting);
            }
        }
        Ok(())
    }

    /// One table for the whole endless range and its evaluations, if the mass
    /// ends within the horizon and no cell has to be halved.
    pub fn whole(&self) -> Result<Option<(Fit, usize)>> {
        let outlooks = self.outlooks(&[0])?.remove(0);
        let negligible = self.negligible(&outlooks);
        if !outlooks.iter().flatten().all(|outlook| outlook.tail <= negligible) {
            return Ok(None);
        }
        let [back, forth] =
            outlooks.each_ref().map(|outlook| outlook.as_ref().map_or(0, Outlook::reach));
        let stretch =
            |k| Stretch { who: 0, from: self.grid.edge(k), to: self.grid.edge(k + 1), negligible };
        let (mut whole, mut total) =
            (Fit::default(), (back + forth) as usize * self.problem.effort.scan / 16);
        for (fit, evaluations) in
            self.problem.fit(&(-back..forth).map(stretch).collect::<Vec<_>>(), false)?
        {
            let Ok(fit) = fit else { return Ok(None) };
            whole.append(&fit);
            total += evaluations;
        }
        whole.error += outlooks.iter().flatten().map(|outlook| outlook.tail).sum::<f64>();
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
