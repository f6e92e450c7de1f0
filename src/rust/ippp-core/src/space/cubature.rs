//! Adaptive integration of a term over boxes and trapezoids.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::genz_malik::Rule;
use super::geometry::{BATCH, Points};
use super::hidden::{Formulas, Hidden};
use super::neighbours;
use super::piece::{Estimate, Piece};
use super::sections::{self, Sections, Weights};
use super::term::Term;
use crate::Result;
use crate::support::threads::{Host, Runner};

/// How many values are taken, after those of the first pieces, before giving up.
const MOST_VALUES: usize = 1 << 23;

/// The most pieces that halving adds, which bounds the memory in few dimensions.
const MOST_HALVINGS: usize = 1 << 17;

/// Fewer pieces than this are all halved, whatever their errors.
const FEWEST_PIECES: usize = 64;

/// The share of a piece that a peak can fill and yet lie between the nodes.
const UNSEEN: f64 = 0.02;

/// The rule has noticed a feature if its error is this share of what the feature may hold.
const NOTICED: f64 = 1e-3;

/// The nodes straddle a jump if the rule's error is this share of their spread.
const JUMP: f64 = 5e-3;

/// Among more pieces than this, jumps are followed only before the integration ends.
const FOLLOWED_ALWAYS: usize = 1 << 13;

/// How many pieces are one task for a thread.
const TASK: usize = 32;

/// The means to judge pieces.
struct Assessor<'a> {
    term: &'a Term<'a>,
    formulas: Formulas<'a>,
    rule: Rule,
    line_rule: Rule,
    /// How many values have been taken.
    values: AtomicUsize,
}

/// How the values at a piece's nodes are to be summed.
enum Nodes {
    /// By the rule, each times its factor. The first is the value at the peak.
    Rule(Vec<f64>),
    Sections(Weights),
    None,
}

impl Assessor<'_> {
    fn assess(&self, host: &dyn Host, pieces: &mut [Piece]) -> Result<()> {
        let (each, calls_back) = (self.rule.nodes.len() + 1, self.term.calls_back());
        let together = if calls_back { (BATCH / each).max(1) } else { TASK };
        host.poll()?;
        Runner::new(host, 16 * each * pieces.len(), calls_back)?
            .each(pieces.chunks_mut(together), |pieces, _| self.assess_together(pieces))
    }

    fn assess_together(&self, pieces: &mut [Piece]) -> Result<()> {
        let mut formulas = self.formulas.clone();
        let (mut points, mut plans) = (Points::new(self.term.bounds.dimension()), Vec::new());
        for piece in pieces.iter() {
            let (start, mut hidden) = (points.count(), formulas.hidden(piece));
            let nodes = self.add_nodes(piece, &mut formulas, &mut hidden, &mut points);
            plans.push((nodes, start..points.count(), hidden));
        }
        let mut values = vec![0.0; points.count()];
        self.values.fetch_add(values.len(), Relaxed);
        self.term.values(&points.columns(), &mut values)?;
        values.iter_mut().for_each(|value| *value = value.max(0.0));
        for (piece, (nodes, own, hidden)) in pieces.iter_mut().zip(plans) {
            let values = &mut values[own];
            let (value, error, axis) = match nodes {
                Nodes::Rule(factors) => self.apply_rule(piece, values, &factors),
                Nodes::Sections(weights) => {
                    let (value, error) = weights.apply(&self.line_rule, values);
                    (value, error, None)
                }
                Nodes::None => (0.0, 0.0, None),
            };
            let unseen = hidden.mass * if error > NOTICED * hidden.mass { UNSEEN } else { 1.0 };
            piece.estimate = Estimate { value, error: error + unseen };
            // Without a better clue the axes take turns.
            piece.axis = match axis {
                _ if unseen > error => formulas.best_axis(piece),
                Some(axis) => axis,
                None => (piece.axis + 1) % piece.bounds.dimension(),
            };
        }
        Ok(())
    }

    /// Adds the nodes of a piece. Nothing stays `hidden` if they allow for all its causes.
    fn add_nodes(
        &self,
        piece: &Piece,
        formulas: &mut Formulas,
        hidden: &mut Hidden,
        points: &mut Points,
    ) -> Nodes {
        if hidden.is_empty {
            return Nodes::None;
        }
        if hidden.has_switch && piece.bounds.dimension() <= sections::MOST_DIMENSIONS {
            let hull = piece.hull();
            let mut sections =
                Sections::new(&self.line_rule, &mut formulas.evaluators, &hull, piece.trapezoid());
            if sections.are_feasible() {
                sections.add_nodes(0, points);
                let is_located = |cause| sections.located.contains(cause);
                if sections.are_feasible() && hidden.causes.iter().all(is_located) {
                    hidden.mass = 0.0;
                }
                return Nodes::Sections(sections.into_weights());
            }
        }
        let mut factors = vec![piece.add(|axis| piece.towards_peak(axis), points)];
        factors.extend(self.rule.nodes.iter().map(|node| piece.add(|axis| node[axis], points)));
        Nodes::Rule(factors)
    }

    /// The integral, its error, and the axis that accounts for that.
    fn apply_rule(
        &self,
        piece: &mut Piece,
        values: &mut [f64],
        factors: &[f64],
    ) -> (f64, f64, Option<usize>) {
        let volume = piece.bounds.volume();
        values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor * volume);
        let (peak, values) = (values[0], &values[1..]);
        let (least, most) =
            values.iter().fold((f64::MAX, 0.0), |(low, high), x| (x.min(low), x.max(high)));
        let (quadrature, spread) = (self.rule.apply(values), most - least);
        let unseen = (UNSEEN * (peak - most - spread)).max(0.0);
        let error = quadrature.error + unseen;
        let has_jump = error > JUMP * spread && error > 1e-12 * most;
        piece.jump = if has_jump { spread.max(peak - most) / piece.volume() } else { 0.0 };
        (quadrature.mean, error, quadrature.axis.filter(|_| quadrature.error > unseen))
    }
}

