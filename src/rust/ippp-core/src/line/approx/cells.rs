//! The cells of a range, each approximated when it is first needed, and then cached.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use super::approximation::Approximation;
use super::doubt::{CohortEvidence, Doubt, Evidence};
use super::failure::{Failure, Fault};
use super::grid::Grid;
use super::interpolant::{Interpolant, SHAPE};
use super::problem::{Problem, Segment};
use super::rounds::{OnFailure, Outcome};
use super::tail::{Side, Tail};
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

/// What is known of a cell.
pub(super) struct Cell {
    /// Its evaluations and, if it has a table, the number of pieces, their edges, shapes and
    /// sums, and its [`Evidence`].
    numbers: Vec<f64>,
    /// Why it has neither a table nor halves.
    pub(super) failure: Option<Failure>,
}

impl Cell {
    fn new(evaluations: usize, approximation: Option<&Approximation>) -> Self {
        let mut numbers = vec![evaluations as f64];
        if let Some(table) = approximation {
            numbers.push((table.edges.len() - 1) as f64);
            numbers.extend(table.edges.iter().chain(&table.shapes));
            numbers.extend(Tree::nodes_of(table.pieces()));
            numbers.extend(table.evidence.pack());
        }
        Self { numbers, failure: None }
    }

    pub(super) fn evaluations(&self) -> f64 {
        self.numbers.first().copied().unwrap_or_default()
    }

    pub(super) fn evidence(&self) -> Evidence {
        let count = self.numbers.get(1).map_or(0, |&count| count as usize);
        let start = 3 + count * (1 + SHAPE) + Tree::size(count);
        Evidence::unpack(self.numbers.get(start..).unwrap_or_default())
    }

    pub(super) fn table(&self) -> Option<Table<Interpolant<'_>, Tree<'_>>> {
        let ([_, count], rest) = self.numbers.split_first_chunk()?;
        let (edges, rest) = rest.split_at_checked(*count as usize + 1)?;
        let (shapes, rest) = rest.split_at_checked(*count as usize * SHAPE)?;
        let sums = rest.get(..Tree::size(*count as usize))?;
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
    pub(super) cache: Option<&'a dyn Cache>,
    held: Mutex<HashMap<[u64; 3], Arc<Cell>>>,
    /// The evidence of a cohort so far, by the ends of the cell.
    cohort: Mutex<HashMap<[u64; 2], CohortEvidence>>,
    warned: AtomicBool,
}

impl<'a> Cells<'a> {
    pub fn new(
        problem: Problem<'a>,
        grid: Grid,
        most_evaluations: f64,
        cache: Option<&'a dyn Cache>,
    ) -> Self {
        let (held, cohort, warned) = Default::default();
        Self { problem, grid, most_evaluations, cache, held, cohort, warned }
    }

    /// Tells the user of the first doubt only.
    pub(super) fn warn(&self, doubt: Option<Doubt>) -> Result<()> {
        match doubt.filter(|&doubt| self.problem.is_in_doubt(doubt)) {
            Some(doubt) if !self.warned.swap(true, Relaxed) => self.problem.warn(doubt),
            _ => Ok(()),
        }
    }

    /// Compares an individual's new cell with the same cell of the others.
    fn compare(&self, segment: &Segment, outcome: &Outcome) -> Option<Doubt> {
        let evidence = match outcome.0 {
            _ if self.problem.source.rows.is_none() => return None,
            Ok(ref table) => table.evidence,
            Err(Failure { fault: Fault::Spikes, at }) => {
                Evidence { narrow: 1, narrow_at: at, ..Evidence::default() }
            }
            Err(_) => return None,
        };
        let mut cohort = self.cohort.lock().unwrap_or_else(PoisonError::into_inner);
        let ends = [segment.from, segment.to].map(f64::to_bits);
        cohort.entry(ends).or_default().add(segment.who, &evidence)
    }

