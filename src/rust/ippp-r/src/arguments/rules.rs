//! The rules that numbers in an argument must keep.

/// Which numbers an argument may hold.
#[derive(Clone, Copy)]
pub struct Rule {
    /// What a number must be, for a message.
    pub(super) text: &'static str,
    least: f64,
    most: f64,
    whole: bool,
    missing: bool,
}

const fn rule(text: &'static str, least: f64, most: f64, whole: bool) -> Rule {
    Rule { text, least, most, whole, missing: false }
}

/// Any number, infinite ones too.
pub const KNOWN: Rule = rule("a number", f64::NEG_INFINITY, f64::INFINITY, false);
/// Anything numeric.
pub const ANY: Rule = KNOWN.or_missing();
/// No infinities.
pub const FINITE: Rule = rule("finite", f64::MIN, f64::MAX, false);
/// A rate or a mass.
pub const AMOUNT: Rule = rule("finite and not negative", 0.0, f64::MAX, false);
/// The rate of a step, where infinity makes an event certain.
pub const HAZARD: Rule = rule("0 or more", 0.0, f64::INFINITY, false);
/// A shape or a scale.
pub const POSITIVE: Rule = rule("finite and positive", f64::MIN_POSITIVE, f64::MAX, false);
/// A number of events.
pub const COUNT: Rule = rule("a whole number, 0 or more", 0.0, f64::MAX, true);
/// A limit on a number of events.
pub const LIMIT: Rule = rule("a whole number, 0 or more, or Inf", 0.0, f64::INFINITY, true);
/// A place in an order.
pub const RANK: Rule = rule("a whole number, 1 or more", 1.0, f64::MAX, true);
/// A whole number from which others are subtracted.
pub const EXACT: Rule =
    rule("at most 2^53, beyond which doubles skip whole numbers", 0.0, (1u64 << 53) as f64, false)
        .or_missing();
/// A probability.
pub const CHANCE: Rule = rule("between 0 and 1", 0.0, 1.0, false).or_missing();
/// The log of a probability.
pub const LOG_CHANCE: Rule =
    rule("0 or less, as it is a log", f64::NEG_INFINITY, 0.0, false).or_missing();

impl Rule {
    /// The rule that R code asks for by name.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "known" => KNOWN,
            "any" => ANY,
            "finite" => FINITE,
            "amount" => AMOUNT,
            "hazard" => HAZARD,
            "positive" => POSITIVE,
            "count" => COUNT,
            "limit" => LIMIT,
            "rank" => RANK,
            "chance" => CHANCE,
            "log chance" => LOG_CHANCE,
            _ => return None,
        })
    }

    /// The same rule, with `NA` and `NaN` let through.
    pub const fn or_missing(self) -> Self {
        Self { missing: true, ..self }
    }

    /// Whether every number keeps it.
    pub(super) fn allows_all(&self) -> bool {
        self.missing && self.least == KNOWN.least && self.most == KNOWN.most
    }

    #[inline(always)]
    pub(super) fn allows(&self, x: f64) -> bool {
        (self.least <= x) & (x <= self.most) & (!self.whole | (x == x.floor()))
            | (self.missing & x.is_nan())
    }
}
