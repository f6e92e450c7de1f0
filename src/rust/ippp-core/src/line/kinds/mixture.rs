//! Independent locations from a sum of rates: a term by its mass, then a location from it.

use rand::Rng;

use crate::Result;
use crate::line::Window;
use crate::line::rate::{Direction, LocationSampler, Rate, Run};
use crate::random::alias::Alias;
use crate::random::stream::Stream;

/// The terms that have mass in a window.
pub struct Mixture<'a> {
    terms: Vec<Box<dyn LocationSampler + 'a>>,
    alias: Alias,
}

impl<'a> Mixture<'a> {
    /// Prepares about `draws` locations in `(from, to]`, whose mass is positive and finite.
    pub fn new(
        rates: &'a [Box<dyn Rate + '_>],
        who: usize,
        from: f64,
        to: f64,
        draws: usize,
    ) -> Result<Self> {
        let (mut terms, mut masses) = (Vec::new(), Vec::new());
        for rate in rates {
            let mut mass = [to];
            rate.mass(&[Run { who, origin: from, len: 1 }], Direction::Forward, &mut mass)?;
            if mass[0] > 0.0 {
                terms.push(
                    Window { who, from, to, mass: mass[0] }.location_sampler(&**rate, draws)?,
                );
                masses.push(mass[0]);
            }
        }
        Ok(Self { terms, alias: Alias::new(masses) })
    }
}

impl LocationSampler for Mixture<'_> {
    fn fill(&self, stream: &mut Stream, out: &mut [f64]) -> Result<()> {
        let mut slots = vec![Vec::new(); self.terms.len()];
        (0..out.len())
            .for_each(|slot| slots[self.alias.pick(stream.next_u64()) as usize].push(slot));
        for (term, slots) in self.terms.iter().zip(slots).filter(|(_, slots)| !slots.is_empty()) {
            let mut x = vec![0.0; slots.len()];
            term.fill(stream, &mut x)?;
            slots.into_iter().zip(x).for_each(|(slot, x)| out[slot] = x);
        }
        Ok(())
    }
}
