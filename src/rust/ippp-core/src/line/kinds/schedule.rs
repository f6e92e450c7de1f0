//! A rate that repeats by the local clock.
//!
//! Time is cut into stretches in which the clock neither changes nor passes into or out of a closed
//! day. In each, the rate is a periodic one, shifted by the clock's offset.

use super::periodic::Periodic;
use crate::line::rate::{Curve, Direction, LEAST_MASS};
use crate::line::table::{Pieces, Sums, Table, Tree};
use crate::support::search::{extremes, last_passing};

/// The seconds in 400 years. Dates then fall on the same weekdays again, and so do clock changes.
const CALENDAR_CYCLE: f64 = 146_097.0 * 86_400.0;

/// Consecutive stretches, in seconds of UTC.
#[derive(Clone, Copy, Debug)]
pub struct Stretches<'a, C> {
    /// The rate on an open day, in local time.
    pub local: Periodic<C>,
    /// One more than the stretches, ascending from minus infinity to a finite end.
    pub edges: &'a [f64],
    /// Local time less UTC, in each.
    pub offsets: &'a [f64],
    /// 1 for each that is open, and 0 for each that is closed.
    pub open: &'a [f64],
}

impl<C: Curve + Copy> Stretches<'_, C> {
    /// [`Curve::invert`] for masses that stretch `i` holds, from an origin in it.
    fn invert(&self, i: usize, origin: f64, direction: Direction, mass: &mut [f64]) {
        let offset = self.offsets[i];
        let (low, high) = direction.pick((origin, self.edges[i + 1]), (self.edges[i], origin));
        self.local.invert(origin + offset, direction, mass);
        mass.iter_mut().for_each(|x| *x = (*x - offset).max(low).min(high));
    }
}

impl<C: Curve + Copy> Pieces for Stretches<'_, C> {
    fn count(&self) -> usize {
        self.offsets.len()
    }

    fn edge(&self, i: usize) -> f64 {
        self.edges[i]
    }

    fn rate(&self, i: usize, x: f64) -> f64 {
        self.open[i] * self.local.rate(x + self.offsets[i])
    }

    fn mass(&self, i: usize, from: f64, to: f64) -> f64 {
        let (from, to) = (from + self.offsets[i], to + self.offsets[i]);
        if self.open[i] == 0.0 || from >= to { 0.0 } else { self.local.mass(from, to) }
    }

    fn advance(&self, i: usize, from: f64, mass: f64) -> f64 {
        self.local.advance(from + self.offsets[i], mass) - self.offsets[i]
    }

    fn retreat(&self, i: usize, to: f64, mass: f64) -> f64 {
        self.local.retreat(to + self.offsets[i], mass) - self.offsets[i]
    }
}

/// The stretches, whose last 400 years repeat for ever after them.
#[derive(Clone, Copy, Debug)]
pub struct Schedule<'a, C> {
    listed: Table<Stretches<'a, C>, Tree<'a>>,
    end: f64,
}

impl<'a, C: Curve + Copy> Schedule<'a, C> {
    /// The schedule of these stretches, which have the masses `sums`.
    pub fn new(pieces: Stretches<'a, C>, sums: Tree<'a>) -> Self {
        Self { listed: Table { pieces, sums }, end: pieces.edge(pieces.count()) }
    }

    /// The rate from the end of the stretches on.
    fn later(&self) -> impl Curve + use<'a, C> {
        Periodic::new(self.listed, (self.end - CALENDAR_CYCLE, self.end))
    }

    /// Inverts the masses that end in one stretch together, which is nearly as quick as in a periodic
    /// table. It declines if they pass the end of the stretches, or are spread too thinly to gain.
    fn invert_by_stretch(&self, origin: f64, direction: Direction, mass: &mut [f64]) -> Option<()> {
        let Table { pieces, sums } = self.listed;
        let entry = self.listed.enter(origin, direction);
        let locate = |goal: f64| match goal <= entry.mass {
            true => Some((entry.piece, 0.0)),
            false => self.listed.seek(entry.piece, direction, entry.mass, goal),
        };
        let (least, most) = extremes(mass);
        let ((near, before), (far, _)) = (locate(least)?, locate(most)?);
        let count = Some(near.abs_diff(far) + 1).filter(|&count| count <= mass.len())?;
        let stretch = |k: usize| if near <= far { near + k } else { near - k };
        // The mass before each of the stretches from `near` to `far`.
        let mut passed = vec![before; count];
        for k in 1..count {
            let i = stretch(k - 1);
            passed[k] = passed[k - 1] + if i == entry.piece { entry.mass } else { sums.of(i) };
        }
        let invert = |k: usize, goals: &mut [f64]| {
            let i = stretch(k);
            let edge = pieces.edge(i + direction.pick(0, 1));
            goals.iter_mut().for_each(|goal| *goal -= passed[k]);
            pieces.invert(i, if i == entry.piece { origin } else { edge }, direction, goals);
        };
        if count == 1 {
            invert(0, mass);
            return Some(());
        }
        let mut slots = vec![Vec::new(); count];
        for (slot, &goal) in mass.iter().enumerate() {
            slots[last_passing(count, |k| passed[k] < goal)].push(slot);
        }
        for (k, slots) in slots.iter().enumerate().filter(|(_, slots)| !slots.is_empty()) {
            let mut goals: Vec<_> = slots.iter().map(|&slot| mass[slot]).collect();
            invert(k, &mut goals);
            slots.iter().zip(goals).for_each(|(&slot, x)| mass[slot] = x);
        }
        Some(())
    }

    /// [`Curve::invert`] for one mass, wherever it ends.
    fn position(&self, origin: f64, direction: Direction, mass: f64) -> f64 {
        match direction {
            Direction::Forward => self.advance(origin, mass),
            Direction::Backward => self.retreat(origin, mass),
        }
    }
}

