//! A piecewise-constant function that lies above the user's, and the search for one.
//!
//! No finite search proves that it does, and a draw of few points would seldom
//! notice if it did not. So the search is thorough: an even survey, a compass search in
//! every cell, a margin, a floor, and then trials on fresh points until one passes.
//! It is not random, and so the same function always gets the same envelope.

use std::borrow::Cow;

use rand::Rng;

use super::function::Function;
use super::geometry::{BATCH, Bounds, Points, between, place};
use super::partition::Partition;
use super::quasi_random;
use super::region::Region;
use crate::random::stored_alias;
use crate::random::stream::{Key, Stream, unit_from_bits};
use crate::support::threads::Host;
use crate::{Result, bail};

/// The factor by which a height exceeds the greatest rate found.
const MARGIN: f64 = 1.1;

/// The least height, as a share of the mean. Where the rate looked like nothing
/// a draw still proposes points, and may find out otherwise.
const FLOOR: f64 = 0.03;

/// The factor by which the margin grows each time that an envelope has failed.
const MARGIN_GROWTH: f64 = 1.2;

/// The share of the mass that may lie in features too narrow to resolve.
const MOST_UNRESOLVED: f64 = 1e-4;

/// The points in the first trial. Later ones have more.
const FIRST_TRIAL: usize = 1 << 15;

/// How many trials are made at most.
const MOST_TRIALS: u32 = 6;

/// How many times, between trials, findings are passed on to neighbours.
const MOST_ROUNDS: usize = 32;

/// Cells that tile a box, each with a height.
#[derive(Clone, Debug)]
pub struct Envelope<'a> {
    /// For each cell, its lower corner and then its upper one.
    pub corners: Cow<'a, [f64]>,
    /// Their heights.
    pub heights: Cow<'a, [f64]>,
    /// For each cell, the point in or near it at which the rate was greatest.
    pub peaks: Cow<'a, [f64]>,
    /// The volume under it.
    pub mass: f64,
    /// The alias table of the cells' masses.
    pub alias: Cow<'a, [f64]>,
    /// Whether its heights come from enclosures or a bound. Then no search has placed its peaks.
    pub is_proven: bool,
}

