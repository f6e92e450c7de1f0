//! The rejection method of Hohmann (2019) and Lewis and Shedler (1979): draw
//! from an envelope, and keep each point with the chance rate / envelope.

use crate::rate::{Direction, LEAST_MASS, Rate, Run, window};
use crate::runner::Host;
use crate::stream::{Stream, exponential, uniform};
use crate::{Result, Shown, bail};

/// A round takes on quests until it has this many proposals.
const ROUND: usize = 1 << 15;

/// A quest without an end in sight is given up after this many rejections in a row.
const MOST_MISSES: usize = 1 << 22;

/// The most proposals that a whole window may need.
const MOST_PROPOSALS: f64 = 2e9;

/// How a quest proposes its points.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// One after another, away from the origin.
    Sorted,
    /// Independently, all over the window.
    Independent,
}

/// The search for some events between `origin` and `end`.
pub struct Quest {
    pub who: usize,
    pub origin: f64,
    pub end: f64,
    pub direction: Direction,
    pub order: Order,
    /// It ends when it has this many, or at the end of the window.
    pub wanted: f64,
    pub stream: Stream,
    /// The events found, in the order in which they were proposed.
    pub events: Vec<f64>,
}

/// How far a quest has come.
struct Progress {
    /// The envelope's mass in the window, and how much of it lies behind.
    mass: f64,
    passed: f64,
    /// How many points to propose next. It depends on this quest alone.
    batch: usize,
    misses: usize,
}

impl Quest {
    /// Draws a batch of proposals, as masses from the origin and heights as shares of the envelope.
    fn propose(&mut self, progress: &mut Progress, masses: &mut Vec<f64>, heights: &mut Vec<f64>) {
        for _ in 0..progress.batch {
            masses.push(match self.order {
                Order::Independent => (uniform(&mut self.stream) * progress.mass).max(LEAST_MASS),
                Order::Sorted => {
                    progress.passed += exponential(&mut self.stream);
                    if progress.passed >= progress.mass {
                        break;
                    }
                    progress.passed
                }
            });
            heights.push(uniform(&mut self.stream));
        }
        progress.batch = (2 * progress.batch).min(ROUND);
    }

    fn is_open(&self, progress: &Progress) -> bool {
        (self.events.len() as f64) < self.wanted && progress.passed < progress.mass
    }

    fn begin(&self, mass: f64) -> Result<Progress> {
        let (from, to) =
            window(self.origin, self.direction, self.end).unwrap_or((self.origin, self.origin));
        if self.order == Order::Independent && self.wanted > 0.0 {
            crate::process::require_room(mass, from, to)?;
        }
        let proposals =
            if self.order == Order::Sorted { mass.min(self.wanted) } else { self.wanted };
        if proposals > MOST_PROPOSALS {
            let (from, to, proposals) = (Shown(from), Shown(to), Shown(proposals));
            bail!(
                "`bound` would need {proposals} proposals in ({from}, {to}]; the limit is {MOST_PROPOSALS:e}. \
                 Narrow the window with `from` and `to`, or give `first`."
            );
        }
        Ok(Progress {
            mass,
            passed: 0.0,
            batch: ((1.25 * proposals) as usize + 2).min(ROUND),
            misses: 0,
        })
    }
}

/// Completes quests that all go in `direction`.
pub fn pursue(
    host: &dyn Host,
    rate: &dyn Rate,
    envelope: &dyn Rate,
    direction: Direction,
    quests: &mut [&mut Quest],
) -> Result<()> {
    let run = |quest: &Quest, len| Run { who: quest.who, origin: quest.origin, len };
    let (runs, mut masses): (Vec<_>, Vec<_>) =
        quests.iter().map(|quest| (run(quest, 1), quest.end)).unzip();
    envelope.mass(&runs, direction, &mut masses)?;
    let mut open = quests
        .iter_mut()
        .zip(masses)
        .map(|(quest, mass)| Ok((quest.begin(mass)?, quest)))
        .collect::<Result<Vec<_>>>()?;
    loop {
        open.retain(|(progress, quest)| quest.is_open(progress));
        if open.is_empty() {
            return Ok(());
        }
        let (mut runs, mut x, mut heights) = (Vec::new(), Vec::new(), Vec::new());
        for (progress, quest) in &mut open {
            let start = x.len();
            quest.propose(progress, &mut x, &mut heights);
            runs.push(run(quest, x.len() - start));
            if x.len() >= ROUND {
                break;
            }
        }
        envelope.invert(&runs, direction, &mut x)?;
        for ((_, quest), (_, x)) in open.iter().zip(crate::rate::split(&runs, &mut x)) {
            if quest.origin.is_infinite() && x.contains(&quest.origin) {
                bail!(
                    "`bound` has infinite mass towards {}, so it has no event to begin with.",
                    Shown(quest.origin)
                );
            }
            let (from, to) = direction.pick((quest.origin, quest.end), (quest.end, quest.origin));
            super::locations::confine(from, to, x);
        }
        let (mut rates, mut limits) = (x.clone(), x.clone());
        rate.rate(&runs, &mut rates)?;
        envelope.rate(&runs, &mut limits)?;
        let mut slots = 0..;
        for ((progress, quest), run) in open.iter_mut().zip(&runs) {
            progress.misses += run.len;
            for i in slots.by_ref().take(run.len) {
                // At a pole of both, the comparison of infinities must not reject.
                if (heights[i] * limits[i] < rates[i] || rates[i] == f64::INFINITY)
                    && (quest.events.len() as f64) < quest.wanted
                {
                    quest.events.push(x[i]);
                    progress.misses = 0;
                }
            }
            if progress.misses > MOST_MISSES
                && (quest.order == Order::Independent || progress.mass > MOST_PROPOSALS)
            {
                bail!(
                    "No event was found in {MOST_MISSES} proposals under `bound`. There may be none to find: \
                     give a closer `bound`, a finite `to`, or no `bound` at all."
                );
            }
        }
        host.poll()?;
    }
}
