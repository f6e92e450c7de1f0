//! The random words behind proposals, in an order that can be gone through again.

use rand::Rng;

use crate::random::stream::{Key, Stream};
use crate::support::threads::BLOCK;

/// How many proposals are placed together. Seeded draws do not depend on it.
pub const RUN: usize = 256;

/// The words of up to [`RUN`] proposals, a row for each use. Turning them into
/// points a row at a time lets the loops use vector instructions.
pub struct RandomWords {
    pub rows: Vec<[u64; RUN]>,
    pub count: usize,
}

impl RandomWords {
    /// Room for proposals that take so many words each.
    pub fn new(words: usize) -> Self {
        Self { rows: vec![[0; RUN]; words], count: 0 }
    }

    pub fn room(&self) -> usize {
        RUN - self.count
    }
}

/// A place in the endless sequence of proposals of one attempt at one replicate.
/// Each block of them has its own stream, so any can be made again at little cost.
#[derive(Clone)]
pub struct Cursor {
    key: Key,
    pub sim: u64,
    pub attempt: u32,
    /// How many proposals lie behind it.
    pub position: u64,
    stream: Stream,
}

impl Cursor {
    #[inline]
    pub fn new(key: Key, sim: u64, attempt: u32) -> Self {
        Self { key, sim, attempt, position: 0, stream: key.stream(sim, u64::from(attempt) << 48) }
    }

    /// The start of the same replicate's first attempt.
    pub fn first_attempt(&self) -> Self {
        Self::new(self.key, self.sim, 0)
    }

    /// The stream for the count, which is drawn before any proposal.
    pub fn count_stream(&self) -> Stream {
        self.stream.clone()
    }

    #[inline(always)]
    fn open(&mut self, block: u64) {
        self.stream = self.key.stream(self.sim, (u64::from(self.attempt) << 48) + block + 1);
    }

    /// Adds the words of `count` proposals to `random`, which has room for them.
    /// Before each it passes over as many as `gap` says.
    #[inline(always)]
    pub fn draw_words(
        &mut self,
        count: usize,
        random: &mut RandomWords,
        mut gap: impl FnMut() -> u64,
    ) {
        // A copy can stay in registers.
        let (mut local, rows) = (self.clone(), &mut random.rows[..]);
        for i in random.count..random.count + count {
            local.skip(gap(), rows.len());
            if local.position % BLOCK as u64 == 0 {
                local.open(local.position / BLOCK as u64);
            }
            local.position += 1;
            rows.iter_mut().for_each(|row| row[i] = local.stream.next_u64());
        }
        random.count += count;
        *self = local;
    }

    /// Passes over proposals that take so many `words` each.
    #[inline(always)]
    pub fn skip(&mut self, count: u64, words: usize) {
        if count == 0 {
            return;
        }
        let (within, target) = (self.position % BLOCK as u64, self.position + count);
        let mut passed = count;
        if within == 0 || within + count >= BLOCK as u64 {
            self.open(target / BLOCK as u64);
            passed = target % BLOCK as u64;
        }
        for _ in 0..passed * words as u64 {
            self.stream.next_u64();
        }
        self.position = target;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skipping_reaches_the_words_that_rolling_does() {
        let words = |cursor: &mut Cursor| {
            let mut random = RandomWords::new(3);
            cursor.draw_words(1, &mut random, || 0);
            random.rows.iter().map(|row| row[0]).collect::<Vec<_>>()
        };
        let start = Cursor::new(Key([1, 2]), 5, 1);
        let mut rolling = start.clone();
        let all: Vec<_> = (0..4 * BLOCK).map(|_| words(&mut rolling)).collect();
        for first in [0, 1, BLOCK - 2, BLOCK - 1, BLOCK] {
            for gap in [0, 1, BLOCK - 1, BLOCK, 2 * BLOCK + 7] {
                let mut skipping = start.clone();
                skipping.skip(first as u64, 3);
                assert_eq!(words(&mut skipping), all[first]);
                skipping.skip(gap as u64, 3);
                assert_eq!(words(&mut skipping), all[first + 1 + gap]);
            }
        }
    }
}
