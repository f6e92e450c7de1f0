//! A formula's steps: checked, simplified and put in order.

use std::collections::HashMap;

use super::operation::Operation;
use super::table::{LookupTable, SPLINE_ROWS};

/// The most steps in a stored formula. `R/read-formula.R` keeps to the same.
const MOST_STEPS: usize = 4096;

/// A formula as a process holds it. Nothing in it is trusted.
#[derive(Clone)]
pub struct Stored<'a> {
    /// What each step does. The last gives the result.
    pub operations: Vec<Operation>,
    /// Three for each step: the numbers of earlier steps from 1, and 0 where unused.
    pub operands: &'a [i32],
    /// For each step, its constant or the number from 1 of its axis, column or table.
    pub values: &'a [f64],
    /// Parameters, with a value for each individual.
    pub columns: Vec<&'a [f64]>,
    /// The tables.
    pub tables: Vec<LookupTable<'a>>,
}

/// Which operand of [`Operation::Prefer`] counts.
#[derive(Clone, Copy, PartialEq)]
pub enum Variant {
    /// The one without cancellation.
    Exact,
    /// The one that follows the user's code.
    Literal,
}

/// On what a step's value depends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Dependence {
    Nothing,
    Individual,
    Position,
}

/// One operation on earlier steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub operation: Operation,
    /// An operand that is not used repeats the first.
    pub operands: [u32; 3],
    /// The number from 0 of its axis, column or table.
    pub source: u32,
    pub constant: f64,
    pub dependence: Dependence,
}

impl Step {
    /// What `registers` hold for its operands.
    #[inline(always)]
    pub fn gather<T: Copy>(&self, registers: &[T]) -> [T; 3] {
        let [a, b, c] = self.operands;
        [registers[a as usize], registers[b as usize], registers[c as usize]]
    }
}

/// A function of the position and the individual.
#[derive(Clone, Debug)]
pub struct Formula<'a> {
    /// The constants, then the steps that depend on the individual alone, then the rest.
    pub(super) steps: Vec<Step>,
    pub(super) first_individual: usize,
    pub(super) first_positional: usize,
    pub(super) result: usize,
    pub(super) columns: Vec<&'a [f64]>,
    pub(super) tables: Vec<LookupTable<'a>>,
}

/// Collects steps, folding constants and merging equal steps.
pub(super) struct Builder<'a> {
    pub steps: Vec<Step>,
    known: HashMap<(Operation, [u32; 3], u32, u64), u32>,
    columns: Vec<&'a [f64]>,
    tables: Vec<LookupTable<'a>>,
}

impl<'a> Builder<'a> {
    pub fn new(columns: Vec<&'a [f64]>, tables: Vec<LookupTable<'a>>) -> Self {
        Self { steps: Vec::new(), known: HashMap::new(), columns, tables }
    }

    /// The number of `step`, which is added unless an equal one is there.
    pub fn insert(&mut self, step: Step) -> u32 {
        let key = (step.operation, step.operands, step.source, step.constant.to_bits());
        *self.known.entry(key).or_insert_with(|| {
            self.steps.push(step);
            self.steps.len() as u32 - 1
        })
    }

    fn leaf(&mut self, operation: Operation, source: u32, constant: f64) -> u32 {
        let dependence = match operation {
            Operation::Position => Dependence::Position,
            Operation::Column => Dependence::Individual,
            _ => Dependence::Nothing,
        };
        self.insert(Step { operation, operands: [0; 3], source, constant, dependence })
    }

    pub fn constant(&mut self, value: f64) -> u32 {
        self.leaf(Operation::Constant, 0, value)
    }

    /// The value of a step that is a constant.
    pub fn known_value(&self, step: u32) -> Option<f64> {
        let step = &self.steps[step as usize];
        (step.operation == Operation::Constant).then_some(step.constant)
    }

    /// The step that does `operation` on `given` operands, with table number `source` if it has one.
    pub fn apply(&mut self, operation: Operation, given: &[u32], source: u32) -> u32 {
        use Operation::*;
        let operands: [u32; 3] = std::array::from_fn(|i| *given.get(i).unwrap_or(&given[0]));
        let ([a, b, c], known) = (operands, operands.map(|step| self.known_value(step)));
        match (operation, known) {
            (_, [Some(a), Some(b), Some(c)]) => {
                let value = operation.value([a, b, c], || &self.tables[source as usize]);
                self.constant(value)
            }
            (Select, [Some(test), ..]) if !test.is_nan() => *if test == 0.0 { &c } else { &b },
            (Multiply | Divide | Power | Chain, [_, Some(1.0), _]) => a,
            (Add | Subtract, [_, Some(0.0), _]) => a,
            (Multiply, [Some(1.0), ..]) | (Add, [Some(0.0), ..]) => b,
            (Chain, [_, Some(0.0), _]) => b,
            // A square has a tight enclosure, which a product of two like factors has not.
            (Power, [_, Some(2.0), _]) => self.apply(Square, &[a], 0),
            (Multiply, _) if a == b => self.apply(Square, &[a], 0),
            _ => {
                let depends = |step: u32| self.steps[step as usize].dependence;
                let dependence = depends(a).max(depends(b)).max(depends(c));
                self.insert(Step { operation, operands, source, constant: 0.0, dependence })
            }
        }
    }

