//! The cells of a range, each approximated when it is first needed, and then cached.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::approximation::Approximation;
use super::grid::Grid;
use super::interpolant::{Interpolant, SHAPE};
use super::problem::{Failure, Problem, Segment};
use super::rounds::OnFailure;
use super::tail::Tail;
use crate::Result;
use crate::line::rate::Direction;
use crate::line::table::{Table, Tree};
use crate::support::special::ulp;

/// When this many cells are held in a call, all are dropped.
const MOST_HELD: usize = 1024;

/// Where cells are kept from one call to the next. It may forget any of them.
pub trait Cache: Sync {
    /// What was put under the ends of a cell.
    fn get(&self, from: f64, to: f64) -> Result<Option<Vec<f64>>>;

    /// Keeps `numbers` under the ends of a cell.
    fn put(&self, from: f64, to: f64, numbers: &[f64]) -> Result<()>;
}

/// A cell as plain numbers: its evaluations and, if it has a table, the number
/// of pieces, their edges, shapes and sums.
pub(super) struct Cell(Vec<f64>);

impl Cell {
    fn new(evaluations: usize, approximation: Option<&Approximation>) -> Self {
        let mut numbers = vec![evaluations as f64];
        if let Some(approximation) = approximation {
            numbers.push((approximation.edges.len() - 1) as f64);
            numbers.extend(
                approximation
                    .edges
                    .iter()
                    .chain(&approximation.shapes)
                    .chain(&Tree::nodes_of(approximation.pieces())),
            );
        }
        Self(numbers)
    }

    pub(super) fn evaluations(&self) -> f64 {
        self.0.first().copied().unwrap_or_default()
    }

    pub(super) fn table(&self) -> Option<Table<Interpolant<'_>, Tree<'_>>> {
        let ([_, count], rest) = self.0.split_first_chunk()?;
        let (edges, rest) = rest.split_at_checked(*count as usize + 1)?;
        let (shapes, sums) = rest.split_at_checked(*count as usize * SHAPE)?;
        Some(Table {
            pieces: Interpolant { edges, shapes, inverses: &[] },
            sums: Tree::new(sums, *count as usize)?,
        })
    }
}

/// The tails on the backward and the forward side, where they are endless.
pub(super) type Tails = [Option<Tail>; 2];

/// A cell that a traversal needs, and the length of the outermost cell that holds it.
pub(super) type CellRequest = (Segment, f64);

/// The cells of one function.
pub(super) struct Cells<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) grid: Grid,
    /// The evaluations after which one question's search is given up.
    pub(super) most_evaluations: f64,
    cache: Option<&'a dyn Cache>,
    held: Mutex<HashMap<[u64; 3], Arc<Cell>>>,
}

impl<'a> Cells<'a> {
    pub fn new(
        problem: Problem<'a>,
        grid: Grid,
        most_evaluations: f64,
        cache: Option<&'a dyn Cache>,
    ) -> Self {
        Self { problem, grid, most_evaluations, cache, held: Mutex::default() }
    }

    pub(super) fn tails(&self, who: &[usize]) -> Result<Vec<Tails>> {
        let (source, grid) = (&self.problem.source, &self.grid);
        let mut all = vec![[None, None]; who.len()];
        for side in [Direction::Backward, Direction::Forward]
            .into_iter()
            .filter(|&side| grid.is_endless(side))
        {
            let (from, to) = (grid.anchor(), side.sign() * f64::INFINITY);
            let kept = self.cache.map(|cache| cache.get(from, to)).transpose()?.flatten();
            let tails = match kept.as_deref().and_then(Tail::unpack) {
                Some(tail) => vec![tail],
                None => Tail::estimate(source, grid, side, who, self.problem.effort.scan / 16)?,
            };
            if let (Some(cache), None) = (self.cache, kept) {
                cache.put(from, to, &tails[0].pack())?;
            }
            all.iter_mut().zip(tails).for_each(|(own, tail)| own[side.pick(1, 0)] = Some(tail));
        }
        Ok(all)
    }

    /// The error in a cell that does not matter, if the total mass is finite.
    pub(super) fn negligible(&self, tails: &Tails) -> f64 {
        let total: f64 = tails.iter().flatten().map(|tail| tail.rest(0)).sum();
        if total.is_finite() { self.problem.tol * total / 1024.0 } else { 0.0 }
    }

    /// Whether a cell that has no table may be halved.
    fn may_halve(&self, (segment, outermost): &CellRequest, failure: &Failure) -> bool {
        let least = match failure {
            Failure::TooDetailed(_) => self.grid.unit() / 1024.0,
            // Questions that stop short of the fault can still be answered.
            Failure::BadFunction(_) => outermost / 4096.0,
        };
        !self.grid.is_finite() && segment.to - segment.from > least.max(1e6 * ulp(segment.to))
    }

    pub(super) fn get(&self, wanted: &[CellRequest]) -> Result<Vec<Arc<Cell>>> {
        let key =
            |segment: &Segment| [segment.who as u64, segment.from.to_bits(), segment.to.to_bits()];
        // Taken out, as the function must not be called under a lock.
        let mut held =
            std::mem::take(&mut *self.held.lock().unwrap_or_else(PoisonError::into_inner));
        if held.len() >= MOST_HELD {
            held.clear();
        }
        let mut missing: Vec<CellRequest> = Vec::new();
        for wanted in wanted {
            let (segment, own) = (&wanted.0, key(&wanted.0));
            if !held.contains_key(&own) && !missing.iter().any(|(other, _)| key(other) == own) {
                match self
                    .cache
                    .map(|cache| cache.get(segment.from, segment.to))
                    .transpose()?
                    .flatten()
                {
                    Some(numbers) => drop(held.insert(own, Arc::new(Cell(numbers)))),
                    None => missing.push(*wanted),
                }
            }
        }
        let on_failure = if self.grid.is_finite() { OnFailure::Stop } else { OnFailure::Continue };
        let segments: Vec<_> = missing.iter().map(|(segment, _)| *segment).collect();
        for (wanted, (approximation, evaluations)) in
            missing.iter().zip(self.problem.outcomes(&segments, on_failure)?)
        {
            let cell = match approximation {
                Err(failure) if !self.may_halve(wanted, &failure) => return Err(failure.into()),
                approximation => Cell::new(evaluations, approximation.as_ref().ok()),
            };
            self.cache.map(|cache| cache.put(wanted.0.from, wanted.0.to, &cell.0)).transpose()?;
            held.insert(key(&wanted.0), Arc::new(cell));
        }
        let cells = wanted.iter().map(|(segment, _)| Arc::clone(&held[&key(segment)])).collect();
        *self.held.lock().unwrap_or_else(PoisonError::into_inner) = held;
        Ok(cells)
    }
}
