//! The rejection method of Hohmann (2019) and Lewis and Shedler (1979): draw
//! from an envelope, and keep each point with the chance rate / envelope.

use super::locations::confine;
use crate::line::process::require_finite_mass;
use crate::line::rate::{Direction, LEAST_MASS, Rate, Run, split, window};
use crate::random::stream::{Stream, exponential, uniform};
use crate::support::threads::Host;
use crate::{Result, Shown, bail};

/// A round takes on tasks until it has this many proposals.
const ROUND: usize = 1 << 15;

/// A task without an end in sight is given up after this many rejections in a row.
const MOST_MISSES: usize = 1 << 22;

/// The most proposals that a whole window may need.
const MOST_PROPOSALS: f64 = 2e9;

/// How a task proposes its points.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// One after another, away from the origin.
    Sorted,
    /// Independently, all over the window.
    Independent,
}

/// The search for some events between `origin` and `end`.
pub struct Task {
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

/// How far a task has come.
struct Progress {
    /// The envelope's mass in the window, and how much of it lies behind.
    mass: f64,
    passed: f64,
    /// How many points to propose next. It depends on this task alone.
    batch: usize,
    rejections: usize,
}

impl Task {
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
            require_finite_mass(mass, from, to)?;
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
            rejections: 0,
        })
    }
}

/// Completes tasks that all go in `direction`.
pub fn thin(
    host: &dyn Host,
    rate: &dyn Rate,
    envelope: &dyn Rate,
    direction: Direction,
    tasks: &mut [&mut Task],
) -> Result<()> {
    let run = |task: &Task, len| Run { who: task.who, origin: task.origin, len };
    let (runs, mut masses): (Vec<_>, Vec<_>) =
        tasks.iter().map(|task| (run(task, 1), task.end)).unzip();
    envelope.mass(&runs, direction, &mut masses)?;
    let mut open = tasks
        .iter_mut()
        .zip(masses)
        .map(|(task, mass)| Ok((task.begin(mass)?, task)))
        .collect::<Result<Vec<_>>>()?;
    loop {
        open.retain(|(progress, task)| task.is_open(progress));
        if open.is_empty() {
            return Ok(());
        }
        let (mut runs, mut x, mut heights) = (Vec::new(), Vec::new(), Vec::new());
        for (progress, task) in &mut open {
            let start = x.len();
            task.propose(progress, &mut x, &mut heights);
            runs.push(run(task, x.len() - start));
            if x.len() >= ROUND {
                break;
            }
        }
        envelope.invert(&runs, direction, &mut x)?;
        for ((_, task), (_, x)) in open.iter().zip(split(&runs, &mut x)) {
            if task.origin.is_infinite() && x.contains(&task.origin) {
                bail!(
                    "`bound` has infinite mass towards {}, so it has no event to begin with.",
                    Shown(task.origin)
                );
            }
            let (from, to) = direction.pick((task.origin, task.end), (task.end, task.origin));
            confine(from, to, x);
        }
        let (mut rates, mut limits) = (x.clone(), x.clone());
        rate.rate(&runs, &mut rates)?;
        envelope.rate(&runs, &mut limits)?;
        let mut slots = 0..;
        for ((progress, task), run) in open.iter_mut().zip(&runs) {
            progress.rejections += run.len;
            for i in slots.by_ref().take(run.len) {
                // At a pole of both, the comparison of infinities must not reject.
                if (heights[i] * limits[i] < rates[i] || rates[i] == f64::INFINITY)
                    && (task.events.len() as f64) < task.wanted
                {
                    task.events.push(x[i]);
                    progress.rejections = 0;
                }
            }
            if progress.rejections > MOST_MISSES
                && (task.order == Order::Independent || progress.mass > MOST_PROPOSALS)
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
