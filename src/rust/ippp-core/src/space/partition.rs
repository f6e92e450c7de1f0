//! A box halved again and again, where the rate's top is far above its mean.

use std::ops::Range;

use super::cell::{self, Cell, RateAt};
use super::geometry::{Bounds, Points};
use crate::Result;
use crate::random::stream::Stream;
use crate::support::threads::Host;

/// The box starts as 2 to this power of equal cells.
const FIRST_HALVINGS: usize = 8;

/// How many cells are searched together.
const CELLS_AT_ONCE: usize = 512;

/// How many points are handed to their cells together.
const POINTS_AT_ONCE: usize = 1 << 14;

/// The share of a cell down to which a compass search looks in a new half.
const COARSE: f64 = 0.03;

/// The same from a point that stood out, which may be at the foot of a narrow peak.
const FINE: f64 = 5e-4;

/// A rise by less than this factor is left to the envelope's margin.
const NOTABLE: f64 = 1.02;

/// How a cell was halved.
#[derive(Clone, Copy)]
struct Split {
    axis: usize,
    /// The number of the lower half. The upper one is next.
    halves: usize,
    /// How far up the lower half reaches, and how far down the upper.
    reaches: (f64, f64),
}

/// The `numbers` that pass a test, without a branch that could not be predicted.
#[inline(always)]
fn filter(numbers: &[u32], passes: impl Fn(usize) -> bool) -> Vec<u32> {
    let (mut passed, mut count) = (numbers.to_vec(), 0);
    for &number in numbers {
        passed[count] = number;
        count += usize::from(passes(number as usize));
    }
    passed.truncate(count);
    passed
}

/// The cells, and every point at which the rate has been found positive.
pub struct Partition<'a> {
    host: &'a dyn Host,
    rate: RateAt<'a>,
    whole: &'a Bounds,
    stream: Stream,
    cells: Vec<Cell>,
    splits: Vec<Option<Split>>,
    seen: Points,
    values: Vec<f64>,
    /// How many of the points and of the cells have been held against each other.
    agreed: (usize, usize),
}

impl<'a> Partition<'a> {
    pub fn new(host: &'a dyn Host, rate: RateAt<'a>, whole: &'a Bounds, stream: Stream) -> Self {
        let (cells, seen) =
            (vec![Cell::new(whole.clone(), 1.0, whole)], Points::new(whole.dimension()));
        let mut partition = Self {
            host,
            rate,
            whole,
            stream,
            cells,
            splits: vec![None],
            seen,
            values: Vec::new(),
            agreed: (0, 0),
        };
        for _ in 0..FIRST_HALVINGS {
            partition.halve(&partition.leaf_numbers());
        }
        partition
    }

    fn leaf_numbers(&self) -> Vec<usize> {
        (0..self.cells.len()).filter(|&i| self.splits[i].is_none()).collect()
    }

    /// The cells that have not been halved, which tile the box.
    pub fn leaves(&self) -> impl Iterator<Item = &Cell> {
        self.cells
            .iter()
            .zip(&self.splits)
            .filter(|(_, split)| split.is_none())
            .map(|(cell, _)| cell)
    }

    /// The mean over the box of the cells' tops.
    pub fn mean_top(&self) -> f64 {
        self.leaves().map(|cell| cell.top * cell.share).sum()
    }

    /// Whether the rate has been found positive anywhere.
    pub fn has_seen(&self) -> bool {
        !self.values.is_empty()
    }

    /// Remembers points for [`Partition::propagate`].
    pub fn note(&mut self, points: &Points, values: &[f64]) {
        for (i, &value) in values.iter().enumerate().filter(|(_, value)| **value > 0.0) {
            self.seen.push(|axis| points.0[axis][i]);
            self.values.push(value);
        }
    }

    /// Halves the cells that can be, and gives the numbers of the halves.
    fn halve(&mut self, chosen: &[usize]) -> Vec<usize> {
        let start = self.cells.len();
        for &i in chosen {
            let cell = &self.cells[i];
            let Some(axis) = cell.best_axis(self.whole) else { continue };
            let halves = cell.bounds.halves(axis).map(|bounds| {
                let mut half = Cell::new(bounds, cell.share / 2.0, self.whole);
                if half.reach.holds(|axis| cell.peak[axis]) {
                    half.offer(cell.top, |axis| cell.peak[axis]);
                }
                half
            });
            let reaches = (halves[0].reach.upper[axis], halves[1].reach.lower[axis]);
            self.splits[i] = Some(Split { axis, halves: self.cells.len(), reaches });
            self.cells.extend(halves);
            self.splits.extend([None; 2]);
        }
        (start..self.cells.len()).collect()
    }

