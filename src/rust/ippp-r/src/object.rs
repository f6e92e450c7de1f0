//! Reading a process object, and the arguments that depend on it.

use std::ffi::CStr;

use ippp_core::line::rate::Rate;
use ippp_core::line::sample::thinned_process::Thinned;
use ippp_core::line::{Next, Nth, Process};
use ippp_core::{Column, Error, Result, Shown, bail, invalid};

use crate::args::{self, Arg, Rule};
use crate::axis::{Axis, Class};
use crate::r::{Data, Session, Value};
use crate::{kinds, seal};

/// The newest format of process objects. `CONTRIBUTING.md` describes it.
const FORMAT: i32 = 1;

/// The error for an object that no constructor made.
pub fn damaged() -> Error {
    invalid!("`process` has been edited or damaged. Build it again with its constructor.")
}

/// A list within a process.
#[derive(Clone, Copy)]
pub struct Record<'r>(pub Value<'r>);

impl<'r> Record<'r> {
    /// Fails unless `arg` is an intact process, of any kind.
    pub fn verified(arg: Arg<'r>) -> Result<Self> {
        if !arg.value.inherits("ippp") {
            return Err(arg.wrong_type("a process, such as `ippp_linear()` makes"));
        }
        match arg.value.field(c"version").data()? {
            Data::Integers(&[FORMAT]) if seal::holds(arg.value)? => Ok(Self(arg.value)),
            Data::Integers(&[version]) if version > FORMAT => {
                bail!(
                    "`{}` has format {version}, from a later IPPP. Update the package to use it.",
                    arg.name
                )
            }
            _ => Err(damaged()),
        }
    }

    /// A field of one or more doubles.
    pub fn doubles(self, name: &'static CStr) -> Result<&'r [f64]> {
        match self.0.field(name).data()? {
            Data::Doubles(numbers) if !numbers.is_empty() => Ok(numbers),
            _ => Err(damaged()),
        }
    }

    /// A field with a value for each individual, or one for all.
    pub fn column(self, name: &'static CStr) -> Result<Column<'r>> {
        self.doubles(name).map(Column)
    }

    /// A field of one double.
    pub fn number(self, name: &'static CStr) -> Result<f64> {
        self.column(name)?.single().ok_or_else(damaged)
    }

    /// A field of one string.
    pub fn text(self, name: &'static CStr) -> Result<&'r str> {
        self.0.field(name).text().ok_or_else(damaged)
    }
}

/// A process on the line, ready for one call.
pub struct Line<'r> {
    r: &'r Session,
    record: Record<'r>,
    rate: Box<dyn Rate + 'r>,
    /// How many individuals it holds.
    pub individuals: usize,
    /// What its positions are.
    pub axis: Axis<'r>,
}

/// The ends of windows, checked.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Windows<'r> {
    pub from: Column<'r>,
    pub to: Column<'r>,
}

impl<'r> Line<'r> {
    /// Reads the argument `process`.
    pub fn read(process: Arg<'r>) -> Result<Self> {
        let record = Record::verified(process)?;
        if process.value.inherits("ippp_space") {
            bail!(
                "`process` is not on the line, so its events have no order: this question needs one."
            );
        }
        let individuals = record.number(c"individuals")? as usize;
        let rate = kinds::read_terms(process.r, record, individuals)?;
        Ok(Self {
            r: process.r,
            record,
            rate,
            individuals,
            axis: Axis::read(record.0).ok_or_else(damaged)?,
        })
    }

    /// The core's view of it.
    pub fn process(&self) -> Process<'_> {
        Process { rate: &*self.rate, individuals: self.individuals }
    }

    /// Does `work` by thinning if the process has a bound and `wanted` holds.
    pub fn thinned<T>(
        &self,
        wanted: impl FnOnce() -> bool,
        work: impl FnOnce(Thinned) -> Result<T>,
    ) -> Result<Option<T>> {
        let envelope =
            kinds::read_envelope(self.r, self.record, self.individuals)?.filter(|_| wanted());
        envelope
            .map(|envelope| {
                work(Thinned { process: self.process(), envelope: &*envelope, host: self.r })
            })
            .transpose()
    }

    /// The length of the rate's unit of time, in the numbers of the axis.
    pub fn unit(&self) -> Result<f64> {
        self.record.number(c"unit")
    }

    /// Whether the rate goes on beyond the default window.
    pub fn goes_on(&self) -> Result<bool> {
        Ok(self.record.text(c"outside")? != "zero")
    }

