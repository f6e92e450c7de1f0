//! Counts of events in fine cells, which are finer still where the events crowd.

use crate::Result;
use crate::support::threads::Host;

/// The equal cells that the range is cut into first.
const TOP_CELLS: usize = 4096;

/// The parts that a crowded cell is cut into.
const PARTS: usize = 16;

/// How often a cell may be cut. Tied events never come apart.
const MOST_CUTS: usize = 4;

/// A cell is crowded if it has more than this many events, and this many times the mean.
const CROWD: usize = 16;

/// The events between two checks for interrupts.
const STRIDE: usize = 1 << 20;

#[derive(Clone, Copy, Default)]
struct Node {
    count: usize,
    /// Where its parts start, or 0 if it is not cut.
    parts: usize,
}

/// The edges of cells from `from` to `to`, and how many of the `times` each holds.
///
/// A cell holds its left edge, and the last its right one too.
pub fn histogram(host: &dyn Host, times: &[f64], from: f64, to: f64) -> Result<[Vec<f64>; 2]> {
    // Far from 0, a cell must span enough doubles for its edges to be in proportion.
    let most_cells = (to - from) / (64.0 * f64::EPSILON * from.abs().max(to.abs()));
    let top = (0..=TOP_CELLS.ilog2()).rev().map(|i| 1 << i).find(|&n| n as f64 <= most_cells);
    let top: usize = top.unwrap_or(1);
    let scale = top as f64 / (to - from);
    let crowded = CROWD * (times.len() / top).max(1);
    let mut nodes = vec![Node::default(); top];
    let (mut fresh, mut cells) = (0, top as f64);
    for cuts in 0..=MOST_CUTS {
        for chunk in times.chunks(STRIDE) {
            host.poll()?;
            for &time in chunk {
                let leaf = leaf(&nodes, top, (time - from) * scale);
                nodes[leaf].count += usize::from(leaf >= fresh);
            }
        }
        cells *= PARTS as f64;
        let end = nodes.len();
        // Neighbours are cut together. If a cell's own count decided, the high counts would be in
        // small cells and the low ones in large, which would pass for a varying rate.
        for group in (fresh..end).step_by(PARTS).map(|first| first..end.min(first + PARTS)) {
            let is_crowded = nodes[group.clone()].iter().any(|node| node.count > crowded);
            if is_crowded && cuts < MOST_CUTS && cells <= most_cells {
                for i in group {
                    nodes[i].parts = nodes.len();
                    nodes.extend([Node::default(); PARTS]);
                }
            }
        }
        fresh = end;
        if nodes.len() == end {
            break;
        }
    }
    let (mut edges, mut counts) = (Vec::new(), Vec::new());
    let mut pending: Vec<_> = (0..top).rev().map(|i| (i, i as f64, 1.0)).collect();
    while let Some((i, start, width)) = pending.pop() {
        let (Node { count, parts }, width) = (nodes[i], width / PARTS as f64);
        if parts == 0 {
            edges.push(from + start / scale);
            counts.push(count as f64);
        } else {
            pending.extend((0..PARTS).rev().map(|k| (parts + k, start + k as f64 * width, width)));
        }
    }
    edges.push(to);
    Ok([edges, counts])
}

/// The uncut cell at `place`, which counts in top cells.
#[inline]
fn leaf(nodes: &[Node], top: usize, mut place: f64) -> usize {
    let mut part = (place as u32).min(top as u32 - 1);
    let mut node = part as usize;
    while nodes[node].parts != 0 {
        place = (place - f64::from(part)) * PARTS as f64;
        part = (place as u32).min(PARTS as u32 - 1);
        node = nodes[node].parts + part as usize;
    }
    node
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::threads::Threads;

    #[test]
    fn each_cell_counts_its_own_events_however_they_crowd() {
        let times: Vec<f64> = (0..=5000).map(|i| 2.0 + 3.0 * (i as f64 / 5000.0).powi(5)).collect();
        let [edges, counts] = histogram(&Threads(1), &times, 2.0, 5.0).unwrap();
        assert!(edges.is_sorted() && edges[1] - edges[0] < 1e-7);
        assert_eq!(counts.iter().sum::<f64>(), 5001.0);
        let mut before = 0.0;
        for (edge, count) in edges.iter().zip(counts) {
            let least = times.partition_point(|&time| time < edge - 1e-15) as f64;
            let most = times.partition_point(|&time| time < edge + 1e-15) as f64;
            assert!((least..=most).contains(&before));
            before += count;
        }
    }
}