    /// Samples and searches in the cells that `chosen` numbers in ascending order.
    fn search(&mut self, chosen: &[usize], fine: f64) -> Result<()> {
        for chosen in chosen.chunks(CELLS_AT_ONCE) {
            self.host.poll()?;
            let (mut rest, mut passed) = (self.cells.iter_mut(), 0);
            let next = |&i: &usize| rest.nth(i - std::mem::replace(&mut passed, i + 1));
            let mut cells: Vec<_> = chosen.iter().filter_map(next).collect();
            let (mut points, mut values) = cell::sample(self.rate, &mut cells, &mut self.stream)?;
            cell::compass_search(self.rate, &mut cells, fine)?;
            for cell in cells {
                points.push(|axis| cell.peak[axis]);
                values.push(cell.top);
            }
            self.note(&points, &values);
        }
        Ok(())
    }

    /// Raises each cell to every point seen within its reach. Gives the cells that rose.
    fn raise_cells(&mut self) -> Result<Vec<usize>> {
        let before: Vec<_> = self.cells.iter().map(|cell| cell.top).collect();
        let now = (self.values.len(), self.cells.len());
        let (old_points, old_cells) = std::mem::replace(&mut self.agreed, now);
        self.offer(0..old_points, old_cells)?;
        self.offer(old_points..now.0, 0)?;
        Ok(self.leaf_numbers().into_iter().filter(|&i| self.cells[i].top > before[i]).collect())
    }

    /// Offers some of the points seen to the cells from number `first` on.
    fn offer(&mut self, seen: Range<usize>, first: usize) -> Result<()> {
        // A point is of no use below a split unless it is above the lowest top there.
        let mut lowest = vec![f64::INFINITY; self.cells.len()];
        for (i, split) in self.splits.iter().enumerate().rev() {
            match *split {
                Some(Split { halves, .. }) => lowest[i] = lowest[halves].min(lowest[halves + 1]),
                None if i >= first => lowest[i] = self.cells[i].top,
                None => {}
            }
        }
        // A block of points at a time goes down the tree, and stays in the cache.
        for start in seen.clone().step_by(POINTS_AT_ONCE) {
            self.host.poll()?;
            let values = &self.values[start..seen.end.min(start + POINTS_AT_ONCE)];
            let mut waiting = vec![(0, (0..values.len() as u32).collect::<Vec<_>>())];
            while let Some((i, points)) = waiting.pop() {
                let Some(Split { axis, halves, reaches }) = self.splits[i] else {
                    let cell = &mut self.cells[i];
                    for point in points.into_iter().map(|point| point as usize) {
                        let coordinate = |axis: usize| self.seen.0[axis][start + point];
                        if values[point] > cell.top && cell.reach.holds(coordinate) {
                            cell.offer(values[point], coordinate);
                        }
                    }
                    continue;
                };
                let xs = &self.seen.0[axis][start..];
                let low = filter(&points, |j| (xs[j] <= reaches.0) & (values[j] > lowest[halves]));
                let high =
                    filter(&points, |j| (xs[j] >= reaches.1) & (values[j] > lowest[halves + 1]));
                let parts = [(halves, low), (halves + 1, high)];
                waiting.extend(parts.into_iter().filter(|(_, points)| !points.is_empty()));
            }
        }
        Ok(())
    }

    /// Searches the first cells, from the best of the points noted so far.
    pub fn start(&mut self) -> Result<()> {
        self.raise_cells()?;
        self.search(&self.leaf_numbers(), FINE)
    }

    /// Makes the cells agree with all that has been seen. Says whether that changed much.
    pub fn propagate(&mut self) -> Result<bool> {
        let before: Vec<_> = self.cells.iter().map(|cell| cell.top).collect();
        let risen = self.raise_cells()?;
        self.search(&risen, FINE)?;
        Ok(risen.iter().any(|&i| self.cells[i].top > NOTABLE * before[i]))
    }

    /// Halves the most wasteful cells, until the waste is at most `allowed` times
    /// the mass or there are `most` cells.
    pub fn refine(&mut self, allowed: f64, most: usize) -> Result<()> {
        loop {
            let mut chosen = self.leaf_numbers();
            let room = most.saturating_sub(chosen.len());
            chosen.retain(|&i| self.cells[i].best_axis(self.whole).is_some());
            let waste = |i: &usize| self.cells[*i].waste();
            let total: f64 = chosen.iter().map(waste).sum();
            if total <= allowed * self.leaves().map(|cell| cell.mean * cell.share).sum::<f64>() {
                return Ok(());
            }
            chosen.sort_by(|a, b| waste(b).total_cmp(&waste(a)));
            let mut left = total;
            let needed = chosen.iter().map(waste).take_while(|waste| {
                let before = left;
                left -= waste;
                before > 0.4 * total
            });
            // Half of the room is held back for the cells that these turn out to need.
            let count = needed.count().min(room.div_ceil(2));
            let halves = self.halve(&chosen[..count]);
            if halves.is_empty() {
                return Ok(());
            }
            self.search(&halves, COARSE)?;
        }
    }
}
