//! Envelopes, draws and integrals together, against closed forms.

use std::f64::consts::TAU;

use super::geometry::Points;
use super::*;
use crate::Result;
use crate::random::stream::Key;
use crate::support::callback::Callback;
use crate::support::threads::Threads;

const HOST: &Threads = &Threads(2);
const FREE: Limits = Limits { at_least: 0.0, at_most: f64::INFINITY };

struct Formula<F>(F);

impl<F: Fn(&[f64]) -> f64 + Sync> Callback for Formula<F> {
    fn evaluate(&self, points: &[&[f64]], _: &[usize], out: &mut [f64]) -> Result<()> {
        let mut point = vec![0.0; points.len()];
        for (i, out) in out.iter_mut().enumerate() {
            point.iter_mut().zip(points).for_each(|(x, column)| *x = column[i]);
            *out = self.0(&point);
        }
        Ok(())
    }
}

fn cube(dimension: usize) -> Bounds {
    Bounds::new(&vec![0.0; dimension], &vec![1.0; dimension])
}

fn function<'a>(f: impl Fn(&[f64]) -> f64 + Sync + 'a) -> Function<'a> {
    Function { f: UserFunction::Called(Box::new(Formula(f))), bound: None, slack: 0.0 }
}

fn envelope(dimension: usize, f: impl Fn(&[f64]) -> f64 + Sync) -> Envelope<'static> {
    Envelope::search(HOST, &function(f), &Region::Whole, &cube(dimension), &[], 0).unwrap()
}

fn term<'a>(dimension: usize, shape: Shape<'a>) -> [Term<'a>; 1] {
    [Term { weight: 1.0, bounds: cube(dimension), region: Region::Whole, shape }]
}

fn bump(x: &[f64], centre: f64, sd: f64) -> f64 {
    (-x.iter().map(|x| (x - centre).powi(2)).sum::<f64>() / (2.0 * sd * sd)).exp()
}

/// The replicate and coordinates of each point, and how many replicates started afresh.
fn realise<'a>(
    terms: &'a [Term<'a>],
    limits: Limits,
    sims: std::ops::Range<u64>,
) -> (Vec<i32>, Points, u64) {
    let draw = Draw::new(HOST, terms, &terms[0].bounds, limits, None).unwrap();
    let accepted = draw.plan(HOST, Key([3, 4]), sims, |_| Ok(())).unwrap();
    let rows = accepted.rows as usize;
    let (mut sims, mut points) =
        (vec![0; rows], Points(vec![vec![0.0; rows]; terms[0].bounds.dimension()]));
    accepted
        .fill(HOST, Some(&mut sims), points.0.iter_mut().map(Vec::as_mut_slice).collect())
        .unwrap();
    (sims, points, accepted.redrawn)
}

fn assert_poisson(count: usize, mean: f64) {
    assert!((count as f64 - mean).abs() < 4.0 * mean.sqrt(), "{count} is far from {mean}");
}

#[test]
fn an_envelope_lies_above_rough_rates_in_every_cell() {
    let rates: [fn(&[f64]) -> f64; 5] = [
        |x| 1.0 + 4.0 * x[0] + 50.0 * bump(x, 0.317, 0.002),
        |x| 1.0 + 100.0 * (-((x[0] - x[1]) / 3e-4).powi(2)).exp(),
        |x| 1.0 + (200.0 * x[0]).sin() * (300.0 * x[1]).sin(),
        |x| if x[0].hypot(x[1]) < 0.7 { 100.0 } else { 1.0 },
        |x| (-500.0 * x[0]).exp(),
    ];
    for (number, rate) in rates.into_iter().enumerate() {
        for (cell, height, _) in envelope(2, rate).cells(&cube(2)) {
            let points = quasi_random::points(&cell, 0..200);
            assert!((0..200).all(|i| rate(&points.get(i)) <= height), "rate {number} in {cell:?}");
        }
    }
}

#[test]
fn a_concentrated_rate_wastes_few_proposals_and_has_its_integral() {
    for dimension in 1..=3 {
        let rate = |x: &[f64]| bump(x, 0.43, 0.005);
        let (own, exact) = (envelope(dimension, rate), (0.005 * TAU.sqrt()).powi(dimension as i32));
        assert!(own.mass < 2.5 * exact);
        let terms = term(dimension, Shape::Function(function(rate), own));
        let Estimate { value, error } = mass(HOST, &terms, &cube(dimension), 1e-6).unwrap();
        assert!((value - exact).abs() <= error && error <= 1e-6 * value);
    }
}

#[test]
fn a_rate_above_its_envelope_is_drawn_afresh_and_not_clipped() {
    let rate = |x: &[f64]| 1e4 + 1e6 * bump(x, 0.5, 0.02);
    let terms = term(2, Shape::Function(function(rate), envelope(2, |_| 1e4)));
    let peak = 1e6 * TAU * 0.02 * 0.02;
    let near = |points: &Points| {
        (0..points.count()).filter(|&i| bump(&points.get(i), 0.5, 0.02) > 0.5).count()
    };
    let near_mass = 0.5 * peak + 1e4 * TAU * 0.02 * 0.02 * 2f64.ln();

    let (sims, points, redrawn) = realise(&terms, FREE, 0..3);
    assert_eq!(redrawn, 3);
    assert_poisson(sims.len(), 3.0 * (1e4 + peak));
    assert_poisson(near(&points), 3.0 * near_mass);
    let last = realise(&terms, FREE, 2..3).1;
    assert!(points.0[0].ends_with(&last.0[0]));

    let points = realise(&terms, Limits { at_least: 2e4, at_most: 2e4 }, 0..1).1;
    assert_eq!(points.count(), 20_000);
    assert_poisson(near(&points), 2e4 * near_mass / (1e4 + peak));
}

#[test]
fn replicates_do_not_depend_on_their_batches_and_pages() {
    let rate = |x: &[f64]| 1e5 * x[0];
    let terms = term(2, Shape::Function(function(rate), envelope(2, rate)));
    for limits in [FREE, Limits { at_least: 45_000.0, at_most: 45_000.0 }] {
        let (sims, together, _) = realise(&terms, limits, 0..4);
        let alone: Vec<_> = (0..4).map(|sim| realise(&terms, limits, sim..sim + 1)).collect();
        assert!(sims.iter().eq(alone.iter().flat_map(|part| &part.0)));
        assert!(together.0[1].iter().eq(alone.iter().flat_map(|part| &part.1.0[1])));
    }
}

#[test]
fn each_cell_of_a_grid_gets_its_share() {
    let rates: Vec<_> = (0..7 * 49 * 3).map(|i| f64::from(i % 11 - 1) * 1e5).collect();
    let grid = Grid::new(HOST, &rates, vec![7, 49, 3], &cube(3), &Region::Whole).unwrap();
    let points = realise(&term(3, Shape::Grid(grid, None)), FREE, 0..1).1;
    let mut counts = vec![0; rates.len()];
    for point in (0..points.count()).map(|i| points.get(i)) {
        let cell = |axis: usize, count: f64| (point[axis] * count) as usize;
        counts[cell(0, 7.0) + 7 * (cell(1, 49.0) + 49 * cell(2, 3.0))] += 1;
    }
    for (count, rate) in counts.into_iter().zip(&rates) {
        if *rate > 0.0 {
            assert_poisson(count, rate / rates.len() as f64)
        } else {
            assert_eq!(count, 0)
        }
    }
}
