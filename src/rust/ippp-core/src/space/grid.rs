//! Rates that are constant on the equal cells of a box.

use std::borrow::Cow;
use std::ops::Range;

use super::cursor::RUN;
use super::geometry::{Bounds, between};
use super::outline::Outline;
use super::region::Region;
use crate::Result;
use crate::random::stored_alias;
use crate::random::stream::unit_from_bits;
use crate::support::threads::Host;

/// An array of rates, and the table by which its cells are picked.
pub struct Grid<'a> {
    /// The first index runs fastest. A negative rate marks a cell as outside.
    pub rates: &'a [f64],
    /// The number of cells along each axis; fewer than 2^32 in all.
    pub shape: Vec<u32>,
    /// The mass of the cells that can hold events, taken whole.
    pub mass: f64,
    /// The alias table of those masses.
    pub alias: Cow<'a, [f64]>,
}

/// The cells along one axis that a window touches.
#[derive(Clone, Debug)]
struct Axis {
    origin: f64,
    step: f64,
    /// The first of them, in the grid's numbering.
    first: u32,
    count: u32,
    window: (f64, f64),
}

impl Axis {
    /// The ends of its cell `k`, within the window.
    #[inline(always)]
    fn side(&self, k: impl Into<f64>) -> (f64, f64) {
        let k = f64::from(self.first) + k.into();
        let (low, high) = (self.origin + k * self.step, self.origin + (k + 1.0) * self.step);
        let (from, to) = self.window;
        (if low > from { low } else { from }, if high < to { high } else { to })
    }

    /// The cell that holds `x`, or else the nearest.
    fn cell(&self, x: f64) -> u32 {
        (((x - self.origin) / self.step) as u32).saturating_sub(self.first).min(self.count - 1)
    }

    fn cells(&self, (low, high): (f64, f64)) -> Range<u32> {
        self.cell(low)..self.cell(high) + 1
    }
}

/// The cells of a grid that a window touches, cut to that window.
#[derive(Clone, Debug)]
pub struct Lattice(Vec<Axis>);

impl Lattice {
    pub fn count(&self) -> u32 {
        self.0.iter().map(|axis| axis.count).product()
    }

    /// Hands `take` each axis, and the place of `cell` along it.
    #[inline(always)]
    fn split(&self, mut cell: u32, mut take: impl FnMut(usize, &Axis, u32)) {
        let last = self.0.len() - 1;
        for (i, axis) in self.0[..last].iter().enumerate() {
            take(i, axis, cell % axis.count);
            cell /= axis.count;
        }
        take(last, &self.0[last], cell);
    }

    /// Puts a point in each of `cells`. Each axis has its random words, and room for its coordinates.
    #[inline(always)]
    pub fn place<'b>(&self, cells: &[u32], axes: impl Iterator<Item = (&'b [u64], &'b mut [f64])>) {
        let mut rests = [0.0; RUN];
        rests.iter_mut().zip(cells).for_each(|(rest, &cell)| *rest = f64::from(cell));
        for (axis, (words, out)) in self.0.iter().zip(axes) {
            let (axis, count) = (axis.clone(), f64::from(axis.count));
            for ((x, &word), rest) in out.iter_mut().zip(words).zip(&mut rests) {
                // Unlike integer division this runs in vectors. The half keeps it clear of rounding.
                let above = ((*rest + 0.5) * count.recip()).floor();
                let (low, high) = axis.side(*rest - above * count);
                (*x, *rest) = (between(low, high, unit_from_bits(word)), above);
            }
        }
    }

    pub fn bounds(&self, cell: u32) -> Bounds {
        let mut sides = Vec::new();
        self.split(cell, |_, axis, k| sides.push(axis.side(k)));
        let (lower, upper) = sides.into_iter().unzip();
        Bounds { lower, upper }
    }

    /// The area that `outline` has in each cell.
    fn areas(&self, host: &dyn Host, outline: &Outline, window: &Bounds) -> Result<Vec<f64>> {
        let (across, up) = (&self.0[0], &self.0[1]);
        let mut areas = vec![0.0; self.count() as usize];
        for part in outline.clip(window) {
            for i in across.cells((part.x[0], part.x[1])) {
                host.poll()?;
                for j in up.cells(part.extent()) {
                    let area = &mut areas[(j * across.count + i) as usize];
                    part.clip(across.side(i), up.side(j), |piece| *area += piece.area());
                }
            }
        }
        Ok(areas)
    }
}

