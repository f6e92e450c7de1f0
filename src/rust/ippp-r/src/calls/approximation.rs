//! The set-up of a user's function: its table, or the checks of a cumulative rate.

use extendr_api::{Robj, extendr, extendr_module};
use ippp_core::Result;
use ippp_core::line::approx::{Approximation, Grid, Problem, Report, SHAPE, add_inverses};
use ippp_core::line::rate::{Direction, Rate, Run};
use ippp_core::line::table::Tree;

use crate::arguments::{arguments, rules};
use crate::kinds::cumulative;
use crate::kinds::function::{self, Age};
use crate::r::{Session, Value, entry};
use crate::record::Record;

/// The memory that a cohort will need is judged after every so many individuals.
const MEMORY_STRIDE: usize = 256;

/// The table as a list: what every table has, and then `more`.
fn table<'r>(
    r: &'r Session,
    found: &Approximation,
    report: Report,
    more: &[(&str, &[f64])],
) -> Result<Value<'r>> {
    let common: [(&str, &[f64]); 6] = [
        ("edges", &found.edges),
        ("shapes", &found.shapes),
        ("error", &[found.error]),
        ("evaluations", &[report.evaluations as f64]),
        ("doubtful", &[f64::from(report.doubtful)]),
        ("height", &[found.height]),
    ];
    let fields = common.iter().chain(more).map(|(name, numbers)| Ok((*name, r.copy(numbers)?)));
    r.list(&fields.collect::<Result<Vec<_>>>()?)
}

fn single_table<'r>(
    r: &'r Session,
    mut found: Approximation,
    report: Report,
    tol: f64,
) -> Result<Value<'r>> {
    let inverses = add_inverses(&mut found, tol);
    found.error = found.relative_error();
    table(r, &found, report, &[("inverses", &inverses), ("sums", &Tree::nodes_of(found.pieces()))])
}

/// Every individual's pieces, one after another, and the worst of their errors.
fn cohort_table<'r>(
    r: &'r Session,
    problem: &Problem,
    range: (f64, f64),
    rows: usize,
) -> Result<Option<Value<'r>>> {
    let (mut all, mut starts) = (Approximation::default(), vec![0.0]);
    let report = problem.tabulate(range, |found| {
        (all.error, all.height) =
            (all.error.max(found.relative_error()), all.height.max(found.height));
        all.edges.extend(found.edges);
        all.shapes.extend(found.shapes);
        starts.push((all.shapes.len() / SHAPE) as f64);
        if (starts.len() - 1) % MEMORY_STRIDE > 0 {
            return Ok(());
        }
        // The tables are held twice while they are copied to R.
        let numbers = all.shapes.len() as f64 * rows as f64 / (starts.len() - 1) as f64;
        r.require_memory(numbers.round(), 16.0 * numbers - 8.0 * all.shapes.len() as f64, "args")
    })?;
    report.map(|report| table(r, &all, report, &[("starts", &starts)])).transpose()
}

// The table of a function's term, or `NULL` if it is to be approximated on demand.
#[extendr]
fn core_approximate(term: Robj) -> Robj {
    entry(|r| {
        let term = Record(r.argument(&term));
        let (problem, grid) = (function::problem(r, term, Age::Fresh)?, function::grid(term)?);
        let (lazy, range) = (function::lazy(r, term, problem)?, (grid.from, grid.to));
        let single = |(found, report)| single_table(r, found, report, problem.tol);
        let table = match (grid.is_finite(), problem.source.rows) {
            (true, Some(rows)) if !problem.source.callback.in_host() => {
                return problem.check_individuals(r, range, rows).map(|()| Value::null());
            }
            (true, Some(rows)) => cohort_table(r, &problem, range, rows)?,
            (true, None) => problem.tabulate_one(range)?.map(single).transpose()?,
            (false, None) => lazy.whole()?.map(single).transpose()?,
            (false, Some(_)) => None,
        };
        table.map_or_else(|| try_out(&lazy, grid).map(|()| Value::null()), Ok)
    })
}

/// Asks about the first steps from the anchor, so that a plain fault shows at once.
fn try_out(rate: &dyn Rate, grid: Grid) -> Result<()> {
    [Direction::Forward, Direction::Backward].into_iter().try_for_each(|direction| {
        let mut near = [grid.outward(direction, -10.0)];
        rate.mass(&[Run { who: 0, origin: grid.anchor(), len: 1 }], direction, &mut near)
    })
}

// Checks a cumulative function's term, and gives 1 if it jumps.
#[extendr]
fn core_check_cumulative(term: Robj) -> Robj {
    entry(|r| {
        let jumps = cumulative::read(r, Record(r.argument(&term)), Age::Fresh)?.check(r)?;
        r.copy(&[f64::from(jumps)])
    })
}

// The points of an endless `range` that lie so many `doublings` out, on each endless side in turn.
#[extendr]
fn core_outward(range: Robj, doublings: Robj) -> Robj {
    entry(|r| {
        arguments!(r: range, doublings);
        let grid = function::grid(Record(range.value))?;
        let sides = [Direction::Backward, Direction::Forward].into_iter();
        let steps = sides.filter(|&side| grid.is_endless(side)).cycle();
        let steps = steps.zip(doublings.numbers(rules::FINITE)?);
        r.copy(&steps.map(|(side, &doublings)| grid.outward(side, doublings)).collect::<Vec<_>>())
    })
}

// How many doublings out in `range` the positions `x` lie.
#[extendr]
fn core_doublings(range: Robj, x: Robj) -> Robj {
    entry(|r| {
        arguments!(r: range, x);
        let (grid, x) = (function::grid(Record(range.value))?, x.numbers(rules::FINITE)?);
        r.copy(&x.iter().map(|&x| grid.doublings_to(x)).collect::<Vec<_>>())
    })
}

extendr_module! {
    mod approximation;
    fn core_approximate;
    fn core_check_cumulative;
    fn core_outward;
    fn core_doublings;
}
