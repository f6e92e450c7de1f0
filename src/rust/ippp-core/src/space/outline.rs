//! Planar regions, cut into upright slabs of trapezoids.
//!
//! Polygons with holes and pixel masks both take this form. A point is then
//! located by two binary searches, and an integral needs no rule for the edge.

use std::borrow::Cow;
use std::ops::Range;

use super::geometry::{Bounds, between};
use crate::support::compat::chunk;
use crate::support::search::last_passing;
use crate::support::threads::Host;
use crate::{Result, bail};

/// The most trapezoids in an outline: 640 MB of them.
const MOST_TRAPEZOIDS: usize = 20_000_000;

/// The area between two straight lines over an interval of x.
#[derive(Clone, Copy, Debug)]
pub struct Trapezoid {
    pub x: [f64; 2],
    bottom: [f64; 2],
    top: [f64; 2],
}

/// The height at `x` of the line through `(xs[i], ys[i])`, exact at both ends.
#[inline]
fn line(xs: [f64; 2], ys: [f64; 2], x: f64) -> f64 {
    if x == xs[1] { ys[1] } else { ys[0] + (x - xs[0]) / (xs[1] - xs[0]) * (ys[1] - ys[0]) }
}

impl Trapezoid {
    /// Its bottom and top at `x`.
    #[inline]
    pub fn span(&self, x: f64) -> (f64, f64) {
        (line(self.x, self.bottom, x), line(self.x, self.top, x))
    }

    /// Its lowest and highest y.
    pub(crate) fn extent(&self) -> (f64, f64) {
        (self.bottom[0].min(self.bottom[1]), self.top[0].max(self.top[1]))
    }

    pub(crate) fn area(&self) -> f64 {
        let heights = (self.top[0] - self.bottom[0]) + (self.top[1] - self.bottom[1]);
        0.5 * heights * (self.x[1] - self.x[0])
    }

    /// Its part over `x`, between two `shares` of the way from bottom to top.
    pub(crate) fn part(&self, x: [f64; 2], shares: [f64; 2]) -> Self {
        let spans = x.map(|x| self.span(x));
        let [bottom, top] = shares.map(|share| spans.map(|(low, high)| between(low, high, share)));
        Self { x, bottom, top }
    }

    /// Hands `take` the trapezoids that make up its part of a rectangle.
    pub(crate) fn clip(&self, xs: (f64, f64), ys: (f64, f64), mut take: impl FnMut(Self)) {
        let (left, right) = (self.x[0].max(xs.0), self.x[1].min(xs.1));
        if left >= right || self.extent().0 >= ys.1 || self.extent().1 <= ys.0 {
            return;
        }
        let (mut cuts, mut count) = ([left, right, 0.0, 0.0, 0.0, 0.0], 2);
        for side in [self.bottom, self.top] {
            for y in [ys.0, ys.1] {
                let x = line(side, self.x, y);
                if left < x && x < right {
                    cuts[count] = x;
                    count += 1;
                }
            }
        }
        cuts[..count].sort_unstable_by(f64::total_cmp);
        for pair in cuts[..count].windows(2) {
            let x = [pair[0], pair[1]];
            let held = |side| x.map(|x| line(self.x, side, x).clamp(ys.0, ys.1));
            let part = Self { x, bottom: held(self.bottom), top: held(self.top) };
            if part.area() > 0.0 {
                take(part);
            }
        }
    }
}

/// A closed region of the plane.
#[derive(Clone, Debug)]
pub struct Outline<'a> {
    /// The x at which slabs meet, ascending.
    pub breaks: Cow<'a, [f64]>,
    /// How many trapezoids lie to the left of each break.
    pub starts: Cow<'a, [f64]>,
    /// For each trapezoid, upward in its slab: its bottom left and right, then its top.
    pub sides: Cow<'a, [f64]>,
}

