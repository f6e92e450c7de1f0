//! Marked events, from what each mark has drawn.

use extendr_api::{Robj, extendr, extendr_module};
use ippp_core::Result;
use ippp_core::line::sample::simulate::Rows;
use ippp_core::models::marks::{Drawn, MarkChooser, Merge};

use super::realisations::{read_request, read_selection, require_rows, warn_of_default_end};
use crate::arguments::{Arg, arguments, rules, unpack_request};
use crate::line::Line;
use crate::r::{Data, Value, entry};
use crate::record::{Record, damaged};
use crate::results::{data_frame, factor};

/// The columns of what `simulate()` gave. `NULL` has no rows.
fn drawn(table: Value<'_>) -> Result<Drawn<'_>> {
    let Data::Doubles(time) = table.field(c"time").data()? else { return Ok(Drawn::default()) };
    Ok(Drawn { sim: Record(table).integers(c"sim")?, id: Record(table).integers(c"id")?, time })
}

// The words of the key from which the mark `name` draws.
#[extendr]
fn core_mark_key(key: Robj, name: Robj) -> Robj {
    entry(|r| {
        arguments!(r: key, name);
        let key = r.key(Some(key.numbers(rules::COUNT)?))?;
        let [a, b] = key.named(&[name.value.bytes(0).ok_or_else(damaged)?]).0;
        r.copy(&[a >> 32, a, b >> 32, b].map(|word| f64::from(word as u32)))
    })
}

// `marks` has each mark's process under its name, and `free` what each has drawn.
#[extendr]
fn core_merge_marks(
    process: Robj,
    request: Robj,
    job: Robj,
    marks: Robj,
    free: Robj,
    conditioned: Robj,
) -> Robj {
    entry(|r| {
        arguments!(r: process, request, job, marks, free, conditioned);
        let (line, job, request) =
            (Line::read(process)?, Record(job.value), unpack_request(request));
        let read = |value| Line::read(Arg { value, ..process });
        let lines = marks.value.elements().map(read).collect::<Result<Vec<_>>>()?;
        let selection = read_selection(job)?;
        let merge = Merge {
            rates: &lines.iter().map(|line| line.process().rate).collect::<Vec<_>>(),
            free: &free.value.elements().map(drawn).collect::<Result<Vec<_>>>()?,
            conditioned: drawn(conditioned.value)?,
            request: read_request(&line, request)?,
            selection: &selection,
            key: r.key(Some(job.doubles(c"key")?))?,
        };
        let rows = merge.count(r)?;
        require_rows(r, rows)?;
        let (sim, id) = (r.vector(rows, "nsim")?, r.vector(rows, "nsim")?);
        let (time, mark) = (r.vector(rows, "nsim")?, r.vector(rows, "nsim")?);
        merge.fill(r, Rows { sim: sim.1, id: id.1, time: time.1 }, mark.1)?;
        let individuals = selection.labels(selection.range.clone()).map(|label| label.who);
        warn_of_default_end(&line, request[1], &merge.request, individuals, rows)?;
        let (time, mark) = (line.with_class(time.0)?, factor(r, mark.0, marks.value.names())?);
        let columns = [("sim", sim.0), ("id", id.0), ("time", time), ("mark", mark)];
        data_frame(r, &columns, rows as usize)
    })
}

// A mark from 1 for each of the `points` in space. `rates` has a vector for each mark.
#[extendr]
fn core_choose_marks(points: Robj, rates: Robj, key: Robj) -> Robj {
    entry(|r| {
        arguments!(r: points, rates, key);
        let read = |value| Arg { value, ..rates }.numbers(rules::KNOWN);
        let rates = rates.value.elements().map(read).collect::<Result<Vec<_>>>()?;
        let sims = Record(points.value).integers(c"sim")?;
        let mut chooser = MarkChooser::new(r.key(Some(key.numbers(rules::COUNT)?))?);
        let (marks, out) = r.vector::<i32>(sims.len() as f64, "nsim")?;
        for (i, (out, &sim)) in out.iter_mut().zip(sims).enumerate() {
            *out = chooser.choose((sim, 1), rates.iter().map(|own| own[i])) as i32 + 1;
        }
        Ok(marks)
    })
}

extendr_module! {
    mod marks;
    fn core_mark_key;
    fn core_merge_marks;
    fn core_choose_marks;
}