    /// An argument of positions.
    pub fn positions(&self, arg: Arg<'r>, rule: Rule) -> Result<Column<'r>> {
        self.axis.positions(arg, rule).map(Column)
    }

    /// A new vector of positions, in their class.
    pub fn dress(&self, result: Value<'r>) -> Result<Value<'r>> {
        self.axis.dress(self.r, result)
    }

    /// The length to which named vectors and the individuals recycle.
    pub fn length(&self, vectors: &[(&str, usize)]) -> Result<usize> {
        for &(name, len) in vectors {
            if len > 1 && len % self.individuals != 0 {
                let individuals = self.individuals;
                bail!(
                    "`{name}` has length {len}, but `process` has {individuals} individuals. Give 1 value, or 1 for each."
                );
            }
        }
        let lengths = vectors.iter().map(|(_, len)| *len);
        Ok(if lengths.clone().any(|len| len == 0) {
            0
        } else {
            lengths.fold(self.individuals, usize::max)
        })
    }

    /// The number of draws that `n` asks for. One draw from a cohort is one for each individual.
    pub fn draws(&self, n: Arg, vectors: &[(&str, usize)]) -> Result<f64> {
        let (draws, individuals) = (n.draws()?, self.individuals as f64);
        if draws > 1.0 && individuals > 1.0 && draws % individuals != 0.0 {
            bail!(
                "`n` must be 1 or a multiple of the {individuals} individuals, not {}.",
                Shown(draws)
            );
        }
        if let Some((name, _)) = vectors.iter().find(|(_, len)| *len == 0 && draws > 0.0) {
            bail!("`{name}` must not be empty.");
        }
        self.length(vectors)?;
        let draws = if draws == 1.0 { individuals } else { draws };
        n.warn_of_unused(draws, vectors)?;
        Ok(draws)
    }

    /// An origin. `NULL` is where the process begins.
    pub fn origin(&self, origin: Arg<'r>) -> Result<Column<'r>> {
        origin
            .given()
            .map_or_else(|| self.record.column(c"from"), |origin| self.positions(origin, args::ANY))
    }

    /// Fails if the start of a constant rate, which is 0, would be read as a date.
    fn require_start(&self, start: Arg) -> Result<()> {
        let dated = matches!(self.axis.class(), Class::Date | Class::Time);
        if dated && start.given().is_none() && self.record.text(c"axis")? == Class::Any.name() {
            bail!("`{}` is needed: a constant rate has no first date.", start.name);
        }
        Ok(())
    }

    /// The windows `(from, to]`. An end that is `NULL` is the process's own.
    pub fn windows(&self, from: Arg<'r>, to: Arg<'r>, rule: Rule) -> Result<Windows<'r>> {
        let end = |arg: Arg<'r>, own| {
            arg.given().map_or_else(|| self.record.column(own), |arg| self.positions(arg, rule))
        };
        let mut windows = Windows { from: end(from, c"from")?, to: end(to, c"to")? };
        self.require_start(from)?;
        let len = self.length(&[("from", windows.from.0.len()), ("to", windows.to.0.len())])?;
        let len = len.min(windows.from.0.len().saturating_mul(windows.to.0.len()));
        let Windows { from: starts, to: ends } = windows;
        let Some(i) = (0..len).find(|&i| starts.at(i) > ends.at(i)) else { return Ok(windows) };
        if self.goes_on()? || (from.given().is_some() && to.given().is_some()) {
            let place = if len > 1 { format!(" (element {})", i + 1) } else { String::new() };
            bail!(
                "`from` must not be after `to`, but {} is after {}{place}.",
                Shown(starts.at(i)),
                Shown(ends.at(i))
            );
        }
        // A window that begins after the rate has ended, or ends before it begins, is empty.
        let (_, moved) = self.r.vector(len as f64, "from")?;
        let (own, given) = if to.given().is_none() {
            (&mut windows.to, starts)
        } else {
            (&mut windows.from, ends)
        };
        for (i, moved) in moved.iter_mut().enumerate() {
            *moved = if starts.at(i) > ends.at(i) { given.at(i) } else { own.at(i) };
        }
        *own = Column(moved);
        Ok(windows)
    }

    /// The arguments of the `*next()` family, and their lengths.
    pub fn next(
        &self,
        origin: Arg<'r>,
        k: Arg<'r>,
        direction: Arg,
    ) -> Result<(Next<'r>, [(&'static str, usize); 2])> {
        self.require_start(origin)?;
        let (origin, k) = (self.origin(origin)?, Column(k.numbers(args::RANK.or_missing())?));
        Ok((
            Next { origin, k, direction: direction.direction()? },
            [("origin", origin.0.len()), ("k", k.0.len())],
        ))
    }

    /// The arguments of the `*nth()` family, and their lengths.
    pub fn nth(
        &self,
        [k, size, from, to]: [Arg<'r>; 4],
    ) -> Result<(Nth<'r>, [(&'static str, usize); 4])> {
        // The law rests on `size - k`.
        let exact = |arg: Arg<'r>, rule: Rule| {
            let numbers = arg.numbers(rule.or_missing())?;
            arg.enforce(numbers, args::EXACT).map(|()| Column(numbers))
        };
        let (k, size) = (exact(k, args::RANK)?, exact(size, args::COUNT)?);
        let Windows { from, to } = self.windows(from, to, args::ANY)?;
        let lengths = [("k", k), ("size", size), ("from", from), ("to", to)]
            .map(|(name, column)| (name, column.0.len()));
        Ok((Nth { k, size, from, to }, lengths))
    }

    /// [`Line::length`] with one more argument.
    pub fn length_with(&self, first: (&str, usize), rest: &[(&str, usize)]) -> Result<usize> {
        let (first, rest) = (self.length(&[first])?, self.length(rest)?);
        Ok(if first.min(rest) == 0 { 0 } else { first.max(rest) })
    }
}
