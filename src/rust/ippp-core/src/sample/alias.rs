//! Walker's alias method, with Vose's construction (IEEE TSE 17, 1991).
//!
//! Unlike `rand_distr`'s, a pick takes one 64-bit draw and no branch.

#[derive(Clone, Copy)]
struct Cell {
    /// The cell keeps the draws whose 64-bit fraction is below this.
    threshold: u64,
    alias: u32,
}

/// Picks an index with a chance in proportion to its weight, in constant time.
pub struct Alias(Vec<Cell>);

impl Alias {
    /// The table for fewer than 2^32 weights with a positive, finite sum.
    /// A weight of zero is never picked.
    pub fn new(mut weights: Vec<f64>) -> Self {
        let (count, total) = (weights.len(), weights.iter().sum::<f64>());
        weights.iter_mut().for_each(|weight| *weight = *weight / total * count as f64);
        let mut cells: Vec<_> =
            (0..count as u32).map(|alias| Cell { threshold: 0, alias }).collect();
        let (mut light, mut heavy): (Vec<u32>, Vec<u32>) =
            (0..count as u32).partition(|&i| weights[i as usize] < 1.0);
        // Cells left over hold a whole share, up to rounding, and are their own alias.
        while let (Some(&donor), Some(taker)) = (heavy.last(), light.pop()) {
            let (own, rest) = (weights[taker as usize], weights[donor as usize]);
            cells[taker as usize] = Cell { threshold: (own * 2f64.powi(64)) as u64, alias: donor };
            weights[donor as usize] = (rest + own) - 1.0;
            if weights[donor as usize] < 1.0 {
                light.extend(heavy.pop());
            }
        }
        Self(cells)
    }

    /// For each index, the chance that it keeps a draw, and the index that gets the rest.
    pub fn entries(&self) -> impl Iterator<Item = (f64, u32)> {
        self.0.iter().map(|cell| (cell.threshold as f64 / 2f64.powi(64), cell.alias))
    }

    /// [`Alias::pick`] for each of `bits`.
    #[inline(never)]
    pub fn pick_all(&self, bits: &[u64], out: &mut [u32]) {
        out.iter_mut().zip(bits).for_each(|(out, &bits)| *out = self.pick(bits));
    }

    /// The index that 64 random bits pick.
    #[inline(always)]
    pub fn pick(&self, bits: u64) -> u32 {
        let scaled = u128::from(bits) * self.0.len() as u128;
        let (index, fraction) = ((scaled >> 64) as usize, scaled as u64);
        let cell = self.0[index];
        std::hint::select_unpredictable(fraction < cell.threshold, index as u32, cell.alias)
    }
}
