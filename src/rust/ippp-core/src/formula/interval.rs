//! Intervals of doubles, and their arithmetic.
//!
//! An interval holds the values that a step has at the doubles of a box. Rounding is monotone,
//! so sums and products need no widening, and a comparison is decided to the last bit.

/// The numbers from `low` to `high`, and perhaps NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// No value is below it. It is above `high` if there is no number at all.
    pub low: f64,
    /// No value is above it.
    pub high: f64,
    /// Whether a value may be NaN.
    pub missing: bool,
}

impl Interval {
    /// NaN alone.
    pub const MISSING: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY, missing: true };
    /// Anything at all.
    pub const UNKNOWN: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY, missing: true };

    /// The numbers from `low` to `high`.
    #[inline(always)]
    pub fn new(low: f64, high: f64) -> Self {
        Self { low, high, missing: false }
    }

    /// One value.
    #[inline(always)]
    pub fn point(x: f64) -> Self {
        if x.is_nan() { Self::MISSING } else { Self::new(x, x) }
    }

    /// The least interval that holds all of `values`.
    #[inline(always)]
    pub fn around(values: impl IntoIterator<Item = f64>) -> Self {
        values.into_iter().fold(Self::new(f64::INFINITY, f64::NEG_INFINITY), |all, x| Self {
            low: if x < all.low { x } else { all.low },
            high: if x > all.high { x } else { all.high },
            missing: all.missing | x.is_nan(),
        })
    }

    /// Whether it holds no number.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    /// Whether it holds one number, and nothing else.
    #[inline(always)]
    pub fn is_point(self) -> bool {
        self.low == self.high && !self.missing
    }

    /// Whether it holds finite numbers only.
    #[inline(always)]
    pub fn is_finite(self) -> bool {
        !self.missing && self.magnitude() < f64::INFINITY
    }

    /// Whether it holds the number `x`.
    #[inline(always)]
    pub fn holds(self, x: f64) -> bool {
        (self.low <= x) & (x <= self.high)
    }

    /// Its length.
    #[inline(always)]
    pub fn width(self) -> f64 {
        if self.low < self.high { self.high - self.low } else { 0.0 }
    }

    /// The greatest size of its numbers.
    #[inline(always)]
    pub fn magnitude(self) -> f64 {
        if -self.low > self.high { -self.low } else { self.high }
    }

    /// The sizes of its numbers.
    #[inline(always)]
    pub(super) fn abs(self) -> Self {
        let least = if self.holds(0.0) { 0.0 } else { self.low.abs().min(self.high.abs()) };
        Self { low: least, high: self.magnitude(), ..self }
    }

    /// The least interval that holds both.
    #[inline(always)]
    pub fn hull(self, other: Self) -> Self {
        let missing = self.missing | other.missing;
        Self { low: self.low.min(other.low), high: self.high.max(other.high), missing }
    }

    /// The same, and NaN too if `missing`.
    #[inline(always)]
    pub(super) fn or_missing(self, missing: bool) -> Self {
        Self { missing: self.missing | missing, ..self }
    }

    /// Its part from `low` to `high`, with NaN in place of the rest.
    #[inline(always)]
    pub(super) fn within(self, low: f64, high: f64) -> Self {
        let part = Self { low: self.low.max(low), high: self.high.min(high), ..self };
        if part.is_empty() { Self::MISSING } else { part.or_missing(part != self) }
    }

    /// Its ends moved outward by the `share` of their size.
    #[inline(always)]
    pub(super) fn widened(self, share: f64) -> Self {
        let outward = |x: f64, share: f64| x * (1.0 + if x < 0.0 { -share } else { share });
        Self { low: outward(self.low, -share), high: outward(self.high, share), ..self }
    }

    /// Its ends moved into the range from `low` to `high`.
    #[inline(always)]
    pub(super) fn clamped(self, low: f64, high: f64) -> Self {
        if self.is_empty() {
            return self;
        }
        Self { low: self.low.clamp(low, high), high: self.high.clamp(low, high), ..self }
    }

    /// The values of a function that is monotone on it.
    #[inline(always)]
    pub(super) fn map(self, f: impl Fn(f64) -> f64) -> Self {
        if self.is_empty() { self } else { Self::around([f(self.low), f(self.high)]) }
    }

    #[inline(always)]
    pub(super) fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low, ..self }
    }

    /// The values of a function that is monotone in each operand.
    #[inline(always)]
    pub(super) fn corners(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        let (a, b) = (self, other);
        if b.low == b.high {
            return Self::around([f(a.low, b.low), f(a.high, b.low)]);
        }
        Self::around([f(a.low, b.low), f(a.low, b.high), f(a.high, b.low), f(a.high, b.high)])
    }

    #[inline(always)]
    pub(super) fn sum(self, other: Self) -> Self {
        if self.magnitude() < f64::INFINITY || other.magnitude() < f64::INFINITY {
            return Self::new(self.low + other.low, self.high + other.high);
        }
        self.corners(other, |a, b| a + b)
    }

    #[inline(always)]
    pub(super) fn product(self, other: Self) -> Self {
        let product = self.corners(other, |a, b| a * b);
        if product.is_finite() {
            return product;
        }
        // Zero times infinity is NaN, but zero times the numbers short of it is 0.
        let pairs = [(self, other), (other, self)];
        pairs.into_iter().filter(|(a, _)| a.holds(0.0)).fold(product, |all, (_, b)| {
            let all = all.or_missing(b.magnitude() == f64::INFINITY);
            if b.abs().low < f64::INFINITY { all.hull(Self::point(0.0)) } else { all }
        })
    }

    #[inline(always)]
    pub(super) fn ratio(self, divisor: Self) -> Self {
        let sizes = divisor.abs();
        if sizes.low >= f64::MIN_POSITIVE {
            return self.corners(divisor, |a, b| a / b);
        }
        if sizes.high < f64::MIN_POSITIVE && (sizes.high > 0.0 || self.magnitude() == 0.0) {
            return Self::MISSING;
        }
        // Values next to a zero of the divisor come from the extended range, which keeps signs.
        // A zero at an end must have the sign of the rest, or it gives the other infinity.
        let sign = match (divisor.low.is_sign_positive(), divisor.high.is_sign_negative()) {
            (true, _) => self,
            (_, true) => self.negated(),
            _ => return Self::UNKNOWN,
        };
        let low = if sign.low >= 0.0 { 0.0 } else { f64::NEG_INFINITY };
        let high = if sign.high <= 0.0 { 0.0 } else { f64::INFINITY };
        Self::new(low, high).or_missing(self.holds(0.0) || self.magnitude() < 1e-280)
    }
}
