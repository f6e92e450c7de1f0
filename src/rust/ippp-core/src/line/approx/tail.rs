//! How a function behaves towards infinity, from a rough look at each cell up to the horizon.
//!
//! A tail that still falls smoothly there is followed further, until it has vanished or is one power.

use super::grid::Grid;
use super::scan;
use crate::Result;
use crate::line::rate::Direction;
use crate::support::callback::{Points, Source};
use crate::support::error::is_na;

/// The cells in each of the two groups whose masses are compared.
const GROUP: usize = 4;

/// A NaN this many cells out may be overflow in a formula, as in `exp(t) / (1 + exp(t))`.
const OVERFLOW_FROM: usize = 2;

/// How many times more points the second look at the outermost cell has.
const SECOND_SAMPLE: usize = 64;

/// The golden section of 2^64, whose multiples are spread evenly down to the last bit.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// A mass below this share of the total is nothing; below the next, nothing that matters.
const VANISHING: f64 = 1e-30;
const NEGLIGIBLE: f64 = 1e-12;

/// The rough mass of a cell from samples spread over it.
fn rough_mass(y: &[f64], length: f64) -> f64 {
    y.iter().map(|value| value.max(0.0) / y.len() as f64).sum::<f64>() * length
}

/// The values of these individuals at the same points.
fn evaluate(source: &Source, who: impl Iterator<Item = usize>, t: &[f64]) -> Result<Vec<f64>> {
    let mut points = Points::default();
    for who in who {
        points.t.extend(t);
        points.claim(source, who);
    }
    points.evaluate(source)
}

/// The rough mass of one cell for each of these individuals, from points that follow no grid.
fn scattered_masses(
    source: &Source,
    who: impl Iterator<Item = usize>,
    (start, end): (f64, f64),
    count: usize,
) -> Result<Vec<f64>> {
    let share = |i: u64| (i * i).wrapping_mul(GOLDEN) as f64 / u64::MAX as f64;
    let points: Vec<_> = (1..=count as u64).map(|i| start + (end - start) * share(i)).collect();
    let values = evaluate(source, who, &points)?;
    Ok(values.chunks(count).map(|y| rough_mass(y, (end - start).abs())).collect())
}

/// One individual's function on one endless side.
#[derive(Clone, Debug)]
pub struct Tail {
    /// The mass beyond the cells looked at: infinite, finite, or NaN if it cannot be told.
    pub remainder: f64,
    /// That mass falls with the distance from the anchor to this power.
    pub decay: f64,
    /// Where the function turns NaN, or else NaN.
    pub overflow: f64,
    /// Whether it falls smoothly in the outermost cell.
    is_falling: bool,
    /// The rough mass of each cell, going outward.
    pub masses: Vec<f64>,
}

/// The tail of each individual by its cells up to `horizon`, or a value at fault and its place.
type Look = std::result::Result<Tail, (f64, f64)>;

/// A function on one endless side, and the points that it is looked at in a cell.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub source: &'a Source<'a>,
    pub grid: &'a Grid,
    pub direction: Direction,
    pub samples: usize,
}

