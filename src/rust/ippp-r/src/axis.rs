//! What a process's positions are: numbers, dates or date-times.

use std::cell::Cell;

use ippp_core::{Result, bail};

use crate::args::{Arg, Rule};
use crate::r::{Session, Value};

/// The class of a position.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// Not settled: a constant rate takes the class of the question.
    Any,
    /// Plain numbers.
    Number,
    /// `Date`, in days.
    Date,
    /// `POSIXct`, in seconds.
    Time,
}

impl Class {
    /// The class that a process records under this name.
    pub fn named(name: &str) -> Option<Self> {
        [Self::Any, Self::Number, Self::Date, Self::Time]
            .into_iter()
            .find(|class| class.name() == name)
    }

    /// The name under which a process records it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Any => "any",
            Self::Number => "numeric",
            Self::Date => "Date",
            Self::Time => "POSIXct",
        }
    }

    fn remedy(self) -> &'static str {
        match self {
            Self::Date => "as.Date()",
            Self::Time => "as.POSIXct()",
            Self::Any | Self::Number => "as.numeric()",
        }
    }
}

/// The class and time zone of a call's positions.
pub struct Axis<'r> {
    class: Cell<Class>,
    zone: Cell<Value<'r>>,
    /// The argument that settled the class, unless a process did.
    source: Cell<Option<&'r str>>,
}

impl<'r> Axis<'r> {
    /// An axis of this class; `zone` is a `tzone` attribute.
    pub fn new(class: Class, zone: Value<'r>, source: Option<&'r str>) -> Self {
        Self { class: Cell::new(class), zone: Cell::new(zone), source: Cell::new(source) }
    }

    /// Its class, so far.
    pub fn class(&self) -> Class {
        self.class.get()
    }

    /// Its time zone, so far.
    pub fn zone(&self) -> Value<'r> {
        self.zone.get()
    }

    /// The argument that has settled its class, if one has.
    pub fn source(&self) -> Option<&'r str> {
        self.source.get()
    }

    /// The numbers of an argument that must lie on this axis. Plain `Inf` and `NA` lie on any.
    pub fn positions(&self, mut arg: Arg<'r>, rule: Rule) -> Result<&'r [f64]> {
        const WANTED: &str = "numbers or dates";
        let mut class = Class::Number;
        if arg.value.is_object() {
            if arg.value.inherits("POSIXlt") {
                arg.value = arg.r.call(c"as.POSIXct", &[arg.value])?;
            }
            if arg.value.inherits("difftime") {
                return Err(arg.wrong_type(WANTED));
            }
            class = [Class::Date, Class::Time]
                .into_iter()
                .find(|class| arg.value.inherits(class.name()))
                .unwrap_or(class);
        }
        let (numbers, own) = (arg.underlying(rule, WANTED)?, self.class());
        if class == own || (class == Class::Number && !numbers.iter().any(|x| x.is_finite())) {
            return Ok(numbers);
        }
        if own != Class::Any {
            let (name, given) = (arg.name, class.name());
            let others = self
                .source()
                .map_or("the other positions are".into(), |source| format!("`{source}` is"));
            bail!(
                "`{name}` is {given}, but {others} {}. Convert it with `{}`.",
                own.name(),
                own.remedy()
            );
        }
        self.class.set(class);
        self.source.set(Some(arg.name));
        if class == Class::Time {
            self.zone.set(arg.value.attribute(c"tzone"));
        }
        Ok(numbers)
    }

    /// Gives a new vector of positions this axis's class.
    pub fn dress(&self, r: &'r Session, result: Value<'r>) -> Result<Value<'r>> {
        match self.class() {
            Class::Any | Class::Number => {}
            Class::Date => r.set_attribute(result, c"class", r.string("Date")?)?,
            Class::Time => {
                r.set_attribute(result, c"class", r.strings(&["POSIXct", "POSIXt"])?)?;
                r.set_attribute(result, c"tzone", self.zone())?;
            }
        }
        Ok(result)
    }
}
