//! The two ways to name a single event.

use super::rate::Direction;
use crate::Column;

/// The `k`-th event after or before an origin.
#[derive(Clone, Copy)]
pub struct Next<'a> {
    /// Where to count from.
    pub origin: Column<'a>,
    /// Positive; a fraction is a gamma shape.
    pub k: Column<'a>,
    /// Which way to count.
    pub direction: Direction,
}

/// The `k`-th of exactly `size` events in `(from, to]`.
#[derive(Clone, Copy)]
pub struct Nth<'a> {
    /// A whole number from 1. Above `size`, the event never comes.
    pub k: Column<'a>,
    /// A whole number from 0.
    pub size: Column<'a>,
    /// The window's start.
    pub from: Column<'a>,
    /// The window's end.
    pub to: Column<'a>,
}
