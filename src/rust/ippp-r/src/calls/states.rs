//! The paths and the occupancy of a multi-state model.

use extendr_api::{Robj, extendr, extendr_module};
use ippp_core::invalid;
use ippp_core::models::states::{Occupancy, PathJob, ROW_BYTES, Stays};
use ippp_core::support::rows::{MOST_ROWS, too_many_rows};

use super::realisations::read_selection;
use crate::arguments::{Arg, Axis, arguments, rules};
use crate::host::ProgressHost;
use crate::r::{Value, entry};
use crate::record::{Record, damaged};
use crate::results::{data_frame, factor};
use crate::states::{self, States};

// Fails unless `model` is as its constructor made it.
#[extendr]
fn core_verify_model(model: Robj, name: Robj) -> Robj {
    entry(|r| {
        arguments!(r: model, name);
        let name = name.value.text().ok_or_else(damaged)?;
        let edited = || invalid!("`{name}` has been edited or damaged. Build the model again.");
        Record::intact(Arg { name, ..model }, edited).map(|_| Value::null())
    })
}

#[extendr]
fn core_paths(model: Robj, starts: Robj, job: Robj, progress: Robj) -> Robj {
    entry(|r| {
        arguments!(r: model, starts, job, progress);
        let (record, job, host) =
            (Record(model.value), Record(job.value), ProgressHost::new(progress));
        let room = |rows: f64| {
            if rows > MOST_ROWS {
                return Err(too_many_rows(rows));
            }
            r.require_memory(6.0 * rows.round(), ROW_BYTES as f64 * rows, "nsim")
        };
        let (starts, states) = (states::starts(Record(starts.value))?, States::read(model)?);
        // Nearly every path has a row.
        room(job.number(c"count")?)?;
        let (model, key) = (states.model()?, r.key(Some(job.doubles(c"key")?))?);
        let paths = PathJob::new(&model, starts, read_selection(job)?, key);
        let (groups, rows) = paths.count(&host, room)?;

        let (integers, doubles) =
            (|| r.vector(rows as f64, "nsim"), || r.vector(rows as f64, "nsim"));
        let (sim, id, state, event) = (integers()?, integers()?, integers()?, integers()?);
        let (start, stop) = (doubles()?, doubles()?);
        let table = Stays {
            sim: sim.1,
            id: id.1,
            state: state.1,
            start: start.1,
            stop: stop.1,
            event: event.1,
        };
        paths.fill(&host, groups, record.integers(c"event_codes")?, table)?;
        let axis = Axis::read(record.0).ok_or_else(damaged)?;
        let columns = [
            ("sim", sim.0),
            ("id", id.0),
            ("state", factor(r, state.0, record.0.field(c"states"))?),
            ("start", axis.with_class(r, start.0)?),
            ("stop", axis.with_class(r, stop.0)?),
            ("event", factor(r, event.0, record.0.field(c"events"))?),
        ];
        data_frame(r, &columns, rows)
    })
}

// The expected number of individuals in each state at each of the ascending `times`.
#[extendr]
fn core_occupancy(model: Robj, starts: Robj, times: Robj, knots: Robj) -> Robj {
    entry(|r| {
        arguments!(r: model, starts, times, knots);
        let states = States::read(model)?;
        let question = Occupancy {
            model: &states.model()?,
            starts: states::starts(Record(starts.value))?,
            individuals: Record(model.value).number(c"individuals")? as usize,
            times: times.numbers(rules::FINITE)?,
            knots: knots.numbers(rules::KNOWN)?,
        };
        r.copy(&question.counts(r)?)
    })
}

extendr_module! {
    mod states;
    fn core_verify_model;
    fn core_paths;
    fn core_occupancy;
}
