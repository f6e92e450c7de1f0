//! A rate that repeats by the local clock.
//!
//! Time is cut into stretches in which the clock neither changes nor passes into or out of a closed
//! day. In each, the rate is a periodic one, shifted by the clock's offset.

use super::periodic::Periodic;
use crate::line::rate::{Curve, Direction, LEAST_MASS};
use crate::line::table::{Pieces, Sums, Table, Tree};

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

    /// Inverts the masses that end in one stretch together, which makes them as quick as those of a
    /// periodic table. The origin lies before the end of the stretches.
    fn invert_by_stretch(&self, origin: f64, direction: Direction, mass: &mut [f64]) {
        let Table { pieces, sums } = self.listed;
        let entry = self.listed.enter(origin, direction);
        if mass.iter().all(|&mass| mass <= entry.mass) {
            return pieces.invert(entry.piece, origin, direction, mass);
        }
        // Each value's stretch and slot. The value becomes its mass within that stretch.
        let mut places = Vec::with_capacity(mass.len());
        let (mut stretch, mut low, mut high) = (entry.piece, 0.0, entry.mass);
        for (slot, goal) in mass.iter_mut().enumerate() {
            if *goal <= low || *goal > high {
                let found = if *goal <= entry.mass {
                    Some((entry.piece, 0.0))
                } else {
                    self.listed.seek(entry.piece, direction, entry.mass, *goal)
                };
                let Some(found) = found else {
                    *goal = self.position(origin, direction, *goal);
                    continue;
                };
                (stretch, low) = found;
                high = if stretch == entry.piece { entry.mass } else { low + sums.of(stretch) };
            }
            *goal -= low;
            places.push((stretch as u32, slot as u32));
        }
        places.sort_by_key(|place| place.0);
        let mut goals = Vec::with_capacity(places.len());
        for group in places.chunk_by(|a, b| a.0 == b.0) {
            let i = group[0].0 as usize;
            let start =
                if i == entry.piece { origin } else { pieces.edge(i + direction.pick(0, 1)) };
            goals.clear();
            goals.extend(group.iter().map(|place| mass[place.1 as usize]));
            pieces.invert(i, start, direction, &mut goals);
            group.iter().zip(&goals).for_each(|(place, &x)| mass[place.1 as usize] = x);
        }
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
        if mass.len() > 1 && origin.is_finite() && origin < self.end {
            return self.invert_by_stretch(origin, direction, mass);
        }
        mass.iter_mut().for_each(|mass| *mass = self.position(origin, direction, *mass));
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
