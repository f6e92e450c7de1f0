//! The slope of a formula on the line, as a formula.

use super::operation::Operation::{self, *};
use super::program::{Builder, Formula, Step};

/// A builder with the short words that the rules of differentiation need.
struct Rules<'a>(Builder<'a>);

impl Rules<'_> {
    fn of(&mut self, operation: Operation, a: u32) -> u32 {
        self.0.apply(operation, &[a], 0)
    }

    fn join(&mut self, operation: Operation, a: u32, b: u32) -> u32 {
        self.0.apply(operation, &[a, b], 0)
    }

    /// `constant` and `a`, joined by an operation.
    fn with(&mut self, constant: f64, operation: Operation, a: u32) -> u32 {
        let constant = self.0.constant(constant);
        self.join(operation, constant, a)
    }

    /// `yes` if `a < b`, `no` if `b < a`, and else `tie`.
    fn by_order(&mut self, [a, b]: [u32; 2], [yes, no, tie]: [u32; 3]) -> u32 {
        let (less, greater) = (self.join(Less, a, b), self.join(Less, b, a));
        let otherwise = self.0.apply(Select, &[greater, no, tie], 0);
        self.0.apply(Select, &[less, yes, otherwise], 0)
    }

    /// The slope of step `own` in its first operand, unless it has no rule.
    fn partial(&mut self, own: u32, step: &Step) -> Option<u32> {
        let [a, b, c] = step.operands;
        Some(match step.operation {
            Square => self.with(2.0, Multiply, a),
            Exp => own,
            Expm1 => self.of(Exp, a),
            Log => self.with(1.0, Divide, a),
            Log2 => self.with(std::f64::consts::LOG2_E, Divide, a),
            Log10 => self.with(std::f64::consts::LOG10_E, Divide, a),
            Sqrt => self.with(0.5, Divide, own),
            Sin => self.of(Cos, a),
            Sinh => self.of(Cosh, a),
            Cosh => self.of(Sinh, a),
            NormalCdf => self.of(NormalDensity, a),
            Spline => self.0.apply(SplineSlope, &[a], step.source),
            Log1p | Atan => {
                let term = if step.operation == Atan { self.of(Square, a) } else { a };
                let sum = self.with(1.0, Add, term);
                self.with(1.0, Divide, sum)
            }
            Cos => {
                let sine = self.of(Sin, a);
                self.of(Negate, sine)
            }
            Tan | Tanh => {
                let cosine = self.of(if step.operation == Tan { Cos } else { Cosh }, a);
                let square = self.of(Square, cosine);
                self.with(1.0, Divide, square)
            }
            Logistic | LogLogistic | NormalLogCdf | NormalDensity => {
                let mirrored = self.of(Negate, a);
                match step.operation {
                    NormalLogCdf => self.of(NormalHazard, mirrored),
                    NormalDensity => self.join(Multiply, own, mirrored),
                    LogLogistic => self.of(Logistic, mirrored),
                    _ => {
                        let rest = self.of(Logistic, mirrored);
                        self.join(Multiply, own, rest)
                    }
                }
            }
            GammaLogUpper => {
                let hazard = self.join(GammaHazard, a, b);
                self.of(Negate, hazard)
            }
            GammaLogLower | BetaLogLower | BetaLogUpper => {
                let density = match step.operation {
                    GammaLogLower => self.join(GammaLogDensity, a, b),
                    _ => self.0.apply(BetaLogDensity, &[a, b, c], 0),
                };
                let log_ratio = self.join(Subtract, density, own);
                let ratio = self.of(Exp, log_ratio);
                if step.operation == BetaLogUpper { self.of(Negate, ratio) } else { ratio }
            }
            _ => return None,
        })
    }

    /// The slope of step `own`, given those of its operands. At a kink it is the slope to the right.
    fn slope(&mut self, own: u32, step: &Step, [da, db, dc]: [u32; 3]) -> Option<u32> {
        let ([a, b, _], zero) = (step.operands, self.0.constant(0.0));
        Some(match step.operation {
            Position => self.0.constant(1.0),
            Less | LessEqual | Equal | And | Or | Not | IsMissing | Sign | Floor | Ceiling
            | Trunc | Round | Quotient | Lookup | CountBelow | CountUpTo => zero,
            Add | Subtract => self.join(step.operation, da, db),
            Negate => self.of(Negate, da),
            Modulo if db == zero => da,
            Select => self.0.apply(Select, &[a, db, dc], 0),
            Min | Max => {
                let tie = self.join(step.operation, da, db);
                self.by_order(if step.operation == Min { [a, b] } else { [b, a] }, [da, db, tie])
            }
            Abs => {
                let (falling, tie) = (self.of(Negate, da), self.of(Abs, da));
                self.by_order([a, zero], [falling, da, tie])
            }
            Multiply => {
                let (left, right) = (self.join(Chain, b, da), self.join(Chain, a, db));
                self.join(Add, left, right)
            }
            Divide => {
                let change = self.join(Chain, own, db);
                let top = self.join(Subtract, da, change);
                self.join(Divide, top, b)
            }
            Power => {
                let lower = self.with(-1.0, Add, b);
                let power = self.join(Power, a, lower);
                let (by_base, log) = (self.join(Chain, power, b), self.of(Log, a));
                let by_exponent = self.join(Chain, log, own);
                let (left, right) =
                    (self.join(Chain, by_base, da), self.join(Chain, by_exponent, db));
                self.join(Add, left, right)
            }
            _ => {
                let partial = self.partial(own, step)?;
                self.join(Chain, partial, da)
            }
        })
    }
}

impl Formula<'_> {
    /// Its slope between jumps, unless a step has no rule.
    pub fn derivative(&self) -> Option<Self> {
        let mut rules = Rules(Builder::new(self.columns.clone(), self.tables.clone()));
        // No two steps are equal, so each keeps its number.
        self.steps.iter().for_each(|step| _ = rules.0.insert(*step));
        let mut slopes = vec![rules.0.constant(0.0); self.steps.len()];
        for (i, step) in self.positional() {
            slopes[i] = rules.slope(i as u32, step, step.gather(&slopes))?;
        }
        Some(rules.0.finish(slopes[self.result]))
    }
}
