//! Whether the refinement of a segment can still end within its effort.

use super::budget::Importance;
use super::failure::{Failure, Fault};

/// The evaluations that a segment may take, for each interval that may be open.
const EVALUATIONS_PER_OPEN: usize = 512;

/// The work that a segment has taken, and the intervals that its last round has left open.
#[derive(Default)]
pub struct Progress {
    most_open: usize,
    evaluations: usize,
    /// The middles of the intervals whose error is significant, and of those where it is local.
    significant: Vec<f64>,
    local: Vec<f64>,
    /// For each significant one that is known to take many pieces, how many at least.
    foreseen: Vec<f64>,
    /// The middles of the significant ones with too much noise, and its share of the value.
    noisy: Vec<(f64, f64)>,
}

impl Progress {
    pub fn new(most_open: usize) -> Self {
        Self { most_open, ..Self::default() }
    }

    pub fn begin_round(&mut self, evaluations: usize) {
        self.evaluations += evaluations;
        self.significant.clear();
        self.local.clear();
        self.foreseen.clear();
        self.noisy.clear();
    }

    /// Notes an interval that is cut.
    pub fn add(&mut self, middle: f64, importance: Importance) {
        match importance {
            Importance::Significant => self.significant.push(middle),
            Importance::Local => self.local.push(middle),
            Importance::Negligible => {}
        }
    }

    /// Notes that one of them will take so many pieces.
    pub fn foresee(&mut self, pieces: f64) {
        self.foreseen.push(pieces);
    }

    /// Notes that one of them is noisy by this share.
    pub fn add_noisy(&mut self, middle: f64, share: f64) {
        self.noisy.push((middle, share));
    }

    /// Fails if too much is open or has been spent. The place is `otherwise` if nothing is open.
    pub fn check(&mut self, otherwise: f64) -> Result<(), Failure> {
        let median = |places: &mut Vec<f64>| {
            places.sort_by(f64::total_cmp);
            places.get(places.len() / 2).copied().unwrap_or(otherwise)
        };
        let (most, spent) =
            (self.most_open, self.evaluations > EVALUATIONS_PER_OPEN * self.most_open);
        // One interval alone may have been misjudged.
        let hopeless = self.foreseen.len() > 1 && self.foreseen.iter().sum::<f64>() > most as f64;
        let (significant, local) = (self.significant.len(), self.local.len());
        if self.noisy.len() > 1 && 16 * self.noisy.len() > significant {
            let first =
                |(a, most): (f64, f64), &(b, share): &(f64, f64)| (a.min(b), most.max(share));
            let (at, share) = self.noisy.iter().fold(self.noisy[0], first);
            Err(Fault::Noise(share).at(at))
        } else if !(hopeless || spent || 2 * (significant + local) > most) {
            Ok(())
        } else if hopeless || significant >= local {
            Err(Fault::Detail.at(median(&mut self.significant)))
        } else {
            Err(Fault::LocalDetail.at(median(&mut self.local)))
        }
    }
}
