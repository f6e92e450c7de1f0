//! One cell of an envelope, and the search for the greatest rate in it.

use rand::Rng;

use super::geometry::{Bounds, Points};
use crate::Result;
use crate::random::stream::{Stream, uniform};

/// The rate at some points, with 0 for those outside the region.
pub type RateAt<'a> = &'a dyn Fn(&Points) -> Result<Vec<f64>>;

/// A cell is searched this share of its width, over the dimension, beyond each
/// side. So what a neighbour finds near their border raises both, and a ridge or
/// a jump is followed from cell to cell.
const OVERLAP: f64 = 0.27;

/// By this a step that found nothing shrinks. Like [`OVERLAP`] it is no power of
/// two, so that the search does not land on round numbers, where `0 / 0` lurks.
const SHRINK: f64 = 0.27;

/// The share of the whole box below which nothing is resolved.
const FINEST: f64 = 1e-12;

/// The most steps of a compass search.
const MOST_STEPS: usize = 48;

/// Up to this many corners are tried. A straight jump that enters a cell covers one.
const MOST_CORNERS: u64 = 64;

/// A box, and what is known of the rate in it.
#[derive(Clone, Debug)]
pub struct Cell {
    pub bounds: Bounds,
    /// The larger box that is searched.
    pub reach: Bounds,
    /// Its share of the whole box's volume.
    pub share: f64,
    /// Where in `reach` the rate was greatest.
    pub peak: Vec<f64>,
    /// The rate there.
    pub top: f64,
    /// A rough mean of the rate.
    pub mean: f64,
    /// For each axis, by which share the rate falls along the line through the peak.
    falls: Vec<f64>,
    /// The share of it that is [`FINEST`] of the whole. A search stops there, and so
    /// does not land on the very point of a pole.
    least_step: f64,
}

impl Cell {
    /// A cell of `whole` of which nothing is known.
    pub fn new(bounds: Bounds, share: f64, whole: &Bounds) -> Self {
        let (mut reach, axes) = (bounds.clone(), 0..bounds.dimension());
        for axis in axes.clone() {
            // A rate need not be defined on the very edge of its box.
            let (least, most) = (whole.along(axis, FINEST), whole.along(axis, 1.0 - FINEST));
            let beyond = OVERLAP / axes.len() as f64 * bounds.width(axis);
            reach.lower[axis] = (bounds.lower[axis] - beyond).clamp(least, most);
            reach.upper[axis] = (bounds.upper[axis] + beyond).clamp(least, most);
        }
        let least_step = axes
            .clone()
            .map(|i| FINEST * whole.width(i) / bounds.width(i))
            .fold(f64::MAX, f64::min);
        let (falls, peak) = (vec![0.0; axes.len()], axes.map(|i| bounds.along(i, 0.5)).collect());
        Self { bounds, reach, share, peak, top: 0.0, mean: 0.0, falls, least_step }
    }

    /// How much of the volume under its top is above the rate.
    pub fn waste(&self) -> f64 {
        (self.top - self.mean) * self.share
    }

    /// How much of the volume under its top lies in a slab too thin to resolve.
    pub fn unresolved(&self, whole: &Bounds) -> f64 {
        let thinness = |axis| FINEST * whole.width(axis) / self.bounds.width(axis);
        self.top * self.share * (0..whole.dimension()).map(thinness).fold(0.0, f64::max)
    }

    /// The axis along which it is best halved, unless it is too small for that.
    pub fn best_axis(&self, whole: &Bounds) -> Option<usize> {
        let width = |axis| self.bounds.width(axis) / whole.width(axis);
        let divisible = |&axis: &usize| width(axis) > FINEST && self.bounds.middle(axis).is_some();
        // The width decides between like falls, and in the end overrules a misleading one.
        let merit = |axis: usize| (self.falls[axis] + 0.05) * width(axis).sqrt().sqrt();
        (0..whole.dimension()).filter(divisible).max_by(|&a, &b| merit(a).total_cmp(&merit(b)))
    }

