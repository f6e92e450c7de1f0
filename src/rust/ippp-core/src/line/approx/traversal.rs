//! One run's way through the cells of a range.

use super::cells::{Cell, CellRequest, Cells, Tails};
use super::doubt::{Doubt, Evidence};
use super::problem::Segment;
use super::tail::Tail;
use crate::formula::Evaluator;
use crate::line::rate::{Curve, Direction, Run, window};
use crate::support::compat::pop_if;
use crate::{Error, Result, bail, invalid};

/// A rough mass is taken to be off by less than this factor.
const ROUGHNESS: f64 = 4.0;

/// After this share of its evaluations, it is judged whether a search can end.
const FORESIGHT: f64 = 1.0 / 16.0;

/// From this many in a cell on, narrow features are taken to recur.
pub(super) const RECURRING: usize = 3;

/// What a traversal's values ask for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Question {
    Mass,
    /// The same, but infinite past a fault. See [`crate::line::rate::Rate::mass_for_first`].
    MassForFirst,
    Position,
}

pub(super) struct Traversal<'a> {
    cells: &'a Cells<'a>,
    tails: &'a Tails,
    run: Run,
    question: Question,
    direction: Direction,
    values: &'a mut [f64],
    /// The open goals and their slots, the nearest last. Positions are mirrored to ascend.
    goals: Vec<(f64, usize)>,
    passed: f64,
    evaluations: f64,
    /// The outermost cell that comes next, the length of the one it is in, and what is left of that.
    next_cell: i32,
    length: f64,
    stack: Vec<(f64, f64)>,
    /// The length of the last cell with a table, and its evidence.
    previous: (f64, Evidence),
    /// Whether it has been judged whether the search can end.
    foreseen: bool,
}

impl<'a> Traversal<'a> {
    pub(super) fn new(
        cells: &'a Cells<'a>,
        tails: &'a Tails,
        run: Run,
        question: Question,
        direction: Direction,
        values: &'a mut [f64],
    ) -> Result<Self> {
        let mirror = if question == Question::Position { 1.0 } else { direction.sign() };
        let mut goals: Vec<_> =
            values.iter().enumerate().map(|(slot, value)| (mirror * value, slot)).collect();
        goals.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let next_cell = cells.grid.cell_from(run.origin, direction);
        let (passed, evaluations, length, stack) = (0.0, 0.0, 0.0, Vec::new());
        let mut traversal = Self {
            cells,
            tails,
            run,
            question,
            direction,
            values,
            goals,
            passed,
            evaluations,
            next_cell,
            length,
            stack,
            previous: Default::default(),
            foreseen: false,
        };
        if question != Question::Position {
            traversal.answer_up_to(direction.sign() * run.origin, |_| 0.0);
            let remainder = traversal.ahead().map_or(0.0, |tail| tail.remainder);
            if remainder == f64::INFINITY {
                traversal.answer_beyond(f64::MAX, f64::INFINITY);
            } else if remainder.is_nan()
                && traversal.goals.first().is_some_and(|goal| goal.0.is_infinite())
            {
                return Err(traversal.unknown_tail());
            }
        } else {
            traversal.answer_beyond(f64::MAX, traversal.never());
        }
        if run.origin == -traversal.never() && !traversal.goals.is_empty() {
            traversal.come_from_infinity()?;
        } else if !traversal.goals.is_empty() {
            traversal.pass_overflow_behind()?;
        }
        Ok(traversal)
    }

    /// Whether its cells have taken this share of the evaluations that a search may take.
    pub(super) fn has_spent(&self, share: f64) -> bool {
        self.evaluations > share * self.cells.most_evaluations
    }

    fn never(&self) -> f64 {
        self.direction.sign() * f64::INFINITY
    }

