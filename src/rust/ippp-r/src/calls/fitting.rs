//! The heavy parts of `ippp_fit()`. R has checked the data, and passes bare numbers.

use extendr_api::{Robj, extendr, extendr_module};
use ippp_core::Result;
use ippp_core::estimation::{self, Cells, Spline};

use crate::arguments::{arguments, rules};
use crate::r::entry;
use crate::record::damaged;

fn require(holds: bool) -> Result<()> {
    holds.then_some(()).ok_or_else(damaged)
}

/// Whether `edges` make enough intervals for a spline.
fn spans_spline(edges: &[f64], periodic: bool) -> bool {
    edges.len() > if periodic { 4 } else { 1 } && edges.is_sorted_by(|a, b| a < b)
}

// The `edges` of fine cells, and the `counts` of the `times` in them.
#[extendr]
fn core_histogram(times: Robj, from: Robj, to: Robj) -> Robj {
    entry(|r| {
        arguments!(r: times, from, to);
        let (from, to) = (from.number(rules::FINITE)?, to.number(rules::FINITE)?);
        let [edges, counts] = estimation::histogram(r, times.numbers(rules::ANY)?, from, to)?;
        r.list(&[("edges", r.copy(&edges)?), ("counts", r.copy(&counts)?)])
    })
}

#[extendr]
fn core_changes(at: Robj, before: Robj, exposure: Robj, penalty: Robj) -> Robj {
    entry(|r| {
        arguments!(r: at, before, exposure, penalty);
        let (at, before) = (at.numbers(rules::FINITE)?, before.numbers(rules::AMOUNT)?);
        require(before.len() == at.len() + 1)?;
        let (exposure, penalty) = (exposure.number(rules::AMOUNT)?, penalty.number(rules::AMOUNT)?);
        let places = estimation::find_changes(r, at, before, exposure, penalty)?;
        r.copy(&places.iter().map(|&place| place as f64).collect::<Vec<_>>())
    })
}

// The `precision` comes as the row, the column and the value of one element after another.
#[extendr]
fn core_smooth(edges: Robj, counts: Robj, exposure: Robj, periodic: Robj) -> Robj {
    entry(|r| {
        arguments!(r: edges, counts, exposure, periodic);
        let (edges, periodic) = (edges.numbers(rules::FINITE)?, periodic.flag()?);
        let (counts, exposure) = (counts.numbers(rules::AMOUNT)?, exposure.numbers(rules::AMOUNT)?);
        require(spans_spline(edges, periodic))?;
        require(counts.len() + 1 == edges.len() && exposure.len() == counts.len())?;
        let fit = estimation::smooth(r, Cells { edges, counts, exposure }, periodic)?;
        let element =
            |&(i, j, value): &(usize, usize, f64)| [(i + 1) as f64, (j + 1) as f64, value];
        r.list(&[
            ("knots", r.copy(&fit.knots)?),
            ("coefficients", r.copy(&fit.coefficients)?),
            ("precision", r.copy(&fit.precision.iter().flat_map(element).collect::<Vec<_>>())?),
            ("freedom", r.copy(&[fit.freedom])?),
            ("resolved", r.copy(&[i32::from(fit.resolved)])?),
        ])
    })
}

// A spline at `x`, for one set of `coefficients` after another.
#[extendr]
fn core_spline(knots: Robj, periodic: Robj, coefficients: Robj, x: Robj) -> Robj {
    entry(|r| {
        arguments!(r: knots, periodic, coefficients, x);
        let spline = Spline { knots: knots.numbers(rules::FINITE)?, periodic: periodic.flag()? };
        let (coefficients, x) = (coefficients.numbers(rules::FINITE)?, x.vector(rules::FINITE)?);
        require(spans_spline(spline.knots, spline.periodic))?;
        let sets = coefficients.chunks_exact(spline.size());
        r.doubles(sets.len() * x.len(), "x", |out| {
            for (set, out) in sets.zip(out.chunks_mut(x.len())) {
                out.iter_mut().zip(x).for_each(|(out, &x)| *out = spline.value(set, x));
            }
            Ok(())
        })
    })
}

#[extendr]
fn core_log_rates(x: Robj, y: Robj, times: Robj) -> Robj {
    entry(|r| {
        arguments!(r: x, y, times);
        let (x, y) = (x.numbers(rules::FINITE)?, y.numbers(rules::AMOUNT)?);
        require(x.len() > 1 && x.len() == y.len())?;
        r.copy(&[estimation::sum_log_rates(r, x, y, times.numbers(rules::ANY)?)?])
    })
}

extendr_module! {
    mod fitting;
    fn core_histogram;
    fn core_changes;
    fn core_smooth;
    fn core_spline;
    fn core_log_rates;
}
