//! Locating, to the last bit, where a switch changes on the line.

use super::evaluator::Evaluator;
use super::operation::{Operation, floored_division};
use super::roughness::Roughness;
use crate::support::compat::{next_down, next_up};
use crate::support::special::ulp;

/// A position, the branch or piece that a switch is in there, and its two operands.
#[derive(Clone, Copy)]
struct Sample {
    x: f64,
    state: f64,
    operands: (f64, f64),
}

impl Evaluator<'_> {
    fn sample(&mut self, switch: usize, (point, axis): (&mut [f64], usize), x: f64) -> Sample {
        use Operation::*;
        point[axis] = x;
        self.run(point, switch + 1);
        let step = &self.formula.steps[switch];
        let [a, b, _] = step.gather(&self.values);
        let state = match step.operation {
            Min | Max => f64::from(a > b),
            Equal => f64::from(a > b) - f64::from(a < b),
            Modulo => floored_division(a, b).0,
            Lookup => a.trunc(),
            Spline | SplineSlope => self.formula.table(step).piece(a) as f64,
            Abs | GammaLogDensity | GammaLogLower | GammaLogUpper | GammaHazard => {
                f64::from(a > 0.0)
            }
            BetaLogDensity | BetaLogLower | BetaLogUpper => {
                f64::from(a > 0.0) + f64::from(a >= 1.0)
            }
            _ => self.values[switch],
        };
        Sample { x, state, operands: (a, b) }
    }

    /// A smooth function that is about 0 where a switch goes from below `state` to it.
    fn margin(&self, switch: usize, state: f64, (a, b): (f64, f64)) -> f64 {
        use Operation::*;
        let step = &self.formula.steps[switch];
        a - match step.operation {
            Less | LessEqual | Equal | Min | Max => b,
            Modulo | Quotient => state * b,
            Floor | Lookup => state,
            Trunc => state - f64::from(state <= 0.0),
            Round => state - 0.5,
            Sign => 0.0,
            CountBelow | CountUpTo => self.formula.table(step).stored(state - 1.0),
            Spline | SplineSlope => {
                let table = self.formula.table(step);
                table.stored(state * table.rows() as f64)
            }
            _ => state - 1.0,
        }
    }

    /// A place from `from` to `to` at which the switch that `found` names changes, if its ends
    /// show one. On either side of that double the switch has one state, so a closer look at the
    /// open intervals there no longer finds it. Of several changes it takes a middle one.
    pub fn locate_switch(&mut self, found: &Roughness, from: f64, to: f64) -> Option<f64> {
        self.locate_along(found.switch?, (&mut [from], 0), from, to)
    }

    /// The same for step `switch`, on the line through `point` along `axis`.
    fn locate_along(
        &mut self,
        switch: usize,
        (point, axis): (&mut [f64], usize),
        from: f64,
        to: f64,
    ) -> Option<f64> {
        let [mut low, mut high] = [from, to].map(|x| self.sample(switch, (point, axis), x));
        if !(low.state - high.state).is_normal() {
            return None;
        }
        let state =
            (0.5 * low.state + 0.5 * high.state).ceil().max(next_up(low.state.min(high.state)));
        let before = low.state >= state;
        // Secant steps, kept off the ends by a stride that grows, and bisection when they stall.
        let (mut stride, mut widths) = (1.0, [f64::INFINITY; 3]);
        while next_up(low.x) < high.x {
            let [near, far] = [low, high].map(|end| self.margin(switch, state, end.operands));
            let (width, secant) = (high.x - low.x, low.x + near / (near - far) * (high.x - low.x));
            let mut x = secant.max(low.x + stride * ulp(low.x)).min(high.x - stride * ulp(high.x));
            if x != secant {
                stride *= 4.0;
            }
            if !(low.x < x && x < high.x) || secant.is_nan() || width > 0.5 * widths[0] {
                let straddles = low.x < 0.0 && 0.0 < high.x;
                x = if straddles { 0.0 } else { low.x + 0.5 * width };
            }
            widths = [widths[1], widths[2], width];
            let middle = self.sample(switch, (point, axis), x);
            *(if (middle.state >= state) == before { &mut low } else { &mut high }) = middle;
        }
        // The one of the two that a person would have typed.
        let roundness = |end: Sample| {
            (self.margin(switch, state, end.operands) == 0.0, end.x.to_bits().trailing_zeros())
        };
        Some(if roundness(low) > roundness(high) { low.x } else { high.x })
    }

    /// Up to `most` places between the finite `from` and `to` at which a switch changes.
    pub fn switch_places(&mut self, from: f64, to: f64, most: usize) -> Vec<f64> {
        let found = self.switches_along(&[from], 0, (from, to), most);
        let mut places: Vec<_> = found.into_iter().map(|(place, _)| place).collect();
        places.sort_by(f64::total_cmp);
        places
    }

    /// The same on the line through `point` along `axis`, in no order, each with its step.
    pub fn switches_along(
        &mut self,
        point: &[f64],
        axis: usize,
        (from, to): (f64, f64),
        most: usize,
    ) -> Vec<(f64, usize)> {
        let (mut lower, mut upper) = (point.to_vec(), point.to_vec());
        let (mut open, mut places) = (std::collections::VecDeque::from([(from, to)]), Vec::new());
        for _ in 0..64 * most {
            let Some((from, to)) = open.pop_front().filter(|_| places.len() < most) else { break };
            let (first, last) = (next_up(from), next_down(to));
            (lower[axis], upper[axis]) = (first, last);
            let found = (first < last).then(|| self.roughness(&lower, &upper));
            if let Some(switch) = found.and_then(|found| found.switch) {
                let place = self.locate_along(switch, (&mut lower, axis), first, last);
                places.extend(place.map(|place| (place, switch)));
                let cut = place.unwrap_or(0.5 * from + 0.5 * to);
                open.extend([(from, cut), (cut, to)]);
            }
        }
        places
    }
}
