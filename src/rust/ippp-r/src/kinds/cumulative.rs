//! Terms made of a user's function as the cumulative rate.

use ippp_core::Result;
use ippp_core::line::kinds::Cumulative;

use super::function::{Age, grid, source};
use crate::r::Session;
use crate::record::Record;

/// The rate of a term from `ippp_cumulative()`.
pub fn read<'r>(r: &'r Session, term: Record<'r>, age: Age) -> Result<Cumulative<'r>> {
    let inverse = term.0.field(c"inverse").given().map(|inverse| source(r, inverse, age));
    let (source, formula) = source(r, term.0.field(c"closure"), age)?;
    Ok(Cumulative {
        source,
        formula,
        inverse: inverse.transpose()?.map(|(inverse, _)| inverse),
        grid: grid(term)?,
        jumps: term.number(c"jumps")? == 1.0,
        overflow_checked: false.into(),
    })
}
