//! One step of the forward equations `p' = p Q(t)`, by collocation at the nodes of Radau IIA.
//!
//! The method is L-stable, so stiff rates do not force short steps (Hairer and Wanner, "Solving
//! Ordinary Differential Equations II", IV.5). The rates come from differentiating each move's
//! cumulative mass at the nodes. Masses are integrals, so no jump or peak can hide between them.

use std::ops::Range;

/// The start of a step and the eight nodes of Radau IIA, as shares of the step.
pub const RADAU: [f64; MOST_NODES] = [
    0.0,
    0.022_479_386_438_712_5,
    0.114_679_053_160_904_2,
    0.265_789_822_784_589_5,
    0.452_846_373_669_444_6,
    0.647_375_282_886_830_3,
    0.819_759_308_263_107_6,
    0.943_737_439_463_077_9,
    1.0,
];

pub const MOST_NODES: usize = 9;

/// A function's value at each node.
pub type Values = [f64; MOST_NODES];

/// Above this mass in a step, the solution is refined: slow moves are lost in rounding beside fast ones.
const REFINED_FROM: f64 = 1e3;

/// A move's masses from the start of the step.
pub struct Flow {
    pub from: usize,
    pub to: usize,
    pub masses: Values,
}

/// The nodes of a step, from 0 to 1, as they are once positions have been rounded.
pub struct Nodes<'a> {
    shares: &'a [f64],
    /// Row `i` gives a polynomial's slope at node `i` from its values, if it is 0 at the first.
    slopes: [Values; MOST_NODES],
}

/// A sum that keeps what rounding drops (Neumaier).
#[derive(Clone, Copy, Default)]
struct CompensatedSum(f64, f64);

impl CompensatedSum {
    fn add(&mut self, x: f64) {
        let sum = self.0 + x;
        self.1 += if self.0.abs() >= x.abs() { (self.0 - sum) + x } else { (x - sum) + self.0 };
        self.0 = sum;
    }
}

impl<'a> Nodes<'a> {
    pub fn new(shares: &'a [f64]) -> Self {
        let others = |i: usize| (0..shares.len()).filter(move |&j| j != i);
        let (mut products, mut slopes) = ([1.0; MOST_NODES], [[0.0; MOST_NODES]; MOST_NODES]);
        for (i, product) in products.iter_mut().enumerate().take(shares.len()) {
            *product = others(i).map(|j| shares[i] - shares[j]).product();
        }
        for i in 1..shares.len() {
            for j in others(i) {
                slopes[i][j] = products[i] / (products[j] * (shares[i] - shares[j]));
                slopes[i][i] -= slopes[i][j];
            }
        }
        Self { shares, slopes }
    }

    fn slope(&self, node: usize, values: &Values) -> f64 {
        self.slopes[node].iter().zip(values).map(|(weight, value)| weight * value).sum()
    }

    /// How far `values` at all [`MOST_NODES`] are from a polynomial of two degrees less than they
    /// allow: the size of the last two Chebyshev coefficients.
    pub fn misfit(&self, values: &Values) -> f64 {
        let mut differences = *values;
        for order in 1..MOST_NODES {
            for i in (order..MOST_NODES).rev() {
                let span = self.shares[i] - self.shares[i - order];
                differences[i] = (differences[i] - differences[i - 1]) / span;
            }
        }
        let coefficient =
            |degree: usize| differences[degree].abs() / (1 << (2 * degree - 1)) as f64;
        coefficient(MOST_NODES - 1) + coefficient(MOST_NODES - 2)
    }

