//! What R asks of a formula while it builds a process: values, enclosures and notable places.

use extendr_api::{Robj, extendr, extendr_module};
use ippp_core::Result;
use ippp_core::formula::{Evaluator, Formula, Variant};

use crate::arguments::{Arg, arguments, rules};
use crate::formula;
use crate::kinds::function::grid;
use crate::r::entry;
use crate::record::{Record, damaged};

/// A formula, the coordinates of some points, and their rows from 0.
type Probe<'r> = (Formula<'r>, Vec<&'r [f64]>, Vec<usize>);

fn column_length(formula: Arg) -> Option<usize> {
    formula.value.field(c"columns").elements().next().map(|column| column.len())
}

/// The rows from 0, which must be those of the formula's columns.
fn read_rows(formula: Arg, rows: Arg) -> Result<Vec<usize>> {
    let Some(count) = column_length(formula) else { return Ok(Vec::new()) };
    let row = |&row: &f64| (row <= count as f64).then_some(row as usize - 1).ok_or_else(damaged);
    rows.numbers(rules::RANK)?.iter().map(row).collect()
}

fn read_probe<'r>([stored, points, rows]: [Arg<'r>; 3], variant: Variant) -> Result<Probe<'r>> {
    let coordinate = |value| Arg { value, ..points }.numbers(rules::ANY);
    let points = points.value.elements().map(coordinate).collect::<Result<Vec<_>>>()?;
    let formula = formula::read(Record(stored.value), points.len(), None, variant)?;
    let (rows, count) = (read_rows(stored, rows)?, points.first().ok_or_else(damaged)?.len());
    if points.iter().any(|x| x.len() != count) || (formula.has_individuals() && rows.len() != count)
    {
        return Err(damaged());
    }
    Ok((formula, points, rows))
}

#[extendr]
fn core_formula_values(formula: Robj, points: Robj, rows: Robj) -> Robj {
    entry(|r| {
        arguments!(r: formula, points, rows);
        let (formula, points, rows) = read_probe([formula, points, rows], Variant::Exact)?;
        r.doubles(points[0].len(), "points", |out| {
            formula.values(&points, &rows, out);
            Ok(())
        })
    })
}

// What the function's own rounding allows at each point, or NaN if it may give anything.
#[extendr]
fn core_formula_rounding(formula: Robj, points: Robj, rows: Robj) -> Robj {
    entry(|r| {
        arguments!(r: formula, points, rows);
        let (formula, points, rows) = read_probe([formula, points, rows], Variant::Literal)?;
        let (mut evaluator, mut point) = (Evaluator::new(&formula, 0), vec![0.0; points.len()]);
        let allowed = |i: usize| {
            rows.get(i).inspect(|&&row| evaluator.turn_to(row));
            point.iter_mut().zip(&points).for_each(|(x, column)| *x = column[i]);
            let range = evaluator.rounding(&point);
            if range.missing { (f64::NAN, f64::NAN) } else { (range.low, range.high) }
        };
        let (low, high): (Vec<_>, Vec<_>) = (0..points[0].len()).map(allowed).unzip();
        r.list(&[("low", r.copy(&low)?), ("high", r.copy(&high)?)])
    })
}

// The least and greatest value over a box, and whether one may be missing.
#[extendr]
fn core_formula_enclosure(formula: Robj, lower: Robj, upper: Robj, row: Robj) -> Robj {
    entry(|r| {
        arguments!(r: formula, lower, upper, row);
        let (lower, upper) = (lower.numbers(rules::KNOWN)?, upper.numbers(rules::KNOWN)?);
        let row = read_rows(formula, row)?.first().copied().unwrap_or_default();
        let dimension = lower.len().min(upper.len());
        let formula = formula::read(Record(formula.value), dimension, None, Variant::Exact)?;
        let range = Evaluator::new(&formula, row).enclose(lower, upper);
        r.copy(&[range.low, range.high, f64::from(range.missing)])
    })
}

/// A finite range, or the near part of an endless one.
fn near_part(from: Arg, to: Arg) -> Result<(f64, f64)> {
    let (from, to) = (from.number(rules::KNOWN)?, to.number(rules::KNOWN)?);
    let first = if from.is_finite() { from } else { to.min(0.0) - 1e9 };
    Ok((first, if to.is_finite() { to } else { from.max(0.0) + 1e9 }))
}

// For each row of the formula, a place where it is about highest.
#[extendr]
fn core_formula_highest(formula: Robj, from: Robj, to: Robj) -> Robj {
    entry(|r| {
        arguments!(r: formula, from, to);
        let rows = column_length(formula).unwrap_or(1);
        let formula = formula::read(Record(formula.value), 1, None, Variant::Exact)?;
        r.doubles(rows, "args", |out| formula.highest_places(r, near_part(from, to)?, out))
    })
}

// The most doublings out in an endless `range` at which the formula suddenly rises.
#[extendr]
fn core_formula_last_rise(formula: Robj, range: Robj) -> Robj {
    entry(|r| {
        arguments!(r: formula, range);
        let formula = formula::read(Record(formula.value), 1, None, Variant::Exact)?;
        r.copy(&[f64::from(grid(Record(range.value))?.last_rise(&formula))])
    })
}

#[extendr]
fn core_formula_switches(formula: Robj, from: Robj, to: Robj, row: Robj, most: Robj) -> Robj {
    entry(|r| {
        arguments!(r: formula, from, to, row, most);
        let row = read_rows(formula, row)?.first().copied().unwrap_or_default();
        let formula = formula::read(Record(formula.value), 1, None, Variant::Exact)?;
        let (first, last) = near_part(from, to)?;
        let most = most.number(rules::COUNT)? as usize;
        r.copy(&Evaluator::new(&formula, row).switch_places(first, last, most))
    })
}

extendr_module! {
    mod formula;
    fn core_formula_values;
    fn core_formula_rounding;
    fn core_formula_enclosure;
    fn core_formula_highest;
    fn core_formula_last_rise;
    fn core_formula_switches;
}
