//! An alias table in plain doubles, so that a process can carry it.

use super::alias::Alias;
use crate::support::compat::{chunk, select};

/// The sum of the weights, and their table: a chance and an alias for each.
/// Without a positive, finite sum the table must not be picked from.
pub fn table(weights: Vec<f64>) -> (f64, Vec<f64>) {
    let total: f64 = weights.iter().sum();
    if !(total > 0.0 && total.is_finite()) {
        return (total, vec![0.0; 2]);
    }
    let mut table = Vec::with_capacity(2 * weights.len());
    table.extend(Alias::new(weights).entries().flat_map(|(chance, alias)| [chance, alias.into()]));
    (total, table)
}

/// The index that 64 random bits pick.
#[inline(always)]
pub fn pick(table: &[f64], bits: u64) -> u32 {
    let scaled = u128::from(bits) * (table.len() / 2) as u128;
    let index = (scaled >> 64) as usize;
    let fraction = (scaled as u64 >> 11) as i64 as f64 * (f64::EPSILON / 2.0);
    let [chance, alias] = *chunk(table, index);
    select(fraction < chance, index as u32, alias as u32)
}
