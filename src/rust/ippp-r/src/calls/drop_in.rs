//! The six functions of IPPP 1.1.

use extendr_api::{Robj, extendr, extendr_module};
use ippp_core::line::law::Scale;
use ippp_core::line::sample::legacy;
use ippp_core::line::{Next, Nth};
use ippp_core::random::poisson;
use ippp_core::random::stream::Key;
use ippp_core::{Column, Result, Shown, bail};

use super::drop_in_rate::{Enclosed, enclosed, extended};
use crate::arguments::{Arg, arguments, require_one_unit, rules};
use crate::r::{Data, Law, Session, Value, entry};
use crate::results::{count_vector, integers_if_possible};

/// The most throws in a round of the rejection method.
const MOST_ROUND: f64 = 1e8;

/// The key of a call, or none if the draws are to be those of IPPP 1.1.
fn key(r: &Session) -> Result<Option<Key>> {
    let option = r.option(c"IPPP.rng");
    if option.is_null() || option.text() == Some("default") {
        return r.key(None).map(Some);
    }
    if option.text() == Some("1.1") || matches!(option.data()?, Data::Doubles([1.1])) {
        return Ok(None);
    }
    bail!("`options(IPPP.rng)` must be \"1.1\", \"default\" or NULL.")
}

fn require_mass(rate: &Enclosed, name: &str) -> Result<()> {
    if rate.window.mass == 0.0 {
        bail!("`yrate` is 0 everywhere, so it has no place for the events that `{name}` asks for.");
    }
    Ok(())
}

/// `size` locations, rounded down; the rejection method of 1.1 goes on to the size rounded up.
fn locations<'r>(
    rate: &Enclosed,
    key: Option<Key>,
    size: f64,
    name: &str,
    rnpr: Arg<'r>,
) -> Result<Value<'r>> {
    let (r, window) = (rnpr.r, rate.window);
    let (result, out) = r.vector(size.floor(), name)?;
    if size > 0.0 {
        require_mass(rate, name)?;
    }
    match key {
        _ if size == 0.0 => {}
        Some(key) => rate.process.locations(r, key, window, out)?,
        None => {
            let round = rnpr.draws()?;
            if !(1.0..=MOST_ROUND).contains(&round) {
                bail!("`rnpr` must be from 1 to {MOST_ROUND:e}, not {}.", Shown(round));
            }
            let frame = legacy::BoundingBox {
                from: window.from,
                to: window.to,
                height: (rate.height)()?,
                mass: window.mass,
            };
            let uniform = |low, high, out: &mut [f64]| r.draw(Law::Uniform(low, high), out);
            legacy::locations(
                r,
                rate.process.rate,
                frame,
                (size.ceil() as usize, round as usize),
                uniform,
                out,
            )?;
        }
    }
    Ok(result)
}

/// `IPPPcond()`.
pub fn cond<'r>(
    r: &'r Session,
    [samplesize, xrate, yrate, rnpr]: [Arg<'r>; 4],
) -> Result<Value<'r>> {
    let size = samplesize.number(rules::AMOUNT)?;
    enclosed(xrate, yrate, |rate| locations(&rate, key(r)?, size, "samplesize", rnpr))
}

/// `IPPPuncond()`.
pub fn uncond<'r>(
    r: &'r Session,
    [xrate, yrate, expsamplesize, rnpr]: [Arg<'r>; 4],
) -> Result<Value<'r>> {
    let given = expsamplesize.given().map(|mean| mean.number(rules::AMOUNT)).transpose()?;
    enclosed(xrate, yrate, |rate| {
        let (mean, name) =
            given.map_or((rate.window.mass * rate.unit, "yrate"), |mean| (mean, "expsamplesize"));
        if mean > 0.0 {
            require_mass(&rate, name)?;
            r.require_memory(mean.round(), 8.0 * mean, name)?;
        }
        let (key, mut size) = (key(r)?, [0.0]);
        match key {
            // Locations use the streams whose second number is 0.
            Some(key) => size[0] = poisson::draw(&mut key.stream(0, 1), mean),
            None => r.draw(Law::Poisson(Column(&[mean])), &mut size)?,
        }
        locations(&rate, key, size[0], name, rnpr)
    })
}

