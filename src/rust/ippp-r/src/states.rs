//! A multi-state model, as `with_hazards()` in `R/multistate-hazards.R` readies it for one call.

use ippp_core::Result;
use ippp_core::line::Process;
use ippp_core::line::approx::Places;
use ippp_core::models::states::{Clock, Hazard, Model, Move, Starts, StayFunction};
use ippp_core::support::callback::Source;

use crate::arguments::Arg;
use crate::closure::Closure;
use crate::formula;
use crate::kinds;
use crate::r::{Session, Value};
use crate::record::{Borrowed, Record};

/// The rate of a process, its envelope if it has bounds, and its individuals.
type Rates<'r> = (Borrowed<'r>, Option<Borrowed<'r>>, usize);

/// A model's record, with the rates that its moves borrow.
pub struct States<'r> {
    r: &'r Session,
    record: Record<'r>,
    /// For each move, unless its rate is a function of the stay.
    rates: Vec<Option<Rates<'r>>>,
}

impl<'r> States<'r> {
    /// Reads the argument `model`.
    pub fn read(model: Arg<'r>) -> Result<Self> {
        let r = model.r;
        let rates = |value| {
            let process = Record::verified(Arg { value, ..model })?;
            let individuals = process.number(c"individuals")? as usize;
            let envelope = kinds::read_envelope(r, process, individuals)?;
            Ok((kinds::read_terms(r, process, individuals)?, envelope, individuals))
        };
        let moves = model.value.field(c"moves").elements();
        let rates = moves.map(|own| own.field(c"process").given().map(rates).transpose());
        Ok(Self { r, record: Record(model.value), rates: rates.collect::<Result<_>>()? })
    }

    /// The core's view of it.
    pub fn model(&self) -> Result<Model<'_>> {
        let names = self.record.0.field(c"states");
        let states: Vec<_> = (0..names.len()).filter_map(|i| names.bytes(i)).collect();
        let mut moves = Vec::new();
        for (own, rates) in self.record.0.field(c"moves").elements().map(Record).zip(&self.rates) {
            let state = |name| own.number(name).map(|number| number as usize - 1);
            let (from, to) = (state(c"from")?, state(c"to")?);
            let clock = own.number(c"entry_unit").map_or(Clock::Common, Clock::SinceEntry);
            let hazards = match rates {
                Some(rates) => terms(own.0.field(c"process"), rates),
                None => vec![Hazard::Function(stay_function(self.r, own)?)],
            };
            moves.extend(hazards.into_iter().map(|hazard| Move { from, to, clock, hazard }));
        }
        Ok(Model { states, moves })
    }
}

/// A hazard for each term of a process.
fn terms<'a>(process: Value, (rate, envelope, individuals): &'a Rates) -> Vec<Hazard<'a>> {
    let envelopes = envelope.as_ref().map(|envelope| envelope.summands());
    let hazard = |(i, (term, rate)): (usize, (Value, _))| {
        let process = Process { rate, individuals: *individuals };
        match envelopes.as_ref().filter(|_| !term.field(c"bound").is_null()) {
            Some(envelopes) => Hazard::Bounded(process, envelopes[i]),
            None => Hazard::Process(process),
        }
    };
    process.field(c"terms").elements().zip(rate.summands()).enumerate().map(hazard).collect()
}

fn stay_function<'r>(r: &'r Session, own: Record<'r>) -> Result<StayFunction<'r>> {
    let (closure, coordinates) = (own.0.field(c"closure"), own.number(c"coordinates")? as usize);
    let whole = formula::of_closure(r, closure, c"formula", coordinates)?;
    let callback = formula::callback(r, closure, whole, Closure::stored(r, closure));
    let rows = formula::rows(closure);
    let hints = |name| kinds::function::optional(own, name);
    Ok(StayFunction {
        source: Source { callback, name: "f", rows },
        hints: Places {
            shared: hints(c"hints")?,
            own: hints(c"own_hints")?,
            rows: rows.unwrap_or(1),
        },
        formula: whole.or(formula::of_closure(r, closure, c"parts", coordinates)?),
        takes_entry: coordinates == 2,
        weight: own.number(c"weight")?,
        horizon: own.number(c"horizon")? as i32,
    })
}

/// The list that `read_starts()` has checked.
pub fn starts(starts: Record<'_>) -> Result<Starts<'_>> {
    Ok(Starts {
        from: starts.column(c"from")?,
        to: starts.column(c"to")?,
        state: starts.column(c"state")?,
        entered: starts.column(c"entered")?,
    })
}
