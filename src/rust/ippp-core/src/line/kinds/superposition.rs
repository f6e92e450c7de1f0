//! The event sampler of a sum: each term draws its own events, and these are merged.

use crate::Result;
use crate::line::rate::{Direction, EventSampler, MOST_SAMPLED, Need, Rate, Run, Search};
use crate::random::stream::{Stream, exponential};
use crate::support::compat::next_up;

/// The sampler of a term whose masses are cheap.
struct Inversion<'a>(&'a dyn Rate);

impl EventSampler for Inversion<'_> {
    fn draw(&mut self, search: Search, stream: &mut Stream, out: &mut Vec<f64>) -> Result<f64> {
        let Search { who, from, to, wanted, weight } = search;
        let (run, mut mass) = (|len| [Run { who, origin: from, len }], [to]);
        self.0.mass(&run(1), Direction::Forward, &mut mass)?;
        if from.is_infinite() || (weight * mass[0]).min(wanted) > MOST_SAMPLED as f64 {
            return Ok(from);
        }
        let (start, mut passed) = (out.len(), exponential(stream) / weight);
        while passed < mass[0] && ((out.len() - start) as f64) < wanted {
            out.push(passed);
            passed += exponential(stream) / weight;
        }
        let events = &mut out[start..];
        self.0.invert(&run(events.len()), Direction::Forward, events)?;
        events.iter_mut().for_each(|x| *x = x.max(next_up(from)).min(to));
        // Events beyond the last that is wanted are not drawn, but the sum has enough without them.
        Ok(to)
    }
}

/// A sampler for each term.
pub struct Superposition<'a>(Vec<Box<dyn EventSampler + 'a>>);

impl<'a> Superposition<'a> {
    /// The sampler, if a term has one of its own, and the others can be inverted without the host.
    pub fn new(terms: &'a [Box<dyn Rate + 'a>]) -> Option<Self> {
        let is_plain = |term: &dyn Rate| !term.calls_back(Need::Mass) && !term.has_atoms();
        let sampler =
            |term: &'a dyn Rate| term.event_sampler().unwrap_or_else(|| Box::new(Inversion(term)));
        let terms = terms.iter().map(|term| &**term);
        let pays = terms.clone().any(|term| term.event_sampler().is_some());
        (pays && terms.clone().all(is_plain)).then(|| Self(terms.map(sampler).collect()))
    }
}

impl EventSampler for Superposition<'_> {
    fn draw(&mut self, search: Search, stream: &mut Stream, out: &mut Vec<f64>) -> Result<f64> {
        let (start, mut reached) = (out.len(), search.to);
        // Each term gets the whole window: where one stops must not depend on another's later events.
        for term in &mut self.0 {
            reached = reached.min(term.draw(search, stream, out)?);
        }
        out[start..].sort_unstable_by(f64::total_cmp);
        let complete = out[start..].partition_point(|&x| x <= reached);
        out.truncate(start + (complete as f64).min(search.wanted) as usize);
        let is_full = (out.len() - start) as f64 >= search.wanted;
        Ok(out.last().copied().filter(|_| is_full).unwrap_or(reached))
    }
}