    /// Takes note of the rate at a point within reach.
    #[inline]
    pub fn offer(&mut self, value: f64, coordinate: impl Fn(usize) -> f64) {
        if value > self.top {
            self.top = value;
            self.peak.iter_mut().enumerate().for_each(|(axis, x)| *x = coordinate(axis));
        }
    }
}

/// Tries random points and the corners of each cell. Gives the points and their rates.
pub fn sample(
    rate: RateAt,
    cells: &mut [&mut Cell],
    stream: &mut Stream,
) -> Result<(Points, Vec<f64>)> {
    let dimension = cells[0].peak.len();
    let (inner, corners) = (8 + 4 * dimension, MOST_CORNERS.min(1 << dimension));
    let mut points = Points::new(dimension);
    for cell in cells.iter() {
        (0..inner).for_each(|_| points.push(|axis| cell.bounds.along(axis, uniform(stream))));
        for corner in 0..corners {
            let sides = corner | (stream.next_u64() & !(corners - 1));
            points.push(|axis| cell.reach.along(axis, (sides >> axis & 1) as f64));
        }
    }
    let (values, each) = (rate(&points)?, inner + corners as usize);
    for (cell, start) in cells.iter_mut().zip((0..).step_by(each)) {
        cell.mean = values[start..][..inner].iter().map(|value| value / inner as f64).sum();
        (start..start + each).for_each(|i| cell.offer(values[i], |axis| points.0[axis][i]));
    }
    Ok((points, values))
}

/// Ascends from each cell's peak by compass search (Kolda, Lewis and Torczon, SIAM
/// Review 45, 2003), all in step so that the rate is asked in batches. A search
/// ends on level ground, once its step is below the share `fine` of the cell.
pub fn compass_search(rate: RateAt, cells: &mut [&mut Cell], fine: f64) -> Result<()> {
    let dimension = cells[0].peak.len();
    let mut searches: Vec<_> =
        cells.iter_mut().filter(|cell| cell.top > 0.0).map(|cell| (&mut **cell, 1.0)).collect();
    for round in 0..MOST_STEPS {
        let mut trials = Points::new(dimension);
        for (cell, step) in &searches {
            for (moved, sign) in (0..dimension).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
                let x = cell.peak[moved] + sign * step * cell.reach.width(moved);
                let x = x.clamp(cell.reach.lower[moved], cell.reach.upper[moved]);
                trials.push(|axis| if axis == moved { x } else { cell.peak[axis] });
            }
        }
        let values = rate(&trials)?;
        // Taking every axis's better step at once saves a round for each dimension.
        let (mut combined, mut movers) = (Points::new(dimension), Vec::new());
        for (i, (cell, step)) in searches.iter_mut().enumerate() {
            let (start, before) = (2 * dimension * i, cell.top);
            let own = &values[start..][..2 * dimension];
            let better = |axis: usize| {
                let side = 2 * axis + usize::from(own[2 * axis + 1] > own[2 * axis]);
                (own[side] > before).then(|| trials.0[axis][start + side])
            };
            if (0..dimension).filter_map(better).count() > 1 {
                combined.push(|axis| better(axis).unwrap_or(cell.peak[axis]));
                movers.push(i);
            }
            if round == 0 {
                for (fall, ends) in cell.falls.iter_mut().zip(own.chunks(2)) {
                    *fall =
                        1.0 - ends[0].min(ends[1]).min(before) / ends[0].max(ends[1]).max(before);
                }
            }
            for (trial, &value) in (start..).zip(own) {
                cell.offer(value, |axis| trials.0[axis][trial]);
            }
            if cell.top == before {
                let level = own.iter().all(|&value| value >= 0.8 * before);
                *step = if level && *step < fine { 0.0 } else { *step * SHRINK };
            }
        }
        for (k, (i, value)) in movers.into_iter().zip(rate(&combined)?).enumerate() {
            searches[i].0.offer(value, |axis| combined.0[axis][k]);
        }
        searches.retain(|(cell, step)| *step > cell.least_step);
        if searches.is_empty() {
            break;
        }
    }
    Ok(())
}
