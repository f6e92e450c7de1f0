//! The expected count in a box.

use super::cubature::integrate;
use super::enclosed_envelope::survey_grid;
use super::envelope::Envelope;
use super::geometry::{BATCH, Bounds};
use super::hidden::Formulas;
use super::piece::{Estimate, Piece};
use super::region::Region;
use super::sections;
use super::term::{Shape, Term};
use crate::random::stream::Key;
use crate::support::threads::Host;
use crate::{Result, bail};

/// The most values that the first look at a grid under a predicate may take.
const MOST_FIRST_VALUES: f64 = 2e9;

/// The most cells that such a grid may have in the window.
const MOST_CELLS: u32 = 1 << 21;

/// Beyond this relative error, cubature is checked by a sample.
const ROUGH: f64 = 2e-3;

/// The points in that sample.
const SAMPLED: usize = 1 << 22;

/// The envelope that a search finds for a term. Its cells and peaks lead an integral to narrow
/// features, so it stands in for the term's own wherever a function is only called.
pub fn survey(host: &dyn Host, term: &Term) -> Result<Envelope<'static>> {
    let Term { region, bounds, .. } = term;
    match &term.shape {
        Shape::Function(function, _) => Envelope::search(host, function, region, bounds, &[], 0),
        Shape::Grid(grid, _) => survey_grid(host, grid, region, bounds),
    }
}

/// The parts of `window` from which cubature starts.
fn first_pieces(host: &dyn Host, term: &Term, window: &Bounds) -> Result<Vec<Piece>> {
    let mut cells: Vec<_> = term.envelope().into_iter().flat_map(|own| own.cells(window)).collect();
    // Sections are costly, and enclosures find all that an envelope's cells would show.
    let is_proven = term.is_read() && term.envelope().is_none_or(|own| own.is_proven);
    if term.envelope().is_none() || (is_proven && window.dimension() <= sections::MOST_DIMENSIONS) {
        let height = cells.iter().fold(0.0, |most, cell| cell.1.max(most));
        cells = vec![(window.clone(), height, &window.lower)];
    }
    let mut pieces = Vec::new();
    for (cell, height, peak) in cells {
        host.poll()?;
        match (&term.shape, &term.region) {
            (Shape::Grid(grid, _), _) => {
                let lattice = grid.lattice(&term.bounds, &cell);
                let rates = grid.map(
                    host,
                    &lattice,
                    |_, rate, volume| if volume > 0.0 { rate } else { 0.0 },
                )?;
                let held = (0..).zip(rates).filter(|(_, rate)| *rate > 0.0);
                pieces.extend(held.map(|(i, rate)| Piece::boxed(lattice.bounds(i), rate, peak)));
            }
            (_, Region::Outline(outline)) => {
                let parts = outline.clip(&cell).into_iter();
                pieces.extend(parts.map(|part| Piece::framed(part, height, peak)));
            }
            _ => pieces.push(Piece::boxed(cell, height, peak)),
        }
    }
    Ok(pieces)
}

fn term_mass(host: &dyn Host, term: &Term, window: &Bounds, tolerance: f64) -> Result<Estimate> {
    let exact = |value| Ok(Estimate { value, error: 0.0 });
    match (&term.shape, &term.region) {
        (Shape::Grid(grid, _), Region::Whole) if *window == term.bounds => return exact(grid.mass),
        (Shape::Grid(grid, _), Region::Whole) => {
            return exact(grid.weights(host, &term.bounds, &term.region, window)?.iter().sum());
        }
        (Shape::Grid(grid, _), Region::Outline(outline)) => {
            return exact(grid.mass_within(host, &term.bounds, outline, window)?);
        }
        (Shape::Grid(grid, _), Region::Predicate(_)) => {
            let (cells, dimension) =
                (grid.lattice(&term.bounds, window).count(), window.dimension());
            let values = f64::from(cells) * 2f64.powi(dimension as i32);
            if cells > MOST_CELLS || values > MOST_FIRST_VALUES {
                bail!(
                    "`inside` cannot be integrated over {cells} cells in {dimension} dimensions. Put `NA` in the cells outside instead."
                );
            }
        }
        (Shape::Function(..), _) => {}
    }
    let attempt =
        |formulas| integrate(host, term, formulas, first_pieces(host, term, window)?, tolerance);
    let mut found = attempt(Formulas::of(term))?;
    let Some(envelope) = term.envelope() else { return Ok(found) };
    if found.error > tolerance * found.value && term.is_read() && !envelope.is_proven {
        // Enclosures that were too wide for an envelope may only have been in the way.
        let plain = attempt(Formulas::default())?;
        if plain.error < found.error && (plain.value - found.value).abs() <= found.error {
            found = plain;
        }
    }
    let is_rough = found.error > tolerance.max(ROUGH) * found.value;
    match is_rough.then(|| envelope.clip(window)) {
        Some(part) if part.mass > 0.0 => Ok(reconcile(found, sampled(host, term, &part)?)),
        _ => Ok(found),
    }
}

/// The mass under `envelope` by random points, which jumps and dimensions do not
/// slow down. The error is three standard errors. The points are always the same.
fn sampled(host: &dyn Host, term: &Term, envelope: &Envelope) -> Result<Estimate> {
    let (mut stream, mut values) = (Key([0, 0]).stream(0, 2), vec![0.0; BATCH]);
    // The squares start at 1, so that finding nothing is not taken for certainty.
    let (mut sum, mut squares, count) = (0.0, 1.0, SAMPLED as f64);
    for _ in 0..SAMPLED / BATCH {
        host.poll()?;
        let (points, heights) = envelope.propose(&mut stream, BATCH);
        term.values(&points.columns(), &mut values)?;
        for share in values.iter().zip(heights).map(|(value, height)| value.max(0.0) / height) {
            (sum, squares) = (sum + share, squares + share * share);
        }
    }
    let spread = (squares - sum * sum / count).sqrt();
    Ok(Estimate {
        value: envelope.mass * (sum / count),
        error: envelope.mass * (3.0 * spread / count),
    })
}

/// Cubature is often far better than its error says, so its value stands unless the sample refutes it.
fn reconcile(cubature: Estimate, sample: Estimate) -> Estimate {
    let apart = (cubature.value - sample.value).abs();
    if apart > sample.error && sample.error < cubature.error {
        return sample;
    }
    Estimate { error: cubature.error.min(apart + sample.error), ..cubature }
}

/// The mass that a sum of terms has in `window`, which may be endless. Where it takes
/// cubature, that aims at the relative error `tolerance`.
pub fn mass(host: &dyn Host, terms: &[Term], window: &Bounds, tolerance: f64) -> Result<Estimate> {
    let mut total = Estimate::default();
    for term in terms.iter().filter(|term| term.weight > 0.0) {
        let Some(window) = term.bounds.meet(window) else { continue };
        let Estimate { value, error } = term_mass(host, term, &window, tolerance)?;
        total.value += term.weight * value;
        total.error += term.weight * error;
    }
    Ok(total)
}