    /// The formula of `result`, without the steps that it does not need.
    pub fn finish(self, result: u32) -> Formula<'a> {
        let mut needed = vec![false; self.steps.len()];
        needed[result as usize] = true;
        for (i, step) in self.steps.iter().enumerate().rev() {
            if needed[i] && step.operation.arity() > 0 {
                step.operands.iter().for_each(|&operand| needed[operand as usize] = true);
            }
        }
        let mut order: Vec<_> = (0..self.steps.len()).filter(|&i| needed[i]).collect();
        order.sort_by_key(|&i| self.steps[i].dependence);
        let mut places = vec![0; self.steps.len()];
        (0..).zip(&order).for_each(|(place, &i)| places[i] = place);
        let moved = |&i: &usize| match self.steps[i] {
            leaf if leaf.operation.arity() == 0 => leaf,
            step => Step { operands: step.gather(&places), ..step },
        };
        let steps: Vec<_> = order.iter().map(moved).collect();
        let first = |dependence| steps.partition_point(|step| step.dependence < dependence);
        Formula {
            first_individual: first(Dependence::Individual),
            first_positional: first(Dependence::Position),
            result: places[result as usize] as usize,
            steps,
            columns: self.columns,
            tables: self.tables,
        }
    }
}

impl<'a> Formula<'a> {
    /// The formula that is stored, for positions of this `dimension` and this many `rows` of
    /// individuals. There is none if any part of it does not fit the others.
    pub fn new(
        stored: Stored<'a>,
        dimension: usize,
        rows: usize,
        variant: Variant,
    ) -> Option<Self> {
        let Stored { operations, operands, values, columns, tables } = stored;
        let count = operations.len();
        let whole = count <= MOST_STEPS && operands.len() == 3 * count && values.len() == count;
        if !whole || columns.iter().any(|column| column.len() != rows) {
            return None;
        }
        let (mut builder, mut built) = (Builder::new(columns, tables), Vec::with_capacity(count));
        for ((operation, operands), &value) in
            operations.into_iter().zip(operands.chunks(3)).zip(values)
        {
            let source =
                |count: usize| (1.0..=count as f64).contains(&value).then(|| value as u32 - 1);
            let mut given = [0; 3];
            let given = &mut given[..operation.arity()];
            for (own, &number) in given.iter_mut().zip(operands) {
                *own = *built.get(usize::try_from(number).ok()?.checked_sub(1)?)?;
            }
            built.push(match operation {
                Operation::Constant => builder.constant(value),
                Operation::Position => builder.leaf(operation, source(dimension)?, 0.0),
                Operation::Column => builder.leaf(operation, source(builder.columns.len())?, 0.0),
                Operation::Prefer => given[usize::from(variant == Variant::Literal)],
                _ if operation.reads_table() => {
                    let table = source(builder.tables.len())?;
                    let is_spline = matches!(operation, Operation::Spline | Operation::SplineSlope);
                    if is_spline && builder.tables[table as usize].rows() != SPLINE_ROWS {
                        return None;
                    }
                    builder.apply(operation, given, table)
                }
                _ => builder.apply(operation, given, 0),
            });
        }
        Some(builder.finish(*built.last()?))
    }

    /// Whether it differs between individuals.
    pub fn has_individuals(&self) -> bool {
        self.first_individual < self.first_positional
    }

    /// Whether any step could make it jump as the position moves.
    pub fn can_jump(&self) -> bool {
        use Operation::*;
        self.positional().any(|(_, step)| {
            matches!(step.operation, Less | LessEqual | Equal | Not | IsMissing | Select | Sign)
                || matches!(step.operation, Floor | Ceiling | Trunc | Round | Modulo | Quotient)
                || matches!(step.operation, And | Or | Lookup | CountBelow | CountUpTo)
        })
    }

    /// The table of a step that reads one.
    #[inline(always)]
    pub(super) fn table(&self, step: &Step) -> &LookupTable<'a> {
        &self.tables[step.source as usize]
    }

    /// The steps that depend on the position, with their numbers.
    #[inline(always)]
    pub(super) fn positional(&self) -> impl Iterator<Item = (usize, &Step)> {
        (self.first_positional..).zip(&self.steps[self.first_positional..])
    }
}
