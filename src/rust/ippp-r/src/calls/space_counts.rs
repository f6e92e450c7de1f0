//! Rates, expected counts and random counts in space.

use extendr_api::{Robj, extendr, extendr_module};
use ippp_core::space::{self, Estimate};
use ippp_core::{Result, bail};

use crate::arguments::{Arg, arguments, rules};
use crate::kinds::space as read;
use crate::r::entry;
use crate::record::{Record, damaged};
use crate::results::count_vector;

// `points` is a list of coordinates. Where no term is defined, the rate is `outside`.
#[extendr]
fn core_space_rate(process: Robj, points: Robj, outside: Robj) -> Robj {
    entry(|r| {
        arguments!(r: process, points, outside);
        let column = |column| Arg::new(r, column, "x").numbers(rules::ANY);
        let points = points.value.elements().map(column).collect::<Result<Vec<_>>>()?;
        let (terms, outside) = (read::terms(process, points.len())?, outside.number(rules::ANY)?);
        let count = points.first().ok_or_else(damaged)?.len();
        r.doubles(count, "x", |out| space::rates(r, &terms, &points, outside, out))
    })
}

// The mass between the `lower` and `upper` of `window`, and its error.
#[extendr]
fn core_space_mass(process: Robj, window: Robj, tolerance: Robj) -> Robj {
    entry(|r| {
        arguments!(r: process, window, tolerance);
        let window = read::bounds(Record(window.value))?;
        let terms = read::terms(process, window.dimension())?;
        let Estimate { value, error } =
            space::mass(r, &terms, &window, tolerance.number(rules::POSITIVE)?)?;
        r.copy(&[value, error])
    })
}

#[extendr]
fn core_space_rcount(n: Robj, means: Robj) -> Robj {
    entry(|r| {
        arguments!(r: n, means);
        let (draws, means) = (n.draws()?, means.numbers(rules::ANY)?);
        if means.is_empty() && draws > 0.0 {
            bail!("`from` and `to` must not be empty.");
        }
        if means.contains(&f64::INFINITY) {
            return Err(space::endless());
        }
        n.warn_of_unused(draws, &[("from` or `to", means.len())])?;
        count_vector(r, r.key(None)?, if means.is_empty() { &[0.0] } else { means }, 1, draws, "n")
    })
}

extendr_module! {
    mod space_counts;
    fn core_space_rate;
    fn core_space_mass;
    fn core_space_rcount;
}
