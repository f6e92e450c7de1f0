//! The fit of one stretch, as rounds of asking for points and hearing their values.

use super::chebyshev::{NODES, Row};
use super::interval::{Attempt, Interval};
use super::pieces::{MASS, Shape};
use super::scan::{self, Scan};
use super::singular::{self, Bracket, Finding};
use super::{Failure, Fit, Outcome, Problem, Stretch, pole};

/// The share of the tolerance that one source of error may use.
const SHARE: f64 = 0.25;

/// The share of the tolerance that any one piece may use, however narrow.
const CRUMB: f64 = 1.0 / (1 << 21) as f64;

/// Below this share of the stretch, a piece of negligible mass is not refined.
const FINEST: f64 = 1e-18;

/// The evaluations that a stretch may take, for each interval that may be open.
const EVALUATIONS_PER_OPEN: usize = 512;

/// If the densest scan has more spikes than this, it has missed others.
const MOST_SPIKES: usize = 2;

/// Rounding of the positions excuses no error above this share of the mass.
const MOST_EXCUSED: f64 = 1e-3;

type Step = Result<(), Failure>;

enum Task {
    Fit(Interval),
    Search(Interval, Vec<Bracket>, Vec<f64>),
}

pub struct Job<'a> {
    problem: &'a Problem<'a>,
    stretch: Stretch,
    scan: Option<Scan>,
    /// The points of the scan, and the spikes of the coarser one before it.
    density: usize,
    spikes: Vec<(f64, f64)>,
    tasks: Vec<Task>,
    pieces: Vec<(f64, Shape)>,
    failure: Option<Failure>,
    evaluations: usize,
    spare: usize,
    /// A low estimate of the total mass, and the part of it that has pieces.
    total: f64,
    settled: f64,
    /// The estimated error, the part that rounding does not explain, and its largest term.
    error: f64,
    firm_error: f64,
    worst: (f64, f64),
    height: f64,
    /// The middles of this round's intervals that missed the tolerance.
    missed: Vec<f64>,
}

impl<'a> Job<'a> {
    pub fn new(problem: &'a Problem<'a>, stretch: Stretch) -> Self {
        Self {
            problem,
            stretch,
            scan: None,
            density: problem.effort.scan,
            spikes: Vec::new(),
            tasks: Vec::new(),
            pieces: Vec::new(),
            failure: None,
            evaluations: 0,
            spare: problem.effort.spare,
            total: 0.0,
            settled: 0.0,
            error: 0.0,
            firm_error: 0.0,
            worst: (0.0, stretch.from),
            height: 0.0,
            missed: Vec::new(),
        }
    }

    pub fn who(&self) -> usize {
        self.stretch.who
    }

    pub fn failure(&self) -> Option<&Failure> {
        self.failure.as_ref()
    }

    pub fn is_open(&self) -> bool {
        self.failure.is_none() && (self.scan.is_none() || !self.tasks.is_empty())
    }

    pub fn ask(&self, out: &mut Vec<f64>) {
        if self.scan.is_none() {
            scan::points(self.stretch.from, self.stretch.to, self.density, out);
        }
        for task in &self.tasks {
            match task {
                Task::Fit(interval) => interval.ask(out),
                Task::Search(_, brackets, _) => {
                    brackets.iter().for_each(|bracket| bracket.ask(out))
                }
            }
        }
    }

    pub fn hear(&mut self, x: &[f64], y: &mut [f64]) {
        self.evaluations += x.len();
        let (scan, step) = match self.scan.take() {
            Some(scan) => {
                let step = self.round(&scan, x, y);
                (scan, step)
            }
            None => {
                let mut scan = Scan::new(x, y);
                scan.include(&self.spikes);
                self.spikes = scan.spikes(&self.stretch, self.breaks());
                let effort = self.problem.effort;
                if !self.spikes.is_empty() && self.density < effort.scan * effort.zoom {
                    self.density *= 4;
                    return;
                }
                let step = self.begin(&mut scan);
                (scan, step)
            }
        };
        self.failure = step.and_then(|()| self.check_progress()).err();
        self.scan = Some(scan);
    }

