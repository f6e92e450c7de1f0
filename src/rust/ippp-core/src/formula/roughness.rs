//! How much of a formula could hide between sample points.
//!
//! Sums and products of smooth functions are smooth. A narrow feature needs a switch, or an
//! operation such as `exp` or a division whose operand runs over a long way on that operation's
//! own scale. So each step gets a bound on the part of it that has such an origin. Unlike the
//! width of an enclosure, that bound sees a low, narrow peak on a steep slope, and is 0 for a
//! smooth function however much it varies.

use std::f64::consts::{FRAC_PI_2, PI};

use super::evaluator::{Evaluator, Rough};
use super::interval::Interval;
use super::operation::{Operation, floored_division};
use super::program::Step;

/// A handful of points resolve an exponential or a wave over an operand of this width.
const SPAN: f64 = 8.0;

/// They resolve a singularity if the operand's width is at most this many times its distance.
const REACH: f64 = 3.0;

/// A polynomial up to this degree has no narrow feature.
const LOW_DEGREE: f64 = 8.0;

/// An operation that is resolved is at most this many times as steep as it is on average.
const STEEPNESS: f64 = 16.0;

/// What is known of a formula over a box.
#[derive(Clone, Copy, Debug)]
pub struct Roughness {
    /// Its values there.
    pub range: Interval,
    /// How far it can lie from a function without narrow features.
    pub height: f64,
    /// A step that matters, and that switches in the box though its operands do not.
    pub(super) switch: Option<usize>,
}

impl Roughness {
    /// Whether a switch that matters may change in the box.
    pub fn has_switch(&self) -> bool {
        self.switch.is_some()
    }
}

impl Rough {
    fn times(self, factor: f64) -> Self {
        let matters = self.height > 0.0 && factor > 0.0;
        if matters { Self { height: self.height * factor, ..self } } else { Self::default() }
    }

    fn plus(self, other: Self) -> Self {
        Self { height: self.height + other.height, switch: self.switch.or(other.switch) }
    }
}

/// Whether `x` keeps its distance from a singularity at `place`.
fn is_clear_of(x: Interval, place: f64) -> bool {
    x.width() <= REACH * (x.low - place).max(place - x.high)
}

/// Whether `x` is narrow beside a feature at `place` that has this `scale`, or is far from it.
fn resolves(x: Interval, place: f64, scale: f64) -> bool {
    x.width() <= REACH * scale || is_clear_of(x, place)
}

/// Whether a smooth operation has no narrow feature over these operands.
fn is_resolved(operation: Operation, [a, b, c]: [Interval; 3], range: Interval) -> bool {
    use Operation::*;
    let bell = a.width() * a.magnitude().max(1.0) <= SPAN;
    match operation {
        Exp | Expm1 | Sinh | Cosh | Sin | Cos | Logistic => a.width() <= SPAN,
        Tanh => 2.0 * a.width() <= SPAN,
        Log | Log2 | Log10 | Sqrt => is_clear_of(a, 0.0),
        Log1p => is_clear_of(a, -1.0),
        Asin | Acos | Atanh | Acosh => is_clear_of(a, -1.0) && is_clear_of(a, 1.0),
        Atan | Asinh | LogLogistic | NormalLogCdf => resolves(a, 0.0, 1.0),
        Tan => is_clear_of(a, ((a.low + a.high) / (2.0 * PI)).floor() * PI + FRAC_PI_2),
        Power if b.is_point() && b.low.fract() == 0.0 && (0.0..=LOW_DEGREE).contains(&b.low) => {
            true
        }
        Power => {
            let sizes = range.abs();
            (a.is_point() || is_clear_of(a, 0.0)) && sizes.high <= libm::exp(SPAN) * sizes.low
        }
        NormalDensity | NormalCdf => bell,
        NormalHazard => bell || (a.low > 0.0 && is_clear_of(a, 0.0)),
        GammaLogDensity => is_clear_of(a, 0.0),
        GammaLogLower | GammaLogUpper => is_clear_of(a, 0.0) && resolves(a, b.low, b.low.sqrt()),
        GammaHazard => is_clear_of(a, 0.0) && range.high <= libm::exp(SPAN) * range.low,
        BetaLogDensity => is_clear_of(a, 0.0) && is_clear_of(a, 1.0),
        BetaLogLower | BetaLogUpper => {
            let (mean, size) = (b.low / (b.low + c.low), b.low + c.low + 1.0);
            let spread = (mean * (1.0 - mean) / size).sqrt();
            is_clear_of(a, 0.0) && is_clear_of(a, 1.0) && resolves(a, mean, spread)
        }
        Modulo | Spline | SplineSlope => true,
        _ => false,
    }
}

