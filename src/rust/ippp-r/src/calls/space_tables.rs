//! The tables that the constructors store.

use extendr_api::{Robj, extendr, extendr_module};
use ippp_core::Result;
use ippp_core::space::{self, Envelope, Grid, Outline, Shape, Term};

use crate::kinds::space as read;
use crate::r::{Session, Value, entry};
use crate::record::{Record, damaged};

/// How many points the first look at a function takes.
const PROBE: usize = 257;

/// The bytes for each cell that building a grid's table takes at its peak.
const GRID_BYTES: f64 = 48.0;

fn table<'r>(r: &'r Session, fields: &[(&str, &[f64])]) -> Result<Value<'r>> {
    let copy = |&(name, numbers)| Ok((name, r.copy(numbers)?));
    r.list(&fields.iter().map(copy).collect::<Result<Vec<_>>>()?)
}

fn stored_envelope<'r>(r: &'r Session, envelope: Envelope) -> Result<Value<'r>> {
    let Envelope { corners, heights, peaks, mass, alias, is_proven } = envelope;
    let mass = [mass];
    let mut fields: Vec<(_, &[f64])> = vec![
        ("corners", &corners),
        ("heights", &heights),
        ("peaks", &peaks),
        ("mass", &mass),
        ("picks", &alias),
    ];
    fields.extend(is_proven.then_some(("proven", &[1.0][..])));
    table(r, &fields)
}

fn whole_term<'r>(r: &'r Session, term: &Robj) -> Result<Term<'r>> {
    let term = Record(r.argument(term));
    read::term(r, term, term.doubles(c"lower")?.len())
}

// `window` has `rings` of `x` and `y`, or else `pixels` in `rows` from `lower` to `upper`.
#[extendr]
fn core_outline(window: Robj) -> Robj {
    entry(|r| {
        let window = Record(r.argument(&window));
        let outline = if let Some(rings) = window.0.field(c"rings").given() {
            let ring = |ring| Ok((Record(ring).doubles(c"x")?, Record(ring).doubles(c"y")?));
            Outline::polygons(r, &rings.elements().map(ring).collect::<Result<Vec<_>>>()?)?
        } else {
            let (pixels, rows) = (window.doubles(c"pixels")?, window.number(c"rows")? as usize);
            Outline::mask(r, pixels, rows, &read::bounds(window)?)?
        };
        let Outline { breaks, starts, sides } = outline;
        table(r, &[("breaks", &breaks), ("starts", &starts), ("sides", &sides)])
    })
}

// Points spread over a term's region, as a list of coordinates.
#[extendr]
fn core_space_probe(term: Robj) -> Robj {
    entry(|r| {
        let term = Record(r.argument(&term));
        let points = read::region(r, term)?.probe(r, &read::bounds(term)?, PROBE)?;
        table(r, &points.columns().into_iter().map(|column| ("", column)).collect::<Vec<_>>())
    })
}

#[extendr]
fn core_space_envelope(term: Robj) -> Robj {
    entry(|r| {
        let term = Record(r.argument(&term));
        let (function, region) = (read::function(r, term)?, read::region(r, term)?);
        stored_envelope(
            r,
            space::function_envelope(r, &function, &region, &read::bounds(term)?, &[])?,
        )
    })
}

// The envelope of a grid that has its `table`, or `NULL` if its own cells serve.
#[extendr]
fn core_grid_envelope(term: Robj) -> Robj {
    entry(|r| {
        let Term { shape: Shape::Grid(grid, _), region, bounds, .. } = whole_term(r, &term)? else {
            return Err(damaged());
        };
        let envelope = space::grid_envelope(r, &grid, &region, &bounds)?;
        envelope.map_or(Ok(Value::null()), |own| stored_envelope(r, own))
    })
}

// The envelope that a search finds for a term.
#[extendr]
fn core_space_survey(term: Robj) -> Robj {
    entry(|r| stored_envelope(r, space::survey(r, &whole_term(r, &term)?)?))
}

#[extendr]
fn core_grid_table(term: Robj) -> Robj {
    entry(|r| {
        let term = Record(r.argument(&term));
        let bounds = read::bounds(term)?;
        let (rates, shape) = read::cells(term, bounds.dimension())?;
        let cells = f64::from(u32::try_from(rates.len()).map_err(|_| damaged())?);
        r.require_memory(cells, GRID_BYTES * cells, "rate")?;
        let grid = Grid::new(r, rates, shape, &bounds, &read::region(r, term)?)?;
        table(r, &[("mass", &[grid.mass]), ("picks", &grid.alias)])
    })
}

extendr_module! {
    mod space_tables;
    fn core_outline;
    fn core_space_probe;
    fn core_space_envelope;
    fn core_grid_table;
    fn core_grid_envelope;
    fn core_space_survey;
}
