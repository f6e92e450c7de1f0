//! The envelope that a term stores: proven by enclosures or by a bound, and else found by search.

use super::envelope::Envelope;
use super::function::Function;
use super::geometry::{BATCH, Bounds, Points};
use super::grid::Grid;
use super::quasi_random;
use super::region::{Cover, Region};
use super::subdivision::Subdivision;
use super::user_function::UserFunction;
use crate::Result;
use crate::formula::{Evaluator, Interval};
use crate::support::callback::Callback;
use crate::support::threads::Host;

/// How many of the enclosures' peaks a search starts from.
const PEAKS: usize = 1024;

/// Enclosures are tight if the rate reaches this share of their heights somewhere.
const REACHED: f64 = 0.25;

/// A proof is kept if this share of the proposals is, however loose the enclosures are.
const FAIR_YIELD: f64 = 0.02;

/// A grid's own cells serve as its envelope, unless another has less than this share of the mass.
const SMALL_REGION: f64 = 0.25;

/// What `rate` can be over `bounds`. The high end is infinite if nothing is proven, and
/// `missing` says that a value may be one that is refused.
fn enclose(rate: &mut Evaluator, cover: Cover, bounds: &Bounds, ceiling: f64) -> Interval {
    if cover == Cover::None {
        return Interval::point(0.0);
    }
    let range = rate.enclose(&bounds.lower, &bounds.upper);
    // Zero times an overflow has no enclosure, though it may have a value.
    let is_lost = range.missing && range.high <= 0.0;
    Interval {
        low: if cover == Cover::All { range.low.max(0.0) } else { 0.0 },
        high: if is_lost { f64::INFINITY } else { range.high.max(0.0) },
        missing: range.missing
            || range.low < 0.0
            || range.high > ceiling
            || cover == Cover::Unknown,
    }
}

/// The envelope of `function` on `bounds`. If it takes a search, `hints` are as for
/// [`Envelope::search`].
pub fn of_function(
    host: &dyn Host,
    function: &Function,
    region: &Region,
    bounds: &Bounds,
    hints: &[f64],
) -> Result<Envelope<'static>> {
    let Some(mut evaluator) = function.f.evaluator() else {
        return match function.bound {
            Some(_) => Envelope::proven([(bounds, function.ceiling())]).finite("bound"),
            None => Envelope::search(host, function, region, bounds, hints, 0),
        };
    };
    let (mut cover, ceiling) = (region.cover(), function.ceiling());
    let mut ranges = |cell: &Bounds| enclose(&mut evaluator, cover(cell), cell, ceiling);
    let rate = |points: &Points| function.rates(region, points);
    let mut subdivision = Subdivision::new(host, &mut ranges, &rate, bounds)?;
    if subdivision.cells.iter().any(|cell| cell.range.missing) {
        // A value that is refused should be so now, and not in some later draw.
        subdivision.peaks(PEAKS / 16)?;
        for start in (0..quasi_random::usual_count(bounds.dimension())).step_by(BATCH) {
            host.poll()?;
            rate(&quasi_random::points(bounds, start..start + BATCH))?;
        }
    }
    let cells = subdivision.cells.iter().map(|cell| (&cell.bounds, cell.range.high.min(ceiling)));
    let proven = Envelope::proven(cells);
    let fair_yield = if region.calls_back() { REACHED } else { FAIR_YIELD };
    let is_bounded = subdivision.is_bounded();
    if function.bound.is_some() || (is_bounded && subdivision.filled() >= fair_yield) {
        return proven.finite(if function.bound.is_some() { "bound" } else { "f" });
    }
    let (peaks, reached) = subdivision.peaks(PEAKS)?;
    if is_bounded && reached >= REACHED {
        return proven.finite("f");
    }
    let peaks = (0..peaks.count()).flat_map(|i| peaks.get(i));
    let hints: Vec<_> = peaks.chain(hints.iter().copied()).collect();
    let found = Envelope::search(host, function, region, bounds, &hints, 0)?;
    let is_no_better = is_bounded && (found.mass == 0.0 || proven.mass <= 2.0 * found.mass);
    if is_no_better { proven.finite("f") } else { Ok(found) }
}

/// An envelope for a grid whose predicate was read, if that holds only a small part of its mass.
pub fn of_grid(
    host: &dyn Host,
    grid: &Grid,
    region: &Region,
    bounds: &Bounds,
) -> Result<Option<Envelope<'static>>> {
    if !matches!(region, Region::Predicate(UserFunction::Read(_))) {
        return Ok(None);
    }
    let envelope = region.subdivided(host, bounds, |subdivision| {
        let mut cells = Vec::new();
        for cell in &subdivision.cells {
            let is_met = cell.range.high > 0.0;
            let height = if is_met { grid.greatest(host, bounds, &cell.bounds)? } else { 0.0 };
            cells.push((&cell.bounds, height));
        }
        Ok(Envelope::proven(cells))
    })?;
    Ok((envelope.mass < SMALL_REGION * grid.mass).then_some(envelope))
}

struct Constant(f64);

impl Callback for Constant {
    fn evaluate(&self, _: &[&[f64]], _: &[usize], out: &mut [f64]) -> Result<()> {
        out.fill(self.0);
        Ok(())
    }
}

/// The envelope that a search finds for a grid's region. Its peaks lead an integral to that.
pub fn survey_grid(
    host: &dyn Host,
    grid: &Grid,
    region: &Region,
    bounds: &Bounds,
) -> Result<Envelope<'static>> {
    let height = grid.greatest(host, bounds, bounds)?;
    let f = UserFunction::Called(Box::new(Constant(height)));
    Envelope::search(host, &Function { f, bound: Some(height), slack: 0.0 }, region, bounds, &[], 0)
}
