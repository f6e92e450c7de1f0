//! The range of each operation over intervals of its operands.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::exponential::exp;
use super::interval::Interval;
use super::operation::{Operation, floored_division};
use super::table::LookupTable;

/// `libm` is right to an ulp or two, so it may fail to be monotone by as much.
const ELEMENTARY_ERROR: f64 = 4.0 * f64::EPSILON;

/// The same for the laws, whose sums and exponents magnify rounding.
const LAW_ERROR: f64 = 1e-12;

/// A logical that can be false, true, both or neither.
#[inline(always)]
fn logical(can_fail: bool, can_hold: bool) -> Interval {
    Interval::new(f64::from(!can_fail), f64::from(can_hold))
}

#[inline(always)]
fn can_hold(x: Interval) -> bool {
    !x.is_empty() && x.magnitude() > 0.0
}

/// Whether `x` may hold `phase` plus a whole number of `period`s.
fn meets(x: Interval, phase: f64, period: f64) -> bool {
    let turns = Interval::new((x.low - phase) / period, (x.high - phase) / period);
    let slack = ELEMENTARY_ERROR * (1.0 + turns.magnitude());
    (turns.low - slack).ceil() <= turns.high + slack
}

/// The range of a sine wave `f` that has its crest at `phase`.
fn wave(x: Interval, phase: f64, f: impl Fn(f64) -> f64) -> Interval {
    let (trough, crest) = (meets(x, phase + PI, TAU), meets(x, phase, TAU));
    if trough && crest {
        return Interval::new(-1.0, 1.0).or_missing(x.magnitude() == f64::INFINITY);
    }
    let ends = x.map(f).widened(ELEMENTARY_ERROR).clamped(-1.0, 1.0);
    Interval::new(if trough { -1.0 } else { ends.low }, if crest { 1.0 } else { ends.high })
}

/// The range of a function that is monotone between its `turns`.
fn piecewise(x: Interval, turns: &[f64], f: impl Fn(f64) -> f64) -> Interval {
    let inner = turns.iter().copied().filter(|&turn| x.holds(turn));
    x.map(&f).hull(Interval::around(inner.map(f)))
}

fn power(base: Interval, exponent: Interval) -> Interval {
    let pow = |a: f64, b: f64| libm::pow(a + 0.0, b);
    let positive = |base: Interval| base.corners(exponent, pow).widened(ELEMENTARY_ERROR);
    // `NA^0` and `1^NA` are 1.
    let ones = (base.missing && exponent.holds(0.0)) || (exponent.missing && base.holds(1.0));
    let range = if base.is_empty() || exponent.is_empty() {
        Interval::MISSING
    } else if base.low >= 0.0 {
        positive(base)
    } else if exponent.low < exponent.high || !exponent.is_finite() {
        Interval::UNKNOWN
    } else if exponent.low.fract() != 0.0 {
        let infinite = (base.low == f64::NEG_INFINITY).then(|| pow(base.low, exponent.low));
        let part = base.within(0.0, f64::INFINITY);
        let range = if part.is_empty() { part } else { positive(part).or_missing(true) };
        range.hull(Interval::around(infinite))
    } else if exponent.low % 2.0 == 0.0 {
        positive(base.abs())
    } else if exponent.low < 0.0 && base.high >= 0.0 {
        Interval::new(f64::NEG_INFINITY, f64::INFINITY)
    } else {
        positive(base)
    };
    let range = if ones { range.hull(Interval::point(1.0)) } else { range };
    range.or_missing(base.missing | exponent.missing)
}

/// The ranges of `%/%` and `%%`.
fn division(a: Interval, b: Interval) -> (Interval, Interval) {
    if b.holds(0.0) || !b.is_finite() {
        return (Interval::UNKNOWN, Interval::UNKNOWN);
    }
    let quotients = a.corners(b, |a, b| floored_division(a, b).0);
    // Beyond 2^53, different quotients may round to the same double.
    if quotients.is_point() && quotients.magnitude() < 1e15 {
        return (quotients, a.corners(b, |a, b| floored_division(a, b).1));
    }
    (quotients, b.hull(Interval::point(0.0)).or_missing(a.magnitude() == f64::INFINITY))
}

