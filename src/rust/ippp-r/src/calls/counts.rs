//! Rates, expected counts and random counts.

use extendr_api::{Robj, extendr, extendr_module};
use ippp_core::Column;
use ippp_core::line::sample::thinned_process::Thinned;

use crate::arguments::{arguments, rules};
use crate::line::{Line, Windows};
use crate::r::entry;
use crate::results::{count_vector, integers_if_possible};

#[extendr]
fn core_rate(process: Robj, x: Robj, log: Robj) -> Robj {
    entry(|r| {
        arguments!(r: process, x, log);
        let (line, scale) = (Line::read(process)?, log.scale()?);
        let at = line.positions(x, rules::ANY)?;
        x.copy_shape_to(r.doubles(line.length(&[("x", at.0.len())])?, "x", |out| {
            line.process().rates(r, at, scale, out)?;
            line.per_unit(scale, out)
        })?)
    })
}

#[extendr]
fn core_expected_count(process: Robj, from: Robj, to: Robj) -> Robj {
    entry(|r| {
        arguments!(r: process, from, to);
        let line = Line::read(process)?;
        let Windows { from, to } = line.windows_or_empty(from, to, rules::ANY)?;
        let len = line.length(&[("from", from.0.len()), ("to", to.0.len())])?;
        r.doubles(len, "to", |out| line.process().masses(r, from, to, out))
    })
}

#[extendr]
fn core_time_to_count(process: Robj, count: Robj, origin: Robj) -> Robj {
    entry(|r| {
        arguments!(r: process, count, origin);
        let (line, counts) = (Line::read(process)?, Column(count.numbers(rules::ANY)?));
        let origin = line.origin(origin)?;
        let len = line.length(&[("count", counts.0.len()), ("origin", origin.0.len())])?;
        let result =
            r.doubles(len, "count", |out| line.process().times_to_count(r, counts, origin, out))?;
        line.with_class(count.copy_shape_to(result)?)
    })
}

#[extendr]
fn core_rcount(n: Robj, process: Robj, from: Robj, to: Robj) -> Robj {
    entry(|r| {
        arguments!(r: n, process, from, to);
        let line = Line::read(process)?;
        let Windows { from, to } = line.windows_or_empty(from, to, rules::ANY)?;
        let draws = line.draws(n, &[("from", from.0.len()), ("to", to.0.len())])?;
        r.require_memory(draws, 4.0 * draws, "n")?;
        let key = r.key(None)?;
        let thin = |thinned: Thinned| {
            integers_if_possible(r, draws, "n", |out| thinned.counts(key, from, to, out))
        };
        if let Some(counts) = line.thinned(|| true, thin)? {
            return Ok(counts);
        }
        if line.process().samples_counts(from, to) {
            return integers_if_possible(r, draws, "n", |out| {
                line.process().sample_counts(r, key, (from, to), out)?;
                Windows { from, to }.require_finite(out)
            });
        }
        let means = line.process().count_means(r, from, to, draws as usize)?;
        Windows { from, to }.require_finite(&means)?;
        count_vector(r, key, &means, line.individuals, draws, "n")
    })
}

extendr_module! {
    mod counts;
    fn core_rate;
    fn core_expected_count;
    fn core_time_to_count;
    fn core_rcount;
}
