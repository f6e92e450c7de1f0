//! The formula of a cohort that is made of another's rows, with the second coordinate held fixed.

use super::operation::Operation;
use super::program::{Builder, Dependence, Formula, Step};

impl Formula<'_> {
    /// Its columns, for the individuals in `rows`.
    pub fn columns_of(&self, rows: &[usize]) -> Vec<Vec<f64>> {
        self.columns.iter().map(|column| rows.iter().map(|&row| column[row]).collect()).collect()
    }

    /// The formula on the line whose individuals have these `columns`, and each a value of the
    /// `second` coordinate.
    pub fn of_rows<'a>(&'a self, columns: &'a [Vec<f64>], second: &'a [f64]) -> Formula<'a> {
        let all = columns.iter().map(Vec::as_slice).chain([second]).collect();
        let (mut builder, mut built) = (Builder::new(all, self.tables.clone()), Vec::new());
        for step in &self.steps {
            built.push(match (step.operation, step.operation.arity()) {
                (Operation::Position, _) if step.source == 1 => builder.insert(Step {
                    operation: Operation::Column,
                    source: columns.len() as u32,
                    dependence: Dependence::Individual,
                    ..*step
                }),
                (_, 0) => builder.insert(*step),
                (operation, arity) => {
                    builder.apply(operation, &step.gather(&built)[..arity], step.source)
                }
            });
        }
        builder.finish(built[self.result])
    }
}
