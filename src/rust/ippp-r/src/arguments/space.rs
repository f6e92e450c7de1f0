//! The points and windows of a question in space.

use ippp_core::{Result, Shown, bail};

use super::arg::Arg;
use super::rules::Rule;
use crate::r::Value;

/// The space that a process lies in.
#[derive(Clone, Copy)]
pub struct Space<'r> {
    /// The process, which has the unit of the coordinates.
    pub process: Value<'r>,
    /// The number of coordinates. The abstract space of a measure has none.
    pub dimension: usize,
}

/// Points, as a vector for each coordinate.
pub type Points<'r> = Vec<&'r [f64]>;

/// The corners of some boxes, as matrices with a row for each box.
#[allow(missing_docs)]
pub struct Boxes {
    pub count: usize,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

impl<'r> Space<'r> {
    /// The rows of a matrix or a data frame. A vector is one point, or in one dimension a point each.
    pub fn points(self, arg: Arg<'r>, rule: Rule) -> Result<Points<'r>> {
        let (r, name, dimension) = (arg.r, arg.name, self.dimension);
        let value = r.call(c"plain_points", &[r.list(&[(name, arg.value)])?, self.process])?;
        let require_columns = |columns: usize| {
            if columns != dimension {
                let s = if dimension > 1 { "s" } else { "" };
                bail!(
                    "`{name}` must have {dimension} coordinate{s} for each point, not {columns}."
                );
            }
            Ok(())
        };
        if arg.value.inherits("data.frame") {
            require_columns(value.len())?;
            let column = |value| Arg { value, ..arg }.numbers(rule);
            let points = value.elements().map(column).collect::<Result<Points>>()?;
            let is_vector = |column: Value| {
                column.len() == points[0].len() && column.extents().iter().skip(1).all(|&n| n == 1)
            };
            if !value.elements().all(is_vector) {
                bail!("`{name}` must have vectors as columns.");
            }
            return Ok(points);
        }
        let numbers = Arg { value, ..arg }.numbers(rule)?;
        require_columns(match *value.extents() {
            [_, columns] => columns as usize,
            [_, _, _, ..] => bail!("`{name}` must be a matrix, not an array."),
            _ if dimension == 1 => 1,
            _ => numbers.len(),
        })?;
        let rows = numbers.len() / dimension.max(1);
        Ok((0..dimension).map(|axis| &numbers[axis * rows..][..rows]).collect())
    }

    /// The boxes from `from` to `to`, which are open where `NULL`. A measure has none.
    pub fn boxes(self, from: Arg<'r>, to: Arg<'r>, rule: Rule) -> Result<Option<Boxes>> {
        if self.dimension == 0 {
            let Some(given) = from.given().or(to.given()) else { return Ok(None) };
            bail!("`{}` needs coordinates, which a measure lacks.", given.name);
        }
        let corners = |arg: Arg<'r>, open: &'r [f64]| {
            arg.given().map_or(Ok(vec![open; self.dimension]), |arg| self.points(arg, rule))
        };
        let (lower, upper) = (corners(from, &[f64::NEG_INFINITY])?, corners(to, &[f64::INFINITY])?);
        let count = match (lower[0].len(), upper[0].len()) {
            (1, count) | (count, 1) => count,
            (starts, ends) if starts == ends => starts,
            (starts, ends) => {
                bail!("`from` has {starts} corners, but `to` has {ends}. Give 1, or 1 for each.")
            }
        };
        let matrix = |points: Points| -> Vec<f64> {
            points.iter().flat_map(|axis| axis.iter().cycle().take(count)).copied().collect()
        };
        let (lower, upper) = (matrix(lower), matrix(upper));
        if let Some(i) = (0..lower.len()).find(|&i| lower[i] > upper[i]) {
            let (low, high, axis) = (Shown(lower[i]), Shown(upper[i]), i / count + 1);
            bail!("`from` must not be above `to`, but {low} is above {high} (coordinate {axis}).");
        }
        Ok(Some(Boxes { count, lower, upper }))
    }

    /// The one box from `from` to `to`.
    pub fn window(self, from: Arg<'r>, to: Arg<'r>) -> Result<Option<Boxes>> {
        match self.boxes(from, to, super::rules::KNOWN)? {
            Some(Boxes { count, .. }) if count != 1 => {
                bail!("`from` and `to` must be the corners of one box, not of {count}.")
            }
            window => Ok(window),
        }
    }
}

/// Fails unless the `points` of the argument `name` lie from `lower` to `upper`.
pub fn require_within(name: &str, points: &Points, lower: &[f64], upper: &[f64]) -> Result<()> {
    let is_outside = |&row: &usize| {
        (0..points.len()).any(|axis| !(lower[axis]..=upper[axis]).contains(&points[axis][row]))
    };
    let Some(row) = (0..points[0].len()).find(is_outside) else { return Ok(()) };
    let point: Vec<_> = points.iter().map(|axis| Shown(axis[row]).to_string()).collect();
    bail!(
        "`{name}` must lie in the window from `from` to `to`, but ({}) does not (row {}).",
        point.join(", "),
        row + 1
    )
}
