//! Where a mass is reached, for individuals that each have a window of their own.
//!
//! No table is kept, and the function is not evaluated outside an individual's window.

use super::doubt::CohortEvidence;
use super::grid::Grid;
use super::problem::{Problem, Segment};
use super::rounds::OnFailure;
use crate::Result;
use crate::line::rate::{Curve, LEAST_MASS};
use crate::line::table::{Table, Walk};
use crate::support::threads::Host;

/// How many individuals' tables are held at once.
const AT_ONCE: usize = 1024;

/// How often a search may be cut short of a fault before that is an error.
const MOST_RETREATS: u32 = 32;

/// Noise that changes a draw's chances by less than this is not worth a warning.
const FELT_NOISE: f64 = 1e-6;

/// One individual's search for the position at which `mass` has been passed.
pub struct Goal {
    /// The individual.
    pub who: usize,
    /// Its window. An endless one is searched out to the horizon.
    pub window: Grid,
    /// The mass.
    pub mass: f64,
}

/// How far a search has come.
struct Search {
    who: usize,
    from: f64,
    end: f64,
    /// The length of the next segment.
    width: f64,
    /// The mass that is left to pass.
    mass: f64,
    retreats: u32,
}

impl Search {
    fn new(&Goal { who, window, mass }: &Goal) -> Self {
        let (from, end) = (window.from, window.edge(window.horizon));
        let width = if window.is_finite() { f64::INFINITY } else { window.unit() };
        Self { who, from, end, width, mass, retreats: 0 }
    }

    fn segment(&self) -> Segment {
        Segment::new(self.who, self.from, (self.from + self.width).min(self.end))
    }
}

impl Problem<'_> {
    /// Writes the position of each goal that is reached to its individual's element of `out`.
    pub fn reach(&self, host: &dyn Host, goals: &[Goal], out: &mut [f64]) -> Result<()> {
        let (mut cohort, mut doubt) = (CohortEvidence::default(), None);
        for goals in goals.chunks(AT_ONCE) {
            let mut open: Vec<_> = goals.iter().map(Search::new).collect();
            while !open.is_empty() {
                host.poll()?;
                let segments: Vec<_> = open.iter().map(Search::segment).collect();
                let outcomes = self.outcomes(&segments, OnFailure::Continue)?;
                for ((search, segment), (table, _)) in open.iter_mut().zip(segments).zip(outcomes) {
                    let Segment { who, from, to, .. } = segment;
                    match table {
                        Ok(table) => {
                            let own = table.evidence.doubt(who, 1.0, FELT_NOISE);
                            doubt = doubt.or(cohort.add(who, &table.evidence)).or(own);
                            let curve =
                                Table { pieces: table.pieces(), sums: Walk(table.pieces()) };
                            out[who] = curve.advance(from, search.mass.max(LEAST_MASS));
                            search.from = if out[who] <= to { search.end } else { to };
                            search.width = 2.0 * (to - from);
                            search.mass -= table.mass();
                        }
                        // The goal may be reached before a formula breaks down.
                        Err(failure) => {
                            search.width = 0.5 * (failure.at.min(to) - from);
                            search.retreats += 1;
                            let may_avoid = failure.fault.may_wait() || failure.fault.is_detail();
                            let has_room = search.segment().to > from;
                            if !may_avoid || !has_room || search.retreats > MOST_RETREATS {
                                return Err(self.explain(failure, who));
                            }
                        }
                    }
                }
                open.retain(|search| search.from < search.end);
            }
        }
        self.report(0, doubt).map(drop)
    }
}
