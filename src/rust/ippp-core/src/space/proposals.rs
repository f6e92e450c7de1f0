//! Points proposed under the envelopes of a sum of terms, in a window.

use std::borrow::Cow;

use super::cursor::{RUN, RandomWords};
use super::enclosed_envelope::of_function;
use super::envelope::Envelope;
use super::function::Function;
use super::geometry::{Bounds, Points};
use super::grid::Lattice;
use super::region::Region;
use super::term::{Shape, Term};
use super::user_function::UserFunction;
use crate::Result;
use crate::random::stored_alias;
use crate::random::stream::Key;
use crate::support::simd::vectorised;
use crate::support::threads::Host;

/// If a window keeps less than this share of the points proposed into it, a draw
/// that must reach a count gets an envelope of its own.
const POOR_YIELD: f64 = 0.02;

#[derive(Clone)]
enum Cells<'a> {
    Envelope(Cow<'a, Envelope<'a>>),
    /// With its alias table. Only the region can turn a point down, so its height is 1.
    Lattice(Lattice, Cow<'a, [f64]>),
}

/// One term's part in the proposals.
#[derive(Clone)]
struct Source<'a> {
    term: &'a Term<'a>,
    window: Bounds,
    cells: Cells<'a>,
    /// Before weighting.
    mass: f64,
}

impl<'a> Source<'a> {
    fn new(host: &dyn Host, term: &'a Term<'a>, window: Bounds, must_reach: bool) -> Result<Self> {
        let whole = window == term.bounds;
        let (mass, cells) = match &term.shape {
            Shape::Grid(grid, None) => {
                let lattice = grid.lattice(&term.bounds, &window);
                if whole {
                    (grid.mass, Cells::Lattice(lattice, Cow::Borrowed(&grid.alias)))
                } else {
                    let weights = grid.weights(host, &term.bounds, &term.region, &window)?;
                    let (mass, alias) = stored_alias::table(weights);
                    (mass, Cells::Lattice(lattice, alias.into()))
                }
            }
            Shape::Function(_, own) | Shape::Grid(_, Some(own)) if whole => {
                (own.mass, Cells::Envelope(Cow::Borrowed(own)))
            }
            Shape::Grid(_, Some(own)) => {
                let part = own.clip(&window);
                (part.mass, Cells::Envelope(Cow::Owned(part)))
            }
            Shape::Function(function, own) => {
                let mut part = own.clip(&window);
                let is_flat =
                    function.bound.is_some() && matches!(function.f, UserFunction::Called(_));
                if must_reach && !is_flat && yields_poorly(term, &part)? {
                    part = of_function(host, function, &term.region, &window, &own.peaks)?;
                }
                (part.mass, Cells::Envelope(Cow::Owned(part)))
            }
        };
        Ok(Self { term, window, cells, mass })
    }

    /// Picks `cells` by the first of `rows`, and points in them by the next ones.
    fn place(&self, rows: &[[u64; RUN]], cells: &mut [u32], columns: &mut [&mut [f64]], at: usize) {
        let table = match &self.cells {
            Cells::Envelope(envelope) => &envelope.alias,
            Cells::Lattice(_, alias) => alias,
        };
        let count = cells.len();
        let axes = rows[1..].iter().zip(columns).map(|(row, x)| (&row[..], &mut x[at..][..count]));
        vectorised(
            #[inline(always)]
            || {
                cells
                    .iter_mut()
                    .zip(&rows[0])
                    .for_each(|(cell, &word)| *cell = stored_alias::pick(table, word));
                match &self.cells {
                    Cells::Envelope(envelope) => envelope.place(cells, axes),
                    Cells::Lattice(lattice, _) => lattice.place(cells, axes),
                }
            },
        );
    }

    #[inline(always)]
    fn height(&self, cell: u32) -> f64 {
        match &self.cells {
            Cells::Envelope(envelope) => envelope.heights[cell as usize],
            Cells::Lattice(..) => 1.0,
        }
    }

    /// The values to hold against the heights of its points.
    fn evaluate(&self, points: &[&[f64]], out: &mut [f64]) -> Result<()> {
        if let Cells::Envelope(_) = self.cells {
            return self.term.values(points, out);
        }
        out.fill(0.0);
        self.term.region.select(points)?.into_iter().for_each(|i| out[i] = 1.0);
        Ok(())
    }
}

fn yields_poorly(term: &Term, envelope: &Envelope) -> Result<bool> {
    if envelope.mass == 0.0 {
        return Ok(true);
    }
    let (points, heights) = envelope.propose(&mut Key([0, 0]).stream(0, 0), 256);
    let mut values = vec![0.0; heights.len()];
    term.values(&points.columns(), &mut values)?;
    let kept: f64 =
        values.iter().zip(&heights).map(|(value, height)| value.max(0.0) / height).sum();
    Ok(kept < POOR_YIELD * heights.len() as f64)
}

/// Where proposals come from.
#[derive(Clone)]
pub struct Proposals<'a> {
    sources: Vec<Source<'a>>,
    alias: Vec<f64>,
    pub dimension: usize,
    /// The mean number of proposals in a free realisation.
    pub mass: f64,
    /// Whether any may be turned down.
    pub thinned: bool,
}

