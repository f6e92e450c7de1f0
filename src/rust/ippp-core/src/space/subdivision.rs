//! A box halved where the enclosure of a rate is far above the rate itself.
//!
//! Points only steer the halving. Each cell's height is the top of an enclosure, so it holds
//! whatever the points have missed (Sainudiin and York, Reliable Computing 18, 2013).

use rand::Rng;

use super::cell::RateAt;
use super::geometry::{Bounds, Points};
use crate::Result;
use crate::formula::Interval;
use crate::random::stream::{Key, Stream, uniform};
use crate::support::threads::Host;

/// The most cells, which only a rate that fills little of them gets.
const MOST_CELLS: usize = 1 << 15;

/// Below this share of the volume under the heights, the rate fills little of them.
const LITTLE: f64 = 0.1;

/// The most cells that are spent on telling a pole from an enclosure that is merely too wide.
const MOST_FOR_POLES: usize = 1 << 12;

/// A cell without a finite enclosure is halved down to this share of the box's sides.
const FINEST_AT_POLES: f64 = 1e-9;

/// From this share of a cell's height on, a half may hold a part of its peak.
const SHARED: f64 = 0.9;

/// The most halvings on each axis of a descent.
const DEEPEST: usize = 80;

/// An interval that holds a rate over a closed box, with 0 for points outside the region.
pub type Enclose<'a> = &'a mut dyn FnMut(&Bounds) -> Interval;

/// A box, and what is proven and guessed of the rate in it.
pub struct Enclosed {
    pub bounds: Bounds,
    pub range: Interval,
    /// Its share of the whole box's volume.
    share: f64,
    /// A rough mean of the rate.
    mean: f64,
    /// The axis along which it was cut off.
    axis: usize,
}

impl Enclosed {
    fn is_bounded(&self) -> bool {
        self.range.high < f64::INFINITY
    }

    /// The volume under its height, for a whole box of volume 1.
    fn mass(&self) -> f64 {
        if self.is_bounded() { self.range.high * self.share } else { 0.0 }
    }

    fn waste(&self) -> f64 {
        (self.mass() - self.mean * self.share).max(0.0)
    }
}

/// Cells that tile a box.
pub struct Subdivision<'a> {
    host: &'a dyn Host,
    enclose: Enclose<'a>,
    rate: RateAt<'a>,
    whole: &'a Bounds,
    stream: Stream,
    pub cells: Vec<Enclosed>,
}

impl<'a> Subdivision<'a> {
    /// Halves `whole` until the heights are close to the rate, or the cells are too many.
    pub fn new(
        host: &'a dyn Host,
        enclose: Enclose<'a>,
        rate: RateAt<'a>,
        whole: &'a Bounds,
    ) -> Result<Self> {
        let dimension = whole.dimension();
        let (range, axis) = (enclose(whole), dimension - 1);
        let cells = vec![Enclosed { bounds: whole.clone(), range, share: 1.0, mean: 0.0, axis }];
        let mut own = Self { host, enclose, rate, whole, stream: Key([0, 0]).stream(0, 3), cells };
        own.sample(&[0])?;
        own.isolate_poles()?;
        // A given waste takes exponentially more cells in more dimensions.
        let allowed = 0.05 * (dimension * dimension) as f64;
        own.refine(1.0 / (1.0 + allowed), 2048 * dimension.min(4))?;
        own.refine(LITTLE, MOST_CELLS)?;
        Ok(own)
    }

    /// Whether every cell has a finite height.
    pub fn is_bounded(&self) -> bool {
        self.cells.iter().all(Enclosed::is_bounded)
    }

    /// About which share of the volume under the finite heights is under the rate.
    pub fn filled(&self) -> f64 {
        let mass: f64 = self.cells.iter().map(Enclosed::mass).sum();
        let waste: f64 = self.cells.iter().map(Enclosed::waste).sum();
        if mass > 0.0 { 1.0 - waste / mass } else { 1.0 }
    }

    /// Guesses the means of the `chosen` cells, from two opposite points in each.
    fn sample(&mut self, chosen: &[usize]) -> Result<()> {
        let dimension = self.whole.dimension();
        let (mut points, mut shares) = (Points::new(dimension), vec![0.0; dimension]);
        for bounds in chosen.iter().map(|&i| &self.cells[i].bounds) {
            shares.fill_with(|| uniform(&mut self.stream));
            points.push(|axis| bounds.along(axis, shares[axis]));
            points.push(|axis| bounds.along(axis, 1.0 - shares[axis]));
        }
        for (&i, pair) in chosen.iter().zip((self.rate)(&points)?.chunks(2)) {
            self.cells[i].mean = pair[0].midpoint(pair[1]);
        }
        Ok(())
    }