    fn ahead(&self) -> Option<&'a Tail> {
        self.tails[self.direction.pick(1, 0)].as_ref()
    }

    fn answer_up_to(&mut self, limit: f64, answer: impl Fn(f64) -> f64) {
        while let Some((goal, slot)) = pop_if(&mut self.goals, |(goal, _)| *goal <= limit) {
            self.values[slot] = answer(goal);
        }
    }

    fn answer_beyond(&mut self, limit: f64, answer: f64) {
        let count = self.goals.partition_point(|(goal, _)| *goal > limit);
        self.goals.drain(..count).for_each(|(_, slot)| self.values[slot] = answer);
    }

    fn unknown_tail(&self) -> Error {
        let name = self.cells.problem.source.name;
        invalid!(
            "`{name}` falls too slowly, or turns NaN too soon, to tell its mass towards infinity. \
             Give a finite `from` and `to`."
        )
    }

    fn overflow(&self, tail: &Tail) -> Option<Doubt> {
        tail.ends_in_overflow().then_some(Doubt::Overflow(tail.overflow, self.run.who))
    }

    /// Passes the cells from an origin that lies where the function is taken to have ended.
    fn pass_overflow_behind(&mut self) -> Result<()> {
        let Some(tail) = &self.tails[self.direction.pick(0, 1)] else { return Ok(()) };
        let (sign, first) =
            (self.direction.sign(), self.direction.pick(-tail.reach(), tail.reach() - 1));
        if tail.ends_in_overflow() && sign * f64::from(self.next_cell - first) < 0.0 {
            self.cells.warn(
                self.overflow(tail).filter(|_| sign * self.run.origin < sign * tail.overflow),
            )?;
            self.next_cell = first;
        }
        Ok(())
    }

    /// Passes the mass beyond the horizon, by its power law.
    fn come_from_infinity(&mut self) -> Result<()> {
        let Some(tail) = &self.tails[self.direction.pick(0, 1)] else { return Ok(()) };
        if tail.remainder.is_nan() {
            return Err(self.unknown_tail());
        }
        self.cells.warn(self.overflow(tail))?;
        let (grid, sign, reach) = (&self.cells.grid, self.direction.sign(), tail.reach());
        let (anchor, horizon) = (grid.anchor(), grid.edge(self.direction.pick(-reach, reach)));
        match self.question {
            Question::Position => self.answer_up_to(tail.remainder, |mass| {
                anchor + (horizon - anchor) * libm::pow(tail.remainder / mass, 1.0 / tail.decay)
            }),
            _ if tail.remainder == f64::INFINITY => {
                self.answer_up_to(f64::INFINITY, |_| f64::INFINITY)
            }
            _ => self.answer_up_to(sign * horizon, |x| {
                tail.beyond((sign * x - anchor) / (horizon - anchor))
            }),
        }
        (self.passed, self.next_cell) = (tail.remainder, self.direction.pick(-reach, reach - 1));
        Ok(())
    }

    /// How many edges out from the anchor cell `k` begins, on this traversal's way.
    fn outward(&self, k: i32) -> i32 {
        self.direction.pick(k, -k - 1)
    }

    /// The cell that it needs next, or none if all is answered.
    pub(super) fn next(&mut self) -> Result<Option<CellRequest>> {
        let (grid, k) = (&self.cells.grid, self.next_cell);
        let (for_mass, sign) = (self.question != Question::Position, self.direction.sign());
        if for_mass && self.passed == f64::INFINITY {
            self.answer_beyond(f64::NEG_INFINITY, f64::INFINITY);
        }
        if self.stack.is_empty() {
            let outward = self.outward(k);
            let rest = if for_mass { self.passed } else { self.never() };
            if let Some(tail) =
                self.ahead().filter(|tail| outward >= tail.reach() && tail.ends_in_overflow())
            {
                let passes = |goal: &(f64, usize)| !for_mass || goal.0 > sign * tail.overflow;
                self.cells.warn(
                    self.goals.first().filter(|goal| passes(goal)).and(self.overflow(tail)),
                )?;
                self.answer_beyond(f64::NEG_INFINITY, rest);
            }
            // The first cell is always visited, as the origin may lie within it.
            if let Some(tail) =
                self.ahead().filter(|tail| outward >= tail.reach() && self.length > 0.0)
            {
                let total =
                    self.passed + tail.beyond(libm::exp2(f64::from(outward - tail.reach())));
                match self.question {
                    Question::Position => self.answer_beyond(total, self.never()),
                    _ => self.answer_beyond(f64::MAX, total),
                }
            }
            if !grid.cells().contains(&k) {
                self.answer_beyond(f64::NEG_INFINITY, rest);
            }
            self.stack.push((grid.edge(k), grid.edge(k + 1)));
            (self.length, self.next_cell) =
                (grid.edge(k + 1) - grid.edge(k), k + self.direction.pick(1, -1));
        }
        let cell = self.stack.pop().filter(|_| !self.goals.is_empty());
        Ok(cell.map(|ends| (self.cells.segment(self.run.who, ends, self.tails), self.length)))
    }

    /// For a function that was read, a mass that the tail from edge `k` on cannot exceed.
    fn enclosed_rest(&self, tail: &Tail, k: i32) -> Option<f64> {
        let Cells { problem, grid, .. } = self.cells;
        let formula = problem.formula.filter(|_| !problem.source.callback.in_host())?;
        let mut evaluator = Evaluator::new(formula, self.run.who);
        let most = |k| grid.enclosed_mass(&mut evaluator, self.direction, k);
        Some((k..tail.reach()).map(most).sum::<f64>() + ROUGHNESS * tail.remainder)
    }

    /// The doubt that a cell of this length raises, by itself or after the one before.
    fn doubt(&mut self, length: f64, evidence: Evidence) -> Option<Doubt> {
        let (who, tol) = (self.run.who, self.cells.problem.tol);
        let (shorter, before) = std::mem::replace(&mut self.previous, (length, evidence));
        let lost = before.narrow >= RECURRING && evidence.narrow == 0 && length >= shorter;
        let own = evidence.doubt(who, libm::exp(-self.passed), tol);
        own.or(lost.then_some(Doubt::Recurring(before.narrow_at, who)))
    }

    /// Whether a goal lies far beyond where the evaluations will run out at the pace so far,
    /// and the function is about as detailed there as in this cell. That is judged once.
    fn is_hopeless(&mut self, segment: &Segment, cell: &Cell) -> Result<bool> {
        if self.foreseen || !self.has_spent(FORESIGHT) || cell.table().is_none() {
            return Ok(false);
        }
        self.foreseen = true;
        let (origin, direction, grid) = (self.run.origin, self.direction, &self.cells.grid);
        let way = direction.pick(segment.to, segment.from) - origin;
        let factor = ROUGHNESS * self.cells.most_evaluations / self.evaluations;
        let far = origin + factor * way;
        let there = (far, far + ROUGHNESS * segment.width());
        let limit = match (self.question, self.ahead()) {
            (Question::Position, Some(tail)) if tail.remainder == f64::INFINITY => {
                let cells = self.outward(grid.cell_from(far, direction)) + 1;
                let rough: f64 = tail.masses.iter().take(cells.max(0) as usize).sum();
                ROUGHNESS * rough.max(factor * self.passed)
            }
            // Whether an event never comes is settled by the rough masses.
            (Question::Position, _) => f64::INFINITY,
            _ => direction.sign() * far,
        };
        let is_inside = grid.from < there.0 && there.1 < grid.to;
        if !is_inside || self.goals.first().is_none_or(|goal| goal.0 <= limit) {
            return Ok(false);
        }
        let request = (self.cells.segment(self.run.who, there, self.tails), self.length);
        Ok(self.cells.get(&[request])?.iter().all(|cell| cell.table().is_none()))
    }

    /// Answers the goals that lie in the cell, or turns to its halves.
    pub(super) fn visit(&mut self, segment: &Segment, cell: &Cell) -> Result<()> {
        let Segment { from, to, .. } = *segment;
        let (origin, direction, passed) = (self.run.origin, self.direction, self.passed);
        if let Some(failure) = cell.failure {
            if self.question != Question::MassForFirst || !failure.fault.may_wait() {
                return Err(self.cells.problem.explain(failure, self.run.who));
            }
            self.answer_beyond(f64::NEG_INFINITY, f64::INFINITY);
            return Ok(());
        }
        if self.has_spent(1.0) || self.is_hopeless(segment, cell)? {
            let source = &self.cells.problem.source;
            bail!(
                "`{}` has too much detail to follow to the end of this question: the search was given up at {}. \
                 Ask about a shorter window with `from` and `to`, or raise `tol`.",
                source.name,
                source.place(direction.pick(from, to), self.run.who)
            );
        }
        self.evaluations += cell.evaluations();
        let Some(table) = cell.table() else {
            let outward = self.outward(self.next_cell) - 1;
            if let Some(tail) = self.ahead().filter(|tail| (0..tail.reach()).contains(&outward)) {
                // A tail that is too intricate to approximate is still known to be small. A rough mass
                // can miss pulses, so one that ends is followed for as long as that is cheap.
                let is_final = tail.rest(tail.reach() - 1) > 0.0 || self.has_spent(1.0 / 32.0);
                let rough = is_final.then(|| ROUGHNESS * tail.rest(outward));
                let most = self.enclosed_rest(tail, outward).or(rough);
                if let (Question::Position, Some(most)) = (self.question, most) {
                    self.answer_beyond(passed + most, self.never());
                }
            }
            let middle = from.midpoint(to);
            let (near, far) =
                direction.pick(((from, middle), (middle, to)), ((middle, to), (from, middle)));
            self.stack.push(far);
            self.stack.extend(window(origin, direction, middle).map(|_| near));
            return Ok(());
        };
        let doubt = self.doubt(to - from, cell.evidence());
        self.cells.warn(doubt)?;
        let mass_to =
            |x: f64| window(origin, direction, x).map_or(0.0, |(from, to)| table.mass(from, to));
        let (sign, end) = (direction.sign(), direction.pick(to, from));
        let mass = mass_to(end);
        match self.question {
            Question::Position if mass > 0.0 => {
                self.answer_up_to(passed + mass, |goal| {
                    table.invert_one(origin, direction, (goal - passed).min(mass))
                });
            }
            Question::Position => {}
            _ => self.answer_up_to(sign * end, |x| passed + mass_to(sign * x)),
        }
        self.passed += mass;
        Ok(())
    }
}
