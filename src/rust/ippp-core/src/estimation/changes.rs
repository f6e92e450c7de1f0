//! Where a step rate changes: the partition with the greatest penalised likelihood.
//!
//! It is found by PELT (Killick, Fearnhead and Eckley, 2012). Positions count in exposure, so
//! that a constant rate has uniform events. The best place for a change is always just before or
//! just after an event: place `2 i + 1` is before position `i` and `2 i + 2` after it, place 0 is
//! the start, and the last place is the end.

use crate::Result;
use crate::support::threads::Host;

/// A step above the mean rate needs this many distinct positions. Around a single one, the
/// likelihood has no bound.
const LEAST_POSITIONS: usize = 5;

/// Up to this many places, all are tried together. It is the size of the grid for more.
const MOST_PLACES: usize = 1024;

/// The places in one of the short stretches that propose changes between those of the grid.
const STRETCH: usize = 32;

/// The ratio of the spacings of places, from one size of stretch to the next.
const THINNING: usize = 8;

struct Search<'a> {
    host: &'a dyn Host,
    at: &'a [f64],
    /// The events before each position, and last all of them.
    before: &'a [f64],
    exposure: f64,
    penalty: f64,
}

/// The places of the changes. `at` are the distinct positions of events, which ascend from 0 to
/// `exposure`, and `before` the number of events before each and in all. Each change must raise
/// the log-likelihood by `penalty`.
pub fn find_changes(
    host: &dyn Host,
    at: &[f64],
    before: &[f64],
    exposure: f64,
    penalty: f64,
) -> Result<Vec<usize>> {
    let search = Search { host, at, before, exposure, penalty };
    let end = 2 * at.len() + 1;
    let spacing = end.div_ceil(MOST_PLACES);
    let mut places: Vec<usize> = (0..end).step_by(spacing).chain([end]).collect();
    let mut fine = THINNING;
    while spacing > 1 && fine <= spacing.max(THINNING) {
        for start in (0..end).step_by(fine * STRETCH) {
            let stretch: Vec<usize> = (start..=end).step_by(fine).take(STRETCH + 1).collect();
            let ends = search.partition(&stretch)?;
            places.extend(if ends.len() > 2 { ends } else { Vec::new() });
        }
        fine *= THINNING;
    }
    places.sort_unstable();
    places.dedup();
    let mut ends = search.partition(&places)?;
    // Two changes may have enclosed one that lay between the places tried.
    for _ in 0..if spacing > 1 { 3 } else { 0 } {
        search.move_changes(&mut ends)?;
        ends = search.partition(&ends)?;
    }
    Ok(ends[1..ends.len() - 1].to_vec())
}

impl Search<'_> {
    fn position(&self, place: usize) -> f64 {
        if place == 0 { 0.0 } else { *self.at.get((place - 1) / 2).unwrap_or(&self.exposure) }
    }

    /// The greatest log-likelihood of one step, less what all partitions share.
    #[inline]
    fn likelihood(&self, from: usize, to: usize) -> f64 {
        let count = self.before[to / 2] - self.before[from / 2];
        let share = (self.position(to) - self.position(from)) / self.exposure;
        let expected = share * self.before[self.at.len()];
        if share <= 0.0 || (count > expected && to / 2 - from / 2 < LEAST_POSITIONS) {
            f64::NEG_INFINITY
        } else if count == 0.0 {
            0.0
        } else {
            count * (count / expected).ln()
        }
    }

    /// The best of the `places` at which to end steps, with the first and the last.
    fn partition(&self, places: &[usize]) -> Result<Vec<usize>> {
        let (mut best, mut previous) = (vec![0.0; places.len()], vec![0; places.len()]);
        // Each start that is still open, its score, and the place from which it is beaten.
        let mut open = vec![(0, 0.0, usize::MAX)];
        for (i, &place) in places.iter().enumerate().skip(1) {
            if i % STRETCH == 0 {
                self.host.poll()?;
            }
            best[i] = f64::NEG_INFINITY;
            for (start, score, _) in &mut open {
                *score = best[*start] + self.likelihood(places[*start], place);
                if *score - self.penalty > best[i] {
                    (best[i], previous[i]) = (*score - self.penalty, *start);
                }
            }
            open.retain_mut(|(_, score, beaten)| {
                if score.is_finite() && *score < best[i] {
                    *beaten = (place + 2 * LEAST_POSITIONS + 2).min(*beaten);
                }
                place < *beaten
            });
            if best[i].is_finite() {
                open.push((i, 0.0, usize::MAX));
            }
        }
        let back = |&i: &usize| (i > 0).then(|| previous[i]);
        let mut ends: Vec<usize> =
            std::iter::successors(Some(places.len() - 1), back).map(|i| places[i]).collect();
        ends.reverse();
        Ok(ends)
    }

    /// Moves each change to the best of all places between its neighbours.
    fn move_changes(&self, ends: &mut [usize]) -> Result<()> {
        for i in 1..ends.len() - 1 {
            let (from, to) = (ends[i - 1], ends[i + 1]);
            let score = |place| self.likelihood(from, place) + self.likelihood(place, to);
            let mut best = score(ends[i]);
            for place in from + 1..to {
                if place % (1 << 16) == 0 {
                    self.host.poll()?;
                }
                let score = score(place);
                if score > best {
                    (best, ends[i]) = (score, place);
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::threads::Threads;

    #[test]
    fn the_partition_is_the_best_of_all() {
        let at = [0.01, 0.011, 0.013, 0.02, 0.021, 0.03, 0.5, 0.93];
        let before = [0.0, 1.0, 2.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0];
        for penalty in [0.1, 1.0, 5.0, 50.0] {
            let search =
                Search { host: &Threads(1), at: &at, before: &before, exposure: 1.0, penalty };
            let score = |changes: Vec<usize>| -> f64 {
                let ends = [&[0], &changes[..], &[17]].concat();
                ends.windows(2).map(|step| search.likelihood(step[0], step[1]) - penalty).sum()
            };
            let subset = |bits: usize| (1..17).filter(|i| bits >> (i - 1) & 1 == 1).collect();
            let best = (0..1 << 16).map(|bits| score(subset(bits))).fold(f64::MIN, f64::max);
            let found = find_changes(&Threads(1), &at, &before, 1.0, penalty).unwrap();
            assert!((score(found) - best).abs() < 1e-12);
        }
    }
}