impl Outline<'_> {
    /// Collects the slabs for which `fill` appends the sides.
    fn from_slabs(
        host: &dyn Host,
        breaks: Vec<f64>,
        mut fill: impl FnMut(usize, [f64; 2], &mut Vec<f64>),
    ) -> Result<Self> {
        let (mut starts, mut sides) = (vec![0.0], Vec::new());
        for (slab, x) in breaks.windows(2).enumerate() {
            host.poll()?;
            fill(slab, [x[0], x[1]], &mut sides);
            if sides.len() / 4 > MOST_TRAPEZOIDS {
                bail!("`inside` must fit in {MOST_TRAPEZOIDS} trapezoids. Simplify its boundary.");
            }
            starts.push((sides.len() / 4) as f64);
        }
        if sides.is_empty() {
            bail!("`inside` must have a positive area, but it is empty.");
        }
        Ok(Self { breaks: breaks.into(), starts: starts.into(), sides: sides.into() })
    }

    /// What lies within an odd number of `rings`: lists of finite x and y whose edges do not cross.
    pub fn polygons(host: &dyn Host, rings: &[(&[f64], &[f64])]) -> Result<Self> {
        let mut edges = Vec::new();
        for (x, y) in rings {
            for (i, j) in (0..x.len()).map(|i| (i, (i + 1) % x.len())) {
                let (left, right) = if x[i] < x[j] { (i, j) } else { (j, i) };
                edges.push(([x[left], x[right]], [y[left], y[right]]));
            }
        }
        edges.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        let mut breaks: Vec<_> = edges.iter().flat_map(|edge| edge.0).collect();
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        let (mut waiting, mut crossing) = (edges.into_iter().peekable(), Vec::new());
        Self::from_slabs(host, breaks, |_, x, sides| {
            crossing.extend(std::iter::from_fn(|| waiting.next_if(|edge| edge.0[0] <= x[0])));
            crossing.retain(|edge| edge.0[1] > x[0]);
            let mut lines: Vec<_> =
                crossing.iter().map(|&(xs, ys)| x.map(|x| line(xs, ys, x))).collect();
            lines.sort_by(|a, b| (a[0] + a[1]).total_cmp(&(b[0] + b[1])));
            sides.extend(lines.into_iter().flatten());
        })
    }

    /// The pixels of `frame` that are not 0. They come in columns of `rows`, upward along y.
    pub fn mask(host: &dyn Host, pixels: &[f64], rows: usize, frame: &Bounds) -> Result<Self> {
        let columns = pixels.len() / rows;
        let breaks = (0..=columns).map(|i| frame.along(0, i as f64 / columns as f64)).collect();
        Self::from_slabs(host, breaks, |slab, _, sides| {
            let set = |row: usize| row < rows && pixels[slab * rows + row] != 0.0;
            for row in (0..=rows).filter(|&row| set(row) != (row > 0 && set(row - 1))) {
                sides.extend([frame.along(1, row as f64 / rows as f64); 2]);
            }
        })
    }

    /// The numbers of a slab's trapezoids, upward.
    fn trapezoids(&self, slab: usize) -> Range<usize> {
        self.starts[slab] as usize..self.starts[slab + 1] as usize
    }

    #[inline]
    fn trapezoid(&self, slab: usize, i: usize) -> Trapezoid {
        let [a, b, c, d] = *chunk(&self.sides, i);
        Trapezoid { x: [self.breaks[slab], self.breaks[slab + 1]], bottom: [a, b], top: [c, d] }
    }

    /// The slabs that touch the interval from `left` to `right`.
    fn slabs(&self, left: f64, right: f64) -> impl Iterator<Item = usize> {
        let first = self.breaks[1..].partition_point(|&x| x < left);
        (first..self.breaks.len() - 1).take_while(move |&slab| self.breaks[slab] <= right)
    }

    /// Whether it holds a point.
    pub fn holds(&self, x: f64, y: f64) -> bool {
        self.slabs(x, x).any(|slab| {
            let (own, span) = (self.trapezoids(slab), |i| self.trapezoid(slab, i).span(x));
            let i =
                own.start + last_passing(own.len() + 1, |below| span(own.start + below - 1).1 < y);
            i < own.end && span(i).0 <= y
        })
    }

    /// Whether it shares a point with a rectangle.
    pub(crate) fn touches(&self, window: &Bounds) -> bool {
        self.slabs(window.lower[0], window.upper[0]).any(|slab| {
            let x = [
                self.breaks[slab].max(window.lower[0]),
                self.breaks[slab + 1].min(window.upper[0]),
            ];
            self.trapezoids(slab).any(|i| {
                let (bottom, top) = self.trapezoid(slab, i).part(x, [0.0, 1.0]).extent();
                bottom <= window.upper[1] && window.lower[1] <= top
            })
        })
    }

    /// The trapezoids that make up its part of a rectangle.
    pub(crate) fn clip(&self, window: &Bounds) -> Vec<Trapezoid> {
        let [xs, ys] = [0, 1].map(|axis| (window.lower[axis], window.upper[axis]));
        let mut parts = Vec::new();
        for slab in self.slabs(xs.0, xs.1) {
            for i in self.trapezoids(slab) {
                self.trapezoid(slab, i).clip(xs, ys, |part| parts.push(part));
            }
        }
        parts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::threads::Threads;

    fn area(outline: &Outline, lower: [f64; 2], upper: [f64; 2]) -> f64 {
        outline.clip(&Bounds::new(&lower, &upper)).iter().map(Trapezoid::area).sum()
    }

    #[test]
    fn a_diamond_with_a_square_hole_has_its_points_and_area() {
        let diamond = (&[2.0, 0.0, -2.0, 0.0][..], &[0.0, 2.0, 0.0, -2.0][..]);
        let hole = (&[-0.5, -0.5, 0.5, 0.5][..], &[-0.5, 0.5, 0.5, -0.5][..]);
        let outline = Outline::polygons(&Threads(1), &[diamond, hole]).unwrap();
        let points =
            crate::space::quasi_random::points(&Bounds::new(&[-3.0; 2], &[3.0; 2]), 0..5000);
        for (&x, &y) in points.0[0].iter().zip(&points.0[1]) {
            let inside = x.abs() + y.abs() <= 2.0 && x.abs().max(y.abs()) >= 0.5;
            assert_eq!(outline.holds(x, y), inside, "({x}, {y})");
        }
        assert!((area(&outline, [-9.0; 2], [9.0; 2]) - 7.0).abs() < 1e-14);
        assert!((area(&outline, [0.0; 2], [1.5; 2]) - 1.5).abs() < 1e-14);
    }

    #[test]
    fn a_mask_is_read_in_upward_columns() {
        let frame = Bounds::new(&[0.0, 0.0], &[2.0, 3.0]);
        let outline =
            Outline::mask(&Threads(1), &[1.0, 0.0, 1.0, 0.0, 0.0, 1.0], 3, &frame).unwrap();
        let held =
            [(0.5, 0.5), (0.5, 1.5), (1.5, 0.5), (1.5, 2.5)].map(|(x, y)| outline.holds(x, y));
        assert_eq!(held, [true, false, false, true]);
        assert!((area(&outline, [0.0; 2], [9.0; 2]) - 3.0).abs() < 1e-14);
    }
}