impl<'a> Proposals<'a> {
    /// The proposals in `window`, for draws that `must_reach` a count or need not.
    pub fn new(
        host: &dyn Host,
        terms: &'a [Term<'a>],
        window: &Bounds,
        must_reach: bool,
    ) -> Result<Self> {
        let mut sources = Vec::new();
        for term in terms.iter().filter(|term| term.weight > 0.0) {
            let Some(window) = term.bounds.meet(window) else { continue };
            sources.push(Source::new(host, term, window, must_reach)?);
        }
        sources.retain(|source| source.mass > 0.0);
        Ok(Self::mix(sources, window.dimension()))
    }

    fn mix(sources: Vec<Source<'a>>, dimension: usize) -> Self {
        let (mass, alias) = stored_alias::table(
            sources.iter().map(|source| source.term.weight * source.mass).collect(),
        );
        let thinned = sources.iter().any(|Source { term, .. }| {
            !matches!((&term.shape, &term.region), (Shape::Grid(..), Region::Whole))
        });
        Self { sources, alias, dimension, mass, thinned }
    }

    /// The same, with new envelopes for the sources that have `violations`: the
    /// points at which they were found too low.
    pub fn raised(
        &self,
        host: &dyn Host,
        violations: &[(u32, Vec<f64>)],
        failures: u32,
    ) -> Result<Self> {
        let mut sources = self.sources.clone();
        for (i, source) in (0..).zip(&mut sources) {
            let own = violations.iter().filter(|(source, _)| *source == i);
            let mut hints: Vec<_> = own.flat_map(|(_, point)| point).copied().collect();
            let (Shape::Function(function, _), Cells::Envelope(old), false) =
                (&source.term.shape, &source.cells, hints.is_empty())
            else {
                continue;
            };
            hints.extend(old.peaks.iter());
            let region = &source.term.region;
            let new = Envelope::search(host, function, region, &source.window, &hints, failures)?;
            (source.mass, source.cells) = (new.mass, Cells::Envelope(Cow::Owned(new)));
        }
        Ok(Self::mix(sources, self.dimension))
    }

    /// Whether only the host's thread may evaluate them.
    pub fn calls_back(&self) -> bool {
        self.sources.iter().any(|source| source.term.calls_back())
    }

    /// Why so few of them may be kept, and what helps.
    pub fn remedy(&self) -> &'static str {
        let is_flat = |source: &Source| match &source.term.shape {
            Shape::Function(Function { f: UserFunction::Called(_), bound, .. }, _) => {
                bound.is_some()
            }
            _ => false,
        };
        if self.sources.iter().any(is_flat) {
            "The rate is nearly everywhere far below `bound`. Lower `bound`, or fit the box to where the rate is."
        } else {
            "The rate or its region fills too little of the envelope. Fit the box to it, or turn the coordinates so that it runs along an axis."
        }
    }

    /// How many random words a proposal takes: one for its source if there is a choice,
    /// one for its cell, one for each coordinate, and last the one that decides on it.
    pub fn words(&self) -> usize {
        usize::from(self.sources.len() > 1) + 1 + self.dimension + usize::from(self.thinned)
    }

    /// Writes the proposals of `random` to `columns` from row `at` on. `note` is told the
    /// number in `random` of each, its source, and the height there.
    #[inline(always)]
    pub fn place(
        &self,
        random: &RandomWords,
        columns: &mut [&mut [f64]],
        at: usize,
        mut note: impl FnMut(usize, u32, f64),
    ) {
        let mut cells = [0; RUN];
        if let [only] = &self.sources[..] {
            let cells = &mut cells[..random.count];
            only.place(&random.rows, cells, columns, at);
            return cells.iter().enumerate().for_each(|(i, &cell)| note(i, 0, only.height(cell)));
        }
        // Each source places its own proposals together, and then they are put back in order.
        let mut order: Vec<_> = (0..random.count)
            .map(|i| (stored_alias::pick(&self.alias, random.rows[0][i]), i))
            .collect();
        order.sort_unstable();
        let mut rows = vec![[0; RUN]; 1 + self.dimension];
        let mut placed = vec![0.0; RUN * self.dimension];
        let mut placed: Vec<_> = placed.chunks_mut(RUN).collect();
        for group in order.chunk_by(|a, b| a.0 == b.0) {
            for (row, all) in rows.iter_mut().zip(&random.rows[1..]) {
                row.iter_mut().zip(group).for_each(|(word, &(_, i))| *word = all[i]);
            }
            let source = &self.sources[group[0].0 as usize];
            source.place(&rows, &mut cells[..group.len()], &mut placed, 0);
            for (j, &(number, i)) in group.iter().enumerate() {
                columns.iter_mut().zip(&placed).for_each(|(column, own)| column[at + i] = own[j]);
                note(i, number, source.height(cells[j]));
            }
        }
    }

    /// The values to hold against the heights of proposals from the given `sources`.
    pub fn evaluate(&self, points: &[&[f64]], sources: &[u32], out: &mut [f64]) -> Result<()> {
        if let [only] = &self.sources[..] {
            return only.evaluate(points, out);
        }
        for (number, source) in (0..).zip(&self.sources) {
            let own: Vec<_> = (0..out.len()).filter(|&i| sources[i] == number).collect();
            let mut values = vec![0.0; own.len()];
            source.evaluate(&Points::gather(points, &own).columns(), &mut values)?;
            own.into_iter().zip(values).for_each(|(i, value)| out[i] = value);
        }
        Ok(())
    }
}