    /// The axis along which halving lowers the heights most, and the enclosures of the halves.
    /// Where none does, the axes take turns. A side of the share `finest` is not halved.
    fn best_cut(&mut self, i: usize, finest: f64) -> Option<(usize, [Interval; 2])> {
        let (cell, dimension) = (&self.cells[i], self.whole.dimension());
        let (mut part, mut best, mut least) = (cell.bounds.clone(), None, f64::INFINITY);
        for axis in (1..=dimension).map(|turn| (cell.axis + turn) % dimension) {
            let Some(middle) = cell.bounds.middle(axis) else { continue };
            if cell.bounds.width(axis) <= finest * self.whole.width(axis) {
                continue;
            }
            let mut over = |low: f64, high: f64| {
                (part.lower[axis], part.upper[axis]) = (low, high);
                (self.enclose)(&part)
            };
            let (from, to) = (cell.bounds.lower[axis], cell.bounds.upper[axis]);
            let ranges = [over(from, middle), over(middle, to)];
            let left = |range: Interval| match cell.is_bounded() {
                true => range.high / cell.range.high,
                false => f64::from(range.high == f64::INFINITY),
            };
            // A peak near the middle shows in both halves, and only the outer quarters tell.
            let left = match ranges.map(left) {
                [low, high] if low.min(high) < SHARED => low + high,
                [low, high] => {
                    let outer = [over(from, from.midpoint(middle)), over(middle.midpoint(to), to)];
                    0.5 * (low + high + left(outer[0]) + left(outer[1]))
                }
            };
            (part.lower[axis], part.upper[axis]) = (from, to);
            if best.is_none() || left < 0.99 * least {
                (best, least) = (Some((axis, ranges)), left);
            }
        }
        best
    }

    /// Halves those of the `chosen` cells that can be. Says whether there were any.
    fn halve(&mut self, chosen: &[usize], finest: f64) -> Result<bool> {
        let mut changed = Vec::new();
        for &i in chosen {
            if changed.len() % 512 == 0 {
                self.host.poll()?;
            }
            let Some((axis, ranges)) = self.best_cut(i, finest) else { continue };
            let Enclosed { ref bounds, range, share, .. } = self.cells[i];
            let half = |bounds, own: Interval| {
                let range = Interval { high: own.high.min(range.high), ..own };
                Enclosed { bounds, range, share: share / 2.0, mean: 0.0, axis }
            };
            let [low, high] = bounds.halves(axis);
            changed.extend([i, self.cells.len()]);
            self.cells[i] = half(low, ranges[0]);
            self.cells.push(half(high, ranges[1]));
        }
        self.sample(&changed)?;
        Ok(!changed.is_empty())
    }

    fn isolate_poles(&mut self) -> Result<()> {
        loop {
            let open = (0..self.cells.len()).filter(|&i| !self.cells[i].is_bounded());
            let chosen: Vec<_> = open.take(MOST_FOR_POLES - self.cells.len()).collect();
            if !self.halve(&chosen, FINEST_AT_POLES)? {
                return Ok(());
            }
        }
    }

    /// Halves the most wasteful cells, until the share `wanted` is filled or there are `most`.
    fn refine(&mut self, wanted: f64, most: usize) -> Result<()> {
        let mut room = most.saturating_sub(self.cells.iter().filter(|x| x.is_bounded()).count());
        while room > 0 && self.filled() < wanted {
            let mut wastes: Vec<_> = self.cells.iter().map(Enclosed::waste).zip(0..).collect();
            let total: f64 = wastes.iter().map(|(waste, _)| waste).sum();
            let usual = 0.99 * total / wastes.len() as f64;
            wastes.retain(|&(waste, _)| waste >= usual);
            wastes.sort_by(|a, b| b.0.total_cmp(&a.0));
            let mut done = 0.0;
            let needed = wastes.iter().take_while(|(waste, _)| {
                let before = done;
                done += waste;
                before < 0.6 * total
            });
            let chosen: Vec<usize> = needed.map(|&(_, i)| i).take(room).collect();
            // A round is charged for its pass over all cells, so that many small ones end too.
            room = room.saturating_sub(chosen.len().max(self.cells.len() / 256));
            if !self.halve(&chosen, 0.0)? {
                break;
            }
        }
        Ok(())
    }

    /// Follows the higher enclosure down from cell `i`, to a box where the rate should be high.
    fn descend(&mut self, i: usize) -> Bounds {
        let (mut bounds, mut range) = (self.cells[i].bounds.clone(), self.cells[i].range);
        for axis in (0..bounds.dimension()).cycle().take(DEEPEST * bounds.dimension()) {
            if range.low >= 0.9 * range.high {
                break;
            }
            if bounds.middle(axis).is_some() {
                let mut halves = bounds.halves(axis).map(|half| ((self.enclose)(&half), half));
                halves.rotate_left((self.stream.next_u64() & 1) as usize);
                let [first, second] = halves;
                (range, bounds) = if second.0.high > first.0.high { second } else { first };
            }
        }
        bounds
    }

    /// The highest points of up to `most` cells, picked in proportion to their masses. With them
    /// comes the mean share of its cell's height that the rate reaches there.
    pub fn peaks(&mut self, most: usize) -> Result<(Points, f64)> {
        let step = self.cells.iter().map(Enclosed::mass).sum::<f64>() / most as f64;
        let (mut points, mut picked) = (Points::new(self.whole.dimension()), Vec::new());
        let (mut passed, mut before) = (0.0, 0.0);
        for i in 0..self.cells.len() {
            passed += self.cells[i].mass();
            let picks = (passed / step).round() - before;
            if picks > 0.0 {
                self.host.poll()?;
                let summit = self.descend(i);
                points.push(|axis| summit.along(axis, uniform(&mut self.stream)));
                picked.push((picks, self.cells[i].range.high));
                before += picks;
            }
        }
        let values = (self.rate)(&points)?;
        let shares = values.iter().zip(picked).map(|(value, (picks, high))| picks * value / high);
        Ok((points, shares.sum::<f64>() / most as f64))
    }
}
