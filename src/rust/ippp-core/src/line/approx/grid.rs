//! The cells of a range: one if it is finite, and cells of doubling length towards an endless side.

use crate::formula::{Evaluator, Formula};
use crate::line::rate::Direction;
use crate::support::search::last_passing;

/// Cells end this many doublings out, short of where doubles do.
const MOST_DOUBLINGS: i32 = 1000;

/// A formula is searched for late features this many doublings out, to about 1e200.
const FARTHEST_RISE: i32 = 660;

/// A range, cut into cells. Cell `k` lies between edges `k` and `k + 1`, and edge 0 is the anchor.
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// Where the range begins.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// How many cells out the function's behaviour at infinity is judged.
    pub horizon: i32,
}

impl Grid {
    /// The finite end, or 0 if there is none.
    pub fn anchor(&self) -> f64 {
        [self.from, self.to].into_iter().find(|end| end.is_finite()).unwrap_or(0.0)
    }

    /// The length of the first cell.
    pub fn unit(&self) -> f64 {
        (self.anchor().abs() * libm::exp2(-32.0)).max(1.0)
    }

    /// Whether the range goes on for ever that way.
    pub fn is_endless(&self, side: Direction) -> bool {
        side.pick(self.to, self.from).is_infinite()
    }

    /// Whether both ends are finite.
    pub fn is_finite(&self) -> bool {
        self.from.is_finite() && self.to.is_finite()
    }

    /// Edge `k`.
    pub fn edge(&self, k: i32) -> f64 {
        match k {
            0 => self.anchor(),
            _ if self.is_finite() => self.to,
            _ => self.anchor() + libm::ldexp(self.unit(), k.abs() - 1).copysign(f64::from(k)),
        }
    }

    /// The point on `side` whose distance from the anchor is the first cell's length, doubled so often.
    pub fn outward(&self, side: Direction, doublings: f64) -> f64 {
        self.anchor() + side.sign() * libm::exp2(doublings) * self.unit()
    }

    /// How many doublings out `x` lies: the inverse of [`Grid::outward`].
    pub fn doublings_to(&self, x: f64) -> f64 {
        libm::log2((x - self.anchor()).abs() / self.unit())
    }

    /// A mass that a formula cannot exceed in cell `k`, counted outward on one side.
    pub(super) fn enclosed_mass(&self, evaluator: &mut Evaluator, side: Direction, k: i32) -> f64 {
        let [from, to] = side.pick([k, k + 1], [-k - 1, -k]).map(|k| self.edge(k));
        let rates = evaluator.enclose(&[from], &[to]);
        if rates.missing { f64::INFINITY } else { rates.high.max(0.0) * (to - from) }
    }

    /// The most doublings out, near the horizon or beyond, at which a formula suddenly rises.
    pub fn last_rise(&self, formula: &Formula) -> i32 {
        let (mut evaluator, mut last) = (Evaluator::for_all(formula), 0);
        for side in [Direction::Backward, Direction::Forward] {
            let cells = (self.horizon - 12..FARTHEST_RISE).filter(|_| self.is_endless(side));
            let masses = cells.map(|k| (k, self.enclosed_mass(&mut evaluator, side, k)));
            let masses: Vec<_> = masses.take_while(|(_, mass)| mass.is_finite()).collect();
            for three in masses.windows(3) {
                let [(_, before), (_, previous), (k, mass)] = *three else { continue };
                let growth = if before > 0.0 { previous / before } else { 1.0 };
                // A power of the distance grows by the same factor in each cell.
                if mass > 4.0 * growth.max(0.25) * previous {
                    last = last.max(k);
                }
            }
        }
        last
    }

    /// The numbers of all the cells.
    pub fn cells(&self) -> std::ops::Range<i32> {
        let reach = |side| {
            if self.is_endless(side) { MOST_DOUBLINGS - libm::ilogb(self.unit()) } else { 0 }
        };
        if self.is_finite() { 0..1 } else { -reach(Direction::Backward)..reach(Direction::Forward) }
    }

    /// The first cell on the way from `x`. It is not among [`Grid::cells`] if none lies that way.
    pub(crate) fn cell_from(&self, x: f64, direction: Direction) -> i32 {
        let cells = self.cells();
        let passed = |k: i32| direction.pick(self.edge(k) <= x, self.edge(k) < x);
        let k =
            cells.start + last_passing(cells.len() + 1, |i| passed(cells.start + i as i32)) as i32;
        match direction {
            Direction::Forward => k,
            Direction::Backward if passed(k) => k.min(cells.end - 1),
            Direction::Backward => k - 1,
        }
    }
}
