//! A table's fast paths against its plain ones.

use ippp_core::rate::{Curve, Direction, Linear, window};
use ippp_core::table::{Sums, Table, Tree};
use proptest::collection::vec;

use crate::properties::{for_all, knots};

#[test]
fn the_tree_sums_and_seeks_as_a_loop_does() {
    for_all((vec(0..5u8, 1..70), 0..70usize, 1..150u8), |(masses, start, goal)| {
        let (masses, goal): (Vec<f64>, f64) =
            (masses.into_iter().map(f64::from).collect(), goal.into());
        let (count, start) = (masses.len(), start % masses.len());
        let mut nodes = vec![0.0; Tree::size(count)];
        Tree::build(&mut nodes, count, |i| masses[i]);
        let (tree, sum) = (Tree::new(&nodes, count).unwrap(), |a, b| masses[a..b].iter().sum());
        assert_eq!(tree.sum(start, count), sum(start, count));
        let ahead = (start..count).find(|&i| sum(start, i + 1) >= goal);
        assert_eq!(tree.seek(start, 0.0, goal), ahead.map(|i| (i, sum(start, i))));
        let behind = (0..start).rfind(|&i| sum(i, start) >= goal);
        assert_eq!(tree.seek_back(start, 0.0, goal), behind.map(|i| (i, sum(i + 1, start))));
    });
}

#[test]
fn a_whole_run_gets_the_answers_of_single_values() {
    for_all((knots(), -3.0..20.0, vec(0.001..40.0, 1..300)), |((x, y), origin, mut values)| {
        let pieces = Linear { x: &x[..], y: &y[..] };
        let nodes = Tree::nodes_of(pieces);
        let table = Table { pieces, sums: Tree::new(&nodes, x.len() - 1).unwrap() };
        let compare = |values: &[f64], run: &dyn Fn(&mut [f64]), one: &dyn Fn(f64) -> f64| {
            let mut answers = values.to_vec();
            run(&mut answers);
            for (fast, plain) in answers.into_iter().zip(values.iter().map(|&value| one(value))) {
                assert!(fast == plain || (fast - plain).abs() < 1e-9, "{fast} is not {plain}");
            }
        };
        for _unsorted_then_sorted in 0..2 {
            compare(&values, &|x| table.rates(x), &|x| table.rate(x));
            for way in [Direction::Forward, Direction::Backward] {
                let mass = |x| window(origin, way, x).map_or(0.0, |(a, b)| table.mass(a, b));
                compare(&values, &|x| table.masses(origin, way, x), &mass);
                let place = |m| way.pick(table.advance(origin, m), table.retreat(origin, m));
                compare(&values, &|mass| table.invert(origin, way, mass), &place);
            }
            values.sort_by(f64::total_cmp);
        }
    });
}
