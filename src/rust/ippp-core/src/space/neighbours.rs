//! Following a jump from piece to piece.
//!
//! A curved jump can cut a sliver off a piece and miss all its nodes. But it then runs on through
//! a neighbour, whose halves grow small. So a piece is in doubt if it touches a far smaller one
//! that has a jump.

use super::geometry::Bounds;
use super::piece::Piece;

/// A neighbour is far smaller if the piece is more than this many times as wide on some axis.
const WIDER: f64 = 5.0;

/// The share of a piece that a sliver can fill.
const SLIVER: f64 = 0.01;

/// Up to this many pieces with jumps are held against their neighbours one by one.
const FEW: usize = 8;

/// For each piece, the mass that a sliver may have, and the axis along which to halve it.
pub fn doubts(pieces: &[Piece]) -> Vec<(f64, usize)> {
    let mut doubts = vec![(0.0, 0); pieces.len()];
    let jumps: Vec<_> = (0..pieces.len()).filter(|&i| pieces[i].jump > 0.0).collect();
    if jumps.is_empty() {
        return doubts;
    }
    let hulls: Vec<_> = pieces.iter().map(Piece::hull).collect();
    let level = (0..pieces.len()).filter(|&i| pieces[i].jump == 0.0).collect();
    touching(&hulls, jumps, level, &mut |small, large| {
        // The sliver lies along the face that they share.
        let (own, other) = (&hulls[large], &hulls[small]);
        let is_along = |&i: &usize| own.lower[i] < other.upper[i] && other.lower[i] < own.upper[i];
        let ratios =
            (0..own.dimension()).filter(is_along).map(|i| (own.width(i) / other.width(i), i));
        let Some((ratio, axis)) = ratios.max_by(|a, b| a.0.total_cmp(&b.0)) else { return };
        let depth =
            (0..own.dimension()).map(|i| own.width(i) / other.width(i)).fold(ratio, f64::min);
        let doubt = SLIVER * pieces[small].jump * pieces[large].volume();
        if depth > 1.0 && ratio > WIDER && doubt > doubts[large].0 {
            doubts[large] = (doubt, axis);
        }
    });
    doubts
}

/// Hands `take` each pair of one of `some` and one of `others` whose boxes touch.
fn touching(
    boxes: &[Bounds],
    mut some: Vec<usize>,
    mut others: Vec<usize>,
    take: &mut impl FnMut(usize, usize),
) {
    let mut around = boxes[some[0]].clone();
    some.iter().for_each(|&i| around.extend_to(&boxes[i]));
    others.retain(|&j| boxes[j].touches(&around));
    if some.len() <= FEW || others.is_empty() {
        for &i in &some {
            others.iter().filter(|&&j| boxes[j].touches(&boxes[i])).for_each(|&j| take(i, j));
        }
        return;
    }
    let spread = |axis: &usize| around.width(*axis) / boxes[some[0]].width(*axis);
    let axes = 0..around.dimension();
    let axis = axes.max_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or_default();
    let half = some.len() / 2;
    some.select_nth_unstable_by(half, |&a, &b| {
        boxes[a].lower[axis].total_cmp(&boxes[b].lower[axis])
    });
    touching(boxes, some.split_off(half), others.clone(), take);
    touching(boxes, some, others, take);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_pairs_that_touch_are_found() {
        let mut boxes = vec![Bounds::new(&[0.0; 2], &[1.0; 2])];
        for i in 0..600 {
            let halves = boxes.swap_remove(i * i % boxes.len()).halves(i % 2);
            boxes.extend(halves);
        }
        let (some, others): (Vec<_>, Vec<_>) = (0..boxes.len()).partition(|i| i % 3 == 0);
        let pairs = some.iter().flat_map(|&i| others.iter().map(move |&j| (i, j)));
        let all: Vec<_> = pairs.filter(|&(i, j)| boxes[i].touches(&boxes[j])).collect();
        let mut found = Vec::new();
        touching(&boxes, some, others, &mut |i, j| found.push((i, j)));
        found.sort_unstable();
        assert!(all.len() > 300);
        assert_eq!(found, all);
    }
}