impl Evaluator<'_> {
    /// Whether a step whose value is not constant goes from one branch or piece to another.
    fn switches(&self, step: &Step) -> bool {
        use Operation::*;
        let [a, b, _] = step.gather(&self.intervals);
        let crosses = |place: f64| a.low < place && place < a.high;
        match step.operation {
            Less | LessEqual | Equal | Sign | Floor | Ceiling | Trunc | Round | Quotient => true,
            Lookup | CountBelow | CountUpTo => true,
            Min | Max => a.low < b.high && b.low < a.high,
            Modulo => !a.corners(b, |a, b| floored_division(a, b).0).is_point(),
            Spline | SplineSlope => {
                self.formula.table(step).piece(a.low) != self.formula.table(step).piece(a.high)
            }
            Abs | GammaLogDensity | GammaLogLower | GammaLogUpper | GammaHazard => crosses(0.0),
            BetaLogDensity | BetaLogLower | BetaLogUpper => crosses(0.0) || crosses(1.0),
            _ => false,
        }
    }

    /// The roughness of step `i`, from that of its operands.
    fn rough(&self, i: usize, step: &Step, earlier: &[Rough]) -> Rough {
        use Operation::*;
        let (range, operands @ [a, b, _]) = (self.intervals[i], step.gather(&self.intervals));
        if step.operation == Position || range.is_point() || range.is_empty() {
            return Rough::default();
        }
        let [of_a, of_b, of_c] = step.gather(earlier);
        let whole = if range.missing { f64::INFINITY } else { range.width() };
        let inherited = of_a.switch.or(of_b.switch);
        let found = match step.operation {
            Select if a.is_point() || !(a.holds(0.0) || a.missing) => {
                *if a.holds(0.0) { &of_c } else { &of_b }
            }
            // A kink is no deeper than the overlap of the two branches.
            Abs | Min | Max if self.switches(step) => {
                let overlap = match step.operation {
                    Abs => 2.0 * a.high.min(-a.low),
                    _ => (a.high - b.low).min(b.high - a.low),
                };
                of_a.plus(of_b).plus(Rough { height: overlap, switch: Some(i) })
            }
            _ if self.switches(step) => Rough { height: whole, switch: inherited.or(Some(i)) },
            Min | Max => *if (a.high <= b.low) == (step.operation == Min) { &of_a } else { &of_b },
            Negate | Abs => of_a,
            Add | Subtract => of_a.plus(of_b),
            Multiply | Square | Chain => of_a.times(b.magnitude()).plus(of_b.times(a.magnitude())),
            Divide if is_clear_of(b, 0.0) => {
                of_a.plus(of_b.times(range.magnitude())).times(1.0 / b.abs().low)
            }
            operation if is_resolved(operation, operands, range) => {
                let slope = |x: Interval| STEEPNESS * range.width() / x.width();
                of_a.times(slope(a)).plus(of_b.times(slope(b)))
            }
            _ => Rough { height: whole, switch: inherited },
        };
        // A value that may be missing or infinite has a feature of any height.
        let height = if range.is_finite() { found.height.min(whole) } else { f64::INFINITY };
        Rough { height, ..found }
    }

    /// After [`Evaluator::roughness`], the steps that bring a narrow feature of their own to the
    /// result: switches, and smooth operations that are not resolved.
    pub fn causes(&self) -> impl Iterator<Item = usize> + use<> {
        use Operation::*;
        let steps = &self.formula.steps;
        let (mut matters, mut causes) = (vec![false; steps.len()], Vec::new());
        matters[self.formula.result] = true;
        // A step that is level between its switches passes no other feature on.
        let mut is_level = vec![true; steps.len()];
        for (i, step) in self.formula.positional() {
            is_level[i] =
                matches!(step.operation, Less | LessEqual | Equal | Sign | Floor | Ceiling)
                    || matches!(
                        step.operation,
                        Trunc | Round | Quotient | Lookup | CountBelow | CountUpTo
                    )
                    || (step.operation != Position && step.gather(&is_level) == [true; 3]);
        }
        for (i, step) in steps.iter().enumerate().rev() {
            if !matters[i] || self.rough[i].height == 0.0 {
                continue;
            }
            let operands @ [a, b, _] = step.gather(&self.intervals);
            let mut followed = step.operands;
            let is_plain = match step.operation {
                Select if a.is_point() => {
                    followed = [step.operands[if a.holds(0.0) { 2 } else { 1 }]; 3];
                    true
                }
                _ if step.gather(&is_level) == [true; 3] => true,
                _ if self.switches(step) => false,
                // A test that is a number, and no comparison, has no switch to be located.
                Select | And | Or | Not => self.rough[i].switch.is_some(),
                Min | Max | Negate | Abs | Add | Subtract | Multiply | Square | Chain => true,
                Divide => is_clear_of(b, 0.0),
                operation => is_resolved(operation, operands, self.intervals[i]),
            };
            followed.iter().for_each(|&operand| matters[operand as usize] = true);
            causes.extend((!is_plain).then_some(i));
        }
        causes.into_iter()
    }

    /// The enclosure over a closed box, and how much of it is rough.
    ///
    /// A step that overflows throughout the box has no enclosure. If the extended range gives it
    /// values, those at two corners and the centre stand in, so that the other steps still count.
    pub fn roughness(&mut self, lower: &[f64], upper: &[f64]) -> Roughness {
        let (formula, row) = (self.formula, self.row);
        let is_lost = |range: Interval| range.is_empty() || range.abs().low == f64::INFINITY;
        let (mut range, mut sampled) = (self.enclose(lower, upper), Vec::new());
        if is_lost(range) {
            let samples = [0.0, 0.5, 1.0].map(|share| {
                formula.extended_values(|k| (1.0 - share) * lower[k] + share * upper[k], row)
            });
            let of_step = |i: usize| Interval::around(samples.iter().map(|values| values[i]));
            range = self.enclose_with((lower, upper), |i, range| {
                if !(is_lost(range) && of_step(i).is_finite()) {
                    return range;
                }
                sampled.push(i);
                of_step(i)
            });
        }
        let mut all = std::mem::take(&mut self.rough);
        all.clear();
        all.resize(formula.steps.len(), Rough::default());
        for (i, step) in formula.positional().filter(|(i, _)| !sampled.contains(i)) {
            all[i] = self.rough(i, step, &all);
        }
        let Rough { height, switch } = all[formula.result];
        self.rough = all;
        Roughness { range, height, switch }
    }
}
