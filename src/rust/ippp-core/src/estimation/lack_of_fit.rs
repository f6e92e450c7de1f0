//! Where counts differ from their fitted means by more than chance.
//!
//! Windows of 1, 2, 4, ... cells are compared, each with an allowance for the number of windows
//! of its size, as in a multiscale scan.

use std::ops::Range;

/// By how much a window's deviance must pass that allowance. A right fit then has such a window
/// in a few samples of a hundred.
const LOCAL_MARGIN: f64 = 9.0;

/// The standard deviations by which Pearson's statistic of all windows of a size must be too high.
const SPREAD_MARGIN: f64 = 4.5;

/// Pearson's statistic leaves out windows with a smaller mean, where its tail is heavy.
const LEAST_MEAN: f64 = 2.0;

/// Its terms are cut off here, so that one bad place does not pass for a bad fit everywhere.
const LARGEST_TERM: f64 = 9.0;

/// Counts and their means, summed up to each edge.
pub struct Residuals(Vec<(f64, f64)>);

impl Residuals {
    pub fn new(counts: &[f64], means: impl Iterator<Item = f64>) -> Self {
        let sums = counts.iter().zip(means).scan((0.0, 0.0), |sum, (count, mean)| {
            *sum = (sum.0 + count, sum.1 + mean);
            Some(*sum)
        });
        Self([(0.0, 0.0)].into_iter().chain(sums).collect())
    }

    fn cells(&self) -> usize {
        self.0.len() - 1
    }

    /// The count and the mean of all cells.
    pub fn totals(&self) -> (f64, f64) {
        self.0[self.cells()]
    }

    /// Whether some `cells` are more than a window of this size, with enough events to compare.
    pub fn can_judge(&self, cells: Range<usize>, size: usize) -> bool {
        cells.len() > size && self.0[cells.end].1 - self.0[cells.start].1 >= 2.0 * LEAST_MEAN
    }

    fn sizes(&self) -> impl Iterator<Item = usize> {
        (0..self.cells().ilog2()).map(|doublings| 1 << doublings)
    }

    fn windows(&self, size: usize, step: usize) -> impl Iterator<Item = (Range<usize>, f64, f64)> {
        (0..self.cells()).step_by(step).map(move |start| {
            let end = self.cells().min(start + size);
            (start..end, self.0[end].0 - self.0[start].0, self.0[end].1 - self.0[start].1)
        })
    }

    /// The windows that fit badly, each with its excess deviance, and the worst first.
    pub fn bad_windows(&self) -> Vec<(f64, Range<usize>)> {
        let mut found = Vec::new();
        for size in self.sizes() {
            let allowed = 2.0 * (self.cells() as f64 / size as f64).ln() + LOCAL_MARGIN;
            for (window, count, mean) in self.windows(size, size.div_ceil(2)) {
                // Twice Pearson's term is above the deviance, and saves its logarithm.
                if 2.0 * (count - mean).powi(2) > allowed * mean {
                    let log_ratio = if count > 0.0 { (count / mean.max(1e-12)).ln() } else { 0.0 };
                    let excess = 2.0 * (count * log_ratio - (count - mean)) - allowed;
                    found.extend((excess > 0.0).then_some((excess, window)));
                }
            }
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found
    }

    /// The size of window at which the fit is worst overall, if it is bad at any.
    pub fn bad_size(&self) -> Option<usize> {
        let excess = |size| {
            let (mut excess, mut variance) = (0.0, 0.0);
            for (_, count, mean) in self.windows(size, size).filter(|w| w.2 >= LEAST_MEAN) {
                excess += ((count - mean).powi(2) / mean).min(LARGEST_TERM) - 1.0;
                variance += 2.0 + 1.0 / mean;
            }
            (excess / f64::sqrt(variance), size)
        };
        let bad = self.sizes().map(excess).filter(|(excess, _)| *excess > SPREAD_MARGIN);
        bad.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, size)| size)
    }
}
