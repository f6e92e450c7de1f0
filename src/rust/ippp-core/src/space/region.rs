//! The part of its box in which a term has events.

use super::geometry::{BATCH, Bounds, Points, place};
use super::outline::Outline;
use super::quasi_random;
use super::subdivision::Subdivision;
use super::user_function::UserFunction;
use crate::formula::Interval;
use crate::support::threads::Host;
use crate::{Result, Shown, bail};

/// The most trapezoids whose centres are looked at.
const MOST_INTERIOR_POINTS: usize = 1 << 18;

/// The most points that the enclosures of a predicate are followed down to.
const MOST_DESCENTS: usize = 1 << 12;

/// How much of a box a region holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Cover {
    None,
    /// Any part of it, which may be none or all.
    Part,
    All,
    /// The same as `Part`, but the predicate may be neither true nor false.
    Unknown,
}

/// Which points count.
pub enum Region<'a> {
    /// All of them.
    Whole,
    /// Those in a planar shape.
    Outline(Outline<'a>),
    /// Those at which the user's function gives 1, and not 0.
    Predicate(UserFunction<'a>),
}

impl Region<'_> {
    /// The numbers of the points that it holds.
    pub(crate) fn select(&self, points: &[&[f64]]) -> Result<Vec<usize>> {
        let all = 0..points[0].len();
        Ok(match self {
            Self::Whole => all.collect(),
            Self::Outline(outline) => {
                all.filter(|&i| outline.holds(points[0][i], points[1][i])).collect()
            }
            Self::Predicate(inside) => {
                let mut answers = vec![0.0; all.len()];
                inside.evaluate(points, &mut answers)?;
                if let Some(i) = answers.iter().position(|&answer| answer != 0.0 && answer != 1.0) {
                    bail!(
                        "`inside` must give TRUE or FALSE, but gave {} at {}.",
                        Shown(answers[i]),
                        place(points, i)
                    );
                }
                all.filter(|&i| answers[i] == 1.0).collect()
            }
        })
    }

    /// Whether only the host's thread may ask it.
    pub(super) fn calls_back(&self) -> bool {
        matches!(self, Self::Predicate(inside) if inside.calls_back())
    }

    /// What tells how much of a box it holds.
    pub(super) fn cover(&self) -> impl FnMut(&Bounds) -> Cover {
        let mut evaluator =
            if let Self::Predicate(inside) = self { inside.evaluator() } else { None };
        move |bounds| match (self, &mut evaluator) {
            (Self::Whole, _) => Cover::All,
            (Self::Outline(outline), _) if !outline.touches(bounds) => Cover::None,
            (_, None) => Cover::Part,
            (_, Some(evaluator)) => match evaluator.enclose(&bounds.lower, &bounds.upper) {
                range if range == Interval::point(0.0) => Cover::None,
                range if range == Interval::point(1.0) => Cover::All,
                range if range == Interval::new(0.0, 1.0) => Cover::Part,
                _ => Cover::Unknown,
            },
        }
    }

    /// Does `work` on cells that tile `bounds`, and that have a height of 1 where they may meet it.
    pub(super) fn subdivided<T>(
        &self,
        host: &dyn Host,
        bounds: &Bounds,
        work: impl FnOnce(&mut Subdivision) -> Result<T>,
    ) -> Result<T> {
        let mut cover = self.cover();
        let mut enclose = |cell: &Bounds| {
            let cover = cover(cell);
            Interval::new(f64::from(cover == Cover::All), f64::from(cover != Cover::None))
        };
        let indicator = |points: &Points| {
            let mut values = vec![0.0; points.count()];
            self.select(&points.columns())?.into_iter().for_each(|i| values[i] = 1.0);
            Ok(values)
        };
        work(&mut Subdivision::new(host, &mut enclose, &indicator, bounds)?)
    }

    /// A point in each known part of it within `bounds`, so that no small island is overlooked.
    pub(super) fn interior_points(&self, host: &dyn Host, bounds: &Bounds) -> Result<Points> {
        if let Self::Predicate(UserFunction::Read(_)) = self {
            return self.subdivided(host, bounds, |cells| Ok(cells.peaks(MOST_DESCENTS)?.0));
        }
        let mut points = Points::new(bounds.dimension());
        if let Self::Outline(outline) = self {
            let parts = outline.clip(bounds);
            for part in parts.iter().step_by(parts.len() / MOST_INTERIOR_POINTS + 1) {
                let x = part.x[0].midpoint(part.x[1]);
                let (bottom, top) = part.span(x);
                points.push(|axis| [x, bottom.midpoint(top)][axis]);
            }
        }
        Ok(points)
    }

    /// Up to `wanted` points, and at least one, spread over its part of `bounds`.
    pub fn probe(&self, host: &dyn Host, bounds: &Bounds, wanted: usize) -> Result<Points> {
        let mut found = Points::new(bounds.dimension());
        let mut add = |points: Points| -> Result<usize> {
            for i in self.select(&points.columns())?.into_iter().take(wanted - found.count()) {
                found.push(|axis| points.0[axis][i]);
            }
            Ok(found.count())
        };
        let mut tried = 0;
        while tried < quasi_random::LONGEST {
            let next = tried + tried.clamp(wanted, BATCH);
            if add(quasi_random::points(bounds, tried..next))? == wanted {
                return Ok(found);
            }
            host.poll()?;
            tried = next;
        }
        if add(self.interior_points(host, bounds)?)? == 0 {
            bail!(
                "`inside` must hold some of the box from `lower` to `upper`, but holds none of {tried} points in it. If it is small, fit the box to it."
            );
        }
        Ok(found)
    }
}