impl Side<'_> {
    fn edge(&self, k: i32) -> f64 {
        self.grid.edge(self.direction.pick(k, -k))
    }

    fn look(&self, who: &[usize], horizon: i32) -> Result<Vec<Look>> {
        let (edge, samples, mut own) = (|k| self.edge(k), self.samples, Vec::new());
        for k in 0..horizon {
            scan::points(edge(k).min(edge(k + 1)), edge(k).max(edge(k + 1)), samples, &mut own);
            if self.direction == Direction::Backward {
                own[k as usize * samples..].reverse();
            }
        }
        own.extend([2, 1, 0].map(|back| edge(horizon - back)));
        let values = evaluate(self.source, who.iter().copied(), &own)?;
        let length = |k| (edge(k + 1) - edge(k)).abs();
        let classify = |y| Tail::classify(&own, y, samples, length).map_err(|i| (own[i], y[i]));
        Ok(values.chunks(own.len()).map(classify).collect())
    }

    /// The tails of these individuals.
    pub fn tails(&self, who: &[usize]) -> Result<Vec<Tail>> {
        let explain =
            |(&who, look): (&usize, Look)| look.map_err(|(t, y)| self.source.bad_rate(t, who, y));
        let looks = who.iter().zip(self.look(who, self.grid.horizon)?);
        let mut all = looks.map(explain).collect::<Result<Vec<_>>>()?;
        self.look_for_pulses(who, &mut all)?;
        self.follow(who, &mut all)?;
        Ok(all)
    }

    /// Doubles the horizon for the tails that need it. A look that fails leaves the verdict as it was.
    fn follow(&self, who: &[usize], all: &mut [Tail]) -> Result<()> {
        let cells = self.grid.cells();
        let (mut horizon, farthest) = (self.grid.horizon, cells.end.max(-cells.start));
        let mut open: Vec<_> = (0..all.len()).filter(|&i| all[i].goes_on()).collect();
        while !open.is_empty() && horizon < farthest {
            horizon = farthest.min(2 * horizon);
            let looks = self.look(&open.iter().map(|&i| who[i]).collect::<Vec<_>>(), horizon)?;
            for (i, look) in std::mem::take(&mut open).into_iter().zip(looks) {
                let Some(further) = look.ok().filter(|tail| tail.continues(&all[i])) else {
                    continue;
                };
                open.extend(further.goes_on().then_some(i));
                if !further.confirms(&all[i]) {
                    all[i] = further;
                }
            }
        }
        Ok(())
    }

    fn look_for_pulses(&self, who: &[usize], all: &mut [Tail]) -> Result<()> {
        let Self { source, grid, samples, .. } = *self;
        let edge = |k| self.edge(k);
        // The points may step over the pulses of a periodic rate, so an ending gets a second look.
        let sample = |k: i32, chosen: &[usize]| {
            let who = chosen.iter().map(|&i| who[i]);
            scattered_masses(source, who, (edge(k - 1), edge(k)), SECOND_SAMPLE * samples)
        };
        let is_ending = |&i: &usize| all[i].remainder.is_finite() && all[i].reach() == grid.horizon;
        let ending: Vec<_> = (0..all.len()).filter(is_ending).collect();
        let (underestimated, outer): (Vec<_>, Vec<_>) =
            std::iter::zip(&ending, sample(grid.horizon, &ending)?)
                .filter(|&(&i, mass)| all[i].underestimates(mass))
                .unzip();
        let inner = sample(grid.horizon - GROUP as i32, &underestimated)?;
        for ((i, outer), inner) in underestimated.into_iter().zip(outer).zip(inner) {
            all[i].remainder = if outer >= inner { f64::INFINITY } else { f64::NAN };
            (all[i].decay, all[i].is_falling) = (0.0, false);
        }
        Ok(())
    }
}

impl Tail {
    /// Whether what lies further out may still matter.
    fn goes_on(&self) -> bool {
        let seen: f64 = self.masses.iter().sum();
        match self.remainder {
            _ if !self.is_falling => false,
            0.0 => self.rest(self.reach() - 1) > VANISHING * seen,
            rest => rest.is_nan() || (rest.is_finite() && rest > NEGLIGIBLE * seen),
        }
    }

    /// Whether it goes on from a `nearer` look without the sudden end of a formula that overflows.
    fn continues(&self, nearer: &Self) -> bool {
        let least = NEGLIGIBLE * self.masses.iter().sum::<f64>();
        let mut further = self.masses.windows(2).skip(nearer.masses.len() - 1);
        self.overflow.is_nan() && !further.any(|pair| pair[0] > least && pair[1] == 0.0)
    }

    /// Whether the power law of a `nearer` look has held.
    fn confirms(&self, nearer: &Self) -> bool {
        let doublings = f64::from(self.reach() - nearer.reach());
        let off = (nearer.beyond(libm::exp2(doublings)) / self.remainder - 1.0).abs();
        let rounding = 16.0 * f64::EPSILON * (doublings + 1.0 / nearer.decay);
        nearer.remainder > 0.0 && (off - rounding) * nearer.remainder <= NEGLIGIBLE * nearer.rest(0)
    }

    /// Whether this `mass` of the outermost cell is far more than it seemed to hold.
    fn underestimates(&self, mass: f64) -> bool {
        mass > 4.0 * self.masses.last().copied().unwrap_or_default() + NEGLIGIBLE * self.rest(0)
    }

