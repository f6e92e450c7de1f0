//! Positions that are known beforehand: some for all individuals, and some for each.

/// Positions for all individuals, and a matrix with a row of further ones for each.
#[derive(Clone, Copy, Debug, Default)]
pub struct Places<'a> {
    /// Those for all, ascending.
    pub shared: &'a [f64],
    /// The matrix by columns, in any order. NaN marks an unused entry.
    pub own: &'a [f64],
    /// The number of its rows.
    pub rows: usize,
}

impl Places<'_> {
    /// Those of individual `who` from `from` to `to`, ends included, ascending.
    pub(super) fn within(&self, who: usize, from: f64, to: f64) -> Vec<f64> {
        let start = self.shared.partition_point(|&x| x < from);
        let mut all = self.shared[start..self.shared.partition_point(|&x| x <= to)].to_vec();
        if !self.own.is_empty() {
            let own = self.own.iter().skip(who).step_by(self.rows.max(1));
            all.extend(own.filter(|x| (from..=to).contains(*x)));
            all.sort_by(f64::total_cmp);
        }
        all
    }
}

/// Whether one of the ascending `places` lies within `distance` of `x`.
pub fn is_near(places: &[f64], x: f64, distance: f64) -> bool {
    places.get(places.partition_point(|&p| p < x - distance)).is_some_and(|&p| p <= x + distance)
}