impl Envelope<'_> {
    /// Searches `function` on `bounds`. `hints` are the coordinates of
    /// points worth a look, one point after another, and `failures` counts the
    /// envelopes that the function has already broken through.
    pub(super) fn search(
        host: &dyn Host,
        function: &Function,
        region: &Region,
        bounds: &Bounds,
        hints: &[f64],
        failures: u32,
    ) -> Result<Self> {
        let dimension = bounds.dimension();
        let rate = |points: &Points| function.rates(region, points);
        let stream = |purpose| Key([0, 0]).stream(failures.into(), purpose);
        let mut partition = Partition::new(host, &rate, bounds, stream(0));
        let mut known = region.interior_points(host, bounds)?;
        for hint in hints.chunks(dimension).filter(|hint| bounds.holds(|axis| hint[axis])) {
            known.push(|axis| hint[axis]);
        }
        partition.note(&known, &rate(&known)?);
        let surveyed = quasi_random::usual_count(dimension) << failures.min(3);
        for start in (0..quasi_random::LONGEST).step_by(BATCH) {
            if start >= surveyed && partition.has_seen() {
                break;
            }
            let points = quasi_random::points(bounds, start..start + BATCH);
            partition.note(&points, &rate(&points)?);
        }
        partition.start()?;

        let (mut fresh, mut trial) = (stream(1), 0);
        loop {
            adapt(&mut partition, dimension)?;
            if function.bound.is_none() {
                refuse_poles(&partition, region, bounds)?;
            }
            let envelope = Self::over(&partition, function, bounds, failures + trial)?;
            if envelope.mass == 0.0 || function.bound.is_some() || trial == MOST_TRIALS {
                return Ok(envelope);
            }
            let (points, heights) =
                envelope.propose(&mut fresh, FIRST_TRIAL << (failures + trial).min(4));
            let values = rate(&points)?;
            // A value that the margin only just covers is a sign of others that it does not.
            if values.iter().zip(heights).all(|(value, height)| *value <= 0.96 * height) {
                return Ok(envelope);
            }
            partition.note(&points, &values);
            trial += 1;
        }
    }

    /// The envelope that the cells of `partition` give. Under a bound it is flat: only
    /// then can nothing be missed.
    fn over(
        partition: &Partition,
        function: &Function,
        bounds: &Bounds,
        failures: u32,
    ) -> Result<Self> {
        let margin = (0..failures).fold(MARGIN, |margin, _| margin * MARGIN_GROWTH);
        let floor = (FLOOR * f64::from(1 << failures.min(5))) * partition.mean_top();
        let (mut corners, mut heights, mut peaks) = (Vec::new(), Vec::new(), Vec::new());
        for cell in partition.leaves() {
            corners.extend(cell.bounds.lower.iter().chain(&cell.bounds.upper));
            peaks.extend(&cell.peak);
            heights.push(match function.bound {
                Some(_) => function.ceiling(),
                None => (margin * cell.top).max(floor),
            });
        }
        Self::from_cells(bounds.dimension(), corners, heights, peaks)
            .finite(if function.bound.is_some() { "bound" } else { "f" })
    }

    /// The envelope of cells whose heights are known to hold.
    pub(super) fn proven<'b>(cells: impl IntoIterator<Item = (&'b Bounds, f64)>) -> Self {
        let (mut corners, mut heights, mut peaks) = (Vec::new(), Vec::new(), Vec::new());
        for (cell, height) in cells {
            corners.extend(cell.lower.iter().chain(&cell.upper));
            heights.push(height);
            // The middle is a round number, where `0 / 0` lurks.
            peaks.extend(
                (0..cell.dimension()).map(|axis| cell.along(axis, 0.382 + 0.01 * axis as f64)),
            );
        }
        Self {
            is_proven: true,
            ..Self::from_cells(peaks.len() / heights.len(), corners, heights, peaks)
        }
    }

    /// Itself, unless its mass has overflowed through the argument `name`.
    pub(super) fn finite(self, name: &str) -> Result<Self> {
        if !self.mass.is_finite() {
            bail!(
                "`{name}` times the volume of the box must be well below 1.8e308, the largest number."
            );
        }
        Ok(self)
    }

    fn from_cells(dimension: usize, corners: Vec<f64>, heights: Vec<f64>, peaks: Vec<f64>) -> Self {
        let cell_mass = |(corners, height): (&[f64], &f64)| {
            let (lower, upper) = corners.split_at(dimension);
            height * lower.iter().zip(upper).map(|(low, high)| high - low).product::<f64>()
        };
        let (mass, alias) = stored_alias::table(
            corners.chunks(2 * dimension).zip(&heights).map(cell_mass).collect(),
        );
        let (corners, heights, peaks) = (corners.into(), heights.into(), peaks.into());
        Self { corners, heights, peaks, mass, alias: alias.into(), is_proven: false }
    }

    fn dimension(&self) -> usize {
        self.peaks.len() / self.heights.len()
    }

    /// Each cell's part of `window`, with its height and peak.
    pub(super) fn cells(&self, window: &Bounds) -> impl Iterator<Item = (Bounds, f64, &[f64])> {
        let dimension = self.dimension();
        self.corners.chunks(2 * dimension).enumerate().filter_map(move |(i, corners)| {
            let part = Bounds::new(&corners[..dimension], &corners[dimension..]).meet(window)?;
            Some((part, self.heights[i], &self.peaks[i * dimension..][..dimension]))
        })
    }

    /// Its part over a window within its box.
    pub(super) fn clip(&self, window: &Bounds) -> Self {
        let (mut corners, mut heights, mut peaks) = (Vec::new(), Vec::new(), Vec::new());
        for (part, height, peak) in self.cells(window) {
            corners.extend(part.lower.iter().chain(&part.upper));
            heights.push(height);
            peaks.extend(peak);
        }
        Self {
            is_proven: self.is_proven,
            ..Self::from_cells(window.dimension(), corners, heights, peaks)
        }
    }

    /// Puts a point in each of `cells`. Each axis has its random words, and room for its coordinates.
    #[inline(always)]
    pub(super) fn place<'b>(
        &self,
        cells: &[u32],
        axes: impl Iterator<Item = (&'b [u64], &'b mut [f64])>,
    ) {
        let (dimension, corners) = (self.dimension(), &*self.corners);
        let mut highs = vec![0.0; cells.len()];
        for (axis, (words, out)) in axes.enumerate() {
            // Looking the cells up first leaves a loop that runs in vectors.
            for ((low, high), &cell) in out.iter_mut().zip(&mut highs).zip(cells) {
                let at = 2 * dimension * cell as usize + axis;
                (*low, *high) = (corners[at], corners[at + dimension]);
            }
            for ((x, &high), &word) in out.iter_mut().zip(&highs).zip(words) {
                *x = between(*x, high, unit_from_bits(word));
            }
        }
    }

    /// Random points under it, and its heights at them.
    pub(super) fn propose(&self, stream: &mut Stream, count: usize) -> (Points, Vec<f64>) {
        let cells: Vec<_> =
            (0..count).map(|_| stored_alias::pick(&self.alias, stream.next_u64())).collect();
        let words: Vec<_> = (0..count * self.dimension()).map(|_| stream.next_u64()).collect();
        let mut points = Points(vec![vec![0.0; count]; self.dimension()]);
        self.place(&cells, words.chunks(count).zip(points.0.iter_mut().map(Vec::as_mut_slice)));
        (points, cells.iter().map(|&cell| self.heights[cell as usize]).collect())
    }
}

