//! Rates, expected counts and random counts.

use extendr_api::{Robj, extendr, extendr_module};
use ippp_core::line::law::Scale;
use ippp_core::line::sample::counts::{self, Count};
use ippp_core::line::sample::thinned_process::Thinned;
use ippp_core::random::stream::Key;
use ippp_core::{Column, Result, Shown, bail};

use crate::args::{self, arguments};
use crate::object::{Line, Windows};
use crate::r::{Session, Value, entry};

/// Counts from `fill`, as integers unless one is too large for that.
pub fn narrowed<'r>(
    r: &'r Session,
    len: f64,
    name: &str,
    fill: impl FnOnce(&mut [f64]) -> Result<()>,
) -> Result<Value<'r>> {
    let (doubles, counts) = r.vector(len, name)?;
    fill(counts)?;
    if counts.iter().any(|&count| count > f64::from(i32::MAX)) {
        return Ok(doubles);
    }
    let (integers, out) = r.vector(len, name)?;
    out.iter_mut().zip(counts).for_each(|(out, count)| *out = i32::from_double(*count));
    Ok(integers)
}

/// `len` Poisson counts of the given means, in the type that `rpois()` would give.
pub fn count_vector<'r>(
    r: &'r Session,
    key: Key,
    means: &[f64],
    individuals: usize,
    len: f64,
    name: &str,
) -> Result<Value<'r>> {
    if !counts::fits_integer(means.iter().copied().fold(0.0, f64::max)) {
        return narrowed(r, len, name, |out| counts::draw(r, key, Column(means), individuals, out));
    }
    let (result, out) = r.vector::<i32>(len, name)?;
    counts::draw(r, key, Column(means), individuals, out)?;
    Ok(result)
}

/// Turns rates or densities per number of the axis into ones per unit of the process.
pub fn per_unit(line: &Line, scale: Scale, values: &mut [f64]) -> Result<()> {
    match (line.unit()?, scale) {
        (1.0, _) => {}
        (unit, Scale::Plain) => values.iter_mut().for_each(|value| *value *= unit),
        (unit, Scale::Log) => values.iter_mut().for_each(|value| *value += unit.ln()),
    }
    Ok(())
}

/// Fails if one of the windows, which have these masses, holds infinitely many events.
pub fn require_finite(masses: &[f64], Windows { from, to }: Windows) -> Result<()> {
    let Some(i) = masses.iter().position(|mass| mass.is_infinite()) else { return Ok(()) };
    let name = if from.at(i).is_finite() { "to" } else { "from" };
    let (from, to) = (Shown(from.at(i)), Shown(to.at(i)));
    bail!("The window ({from}, {to}] holds infinitely many events. Narrow it with `{name}`.")
}

#[extendr]
fn core_rate(process: Robj, x: Robj, log: Robj) -> Robj {
    entry(|r| {
        arguments!(r: process, x, log);
        let (line, scale) = (Line::read(process)?, log.scale()?);
        let at = line.positions(x, args::ANY)?;
        x.lend_shape(r.doubles(line.length(&[("x", at.0.len())])?, "x", |out| {
            line.process().rates(r, at, scale, out)?;
            per_unit(&line, scale, out)
        })?)
    })
}

#[extendr]
fn core_expected_count(process: Robj, from: Robj, to: Robj) -> Robj {
    entry(|r| {
        arguments!(r: process, from, to);
        let line = Line::read(process)?;
        let Windows { from, to } = line.windows(from, to, args::ANY)?;
        let len = line.length(&[("from", from.0.len()), ("to", to.0.len())])?;
        r.doubles(len, "to", |out| line.process().masses(r, from, to, out))
    })
}

#[extendr]
fn core_time_to_count(process: Robj, count: Robj, origin: Robj) -> Robj {
    entry(|r| {
        arguments!(r: process, count, origin);
        let (line, counts) = (Line::read(process)?, Column(count.numbers(args::ANY)?));
        let origin = line.origin(origin)?;
        let len = line.length(&[("count", counts.0.len()), ("origin", origin.0.len())])?;
        let result =
            r.doubles(len, "count", |out| line.process().times_to_count(r, counts, origin, out))?;
        line.dress(count.lend_shape(result)?)
    })
}

#[extendr]
fn core_rcount(n: Robj, process: Robj, from: Robj, to: Robj) -> Robj {
    entry(|r| {
        arguments!(r: n, process, from, to);
        let line = Line::read(process)?;
        let Windows { from, to } = line.windows(from, to, args::ANY)?;
        let draws = line.draws(n, &[("from", from.0.len()), ("to", to.0.len())])?;
        r.require_memory(draws, 4.0 * draws, "n")?;
        let key = r.key(None)?;
        let thin =
            |thinned: Thinned| narrowed(r, draws, "n", |out| thinned.counts(key, from, to, out));
        if let Some(counts) = line.thinned(|| true, thin)? {
            return Ok(counts);
        }
        let means = line.process().count_means(r, from, to, draws as usize)?;
        require_finite(&means, Windows { from, to })?;
        count_vector(r, key, &means, line.individuals, draws, "n")
    })
}

extendr_module! {
    mod questions;
    fn core_rate;
    fn core_expected_count;
    fn core_time_to_count;
    fn core_rcount;
}