    /// Gives the tail, or the index of a value that is at fault. The positions `x` go outward.
    fn classify(
        x: &[f64],
        y: &[f64],
        samples: usize,
        length: impl Fn(i32) -> f64,
    ) -> std::result::Result<Self, usize> {
        let (cells, ends) = y.split_at(y.len() - 3);
        let (mut tail, mut scale) = (Self::new(0.0, 1.0, f64::NAN, &[]), 0.0f64);
        for (k, cell) in cells.chunks(samples).enumerate() {
            scale = scale.max(scan::greatest(cell));
            // A single point may be without a value.
            let is_stretch = |i: usize| cell[i].is_nan() && y[k * samples + i + 1].is_nan();
            let is_fault =
                |&i: &usize| is_stretch(i) || -cell[i] > scan::ROUNDING * scale.max(1e-3);
            match (0..samples).find(is_fault) {
                Some(i) if is_na(cell[i]) || cell[i] < 0.0 || k < OVERFLOW_FROM => {
                    return Err(k * samples + i);
                }
                Some(i) => {
                    tail.end_in_overflow(&cells[..k * samples + i], samples, length(k as i32));
                    return Ok(Self { overflow: x[k * samples + i], ..tail });
                }
                None => tail.masses.push(rough_mass(cell, length(k as i32))),
            }
            if tail.masses.last() == Some(&f64::INFINITY) {
                return Ok(Self { remainder: f64::INFINITY, decay: 0.0, ..tail });
            }
        }
        let (total, (inner, outer)) = (tail.rest(0), tail.groups());
        let decays = [libm::log2(ends[0] / ends[1]) - 1.0, libm::log2(ends[1] / ends[2]) - 1.0];
        let is_power_law =
            decays[1] > 1e-8 && (decays[0] - decays[1]).abs() < 1e-6 * decays[1].min(1.0);
        let outermost = &cells[cells.len() - samples..];
        tail.is_falling = outer < inner && outermost.is_sorted_by(|a, b| a >= b);
        (tail.remainder, tail.decay) = match () {
            _ if is_power_law && outer < inner => {
                (ends[2] * 2.0 * length(tail.reach() - 1) / decays[1], decays[1])
            }
            _ if tail.rest(tail.reach() - 1) <= VANISHING * total => (0.0, 1.0),
            _ if tail.persists() => (f64::INFINITY, 0.0),
            _ if outer <= NEGLIGIBLE * total => (0.0, 1.0),
            _ => (f64::NAN, 0.0),
        };
        Ok(tail)
    }

    /// Judges the tail by the values `y` that come before a NaN, in a cell of this length.
    fn end_in_overflow(&mut self, y: &[f64], samples: usize, length: f64) {
        let (total, last) = (self.rest(0), self.rest(self.reach() - 1));
        let partial = scan::greatest(&y[self.masses.len() * samples..]) * length;
        // The very last values may be spoilt by the overflow already, hence their median.
        let mut late = y[y.len() - (samples / 8).max(3)..].to_vec();
        late.sort_by(f64::total_cmp);
        let going_on = late[late.len() / 2] * length > 0.5 * last + 1e-3 * partial;
        (self.remainder, self.decay) = match () {
            _ if last + partial < VANISHING * total => (0.0, 1.0),
            _ if going_on && self.persists() => (f64::INFINITY, 0.0),
            _ => (f64::NAN, 0.0),
        };
    }

    /// The masses of the last group of cells but one, and of the last.
    fn groups(&self) -> (f64, f64) {
        let size = GROUP.min(self.masses.len() / 2);
        let group = |back: usize| self.masses.iter().rev().skip(back * size).take(size).sum();
        (group(1), group(0))
    }

    /// Whether the cells' masses have stopped falling.
    fn persists(&self) -> bool {
        let (inner, outer) = self.groups();
        outer >= 0.999 * inner
    }

    /// The number of the outermost edge looked at, counted outward.
    pub fn reach(&self) -> i32 {
        self.masses.len() as i32
    }

    /// The mass beyond a point `factor` times as far from the anchor as that edge.
    pub fn beyond(&self, factor: f64) -> f64 {
        self.remainder * libm::pow(factor, -self.decay)
    }

    /// The rough mass from edge `k`, counted outward, on.
    pub fn rest(&self, k: i32) -> f64 {
        self.masses.iter().skip(k as usize).sum::<f64>() + self.remainder
    }

    /// As plain numbers.
    pub fn pack(&self) -> Vec<f64> {
        [&[self.remainder, self.decay, self.overflow], &self.masses[..]].concat()
    }

    /// From what [`Tail::pack`] gave.
    pub fn unpack(numbers: &[f64]) -> Option<Self> {
        let (&[remainder, decay, overflow], masses) = numbers.split_first_chunk()?;
        Some(Self::new(remainder, decay, overflow, masses))
    }

    fn new(remainder: f64, decay: f64, overflow: f64, masses: &[f64]) -> Self {
        Self { remainder, decay, overflow, is_falling: false, masses: masses.to_vec() }
    }

    /// Whether the function had vanished when it turned NaN, and so is taken to have ended.
    pub fn ends_in_overflow(&self) -> bool {
        self.remainder == 0.0 && !self.overflow.is_nan()
    }
}
