//! Inverts a mass function that has no inverse of its own, a batch at a time.
//!
//! Dekker's method: secant steps inside a bracket, and bisection when they
//! stall. Jumps and flat parts are found to the last bit.

use super::rate::{Direction, Run, split};
use crate::Result;
use crate::support::compat::{next_down, next_up};

/// Masses that agree to this share are the same but for rounding.
const CLOSE: f64 = 8.0 * f64::EPSILON;

/// A position, mirrored so that the search runs upward, and its mass less the goal.
#[derive(Clone, Copy)]
struct Probe {
    x: f64,
    excess: f64,
}

/// The search for one goal.
struct Search {
    slot: usize,
    run: usize,
    goal: f64,
    /// The mass falls short of the goal here.
    low: Probe,
    /// It reaches the goal here, unless `excess` is NaN: then this is the limit.
    high: Probe,
    last: Probe,
    next: f64,
    stalls: u32,
}

/// The double halfway between two in their order, which halves the range of exponents first.
fn ordinal_middle(low: f64, high: f64) -> f64 {
    let ordinal =
        |x: f64| if x < 0.0 { -((-x).to_bits() as i64) } else { x.abs().to_bits() as i64 };
    let middle = ((i128::from(ordinal(low)) + i128::from(ordinal(high))) / 2) as i64;
    f64::from_bits(middle.unsigned_abs()).copysign(middle as f64)
}

impl Search {
    /// A point strictly inside the bracket that makes sure progress, or the untried limit.
    fn bisect(&mut self) -> f64 {
        let (low, high) = (self.low.x, self.high.x);
        self.stalls += 1;
        // Strides grow ever faster, so that an endless side is crossed in a few dozen.
        let stride = |x: f64| x.abs().max(1.0) * libm::exp2(f64::from(self.stalls.pow(2) / 8));
        match (low.is_finite(), high.is_finite()) {
            (_, true) if self.high.excess.is_nan() => high,
            (true, true) if self.stalls % 3 == 0 => ordinal_middle(low, high),
            (true, true) => low.midpoint(high),
            (true, false) => (low + stride(low)).min(f64::MAX),
            (false, true) => (high - stride(high)).max(f64::MIN),
            (false, false) => 0.0,
        }
    }

    /// Takes in the mass at `next`. Gives the answer, or chooses a new `next`.
    fn learn(&mut self, mass: f64, direction: Direction) -> Option<f64> {
        let new = Probe { x: self.next, excess: mass - self.goal };
        let old = std::mem::replace(&mut self.last, new);
        let best = (-self.low.excess).min(self.high.excess);
        *(if new.excess >= 0.0 { &mut self.high } else { &mut self.low }) = new;
        let (low, high) = (self.low, self.high);
        if high.excess.is_nan() && low.x >= high.x.min(f64::MAX) {
            return Some(if -low.excess <= CLOSE * self.goal { high.x } else { f64::INFINITY });
        }
        if !high.excess.is_nan() && next_up(low.x) >= high.x {
            // A window is open on the left, so an atom is the upper of the two doubles.
            return Some(if low.x.is_infinite() { low.x } else { direction.pick(high.x, low.x) });
        }
        if high.excess - low.excess <= 2.0 * CLOSE * self.goal {
            return Some(low.x);
        }
        // Aim just past the goal, so that the far end of the bracket closes in too.
        let aim = new.excess + (0.5 * CLOSE * self.goal).copysign(new.excess);
        let secant = new.x - aim * ((new.x - old.x) / (new.excess - old.excess));
        let secant = match secant == new.x {
            true if new.excess >= 0.0 => next_down(new.x),
            true => next_up(new.x),
            false => secant,
        };
        let gaining = new.excess.abs() < 0.5 * best;
        let near = high.x.is_finite() || secant - new.x < 1e3 * (new.x - old.x).abs();
        self.next = if gaining && near && low.x < secant && secant < high.x {
            secant
        } else {
            self.bisect()
        };
        None
    }
}

/// [`super::rate::Rate::invert`] by way of `mass_to`, which does [`super::rate::Rate::mass`].
///
/// No position beyond `limit` is tried. `guess(slot)` is where the search for a
/// value starts; NaN leaves that open, and an infinity is taken as the answer.
pub(crate) fn invert(
    runs: &[Run],
    direction: Direction,
    values: &mut [f64],
    limit: f64,
    guess: impl Fn(usize) -> f64,
    mass_to: impl Fn(&[Run], &mut [f64]) -> Result<()>,
) -> Result<()> {
    let sign = direction.sign();
    let (mut open, mut slots) = (Vec::with_capacity(values.len()), 0..);
    for (index, (run, values)) in split(runs, values).enumerate() {
        for (value, slot) in values.iter_mut().zip(&mut slots) {
            let low = Probe { x: sign * run.origin, excess: -*value };
            let high = Probe { x: sign * limit, excess: f64::NAN };
            let next = sign * guess(slot);
            if next.is_infinite() || low.x >= high.x || value.is_infinite() {
                *value = if next.is_infinite() { sign * next } else { sign * f64::INFINITY };
                continue;
            }
            let mut search =
                Search { slot, run: index, goal: *value, low, high, last: low, next, stalls: 0 };
            search.next =
                if next.is_nan() { search.bisect() } else { next.max(next_up(low.x)).min(high.x) };
            open.push(search);
        }
    }
    let (mut asked, mut masses) = (Vec::new(), Vec::new());
    while !open.is_empty() {
        asked.clear();
        asked.extend(
            open.chunk_by(|a, b| a.run == b.run)
                .map(|same| Run { len: same.len(), ..runs[same[0].run] }),
        );
        masses.clear();
        masses.extend(open.iter().map(|search| sign * search.next));
        mass_to(&asked, &mut masses)?;
        let mut masses = masses.iter();
        open.retain_mut(|search| {
            let answer = masses.next().and_then(|&mass| search.learn(mass, direction));
            answer.inspect(|x| values[search.slot] = sign * x).is_none()
        });
    }
    Ok(())
}
