//! Poisson counts, free or held between limits.

use libm::{exp, expm1, log, log1p};
use rand_distr::{Distribution, Poisson, StandardNormal};

use super::stream::{Stream, exponential, uniform};
use crate::support::special::stirling_error;

/// Up to this mean, adding up the probabilities is quickest.
const SUMMED_UP_TO: f64 = 32.0;

/// From this mean on, doubles no longer hold every count, and the normal law
/// differs from Poisson's by less than 1e-8.
const NORMAL_FROM: f64 = 1e15;

/// A Poisson count of finite mean, as a double.
#[inline]
pub fn draw(stream: &mut Stream, mean: f64) -> f64 {
    if mean >= NORMAL_FROM {
        let z: f64 = StandardNormal.sample(stream);
        return (mean + mean.sqrt() * z).round();
    }
    // The only mean that is refused here is 0.
    Poisson::new(mean).map_or(0.0, |law| law.sample(stream))
}

/// A Poisson count of positive, finite mean, given that it lies in `low..=high`.
/// The cost does not depend on how unlikely that is.
pub(crate) fn draw_between(stream: &mut Stream, mean: f64, low: f64, high: f64) -> f64 {
    if low >= high {
        low
    } else if low == 0.0 && high == f64::INFINITY {
        draw(stream, mean)
    } else if mean <= SUMMED_UP_TO {
        by_summing(stream, mean, low, high)
    } else {
        by_rejection(stream, mean, low, high)
    }
}

/// Inversion on probabilities taken relative to that of `low`, so that none underflows.
fn by_summing(stream: &mut Stream, mean: f64, low: f64, high: f64) -> f64 {
    let reach = |goal: f64| {
        let (mut count, mut weight, mut sum) = (low, 1.0, 1.0);
        while sum < goal && count < high && weight > sum * f64::EPSILON / 4.0 {
            count += 1.0;
            weight *= mean / count;
            sum += weight;
        }
        (count, sum)
    };
    reach(uniform(stream) * reach(f64::INFINITY).1).0
}

/// `log(P(base + step) / P(base))`, without the large terms that would cancel.
fn log_odds(mean: f64, base: f64, step: f64) -> f64 {
    let (from, to) = (base + 1.0, base + 1.0 + step);
    let growth = log1p(step / from);
    let tilt = if mean < 2.0 * from && from < 2.0 * mean {
        log1p((mean - from) / from)
    } else {
        log(mean / from)
    };
    step * tilt - ((to - 0.5) * growth - step) - (stirling_error(to) - stirling_error(from))
}

/// Rejection under a flat top with geometric tails, which lies above any
/// log-concave law (Devroye, Non-Uniform Random Variate Generation, chapter 10).
fn by_rejection(stream: &mut Stream, mean: f64, low: f64, high: f64) -> f64 {
    let mode = mean.floor().clamp(low, high);
    let width = (mode + 1.0).sqrt().min(1.0 / log(mean / (mode + 1.0)).abs()).ceil();
    if mode + width / 1024.0 == mode {
        // Doubles are too coarse here to show the spread.
        return mode;
    }
    // For each side: the steps under the flat top, and the tail's log height, decay and area.
    let side = |sign: f64, room: f64| {
        let flat = width.min(room);
        if flat == room {
            return (flat, 0.0, 1.0, 0.0);
        }
        let (edge, outer) = (mode + sign * flat, mode + sign * flat + sign.max(0.0));
        let decay = sign * log1p((outer - mean) / mean);
        let height = log_odds(mean, mode, edge - mode);
        (flat, height, decay, exp(height) / expm1(decay))
    };
    let (left, right) = (side(-1.0, mode - low), side(1.0, high - mode));
    let top = left.0 + right.0 + 1.0;
    loop {
        let spot = uniform(stream) * (top + left.3 + right.3);
        let (step, envelope) = if spot < top {
            (spot.floor() - left.0, 0.0)
        } else {
            let (sign, (flat, height, decay, _)) =
                if spot < top + left.3 { (-1.0, left) } else { (1.0, right) };
            let beyond = (exponential(stream) / decay).floor() + 1.0;
            (sign * (flat + beyond), height - beyond * decay)
        };
        if (low..=high).contains(&(mode + step))
            && envelope - exponential(stream) <= log_odds(mean, mode, step)
        {
            return mode + step;
        }
    }
}

/// The least count that matters for a positive `mean`, and the relative
/// probabilities from it on. What is left out is less than 64 random bits resolve.
pub fn weights(mean: f64) -> (f64, Vec<f64>) {
    let reach = reach(mean);
    let (mode, least) = (mean.floor(), (mean - reach).floor().max(0.0));
    let weight = |i: usize| exp(log_odds(mean, mode, least + i as f64 - mode));
    (least, (0..=(mean + reach - least) as usize).map(weight).collect())
}

/// How far from its mean a count can lie, but for a chance below 1e-21.
pub(crate) fn reach(mean: f64) -> f64 {
    10.0 * mean.sqrt() + 35.0
}