    /// Each state's occupancy at each node. Only the states before `transient`
    /// can be left, and no flow leads from a state to itself.
    pub fn solve(&self, occupancy: &[f64], transient: usize, flows: &[Flow]) -> Vec<Values> {
        let stages = self.shares.len() - 1;
        let rates = |flow: &Flow| std::array::from_fn(|node| self.slope(node, &flow.masses));
        let rates: Vec<Values> = flows.iter().map(rates).collect();
        // The transient states are solved for together. Each of the others only gathers its inflow.
        let mut system = Matrix::zero(transient * stages);
        let mut alone = Matrix::zero(stages);
        for (i, j) in (0..stages).flat_map(|i| (0..stages).map(move |j| (i, j))) {
            let slope = self.slopes[i + 1][j + 1];
            *alone.at(i, j) = slope;
            (0..transient).for_each(|own| *system.at(own * stages + i, own * stages + j) = slope);
        }
        for (flow, rates) in flows.iter().zip(&rates) {
            for (i, rate) in rates[1..=stages].iter().enumerate() {
                *system.at(flow.from * stages + i, flow.from * stages + i) += rate;
                if flow.to < transient {
                    *system.at(flow.to * stages + i, flow.from * stages + i) -= rate;
                }
            }
        }
        let (system, alone) = (system.factorise(), alone.factorise());
        // Corrections go to the values themselves. As a change, one that a fast move has all but
        // emptied would keep no digit for the flux out of it.
        let mut values: Vec<_> = occupancy.iter().map(|&start| [start; MOST_NODES]).collect();
        let mut correct = |states: Range<usize>, factors: &Factors| {
            let residual = &mut self.residual(&values, flows, &rates)[states.start * stages..];
            let residual = &mut residual[..states.len() * stages];
            residual.chunks_mut(factors.0.size).for_each(|own| factors.solve(own));
            for (own, more) in values[states].iter_mut().zip(residual.chunks(stages)) {
                own[1..].iter_mut().zip(more).for_each(|(value, more)| *value += more);
            }
        };
        let is_stiff = flows.iter().any(|flow| flow.masses[stages] > REFINED_FROM);
        for _ in 0..if is_stiff { 4 } else { 1 } {
            correct(0..transient, &system);
        }
        correct(transient..occupancy.len(), &alone);
        values
    }

    /// For each state and stage, by how much the net inflow exceeds the slope of the `values`.
    fn residual(&self, values: &[Values], flows: &[Flow], rates: &[Values]) -> Vec<f64> {
        let stages = self.shares.len() - 1;
        let mut sums = vec![CompensatedSum::default(); values.len() * stages];
        for (flow, rates) in flows.iter().zip(rates) {
            for i in 0..stages {
                let flux = rates[i + 1] * values[flow.from][i + 1];
                sums[flow.from * stages + i].add(-flux);
                sums[flow.to * stages + i].add(flux);
            }
        }
        let excess = |(k, sum): (usize, &CompensatedSum)| {
            let own = &values[k / stages];
            sum.0 + sum.1 - self.slope(k % stages + 1, &own.map(|value| value - own[0]))
        };
        sums.iter().enumerate().map(excess).collect()
    }
}

/// A square matrix, by rows.
struct Matrix {
    size: usize,
    cells: Vec<f64>,
}

/// The LU factors of a matrix, and the row that each step of the elimination swapped in.
struct Factors(Matrix, Vec<usize>);

impl Matrix {
    fn zero(size: usize) -> Self {
        Self { size, cells: vec![0.0; size * size] }
    }

    fn at(&mut self, row: usize, column: usize) -> &mut f64 {
        &mut self.cells[row * self.size + column]
    }

    /// Gaussian elimination with partial pivoting. It skips the zeros, as most states are not joined.
    fn factorise(mut self) -> Factors {
        let (size, mut pivots) = (self.size, Vec::with_capacity(self.size));
        for k in 0..size {
            let height = |row: usize| self.cells[row * size + k].abs();
            let pivot =
                (k..size).fold(k, |best, i| if height(i) > height(best) { i } else { best });
            pivots.push(pivot);
            if pivot != k {
                (0..size).for_each(|j| self.cells.swap(k * size + j, pivot * size + j));
            }
            let (above, below) = self.cells.split_at_mut((k + 1) * size);
            let top = &above[k * size + k..];
            for row in below.chunks_exact_mut(size).filter(|row| row[k] != 0.0) {
                row[k] /= top[0];
                let factor = row[k];
                row[k + 1..].iter_mut().zip(&top[1..]).for_each(|(x, top)| *x -= factor * top);
            }
        }
        Factors(self, pivots)
    }
}

impl Factors {
    /// Replaces the right-hand side `x` by the solution.
    fn solve(&self, x: &mut [f64]) {
        let Self(Matrix { size, cells }, pivots) = self;
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        pivots.iter().enumerate().for_each(|(k, &pivot)| x.swap(k, pivot));
        for (i, row) in cells.chunks_exact(*size).enumerate() {
            x[i] -= dot(&row[..i], x);
        }
        for (i, row) in cells.chunks_exact(*size).enumerate().rev() {
            x[i] = (x[i] - dot(&row[i + 1..], &x[i + 1..])) / row[i];
        }
    }
}
