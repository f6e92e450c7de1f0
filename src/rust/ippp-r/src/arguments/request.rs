//! The arguments by which `rippp()` and `simulate()` choose events.

use ippp_core::{Column, Result, Shown, bail};

use super::arg::Arg;
use super::rules::{self, Rule};
use crate::r::{Data, Value};

/// The list `from, to, size, at_least, at_most, first, last`, as arguments.
pub fn unpack_request<'r>(list: Arg<'r>) -> [Arg<'r>; 7] {
    let mut values = list.value.elements();
    let names = ["from", "to", "size", "at_least", "at_most", "first", "last"];
    names.map(|name| Arg::new(list.r, values.next().unwrap_or(Value::null()), name))
}

/// The argument `name`, which has one value or one for each individual.
pub fn per_individual<'r>(name: &str, values: &'r [f64], individuals: usize) -> Result<Column<'r>> {
    match values.len() {
        len if len == 1 || len == individuals => Ok(Column(values)),
        len if individuals == 1 => bail!(
            "`{name}` must be a single value, not {len} values. For a value each, make a cohort: `rep(1, {len}) * process`."
        ),
        len => bail!(
            "`{name}` has length {len}, but there are {individuals} individuals. Give 1 value, or 1 for each."
        ),
    }
}

/// The least and greatest count that `size`, `at_least` and `at_most` allow.
pub fn count_limits<'r>(
    [size, at_least, at_most]: [Arg<'r>; 3],
    individuals: usize,
) -> Result<(Column<'r>, Column<'r>)> {
    let column =
        |arg: Arg<'r>, rule: Rule| per_individual(arg.name, arg.numbers(rule)?, individuals);
    let ordered = |(low_name, low): (&str, Column), (high_name, high): (&str, Column)| {
        let len = low.0.len().max(high.0.len());
        let Some(i) = (0..len).find(|&i| low.at(i) > high.at(i)) else { return Ok(()) };
        let place = if len > 1 { format!(" (element {})", i + 1) } else { String::new() };
        bail!(
            "`{low_name}` must not exceed `{high_name}`, but {} exceeds {}{place}.",
            Shown(low.at(i)),
            Shown(high.at(i))
        )
    };
    let (least, most) = (column(at_least, rules::COUNT)?, column(at_most, rules::LIMIT)?);
    ordered(("at_least", least), ("at_most", most))?;
    let Some(size) = size.given() else { return Ok((least, most)) };
    let size = column(size, rules::COUNT)?;
    ordered(("at_least", least), ("size", size))?;
    ordered(("size", size), ("at_most", most))?;
    Ok((size, size))
}

/// The least and greatest count of a request in space, which has no order and no cohorts.
pub fn unordered_limits([size, at_least, at_most, first, last]: [Arg; 5]) -> Result<[f64; 2]> {
    for arg in [first, last] {
        if arg.value.is_object() || !matches!(arg.value.data()?, Data::Doubles([f64::INFINITY])) {
            bail!(
                "`{}` needs an order, but events in space have none. Use `size` or `at_most`.",
                arg.name
            );
        }
    }
    for arg in [size, at_least, at_most].into_iter().filter_map(Arg::given) {
        arg.number(rules::ANY)?;
    }
    let (least, most) = count_limits([size, at_least, at_most], 1)?;
    Ok([least.at(0), most.at(0)])
}