/// Fails if much of the mass is in features too narrow to resolve. Any envelope would clip those.
fn refuse_poles(partition: &Partition, region: &Region, bounds: &Bounds) -> Result<()> {
    let unresolved: f64 = partition.leaves().map(|cell| cell.unresolved(bounds)).sum();
    let highest = partition.leaves().max_by(|a, b| a.top.total_cmp(&b.top));
    let Some(cell) = highest.filter(|_| unresolved > MOST_UNRESOLVED * partition.mean_top()) else {
        return Ok(());
    };
    let place = place(&cell.peak.chunks(1).collect::<Vec<_>>(), 0);
    for axis in 0..bounds.dimension() {
        let mut beside = Points::new(bounds.dimension());
        for step in [-1e-7, 1e-7].map(|share| share * bounds.width(axis)) {
            let x = (cell.peak[axis] + step).clamp(bounds.lower[axis], bounds.upper[axis]);
            beside.push(|i| if i == axis { x } else { cell.peak[i] });
        }
        if region.select(&beside.columns())?.is_empty() {
            bail!(
                "`inside` is narrower than 2e-7 of the box at {place}, which is too thin for a search of `f`. Fit the box to it."
            );
        }
    }
    bail!(
        "`f` must be bounded, but has a pole at {place}, or a peak narrower than 1e-8 of the box. Leave that place out, or cap `f` with `pmin()`."
    )
}

/// Refines the cells and passes findings on to their neighbours, until both are at rest.
fn adapt(partition: &mut Partition, dimension: usize) -> Result<()> {
    // A given waste takes exponentially more cells in more dimensions.
    let (waste, usual_count) = (0.075 * (dimension * dimension) as f64, 2048 * dimension.min(4));
    let mut most = usual_count;
    for _ in 0..MOST_ROUNDS {
        partition.refine(waste, most)?;
        let before = partition.mean_top();
        if !partition.propagate()? {
            break;
        }
        // A late discovery needs cells of its own.
        if partition.mean_top() > 1.25 * before {
            most = (partition.leaves().count() + usual_count / 2).clamp(most, 4 * usual_count);
        }
    }
    Ok(())
}
