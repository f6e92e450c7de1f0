//! The list of kinds: from each term of a process to the core's rate.

mod knots;

use ippp_core::Result;
use ippp_core::rate::{Atoms, Constant, Each, LogLinear, Power, Rate, Scaled, Sum};
use ippp_core::table::Tree;

use crate::object::{Record, damaged};
use crate::r::Session;

/// A rate that borrows R's vectors.
pub type Borrowed<'r> = Box<dyn Rate + 'r>;

fn read_kind<'r>(_r: &'r Session, term: Record<'r>, individuals: usize) -> Result<Borrowed<'r>> {
    Ok(match term.text(c"kind")? {
        "constant" => {
            let rate = term.column(c"rate")?;
            Box::new(Each::new(move |who| Constant(rate.at(who))))
        }
        "loglinear" => {
            let (intercept, slope) = (term.column(c"intercept")?, term.column(c"slope")?);
            Box::new(Each::new(move |who| LogLinear {
                intercept: intercept.at(who),
                slope: slope.at(who),
            }))
        }
        "power" => {
            let (shape, scale) = (term.column(c"shape")?, term.column(c"scale")?);
            Box::new(Each::new(move |who| Power { shape: shape.at(who), scale: scale.at(who) }))
        }
        "atoms" => {
            let x = term.doubles(c"x")?;
            let sums = Tree::new(term.doubles(c"sums")?, x.len()).ok_or_else(damaged)?;
            Box::new(Each::new(move |_| Atoms { x, sums }))
        }
        "linear" => knots::read::<knots::Lines>(term, individuals)?,
        "step" => knots::read::<knots::Steps>(term, individuals)?,
        _ => return Err(damaged()),
    })
}

/// The rate of a process: the sum of its weighted terms.
pub fn read_terms<'r>(
    r: &'r Session,
    process: Record<'r>,
    individuals: usize,
) -> Result<Borrowed<'r>> {
    let read = |term| -> Result<Borrowed<'r>> {
        let (inner, weights) =
            (read_kind(r, Record(term), individuals)?, Record(term).column(c"weight")?);
        Ok(if weights.single() == Some(1.0) { inner } else { Box::new(Scaled { weights, inner }) })
    };
    let terms = process.0.field(c"terms");
    match terms.elements().next() {
        Some(term) if terms.len() == 1 => read(term),
        Some(_) => Ok(Box::new(Sum(terms.elements().map(read).collect::<Result<_>>()?))),
        None => Err(damaged()),
    }
}