impl<C: Curve + Copy> Curve for Schedule<'_, C> {
    fn rate(&self, x: f64) -> f64 {
        if x < self.end { self.listed.rate(x) } else { self.later().rate(x) }
    }

    fn mass(&self, from: f64, to: f64) -> f64 {
        let listed = if from < self.end { self.listed.mass(from, to) } else { 0.0 };
        if to > self.end { listed + self.later().mass(from.max(self.end), to) } else { listed }
    }

    fn advance(&self, from: f64, mass: f64) -> f64 {
        if from >= self.end {
            return self.later().advance(from, mass);
        }
        let x = self.listed.advance(from, mass);
        if x <= self.end {
            return x;
        }
        self.later().advance(self.end, (mass - self.listed.mass(from, self.end)).max(LEAST_MASS))
    }

    fn retreat(&self, to: f64, mass: f64) -> f64 {
        let later = if to > self.end { self.later().mass(self.end, to) } else { 0.0 };
        if mass <= later {
            self.later().retreat(to, mass)
        } else {
            self.listed.retreat(to, mass - later)
        }
    }

    fn invert(&self, origin: f64, direction: Direction, mass: &mut [f64]) {
        let listed = mass.len() > 1 && origin.is_finite() && origin < self.end;
        if !listed || self.invert_by_stretch(origin, direction, mass).is_none() {
            mass.iter_mut().for_each(|mass| *mass = self.position(origin, direction, *mass));
        }
    }

    fn rates(&self, x: &mut [f64]) {
        if x.iter().all(|&x| x < self.end) {
            return self.listed.rates(x);
        }
        x.iter_mut().for_each(|x| *x = self.rate(*x));
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;

    use super::*;
    use crate::line::kinds::Step;
    use crate::support::testing::for_all;

    const HOUR: f64 = 3600.0;

    /// Hands `check` a day with the rates 1, 0 and 3 an hour from 0, 4 and 12 o'clock. The clock
    /// skips 2 to 3 on the first day and repeats it on the fourth, and the second day is closed.
    fn with_schedule(check: impl Fn(&dyn Fn(f64, f64) -> f64, &Schedule<Day>)) {
        let (breaks, rate) = ([0.0, 4.0, 12.0, 24.0].map(|x| x * HOUR), [1.0, 0.0, 3.0]);
        let rate = rate.map(|rate| rate / HOUR);
        let day = Step { breaks: &breaks[..], rate: &rate[..] };
        let nodes = Tree::nodes_of(day);
        let day = Table { pieces: day, sums: Tree::new(&nodes, 3).unwrap() };
        let edges = [f64::NEG_INFINITY, 2.0, 23.0, 47.0, 74.0, 96.0 + CALENDAR_CYCLE / HOUR];
        let pieces = Stretches {
            local: Periodic::new(day, day.range()),
            edges: &edges.map(|x| x * HOUR),
            offsets: &[0.0, HOUR, HOUR, HOUR, 0.0],
            open: &[1.0, 1.0, 0.0, 1.0, 1.0],
        };
        let nodes = Tree::nodes_of(pieces);
        let schedule = Schedule::new(pieces, Tree::new(&nodes, 5).unwrap());
        check(&|from, to| schedule.mass(from * HOUR, to * HOUR), &schedule);
    }

    type Day<'a> = Table<Step<&'a [f64]>, Tree<'a>>;

    #[test]
    fn days_are_short_closed_or_long_as_the_clock_says() {
        with_schedule(|mass, schedule| {
            let end = schedule.end / HOUR;
            let days = [-24.0, 0.0, 23.0, 47.0, 71.0, 96.0];
            for (day, expected) in days.windows(2).zip([40.0, 39.0, 0.0, 40.0, 41.0]) {
                assert!((mass(day[0], day[1]) - expected).abs() < 1e-9, "{day:?}");
            }
            assert!((mass(end - 24.0, end + 48.0) - 120.0).abs() < 1e-6);
        });
    }

    #[test]
    fn a_run_is_inverted_as_single_masses_are_also_across_the_end() {
        with_schedule(|_, schedule| {
            for_all((-50.0..150.0, vec(0.001..300.0, 2..60)), |(hour, masses): (f64, Vec<f64>)| {
                for origin in [hour * HOUR, schedule.end + (hour - 50.0) * HOUR] {
                    for direction in [Direction::Forward, Direction::Backward] {
                        let mut run = masses.clone();
                        schedule.invert(origin, direction, &mut run);
                        for (&x, &mass) in run.iter().zip(&masses) {
                            assert!((x - schedule.position(origin, direction, mass)).abs() < 1e-3);
                            let passed = schedule.mass(origin.min(x), origin.max(x));
                            assert!((passed - mass).abs() < 1e-6, "{passed} is not {mass}");
                        }
                    }
                }
            });
        });
    }
}
