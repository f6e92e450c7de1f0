//! What the constructors in R need: checks, tables and seals.

use extendr_api::{Robj, extendr, extendr_module};
use ippp_core::line::kinds::{Linear, Step};
use ippp_core::line::table::{Pieces, Tree};
use ippp_core::support::threads::Host;
use ippp_core::{Result, Shown, bail};

use crate::args::{self, Arg, Rule, arguments};
use crate::axis::Axis;
use crate::object::{Record, damaged};
use crate::r::{Data, Session, Value, entry, system_memory};
use crate::seal;

/// The most pieces in a table: they are numbered in 32 bits.
pub const MOST_KNOTS: usize = i32::MAX as usize;

/// The argument `x` under the name that R gives, and the rule that R names.
fn named<'r>(x: Arg<'r>, name: Arg<'r>, rule: Arg) -> Result<(Arg<'r>, Rule)> {
    let name = name.value.text().ok_or_else(damaged)?;
    Ok((Arg { name, ..x }, rule.value.text().and_then(Rule::named).ok_or_else(damaged)?))
}

/// The `numbers` of `x` in its shape: `x` itself, if that needs no change.
fn as_vector<'r>(x: Arg<'r>, numbers: &[f64]) -> Result<Value<'r>> {
    match x.value.data()? {
        Data::Doubles(_) if !x.value.is_object() => Ok(x.value),
        _ => x.lend_shape(x.r.copy(numbers)?),
    }
}

/// The `numbers` of `x` for a process to keep, with no attribute but their dimensions.
///
/// They are a copy, as data.table changes vectors in place. It leaves a matrix alone.
fn owned<'r>(x: Arg<'r>, numbers: &[f64]) -> Result<Value<'r>> {
    if x.value.long_dimensions() > 1 {
        return as_vector(x, numbers);
    }
    let copy = x.r.copy(numbers)?;
    if let Some(dim) = x.value.attribute(c"dim").given().filter(|dim| dim.len() > 1) {
        x.r.set_attribute(copy, c"dim", dim)?;
    }
    Ok(copy)
}

#[extendr]
fn core_numbers(x: Robj, name: Robj, rule: Robj) -> Robj {
    entry(|r| {
        arguments!(r: x, name, rule);
        let (x, rule) = named(x, name, rule)?;
        as_vector(x, x.numbers(rule)?)
    })
}

#[extendr]
fn core_owned(x: Robj, name: Robj, rule: Robj) -> Robj {
    entry(|r| {
        arguments!(r: x, name, rule);
        let (x, rule) = named(x, name, rule)?;
        owned(x, x.numbers(rule)?)
    })
}

#[extendr]
fn core_flag(x: Robj, name: Robj) -> Robj {
    entry(|r| {
        arguments!(r: x, name);
        r.copy(&[i32::from(Arg { name: name.value.text().ok_or_else(damaged)?, ..x }.flag()?)])
    })
}

#[extendr]
fn core_positions(x: Robj, name: Robj, rule: Robj, axis: Robj) -> Robj {
    entry(|r| {
        arguments!(r: x, name, rule, axis);
        let (x, rule) = named(x, name, rule)?;
        let axis = Axis::read(axis.value).ok_or_else(damaged)?;
        let numbers = owned(x, axis.positions(x, rule)?)?;
        let (class, source) = (axis.class().name(), axis.source().unwrap_or(x.name));
        let (class, source) = (r.string(class)?, r.string(source)?);
        r.list(&[
            ("x", numbers),
            ("axis", class),
            ("zone", axis.zone()),
            ("units", axis.units()),
            ("source", source),
        ])
    })
}

// Fails unless `x`, or each row of it, ascends over a positive length.
#[extendr]
fn core_ascending(x: Robj, name: Robj, rule: Robj) -> Robj {
    entry(|r| {
        arguments!(r: x, name, rule);
        let (x, span_rule) = named(x, name, rule)?;
        let (name, knots, rows) = (x.name, x.numbers(args::ANY)?, x.value.rows().unwrap_or(1));
        if let Some(i) = (rows..knots.len()).find(|&i| knots[i] < knots[i - rows]) {
            bail!(
                "`{name}` must ascend, but {} follows {}{}.",
                Shown(knots[i]),
                Shown(knots[i - rows]),
                x.place(i)
            );
        }
        for (row, (&first, &last)) in knots.iter().zip(&knots[knots.len() - rows..]).enumerate() {
            let overflows = first.is_finite() && last.is_finite() && !(last - first).is_finite();
            if first == last || overflows || x.enforce(&[first, last], span_rule).is_err() {
                let place = if rows > 1 { format!(" (row {})", row + 1) } else { String::new() };
                bail!(
                    "`{name}` must span a positive, finite length, not {} to {}{place}.",
                    Shown(first),
                    Shown(last)
                );
            }
        }
        Ok(Value::null())
    })
}

fn tree(r: &Session, count: usize, mass: impl Fn(usize) -> f64) -> Result<Value<'_>> {
    if count > MOST_KNOTS {
        bail!("`x` must have at most {MOST_KNOTS} values.");
    }
    r.doubles(Tree::size(count), "x", |nodes| {
        Tree::build(nodes, count, mass);
        Ok(())
    })
}

#[extendr]
fn core_sums(kind: Robj, x: Robj, y: Robj) -> Robj {
    entry(|r| {
        arguments!(r: kind, x, y);
        let (x, y) = (x.numbers(args::ANY)?, y.numbers(args::ANY)?);
        match kind.value.text() {
            Some("linear") => tree(r, x.len() - 1, |i| Linear { x, y }.whole(i)),
            Some("step") => tree(r, y.len(), |i| Step { breaks: x, rate: y }.whole(i)),
            _ => tree(r, y.len(), |i| y[i]),
        }
    })
}

#[extendr]
fn core_seal(object: Robj) -> Robj {
    entry(|r| r.copy(&seal::compute(r.argument(&object))?))
}

#[extendr]
fn core_verify(process: Robj, name: Robj) -> Robj {
    entry(|r| {
        arguments!(r: process, name);
        Record::verified(Arg { name: name.value.text().ok_or_else(damaged)?, ..process })?;
        Ok(Value::null())
    })
}

#[extendr]
fn core_key() -> Robj {
    entry(|r| r.copy(&r.key_words()?))
}

#[extendr]
fn core_reload_generator() -> Robj {
    entry(|r| r.reload_generator().map(|()| Value::null()))
}

// What a large job may use: its `threads`, and the free and total `bytes` by the files under `root`.
#[extendr]
fn core_resources(root: Robj) -> Robj {
    entry(|r| {
        let memory = system_memory(r.argument(&root).text().unwrap_or_default());
        let bytes = memory.map_or([args::NA; 2], Into::into);
        r.list(&[("threads", r.copy(&[r.threads()? as f64])?), ("bytes", r.copy(&bytes)?)])
    })
}

extendr_module! {
    mod build;
    fn core_numbers;
    fn core_owned;
    fn core_flag;
    fn core_positions;
    fn core_ascending;
    fn core_sums;
    fn core_seal;
    fn core_verify;
    fn core_key;
    fn core_reload_generator;
    fn core_resources;
}
