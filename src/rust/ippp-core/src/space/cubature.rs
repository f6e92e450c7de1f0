//! Adaptive integration of a term over boxes and trapezoids.

use super::genz_malik::{EDGE, Rule};
use super::geometry::{BATCH, Bounds, Points, between};
use super::outline::Trapezoid;
use super::term::Term;
use crate::Result;
use crate::support::compat::{next_down, next_up};
use crate::support::threads::Host;

/// How many values are taken, after those of the first pieces, before giving up.
const MOST_VALUES: usize = 1 << 23;

/// The most pieces that halving adds, which bounds the memory in few dimensions.
const MOST_HALVINGS: usize = 1 << 17;

/// Fewer pieces than this are all halved, whatever their errors.
const FEWEST_PIECES: usize = 64;

/// The share of a piece that a peak can fill and yet lie between the nodes.
const UNSEEN: f64 = 0.02;

/// A number, and how far off it may be.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs)]
pub struct Estimate {
    pub value: f64,
    pub error: f64,
}

/// A part of the domain.
#[derive(Clone)]
pub struct Piece {
    /// In a trapezoid, the second coordinate is the share of the way from bottom to top.
    bounds: Bounds,
    frame: Option<Trapezoid>,
    /// Where the rate is known to be high, in the same coordinates.
    peak: Vec<f64>,
    estimate: Estimate,
    /// The axis along which to halve it.
    axis: usize,
}

impl Piece {
    pub fn boxed(bounds: Bounds, peak: &[f64]) -> Self {
        Self { bounds, frame: None, peak: peak.to_vec(), estimate: Estimate::default(), axis: 0 }
    }

    pub fn framed(frame: Trapezoid, peak: &[f64]) -> Self {
        let (bottom, top) = frame.span(peak[0].clamp(frame.x[0], frame.x[1]));
        let share = if top > bottom { (peak[1] - bottom) / (top - bottom) } else { 0.5 };
        let bounds = Bounds::new(&[frame.x[0], 0.0], &[frame.x[1], 1.0]);
        Self { frame: Some(frame), ..Self::boxed(bounds, &[peak[0], share]) }
    }

    /// Adds a point given from -1 to 1 on each axis, and gives the factor by which it is stretched.
    #[inline]
    fn add(&self, node: impl Fn(usize) -> f64, points: &mut Points) -> f64 {
        // Rounding must not put a node on a face, where a rate may have a pole.
        let coordinate = |axis: usize| {
            let (lower, upper) = (self.bounds.lower[axis], self.bounds.upper[axis]);
            match between(lower, upper, 0.5 + 0.5 * node(axis)) {
                x if x == upper => next_down(upper).max(lower),
                x if x == lower => next_up(lower).min(upper),
                x => x,
            }
        };
        let Some(frame) = &self.frame else {
            points.push(coordinate);
            return 1.0;
        };
        let x = coordinate(0);
        let (bottom, top) = frame.span(x);
        points.push(|axis| if axis == 0 { x } else { between(bottom, top, coordinate(1)) });
        (top - bottom).max(0.0)
    }

    /// Its point nearest to the peak, from -1 to 1.
    fn towards_peak(&self, axis: usize) -> f64 {
        let share = (self.peak[axis] - self.bounds.lower[axis]) / self.bounds.width(axis);
        if share.is_nan() { 0.0 } else { (2.0 * share - 1.0).clamp(-EDGE, EDGE) }
    }
}

fn assess(host: &dyn Host, term: &Term, rule: &Rule, pieces: &mut [Piece]) -> Result<()> {
    let (each, dimension) = (rule.nodes.len() + 1, term.bounds.dimension());
    for pieces in pieces.chunks_mut((BATCH / each).max(1)) {
        host.poll()?;
        let (mut points, mut factors) = (Points::new(dimension), Vec::new());
        for piece in pieces.iter() {
            factors.push(piece.add(|axis| piece.towards_peak(axis), &mut points));
            factors.extend(rule.nodes.iter().map(|node| piece.add(|axis| node[axis], &mut points)));
        }
        let mut values = vec![0.0; factors.len()];
        term.values(&points.columns(), &mut values)?;
        for (i, (piece, values)) in pieces.iter_mut().zip(values.chunks_mut(each)).enumerate() {
            let volume = piece.bounds.volume();
            for (value, factor) in values.iter_mut().zip(&factors[i * each..]) {
                *value = value.max(0.0) * (factor * volume);
            }
            let (peak, values) = (values[0], &values[1..]);
            let (least, most) =
                values.iter().fold((f64::MAX, 0.0), |(low, high), x| (x.min(low), x.max(high)));
            let (quadrature, unseen) =
                (rule.apply(values), UNSEEN * (peak - most - (most - least)));
            piece.estimate =
                Estimate { value: quadrature.mean, error: quadrature.error + unseen.max(0.0) };
            // Without a better clue the axes take turns.
            piece.axis = quadrature
                .axis
                .filter(|_| quadrature.error > unseen)
                .unwrap_or((piece.axis + 1) % dimension);
        }
    }
    Ok(())
}

/// The integral of `term`, before weighting, over `pieces`. Those with the
/// largest errors are halved until the sum is within `tolerance`, relatively.
pub fn integrate(
    host: &dyn Host,
    term: &Term,
    mut pieces: Vec<Piece>,
    tolerance: f64,
) -> Result<Estimate> {
    let rule = Rule::new(term.bounds.dimension());
    let mut allowance = MOST_HALVINGS.min(MOST_VALUES / (2 * rule.nodes.len()));
    assess(host, term, &rule, &mut pieces)?;
    loop {
        let value = pieces.iter().fold(0.0, |sum, piece| sum + piece.estimate.value).max(0.0);
        let error = pieces.iter().fold(0.0, |sum, piece| sum + piece.estimate.error);
        let few = pieces.len() < FEWEST_PIECES;
        let least = if few { 0.0 } else { error / pieces.len() as f64 };
        let error_of = |i: &usize| pieces[*i].estimate.error;
        let mut chosen: Vec<_> =
            (0..pieces.len()).filter(|i| error_of(i) >= 0.99 * least).collect();
        chosen.sort_by(|a, b| error_of(b).total_cmp(&error_of(a)));
        chosen.truncate(allowance);
        if chosen.is_empty() || (!few && error <= tolerance * value) {
            return Ok(Estimate { value, error });
        }
        // A round is charged for its pass over all pieces, so that many small ones end too.
        allowance = allowance.saturating_sub(chosen.len().max(pieces.len() / 256));
        let mut halves = Vec::with_capacity(2 * chosen.len());
        for piece in chosen.iter().map(|&i| &pieces[i]) {
            let half = |bounds| Piece { bounds, peak: piece.peak.clone(), ..*piece };
            halves.extend(piece.bounds.halves(piece.axis).map(half));
        }
        assess(host, term, &rule, &mut halves)?;
        let mut halves = halves.into_iter();
        for i in chosen {
            let (Some(mut low), Some(mut high)) = (halves.next(), halves.next()) else { break };
            // Halves that disagree with the whole may have lost sight of what it saw.
            let change =
                (low.estimate.value + high.estimate.value - pieces[i].estimate.value).abs();
            for half in [&mut low, &mut high] {
                half.estimate.error = half.estimate.error.max(change / 4.0);
            }
            pieces[i] = low;
            pieces.push(high);
        }
    }
}