#[extendr]
fn core_interval(
    from: Robj,
    to: Robj,
    xrate: Robj,
    yrate: Robj,
    no: Robj,
    expsamplesize: Robj,
) -> Robj {
    entry(|r| {
        arguments!(r: from, to, xrate, yrate, no, expsamplesize);
        require_one_unit(&[xrate, from, to], yrate)?;
        let end = |end: Arg| end.only(end.underlying(rules::KNOWN, "a number")?);
        let (from, to, draws) = (end(from)?, end(to)?, no.draws()?);
        if from > to {
            bail!("`from` must not be after `to`, but {} is after {}.", Shown(from), Shown(to));
        }
        let totals =
            expsamplesize.given().map(|totals| totals.numbers(rules::AMOUNT)).transpose()?;
        enclosed(xrate, yrate, |rate| {
            let mut mass = [0.0];
            rate.process.window_masses(Column(&[from]), Column(&[to]), 0, &mut mass)?;
            let means = match totals {
                None => vec![mass[0] * rate.unit],
                Some([]) => bail!("`expsamplesize` must not be empty."),
                Some(totals) if totals.iter().all(|&total| total == 0.0) => vec![0.0],
                Some(totals) => {
                    require_mass(&rate, "expsamplesize")?;
                    totals.iter().map(|total| total * (mass[0] / rate.window.mass)).collect()
                }
            };
            if means[0].is_infinite() {
                bail!("`yrate` is too large: the expected count is beyond the range of a double.");
            }
            match key(r)? {
                Some(key) => count_vector(r, key, &means, 1, draws, "no"),
                None => integers_if_possible(r, draws, "no", |out| {
                    r.draw(Law::Poisson(Column(&means)), out)
                }),
            }
        })
    })
}

/// The length to which `x` and the parameters recycle.
fn recycled(x: &[f64], parameters: [(Arg, &[f64]); 2]) -> Result<usize> {
    if let Some((arg, _)) = parameters.iter().find(|(_, values)| values.is_empty()) {
        bail!("`{}` must not be empty.", arg.name);
    }
    Ok(if x.is_empty() {
        0
    } else {
        parameters.iter().fold(x.len(), |len, (_, values)| len.max(values.len()))
    })
}

#[extendr]
fn core_nthpointdens(x: Robj, n: Robj, samplesize: Robj, xrate: Robj, yrate: Robj) -> Robj {
    entry(|r| {
        arguments!(r: x, n, samplesize, xrate, yrate);
        require_one_unit(&[xrate, x], yrate)?;
        let (x, k) = (x.underlying(rules::ANY, "numbers")?, n.numbers(rules::RANK.or_missing())?);
        let size: Vec<_> =
            samplesize.numbers(rules::AMOUNT)?.iter().map(|size| size.floor()).collect();
        let len = recycled(x, [(n, k), (samplesize, &size)])?;
        enclosed(xrate, yrate, |rate| {
            if size.iter().any(|&size| size > 0.0) {
                require_mass(&rate, "samplesize")?;
            }
            let (from, to) = ([rate.window.from], [rate.window.to]);
            let nth =
                Nth { k: Column(k), size: Column(&size), from: Column(&from), to: Column(&to) };
            r.doubles(len, "x", |out| {
                rate.process.nth_density(r, Column(x), nth, Scale::Plain, out)
            })
        })
    })
}

fn next<'r>(pointlocation: Arg<'r>, nthpoint: Arg<'r>, mode: Arg) -> Result<Next<'r>> {
    Ok(Next {
        origin: Column(pointlocation.underlying(rules::FINITE.or_missing(), "numbers")?),
        k: Column(nthpoint.numbers(rules::POSITIVE.or_missing())?),
        direction: mode.direction()?,
    })
}

#[extendr]
fn core_condrandnum(
    pointlocation: Robj,
    xrate: Robj,
    yrate: Robj,
    no: Robj,
    nthpoint: Robj,
    mode: Robj,
) -> Robj {
    entry(|r| {
        arguments!(r: pointlocation, xrate, yrate, no, nthpoint, mode);
        require_one_unit(&[xrate, pointlocation], yrate)?;
        let (next, draws) = (next(pointlocation, nthpoint, mode)?, no.draws()?);
        recycled(&[], [(pointlocation, next.origin.0), (nthpoint, next.k.0)])?;
        let len = if draws > 0.0 { draws.max(next.origin.0.len() as f64) } else { 0.0 };
        extended(xrate, yrate, |process| {
            let (result, out) = r.vector(len, "no")?;
            match key(r)? {
                Some(key) => process.next_events(r, key, next, out)?,
                None => {
                    r.draw(Law::Gamma(next.k), out)?;
                    process.fill(r, ippp_core::line::rate::Need::Mass, out, |start, out| {
                        process.events_at_masses(next, start, out)
                    })?;
                }
            }
            Ok(result)
        })
    })
}

#[extendr]
fn core_conddens(
    x: Robj,
    pointlocation: Robj,
    xrate: Robj,
    yrate: Robj,
    nthpoint: Robj,
    mode: Robj,
) -> Robj {
    entry(|r| {
        arguments!(r: x, pointlocation, xrate, yrate, nthpoint, mode);
        require_one_unit(&[xrate, x, pointlocation], yrate)?;
        let (x, next) =
            (x.underlying(rules::ANY, "numbers")?, next(pointlocation, nthpoint, mode)?);
        let len = recycled(x, [(pointlocation, next.origin.0), (nthpoint, next.k.0)])?;
        extended(xrate, yrate, |process| {
            r.doubles(len, "x", |out| process.next_density(r, Column(x), next, Scale::Plain, out))
        })
    })
}

extendr_module! {
    mod drop_in;
    fn core_interval;
    fn core_nthpointdens;
    fn core_condrandnum;
    fn core_conddens;
}
