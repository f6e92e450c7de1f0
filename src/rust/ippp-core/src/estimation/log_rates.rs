//! The sum of the log rates at very many events, in no order and with no vector of them.

use crate::Result;
use crate::support::threads::{BLOCK, Host};

/// The equal cells of the guide table, which narrows the search for an event's line.
const GUIDES: usize = 4096;

/// Rates are multiplied while their product stays within this factor of 1, which saves logs.
const SAFE: f64 = 1e100;

/// The rate is linear between the points `(x, y)`, and the `times` lie within them.
pub fn sum_log_rates(host: &dyn Host, x: &[f64], y: &[f64], times: &[f64]) -> Result<f64> {
    let (lines, inner) = (x.len() - 1, &x[1..x.len() - 1]);
    let scale = GUIDES as f64 / (x[lines] - x[0]);
    let cell = |time: f64| (((time - x[0]) * scale) as u32).min(GUIDES as u32) as usize;
    let guide: Vec<_> = (0..GUIDES + 2).map(|k| inner.partition_point(|&x| cell(x) < k)).collect();
    let slope =
        |i: usize| if x[i + 1] > x[i] { (y[i + 1] - y[i]) / (x[i + 1] - x[i]) } else { 0.0 };
    let slopes: Vec<_> = (0..lines).map(slope).collect();
    let mut total = 0.0;
    for block in times.chunks(16 * BLOCK) {
        host.poll()?;
        let (mut sum, mut product) = (0.0, 1.0);
        for &time in block {
            let (first, last) = (guide[cell(time)], guide[cell(time) + 1]);
            let i = if last - first <= 1 {
                // Without a branch, whose outcome could not be foreseen.
                (first + usize::from(x[first + 1] <= time)).min(last)
            } else {
                first + inner[first..last].partition_point(|&x| x <= time)
            };
            product *= (y[i] + slopes[i] * (time - x[i])).max(y[i].min(y[i + 1]));
            if !(1.0 / SAFE..SAFE).contains(&product) {
                (sum, product) = (sum + product.ln(), 1.0);
            }
        }
        total += sum + product.ln();
    }
    Ok(total)
}
