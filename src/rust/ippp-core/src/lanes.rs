//! Many xoshiro256++ generators side by side, which step as vectors.
//!
//! `rand_xoshiro` keeps its state private, so the step is written out here. It
//! is that of Blackman and Vigna, "Scrambled linear pseudorandom number
//! generators" (2021).

use std::array::from_fn;

use rand::Rng;

use crate::simd::vectorised;
use crate::stream::Stream;

/// How many generators there are. Seeded draws depend on it.
pub const LANES: usize = 32;

/// The four words of each generator's state.
pub struct Lanes([[u64; LANES]; 4]);

impl Lanes {
    /// Generators whose states are the next words of `stream`.
    pub fn new(stream: &mut Stream) -> Self {
        Self(from_fn(|_| from_fn(|_| stream.next_u64())))
    }

    /// Fills `out`, whose length is a multiple of [`LANES`], with random words.
    // Inlined, the lanes would be taken apart and not put together again.
    #[inline(never)]
    pub fn fill(&mut self, out: &mut [u64]) {
        vectorised(
            #[inline(always)]
            || {
                let [a, b, c, d] = &mut self.0;
                for words in out.as_chunks_mut::<LANES>().0 {
                    for (i, word) in words.iter_mut().enumerate() {
                        let (s0, s1, s2, s3) = (a[i], b[i], c[i] ^ a[i], d[i] ^ b[i]);
                        *word = s0.wrapping_add(d[i]).rotate_left(23).wrapping_add(s0);
                        (a[i], b[i], c[i], d[i]) =
                            (s0 ^ s3, s1 ^ s2, s2 ^ (s1 << 17), s3.rotate_left(45));
                    }
                }
            },
        );
    }
}