/// The integral of `term`, before weighting, over `pieces`. Those with the largest errors are
/// halved until the sum is within `tolerance`, relatively. Errors allow for all that the
/// `formulas` could hide.
pub fn integrate<'a>(
    host: &dyn Host,
    term: &'a Term<'a>,
    formulas: Formulas<'a>,
    mut pieces: Vec<Piece>,
    tolerance: f64,
) -> Result<Estimate> {
    let dimension = term.bounds.dimension();
    let (rule, line_rule, values) = (Rule::new(dimension), Rule::new(1), AtomicUsize::new(0));
    let follows_jumps = !term.is_read() && dimension <= sections::MOST_DIMENSIONS;
    let mut allowance = MOST_HALVINGS.min(MOST_VALUES / (2 * rule.nodes.len()));
    // A formula starts from fewer pieces, and its values are cheap.
    allowance *= if term.is_read() { 2 } else { 1 };
    let assessor = Assessor { term, formulas, rule, line_rule, values };
    assessor.assess(host, &mut pieces)?;
    assessor.values.store(0, Relaxed);
    loop {
        let mut errors: Vec<_> = pieces.iter().map(|x| (x.estimate.error, x.axis)).collect();
        let total = |errors: &[(f64, usize)]| errors.iter().fold(0.0, |sum, own| sum + own.0);
        let value = pieces.iter().fold(0.0, |sum, piece| sum + piece.estimate.value).max(0.0);
        // Sections take more values than the rule, and formulas give them more cheaply.
        let is_spent = allowance == 0 || assessor.values.load(Relaxed) > 2 * MOST_VALUES;
        let may_end = is_spent || total(&errors) <= 2.0 * tolerance * value;
        if follows_jumps && (may_end || pieces.len() < FOLLOWED_ALWAYS) {
            for (own, (doubt, axis)) in errors.iter_mut().zip(neighbours::doubts(&pieces)) {
                *own = (own.0 + doubt, if doubt > own.0 { axis } else { own.1 });
            }
        }
        let error = total(&errors);
        let few = pieces.len() < FEWEST_PIECES;
        let least = if few { 0.0 } else { error / pieces.len() as f64 };
        let mut chosen: Vec<_> =
            (0..pieces.len()).filter(|&i| errors[i].0 >= 0.99 * least).collect();
        chosen.sort_by(|&a, &b| errors[b].0.total_cmp(&errors[a].0));
        chosen.truncate(allowance);
        if chosen.is_empty() || is_spent || (!few && error <= tolerance * value) {
            return Ok(Estimate { value, error });
        }
        // A round is charged for its pass over all pieces, so that many small ones end too.
        allowance = allowance.saturating_sub(chosen.len().max(pieces.len() / 256));
        let mut halves: Vec<_> =
            chosen.iter().flat_map(|&i| pieces[i].halves(errors[i].1)).collect();
        assessor.assess(host, &mut halves)?;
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