impl<'a> Grid<'a> {
    /// The grid of these rates on `bounds`.
    pub fn new(
        host: &dyn Host,
        rates: &'a [f64],
        shape: Vec<u32>,
        bounds: &Bounds,
        region: &Region,
    ) -> Result<Self> {
        let bare = Self { rates, shape, mass: 0.0, alias: Cow::Borrowed(&[]) };
        let (mass, alias) = stored_alias::table(bare.weights(host, bounds, region, bounds)?);
        Ok(Self { mass, alias: alias.into(), ..bare })
    }

    /// Its cells in a `window` within its `bounds`.
    pub(super) fn lattice(&self, bounds: &Bounds, window: &Bounds) -> Lattice {
        let axis = |(i, &count): (usize, &u32)| {
            let (origin, step) = (bounds.lower[i], bounds.width(i) / f64::from(count));
            let window = (window.lower[i], window.upper[i]);
            let whole = Axis { origin, step, first: 0, count, window };
            let cells = if window.1 < bounds.upper[i] {
                whole.cells(window)
            } else {
                whole.cell(window.0)..count
            };
            Axis { first: cells.start, count: cells.end - cells.start, ..whole }
        };
        Lattice(self.shape.iter().enumerate().map(axis).collect())
    }

    /// The rate at each point of `bounds`; NaN in a cell that is outside.
    pub(super) fn look_up(&self, bounds: &Bounds, points: &[&[f64]], out: &mut [f64]) {
        let lattice = self.lattice(bounds, bounds);
        for (i, out) in out.iter_mut().enumerate() {
            let axes = lattice.0.iter().zip(points);
            let cell = axes.rfold(0, |cell, (axis, x)| cell * axis.count + axis.cell(x[i]));
            let rate = self.rates[cell as usize];
            *out = if rate < 0.0 { f64::NAN } else { rate };
        }
    }

    /// `value` of the number, rate and volume of each cell of `lattice`.
    pub(super) fn map(
        &self,
        host: &dyn Host,
        lattice: &Lattice,
        value: impl Fn(usize, f64, f64) -> f64,
    ) -> Result<Vec<f64>> {
        let mut values = Vec::with_capacity(lattice.count() as usize);
        for cell in 0..lattice.count() {
            if cell % (1 << 20) == 0 {
                host.poll()?;
            }
            let (mut index, mut stride, mut volume) = (0, 1, 1.0);
            lattice.split(cell, |i, axis, k| {
                let (low, high) = axis.side(k);
                index += stride * (axis.first + k) as usize;
                stride *= self.shape[i] as usize;
                volume *= (high - low).max(0.0);
            });
            values.push(value(cell as usize, self.rates[index].max(0.0), volume));
        }
        Ok(values)
    }

    /// The greatest rate in a `window` within its `bounds`.
    pub(super) fn greatest(
        &self,
        host: &dyn Host,
        bounds: &Bounds,
        window: &Bounds,
    ) -> Result<f64> {
        let rates = self.map(host, &self.lattice(bounds, window), |_, rate, _| rate)?;
        Ok(rates.into_iter().fold(0.0, f64::max))
    }

    /// The masses of the cells in `window`, taken whole; 0 for those that an outline misses.
    pub(super) fn weights(
        &self,
        host: &dyn Host,
        bounds: &Bounds,
        region: &Region,
        window: &Bounds,
    ) -> Result<Vec<f64>> {
        let lattice = self.lattice(bounds, window);
        let Region::Outline(outline) = region else {
            return self.map(host, &lattice, |_, rate, volume| rate * volume);
        };
        let areas = lattice.areas(host, outline, window)?;
        self.map(host, &lattice, |i, rate, volume| if areas[i] > 0.0 { rate * volume } else { 0.0 })
    }

    /// The mass in the part of `window` that `outline` covers.
    pub(super) fn mass_within(
        &self,
        host: &dyn Host,
        bounds: &Bounds,
        outline: &Outline,
        window: &Bounds,
    ) -> Result<f64> {
        let lattice = self.lattice(bounds, window);
        let areas = lattice.areas(host, outline, window)?;
        Ok(self.map(host, &lattice, |i, rate, _| rate * areas[i])?.iter().sum())
    }
}