impl Operation {
    /// An interval that holds its value for all operands in these intervals.
    #[inline(always)]
    pub(super) fn enclose<'t, 'v: 't>(
        self,
        [a, b, c]: [Interval; 3],
        table: impl Fn() -> &'t LookupTable<'v> + Copy,
    ) -> Interval {
        use Operation::*;
        // An operand that is not used repeats the first.
        let missing = a.missing | b.missing | c.missing;
        match self {
            Select => {
                let none = Interval::around([]).or_missing(a.missing);
                let yes = if can_hold(a) { b } else { none };
                yes.hull(if a.holds(0.0) { c } else { none }).hull(none)
            }
            And | Or => {
                // One operand may settle the result, whatever the other is.
                let settles = |x: Interval| if self == And { x.holds(0.0) } else { can_hold(x) };
                let defers = |x: Interval| if self == And { can_hold(x) } else { x.holds(0.0) };
                let (settled, deferred) = (settles(a) | settles(b), defers(a) & defers(b));
                let open = |x: Interval| x.missing | defers(x);
                let range = if self == And {
                    logical(settled, deferred)
                } else {
                    logical(deferred, settled)
                };
                if range.is_empty() {
                    return Interval::MISSING;
                }
                range.or_missing(missing & open(a) & open(b))
            }
            IsMissing => logical(!a.is_empty(), a.missing),
            Chain if b.is_point() && b.low == 0.0 => b,
            Power if missing => power(a, b),
            _ if missing && (a.is_empty() | b.is_empty() | c.is_empty()) => {
                let zero = (self == Chain && b.holds(0.0)).then_some(0.0);
                Interval::MISSING.hull(Interval::around(zero))
            }
            _ => self.enclose_numbers([a, b, c], table).or_missing(missing),
        }
    }

    /// [`Operation::enclose`] for the numbers of operands that each have some.
    #[inline(always)]
    fn enclose_numbers<'t, 'v: 't>(
        self,
        [a, b, c]: [Interval; 3],
        table: impl Fn() -> &'t LookupTable<'v> + Copy,
    ) -> Interval {
        use Operation::*;
        match self {
            Add => a.sum(b),
            Subtract => a.sum(b.negated()),
            Multiply => a.product(b),
            Divide => a.ratio(b),
            Negate => a.negated(),
            Abs => a.abs(),
            Square => a.abs().map(|x| x * x),
            Less => logical(a.high >= b.low, a.low < b.high),
            LessEqual => logical(a.high > b.low, a.low <= b.high),
            Min => Interval::new(a.low.min(b.low), a.high.min(b.high)),
            Max => Interval::new(a.low.max(b.low), a.high.max(b.high)),
            Exp if a.low < a.high => {
                Interval::new(exp(a.low), exp(a.high)).widened(ELEMENTARY_ERROR)
            }
            _ => self.enclose_costly([a, b, c], table),
        }
    }

    /// The rest, for which a call costs little beside the work.
    #[inline(never)]
    fn enclose_costly<'t, 'v: 't>(
        self,
        [a, b, c]: [Interval; 3],
        table: impl Fn() -> &'t LookupTable<'v> + Copy,
    ) -> Interval {
        use Operation::*;
        const INF: f64 = f64::INFINITY;
        #[inline(never)]
        fn at<'t, 'v: 't>(
            operation: Operation,
            operands: [f64; 3],
            table: impl Fn() -> &'t LookupTable<'v>,
        ) -> f64 {
            operation.value(operands, table)
        }
        let f = |x: f64| at(self, [x, b.low, c.low], table);
        if a.low == a.high && b.low == b.high && c.low == c.high {
            return Interval::point(f(a.low));
        }
        let monotone = |x: Interval| x.map(f).widened(ELEMENTARY_ERROR).or_missing(x.missing);
        // The error in the log of a density or a tail is absolute.
        let log_law = |range: Interval| {
            let range = range.widened(LAW_ERROR);
            Interval { low: range.low - LAW_ERROR, high: range.high + LAW_ERROR, ..range }
        };
        match self {
            Chain => a.corners(b, |a, b| at(self, [a, b, a], table)).hull(match b.holds(0.0) {
                true => Interval::point(0.0),
                false => a.product(b),
            }),
            Power => power(a, b),
            Quotient => division(a, b).0,
            Modulo => division(a, b).1,
            Equal => logical(true, a.low <= b.high && b.low <= a.high),
            Not => logical(true, a.holds(0.0)),
            Sign | Floor | Ceiling | Trunc | Round | CountBelow | CountUpTo => a.map(f),

            Sqrt => a.within(0.0, INF).map(f).or_missing(a.low < 0.0),
            Log | Log2 | Log10 => monotone(a.within(0.0, INF)),
            Log1p => monotone(a.within(-1.0, INF)),
            Acosh => monotone(a.within(1.0, INF)),
            Asin | Acos | Atanh => monotone(a.within(-1.0, 1.0)),
            Atan | Sinh | Asinh | LogLogistic => monotone(a),
            Expm1 => monotone(a).clamped(-1.0, INF),
            Tanh | Logistic => monotone(a).clamped(-1.0, 1.0),
            Cosh => monotone(a.abs()).clamped(1.0, INF),
            Sin => wave(a, FRAC_PI_2, f),
            Cos => wave(a, 0.0, f),
            Tan if meets(a, FRAC_PI_2, PI) => Interval::new(-INF, INF).or_missing(!a.is_finite()),
            Tan => monotone(a),

            NormalDensity => monotone(a.abs()),
            NormalCdf => a.map(f).widened(LAW_ERROR).clamped(0.0, 1.0),
            NormalLogCdf | NormalHazard => a.map(f).widened(LAW_ERROR),
            GammaLogDensity | GammaLogLower | GammaLogUpper | GammaHazard if b.low < b.high => {
                Interval::UNKNOWN
            }
            BetaLogDensity | BetaLogLower | BetaLogUpper if b.low < b.high || c.low < c.high => {
                Interval::UNKNOWN
            }
            GammaLogDensity => log_law(piecewise(a, &[0.0, b.low - 1.0], f)),
            GammaHazard => piecewise(a, &[0.0], f).widened(LAW_ERROR),
            BetaLogDensity => {
                let mode = (b.low - 1.0) / (b.low + c.low - 2.0);
                log_law(piecewise(a, &[0.0, mode, 1.0], f))
            }
            GammaLogLower | GammaLogUpper | BetaLogLower | BetaLogUpper => {
                a.map(f).widened(LAW_ERROR)
            }

            Lookup => table().enclose_elements(b, a),
            Spline | SplineSlope => table().enclose_spline(a, self == SplineSlope),
            _ => Interval::UNKNOWN,
        }
    }

    /// How far R's own way to the same step may be off, as a share of its value.
    pub(super) fn host_error(self, value: Interval) -> f64 {
        use Operation::*;
        let whole = value.is_point() && value.low.fract() == 0.0;
        match self {
            Add | Subtract | Multiply | Divide | Square | Power | Modulo if whole => 0.0,
            Position | Constant | Column | Negate | Quotient | Less | LessEqual | Equal | And
            | Or | Not | IsMissing | Select | Min | Max | Abs | Sign | Floor | Ceiling | Trunc
            | Round | Lookup | CountBelow | CountUpTo => 0.0,
            NormalDensity | NormalCdf | NormalLogCdf | NormalHazard | GammaLogDensity
            | GammaLogLower | GammaLogUpper | GammaHazard | BetaLogDensity | BetaLogLower
            | BetaLogUpper | Spline => 16.0 * LAW_ERROR,
            _ => 16.0 * ELEMENTARY_ERROR,
        }
    }
}