    fn breaks(&self) -> &'a [f64] {
        let breaks = self.problem.breaks;
        let start = breaks.partition_point(|&x| x <= self.stretch.from);
        &breaks[start..breaks.partition_point(|&x| x < self.stretch.to).max(start)]
    }

    fn bad_rate(&self, x: f64, y: f64) -> Failure {
        Failure::Faulty(self.problem.source.bad_rate(x, self.who(), y))
    }

    /// Judges the scan, and cuts the stretch at the breaks and at what the scan has found.
    fn begin(&mut self, scan: &mut Scan) -> Step {
        let (mut cuts, mut y) = (self.breaks().to_vec(), std::mem::take(&mut scan.y));
        if !y.iter().fold(true, |all, y| all & y.is_finite()) {
            if let Some(i) = y.windows(2).position(|pair| pair == [f64::INFINITY; 2]) {
                return Err(self.bad_rate(scan.x[i], y[i]));
            }
            for (x, y) in scan.x.iter().zip(&mut y) {
                if *y == f64::INFINITY || (y.is_nan() && self.breaks().contains(x)) {
                    cuts.push(*x);
                    *y = 0.0;
                }
            }
        }
        scan.tidy(&self.problem.source, &self.stretch, &scan.x, &mut y).map_err(Failure::Faulty)?;
        (self.height, scan.y) = (scan::top(&y), y);
        if self.spikes.len() > MOST_SPIKES {
            return Err(self.problem.too_narrow(self.spikes[0].0, self.who()));
        }
        for part in Interval::new(self.stretch.from, self.stretch.to).parts(cuts) {
            let inside = scan.between(part.from, part.to);
            self.tasks.push(match singular::suspects(&scan.x[inside.clone()], &scan.y[inside]) {
                none if none.is_empty() => Task::Fit(part),
                brackets => Task::Search(part, brackets, Vec::new()),
            });
        }
        Ok(())
    }

    fn round(&mut self, scan: &Scan, mut x: &[f64], mut y: &mut [f64]) -> Step {
        let mut take = |count: usize| {
            (x.split_off(..count).unwrap_or_default(), y.split_off_mut(..count).unwrap_or_default())
        };
        let mut unsettled = 0.0;
        self.missed.clear();
        for task in std::mem::take(&mut self.tasks) {
            match task {
                Task::Fit(interval) => {
                    let (x, y) = take(interval.points());
                    unsettled += self.judge(scan, interval, x, y)?;
                }
                Task::Search(interval, mut brackets, mut cuts) => {
                    brackets.retain_mut(|bracket| {
                        let (x, y) = take(singular::POINTS);
                        match bracket.hear(x, y) {
                            Finding::Open => return true,
                            Finding::At(cut) => cuts.push(cut),
                            Finding::Nothing => {}
                        }
                        false
                    });
                    if brackets.is_empty() {
                        self.open(&interval, cuts, true);
                    } else {
                        self.tasks.push(Task::Search(interval, brackets, cuts));
                    }
                }
            }
        }
        self.total = self.settled + unsettled;
        Ok(())
    }

    /// Opens the parts of an interval: its halves, if no cut holds.
    fn open(&mut self, interval: &Interval, cuts: Vec<f64>, searched: bool) {
        let mut parts = interval.parts(cuts);
        if parts.len() == 1 {
            parts = interval.parts(vec![interval.from.midpoint(interval.to)]);
        }
        parts.iter_mut().for_each(|part| part.searched = searched);
        self.tasks.extend(parts.into_iter().map(Task::Fit));
    }

    /// The error that an interval may have for the whole to meet the tolerance.
    fn negligible(&self, interval: &Interval) -> f64 {
        let share = interval.width() / (self.stretch.to - self.stretch.from);
        (self.problem.tol * self.total + self.stretch.negligible) * (SHARE * share + CRUMB)
    }

    /// The better of the polynomial and, at a singular end, the power law.
    fn attempt(
        &self,
        scan: &Scan,
        interval: &Interval,
        x: &[f64],
        y: &[f64],
        nodes: (&Row, &Row),
    ) -> Result<Attempt, Failure> {
        let (negligible, tol) = (self.negligible(interval), SHARE * self.problem.tol);
        let smooth = interval.polynomial(scan, nodes.0, nodes.1, |mass| negligible.max(tol * mass));
        let Some((law, end)) = interval.power_law(scan, x, y).zip(interval.end()) else {
            return Ok(smooth);
        };
        if law.exponent < pole::LEAST_EXPONENT
            && (interval.is_narrowest() || y.contains(&f64::INFINITY))
        {
            return Err(self.problem.not_integrable(end.at, self.who()));
        }
        if law.error.is_nan() || law.error >= smooth.error {
            return Ok(smooth);
        }
        let noise = 64.0 * f64::EPSILON * law.shape[MASS] / law.exponent.min(1.0).powi(2);
        let excusable = law.firm_error <= tol * law.shape[MASS] + noise || interval.is_narrowest();
        Ok(Attempt {
            shape: law.shape,
            error: law.error,
            noise,
            excusable,
            leaning: Some(end.inward),
        })
    }

    /// Gives an interval its piece, or cuts it and gives a low estimate of its mass.
    fn judge(
        &mut self,
        scan: &Scan,
        mut interval: Interval,
        x: &[f64],
        y: &mut [f64],
    ) -> Result<f64, Failure> {
        scan.tidy(&self.problem.source, &self.stretch, &x[..NODES], &mut y[..NODES])
            .map_err(Failure::Faulty)?;
        let (nodes, values): (Row, Row) =
            (std::array::from_fn(|j| x[j]), std::array::from_fn(|j| y[j]));
        if let Some(j) = values.iter().position(|y| y.is_infinite()) {
            let alone = values[j + 1..].iter().all(|y| y.is_finite()) && !interval.is_narrowest();
            return match j {
                0 if alone => Err(self.problem.not_integrable(interval.from, self.who())),
                _ if j + 1 == NODES => Err(self.problem.not_integrable(interval.to, self.who())),
                _ if alone => {
                    self.open(&interval, vec![nodes[j]], false);
                    Ok(0.0)
                }
                _ => Err(self.bad_rate(nodes[j], values[j])),
            };
        }
        self.height = self.height.max(scan::top(&values));
        let attempt = self.attempt(scan, &interval, x, y, (&nodes, &values))?;
        // Rounding of the positions is to blame only if a cut has not helped.
        let stalled = attempt.excusable
            && interval.excused.is_some_and(|before| attempt.error > before / 64.0);
        let optional = attempt.error <= self.negligible(&interval);
        let spent =
            self.spare == 0 || interval.width() < FINEST * (self.stretch.to - self.stretch.from);
        let accurate = attempt.error <= SHARE * self.problem.tol * attempt.mass() + attempt.noise;
        if accurate || stalled || (optional && spent) || interval.is_narrowest() {
            let rounded = !optional && (stalled || interval.is_narrowest()) && attempt.excusable;
            self.settle(&interval, &attempt, rounded);
            return Ok(0.0);
        }
        interval.remember(&nodes, &values);
        interval.excused = attempt.excusable.then_some(attempt.error);
        interval.suspect = attempt.leaning.filter(|&inward| interval.is_loyal(inward));
        let brackets = if interval.searched || interval.suspect.is_some() {
            Vec::new()
        } else {
            singular::suspects(&nodes, &values)
        };
        if optional {
            self.spare =
                self.spare.saturating_sub(2 * NODES + 8 * singular::POINTS * brackets.len());
        } else {
            self.missed.push(interval.from.midpoint(interval.to));
        }
        let mut sorted = values;
        let low_estimate =
            *sorted.select_nth_unstable_by(NODES / 4, f64::total_cmp).1 * interval.width();
        match interval.suspect {
            Some(inward) => self.open(&interval, interval.graded_cuts(inward), false),
            None if brackets.is_empty() => self.open(&interval, Vec::new(), false),
            None => self.tasks.push(Task::Search(interval, brackets, Vec::new())),
        }
        Ok(low_estimate)
    }

    fn settle(&mut self, interval: &Interval, attempt: &Attempt, excused: bool) {
        self.pieces.push((interval.from, attempt.shape));
        self.settled += attempt.mass();
        self.error += attempt.error;
        let excused = excused && attempt.error <= MOST_EXCUSED * self.total.max(self.settled);
        let firm = if excused { 0.0 } else { (attempt.error - attempt.noise).max(0.0) };
        self.firm_error += firm;
        if firm > self.worst.0 {
            self.worst = (firm, interval.from.midpoint(interval.to));
        }
    }

    fn check_progress(&mut self) -> Step {
        let (tol, most) = (self.problem.tol, self.problem.effort.most_open + self.breaks().len());
        let place = if self.tasks.is_empty() {
            let short = self.firm_error > tol * self.settled + self.stretch.negligible;
            short.then_some(self.worst.1)
        } else {
            let crowded = 2 * self.missed.len() > most
                || self.evaluations > 2 * self.density + EVALUATIONS_PER_OPEN * most;
            self.missed.sort_by(f64::total_cmp);
            crowded.then(|| self.missed.get(self.missed.len() / 2).copied().unwrap_or(self.worst.1))
        };
        place.map_or(Ok(()), |place| Err(self.problem.out_of_reach(place, self.who())))
    }

    pub fn finish(mut self) -> Outcome {
        if let Some(failure) = self.failure {
            return (Err(failure), self.evaluations);
        }
        self.pieces.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.pieces.dedup_by(|later, earlier| later.1[MASS] == 0.0 && earlier.1[MASS] == 0.0);
        let edges = self.pieces.iter().map(|(from, _)| *from).chain([self.stretch.to]).collect();
        let shapes = self.pieces.iter().flat_map(|(_, shape)| *shape).collect();
        (Ok(Fit { edges, shapes, error: self.error, height: self.height }), self.evaluations)
    }
}
