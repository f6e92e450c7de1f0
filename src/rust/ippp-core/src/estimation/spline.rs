//! Cubic B-splines on unequal knots, on a stretch or round a circle.

/// A basis of cubic splines.
#[derive(Clone, Copy)]
pub struct Spline<'a> {
    /// The ends of the intervals, strictly ascending. Round a circle there are at least 5.
    pub knots: &'a [f64],
    /// Whether the last knot is the first again.
    pub periodic: bool,
}

/// A linear function of the coefficients that involves four of them.
#[derive(Clone, Copy)]
pub struct Row {
    pub places: [usize; 4],
    pub values: [f64; 4],
}

impl Row {
    #[inline]
    pub fn times(&self, coefficients: &[f64]) -> f64 {
        (0..4).map(|a| self.values[a] * coefficients[self.places[a]]).sum()
    }
}

impl Spline<'_> {
    pub(super) fn intervals(&self) -> usize {
        self.knots.len() - 1
    }

    /// The number of coefficients.
    pub fn size(&self) -> usize {
        self.intervals() + if self.periodic { 0 } else { 3 }
    }

    /// How far apart the places of two overlapping B-splines can be.
    pub(super) fn reach(&self) -> usize {
        if self.periodic { 6 } else { 3 }
    }

    /// Where the coefficient of B-spline `i` is kept. Round a circle the two halves alternate,
    /// which keeps the matrices banded.
    pub(super) fn place(&self, i: usize) -> usize {
        let size = self.size();
        match i % size {
            i if !self.periodic => i,
            i if 2 * i < size => 2 * i,
            i => 2 * (size - i) - 1,
        }
    }

    /// Knot `i - 3`. B-spline `i` reaches from there to knot `i + 1`.
    #[inline]
    fn knot(&self, i: usize) -> f64 {
        let (knots, last) = (self.knots, self.intervals());
        let period = knots[last] - knots[0];
        match i.checked_sub(3) {
            Some(i) if i <= last => knots[i],
            Some(i) if self.periodic => knots[i - last] + period,
            Some(i) => knots[last] + (i - last) as f64 * (knots[last] - knots[last - 1]),
            None if self.periodic => knots[i + last - 3] - period,
            None => knots[0] - (3 - i) as f64 * (knots[1] - knots[0]),
        }
    }

    /// Where the spline is about equal to the coefficient of B-spline `i`: Greville's abscissa.
    pub(super) fn centre(&self, i: usize) -> f64 {
        let (x, last) = ((1..4).map(|k| self.knot(i + k)).sum::<f64>() / 3.0, self.intervals());
        if self.periodic && x < self.knots[0] {
            return x + self.knots[last] - self.knots[0];
        }
        x.clamp(self.knots[0], self.knots[last])
    }

    pub(super) fn places(&self, interval: usize) -> [usize; 4] {
        [0, 1, 2, 3].map(|a| self.place(interval + a))
    }

    /// The four B-splines of an `interval` at `x`, by the recurrence of Cox and de Boor.
    #[inline]
    pub(super) fn basis(&self, interval: usize, x: f64) -> [f64; 4] {
        let left = [3, 2, 1].map(|k| x - self.knot(interval + k));
        let right = [4, 5, 6].map(|k| self.knot(interval + k) - x);
        let mut values = [1.0, 0.0, 0.0, 0.0];
        for degree in 1..4 {
            let mut carried = 0.0;
            for a in 0..degree {
                let share = values[a] / (right[a] + left[degree - a - 1]);
                values[a] = carried + right[a] * share;
                carried = left[degree - a - 1] * share;
            }
            values[degree] = carried;
        }
        values
    }

    /// The spline with these `coefficients` at `x`, which lies within the knots.
    pub fn value(&self, coefficients: &[f64], x: f64) -> f64 {
        let interval = self.knots[1..self.intervals()].partition_point(|&knot| knot <= x);
        Row { places: self.places(interval), values: self.basis(interval, x) }.times(coefficients)
    }

    /// The third derivative, which is constant on each `interval`.
    pub(super) fn third_derivative(&self, interval: usize) -> Row {
        let mut rows = [0, 1, 2, 3].map(|a| [0, 1, 2, 3].map(|b| f64::from(a == b)));
        for degree in (1..4).rev() {
            for a in (4 - degree..4).rev() {
                let span =
                    (self.knot(interval + a + degree) - self.knot(interval + a)) / degree as f64;
                rows[a] = [0, 1, 2, 3].map(|b| (rows[a][b] - rows[a - 1][b]) / span);
            }
        }
        Row { places: self.places(interval), values: rows[3] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const KNOTS: [f64; 7] = [0.0, 0.1, 0.15, 0.4, 0.5, 0.8, 1.0];

    #[test]
    fn a_cubic_is_reproduced_with_its_third_derivative() {
        let spline = Spline { knots: &KNOTS, periodic: false };
        // Marsden's identity.
        let cube: Vec<f64> = (0..9).map(|i| (1..4).map(|k| spline.knot(i + k)).product()).collect();
        for (interval, ends) in KNOTS.windows(2).enumerate() {
            let x = 0.3 * ends[0] + 0.7 * ends[1];
            assert!((spline.value(&cube, x) - x.powi(3)).abs() < 1e-14);
            assert!((spline.third_derivative(interval).times(&cube) - 6.0).abs() < 1e-10);
        }
    }

    #[test]
    fn a_periodic_spline_closes_smoothly_and_stays_in_its_band() {
        let spline = Spline { knots: &KNOTS, periodic: true };
        let at = |x| spline.value(&[1.0, -2.0, 0.5, 3.0, 0.0, 1.5], x);
        assert!((at(0.0) - at(1.0)).abs() < 1e-14);
        assert!((at(1e-6) - at(0.0) - (at(1.0) - at(1.0 - 1e-6))).abs() < 1e-8);
        let knots: Vec<f64> = (0..20).map(f64::from).collect();
        let spline = Spline { knots: &knots, periodic: true };
        for places in (0..19).map(|interval| spline.places(interval)) {
            assert!(places.iter().max().unwrap() - places.iter().min().unwrap() <= spline.reach());
        }
    }
}
