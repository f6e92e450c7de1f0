//! The expected count in a box.

use super::cubature::{Estimate, Piece, integrate};
use super::envelope::Envelope;
use super::geometry::{BATCH, Bounds};
use super::region::Region;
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

fn term_mass(host: &dyn Host, term: &Term, window: &Bounds, tolerance: f64) -> Result<Estimate> {
    let exact = |value| Ok(Estimate { value, error: 0.0 });
    let pieces = match (&term.shape, &term.region) {
        (Shape::Grid(grid), Region::Whole) if *window == term.bounds => return exact(grid.mass),
        (Shape::Grid(grid), Region::Whole) => {
            return exact(grid.weights(host, &term.bounds, &term.region, window)?.iter().sum());
        }
        (Shape::Grid(grid), Region::Outline(outline)) => {
            return exact(grid.mass_within(host, &term.bounds, outline, window)?);
        }
        (Shape::Grid(grid), Region::Predicate(_)) => {
            let lattice = grid.lattice(&term.bounds, window);
            let (cells, dimension) = (lattice.count(), window.dimension());
            let values = f64::from(cells) * 2f64.powi(dimension as i32);
            if cells > MOST_CELLS || values > MOST_FIRST_VALUES {
                bail!(
                    "`inside` cannot be integrated over {cells} cells in {dimension} dimensions. Put `NA` in the cells outside instead."
                );
            }
            let masses = grid.map(host, &lattice, |_, rate, volume| rate * volume)?;
            let piece = |cell| {
                let bounds = lattice.bounds(cell);
                Piece::boxed(bounds.clone(), &bounds.lower)
            };
            (0..cells).filter(|&cell| masses[cell as usize] > 0.0).map(piece).collect()
        }
        // The envelope's cells and peaks carry all that its search has found.
        (Shape::Function(_, envelope), Region::Outline(outline)) => {
            let mut pieces = Vec::new();
            for (cell, _, peak) in envelope.cells(window) {
                host.poll()?;
                pieces
                    .extend(outline.clip(&cell).into_iter().map(|part| Piece::framed(part, peak)));
            }
            pieces
        }
        (Shape::Function(_, envelope), _) => {
            envelope.cells(window).map(|(cell, _, peak)| Piece::boxed(cell, peak)).collect()
        }
    };
    let found = integrate(host, term, pieces, tolerance)?;
    match &term.shape {
        Shape::Function(_, envelope) if found.error > tolerance.max(ROUGH) * found.value => {
            Ok(reconcile(found, sampled(host, term, &envelope.clip(window))?))
        }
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