    pub(super) fn tails(&self, who: &[usize]) -> Result<Vec<Tails>> {
        let (source, grid) = (&self.problem.source, &self.grid);
        let samples = self.problem.effort.scan / 16;
        let mut all = vec![[None, None]; who.len()];
        for side in [Direction::Backward, Direction::Forward]
            .into_iter()
            .filter(|&side| grid.is_endless(side))
        {
            // No cell has these ends, nor has a tail that version 2.0.0 has kept.
            let [from, to] = [side.sign() * f64::INFINITY; 2];
            let kept = self.cache.map(|cache| cache.get(from, to)).transpose()?.flatten();
            let tails = match kept.as_deref().and_then(Tail::unpack) {
                Some(tail) => vec![tail],
                None => Side { source, grid, direction: side, samples }.tails(who)?,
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

    /// The cell with these ends.
    pub(super) fn segment(&self, who: usize, (from, to): (f64, f64), tails: &Tails) -> Segment {
        let anchor = self.grid.anchor();
        let tail = tails[usize::from(from >= anchor)].as_ref();
        // Before a formula breaks down, its rounding is not to be followed into ever smaller cells.
        let breaks_down = tail.is_none_or(|tail| tail.reach() < self.grid.horizon);
        let extent = if breaks_down { (to - anchor).max(anchor - from) } else { to - from };
        Segment { who, from, to, negligible: self.negligible(tails), extent }
    }

    /// Whether a cell that has no table may be halved.
    fn may_halve(
        &self,
        (segment, outermost): &CellRequest,
        Failure { fault, at }: Failure,
    ) -> bool {
        // Questions that stop short of a fault can still be answered.
        let way = (at - self.grid.anchor()).abs().clamp(outermost / 1e6, *outermost);
        let least = match (self.grid.is_finite(), fault) {
            (true, _) if segment.width() == *outermost && !fault.may_wait() => return false,
            (_, Fault::Noise(_)) => segment.extent.max(outermost / 1e6) / 16.0,
            (false, _) if fault.is_detail() => self.grid.unit() / 1024.0,
            _ => way / 4096.0,
        };
        segment.width() > least.max(1e6 * ulp(segment.to))
    }

    pub(super) fn get(&self, wanted: &[CellRequest]) -> Result<Vec<Arc<Cell>>> {
        let key =
            |segment: &Segment| [segment.who as u64, segment.from.to_bits(), segment.to.to_bits()];
        // The lock is never held while the function is called.
        let lock = || self.held.lock().unwrap_or_else(PoisonError::into_inner);
        let mut held: HashMap<_, _> = {
            let shared = lock();
            let known = |(segment, _): &CellRequest| shared.get_key_value(&key(segment));
            wanted.iter().filter_map(known).map(|(key, cell)| (*key, Arc::clone(cell))).collect()
        };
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
                    Some(numbers) => {
                        drop(held.insert(own, Arc::new(Cell { numbers, failure: None })))
                    }
                    None => missing.push(*wanted),
                }
            }
        }
        let segments: Vec<_> = missing.iter().map(|(segment, _)| *segment).collect();
        for (wanted, outcome) in
            missing.iter().zip(self.problem.outcomes(&segments, OnFailure::Continue)?)
        {
            self.warn(self.compare(&wanted.0, &outcome))?;
            let mut cell = Cell::new(outcome.1, outcome.0.as_ref().ok());
            cell.failure = outcome.0.err().filter(|&failure| !self.may_halve(wanted, failure));
            if let (Some(cache), None) = (self.cache, cell.failure) {
                cache.put(wanted.0.from, wanted.0.to, &cell.numbers)?;
            }
            held.insert(key(&wanted.0), Arc::new(cell));
        }
        let cells = wanted.iter().map(|(segment, _)| Arc::clone(&held[&key(segment)])).collect();
        let mut shared = lock();
        if shared.len() >= MOST_HELD {
            shared.clear();
        }
        shared.extend(held);
        Ok(cells)
    }
}
