//! The part of its box in which a term has events.

use super::geometry::{BATCH, Bounds, Points, place};
use super::outline::Outline;
use super::quasi_random;
use crate::support::callback::Callback;
use crate::{Result, Shown, bail};

/// The most trapezoids whose centres are looked at.
const MOST_INTERIOR_POINTS: usize = 1 << 18;

/// Which points count.
pub enum Region<'a> {
    /// All of them.
    Whole,
    /// Those in a planar shape.
    Outline(Outline<'a>),
    /// Those at which the user's function gives 1, and not 0.
    Predicate(Box<dyn Callback + 'a>),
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
                inside.evaluate(points, &[], &mut answers)?;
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

    /// A point in each known part of it within `bounds`, so that no small island is overlooked.
    pub(super) fn interior_points(&self, bounds: &Bounds) -> Points {
        let mut points = Points::new(bounds.dimension());
        if let Self::Outline(outline) = self {
            let parts = outline.clip(bounds);
            for part in parts.iter().step_by(parts.len() / MOST_INTERIOR_POINTS + 1) {
                let x = part.x[0].midpoint(part.x[1]);
                let (bottom, top) = part.span(x);
                points.push(|axis| [x, bottom.midpoint(top)][axis]);
            }
        }
        points
    }

    /// Up to `wanted` points, and at least one, spread over its part of `bounds`.
    pub fn probe(&self, bounds: &Bounds, wanted: usize) -> Result<Points> {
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
            tried = next;
        }
        if add(self.interior_points(bounds))? == 0 {
            bail!(
                "`inside` must hold some of the box from `lower` to `upper`, but holds none of {tried} points in it."
            );
        }
        Ok(found)
    }
}
