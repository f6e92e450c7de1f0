//! The vectors, matrices and splines in which a formula looks values up.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use super::interval::Interval;
use crate::support::error::NA;

/// The rows of a spline's table: a piece's knot, and its four coefficients.
pub const SPLINE_ROWS: usize = 5;

/// How many columns share one summary, which spares an enclosure a pass over a long table.
const SUMMARISED: usize = 64;

/// A column-major matrix. Rows and columns that come from a formula count from 1.
#[derive(Clone, Debug)]
pub struct LookupTable<'a> {
    values: &'a [f64],
    rows: usize,
    /// For each group of columns, the range of its elements, of its spline, and of that one's slope.
    summaries: [OnceLock<Vec<Interval>>; 3],
}

/// A polynomial in the distance from its knot.
pub struct Cubic {
    knot: f64,
    powers: [f64; 4],
}

impl Cubic {
    /// Leading zeros are left out, so that a level piece keeps its value out to infinity.
    #[inline]
    pub fn at(&self, x: f64) -> f64 {
        let u = x - self.knot;
        let sum = |sum: f64, power: &f64| if sum == 0.0 { *power } else { power + u * sum };
        if x.is_nan() { x } else { self.powers.iter().rfold(0.0, sum) }
    }

    /// Its range: Horner's rule on intervals, narrowed by the values at the ends if it is monotone.
    fn enclose(&self, x: Interval) -> Interval {
        let u = Interval::new(x.low - self.knot, x.high - self.knot);
        let horner = |powers: &[f64]| {
            powers.iter().rfold(Interval::point(0.0), |sum, &power| {
                let rest = if sum.magnitude() == 0.0 { sum } else { u.product(sum) };
                Interval::point(power).sum(rest)
            })
        };
        let ([_, b, c, d], wide) = (self.powers, horner(&self.powers));
        if (c == 0.0 && d == 0.0) || !wide.is_finite() {
            return wide;
        }
        // Otherwise its extremes lie at the ends, or where the slope is 0.
        let root = -(c + (c * c - 3.0 * b * d).sqrt().copysign(c));
        let turns = [root / (3.0 * d), b / root].into_iter().filter(|&turn| u.holds(turn));
        let places = [x.low, x.high].into_iter().chain(turns.map(|turn| self.knot + turn));
        let range = Interval::around(places.map(|x| self.at(x)));
        let rounding = 8.0 * f64::EPSILON * wide.magnitude();
        Interval::new(range.low - rounding, range.high + rounding).clamped(wide.low, wide.high)
    }
}

impl<'a> LookupTable<'a> {
    /// The table of these values, unless they do not fill one or more whole columns.
    pub fn new(values: &'a [f64], rows: usize) -> Option<Self> {
        let whole = rows > 0 && !values.is_empty() && values.len() % rows == 0;
        whole.then(|| Self { values, rows, summaries: Default::default() })
    }

    pub(super) fn rows(&self) -> usize {
        self.rows
    }

    pub(super) fn columns(&self) -> usize {
        self.values.len() / self.rows
    }

    /// An element, or `NA` if there is none, which no message then takes for overflow.
    #[inline]
    pub(super) fn element(&self, row: f64, column: f64) -> f64 {
        let (row, column) = ((row as usize).wrapping_sub(1), (column as usize).wrapping_sub(1));
        let found = row < self.rows && column < self.values.len();
        let index = found.then(|| self.values.get(column * self.rows + row));
        index.flatten().copied().unwrap_or(NA)
    }

    /// How many of its ascending values pass a test.
    #[inline]
    pub(super) fn count(&self, passes: impl Fn(f64) -> bool) -> f64 {
        self.values.partition_point(|&value| passes(value)) as f64
    }

    /// The piece of a spline that holds `x`, from 0.
    #[inline]
    pub(super) fn piece(&self, x: f64) -> usize {
        let (mut base, mut size) = (0, self.values.len() / SPLINE_ROWS);
        while size > 1 {
            let middle = base + size / 2;
            base = if self.values[middle * SPLINE_ROWS] <= x { middle } else { base };
            size -= size / 2;
        }
        base
    }

    /// That piece, or its `slope`.
    #[inline]
    pub(super) fn cubic(&self, piece: usize, slope: bool) -> Cubic {
        let [knot, y, b, c, d] = std::array::from_fn(|i| self.values[piece * SPLINE_ROWS + i]);
        Cubic { knot, powers: if slope { [b, 2.0 * c, 3.0 * d, 0.0] } else { [y, b, c, d] } }
    }

    /// The hull of `range(column)` over some columns, by way of the summaries of that `kind`.
    fn hull(
        &self,
        kind: usize,
        columns: RangeInclusive<usize>,
        range: impl Fn(usize) -> Interval,
    ) -> Interval {
        let over = |from: usize, to: usize| {
            (from..to).map(&range).fold(Interval::around([]), Interval::hull)
        };
        let (from, to) = (*columns.start(), columns.end() + 1);
        let (first, last) = (from.div_ceil(SUMMARISED), to / SUMMARISED);
        if first >= last {
            return over(from, to);
        }
        let summaries = self.summaries[kind].get_or_init(|| {
            let groups = 0..self.columns() / SUMMARISED;
            groups.map(|group| over(group * SUMMARISED, (group + 1) * SUMMARISED)).collect()
        });
        let rims = over(from, first * SUMMARISED).hull(over(last * SUMMARISED, to));
        summaries[first..last].iter().copied().fold(rims, Interval::hull)
    }

    /// The range of [`LookupTable::element`].
    pub(super) fn enclose_elements(&self, rows: Interval, columns: Interval) -> Interval {
        let whole =
            |indices: Interval, count: usize| indices.map(f64::trunc).within(1.0, count as f64);
        let (rows, columns) = (whole(rows, self.rows), whole(columns, self.columns()));
        if rows.is_empty() || columns.is_empty() {
            return Interval::MISSING;
        }
        let from_zero = |indices: Interval| indices.low as usize - 1..=indices.high as usize - 1;
        let range = |column: usize| {
            Interval::around(self.values[column * self.rows..][from_zero(rows)].iter().copied())
        };
        let found = if self.rows == 1 {
            self.hull(0, from_zero(columns), range)
        } else {
            from_zero(columns).map(range).fold(Interval::around([]), Interval::hull)
        };
        found.or_missing(rows.missing | columns.missing)
    }

    /// The range of a spline, or of its `slope`.
    pub(super) fn enclose_spline(&self, x: Interval, slope: bool) -> Interval {
        let (first, last) = (self.piece(x.low), self.piece(x.high));
        let knot = |piece: usize| self.values[piece.min(self.columns() - 1) * SPLINE_ROWS];
        let part = |piece, low, high| self.cubic(piece, slope).enclose(Interval::new(low, high));
        if first >= last {
            return part(first, x.low, x.high);
        }
        let whole = |piece| part(piece, knot(piece), knot(piece + 1));
        let ends = part(first, x.low, knot(first + 1)).hull(part(last, knot(last), x.high));
        ends.hull(self.hull(1 + usize::from(slope), first + 1..=last - 1, whole))
    }

    /// Value `i` in storage order, from 0, or the nearest.
    pub(super) fn stored(&self, i: f64) -> f64 {
        self.values[(i as usize).min(self.values.len() - 1)]
    }
}
