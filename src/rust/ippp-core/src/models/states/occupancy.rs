//! The chance of being in each state, from the forward equations of a Markov model.

use std::ops::Range;

use super::collocation::{Flow, MOST_NODES, Nodes, RADAU};
use super::model::{Clock, Model, Move, Starts};
use crate::line::Process;
use crate::line::rate::{Direction, LEAST_MASS, Need, Run};
use crate::support::special::ulp;
use crate::support::threads::{BLOCK, Host, Runner};
use crate::{Result, Shown, bail};

/// The most states that can be left. A step costs up to the cube of their number.
const MOST_TRANSIENT: usize = 200;

/// The misfit allowed in a step: in any case, and as a share of a mass or of the occupancy.
const TOL: (f64, f64) = (1e-12, 1e-9);

/// A step of this many ulps has no room for the nodes, and is taken by the implicit Euler method.
const LEAST_STEP: f64 = 256.0;

/// Beside this mass in such a step, 1 is not yet lost in rounding.
const MOST_MASS: f64 = 1e12;

/// Once this share is all that can still move, nothing more is computed.
const NEGLIGIBLE: f64 = 1e-18;

/// The most steps between two times or knots.
const MOST_STEPS: usize = 1 << 21;

/// Individuals with rates of their own are added up in this many groups, whatever the threads.
const GROUPS: usize = 64;

/// A question about occupancy.
pub struct Occupancy<'a> {
    /// The model, whose rates are processes on the common clock.
    pub model: &'a Model<'a>,
    /// Where the individuals start.
    pub starts: Starts<'a>,
    /// How many there are.
    pub individuals: usize,
    /// The times asked about, ascending and finite.
    pub times: &'a [f64],
    /// Places where rates may jump or bend, ascending. They only save work.
    pub knots: &'a [f64],
}

/// The moves, with the states numbered so that the transient ones come first.
struct Equations<'a> {
    model: &'a Model<'a>,
    /// Each state's place in that order.
    places: Vec<usize>,
    transient: usize,
    continuous: Vec<(&'a Move<'a>, Process<'a>)>,
    atomic: Vec<(&'a Move<'a>, Process<'a>)>,
}

/// The solution for the rates of one individual, as far as it has come.
struct Solution<'a> {
    equations: &'a Equations<'a>,
    host: &'a dyn Host,
    who: usize,
    now: f64,
    /// The expected number of individuals in each place.
    occupancy: Vec<f64>,
    /// The length of the next step.
    step: f64,
}

impl Occupancy<'_> {
    /// The expected number of individuals in each state, as a matrix with a row for each time.
    /// An individual counts from its start on.
    pub fn counts(&self, host: &dyn Host) -> Result<Vec<f64>> {
        let equations = Equations::new(self.model)?;
        let processes = || equations.continuous.iter().chain(&equations.atomic).map(|own| own.1);
        // The equations are linear, so one solution serves all who share their rates.
        let sharing =
            if processes().all(|own| own.individuals == 1) { self.individuals } else { 1 };
        let (solutions, cells) =
            (self.individuals / sharing, self.times.len() * self.model.states.len());
        let size = solutions.div_ceil(GROUPS);
        let mut sums = vec![vec![0.0; cells]; solutions.div_ceil(size)];
        let calls_back = processes().any(|own| own.rate.calls_back(Need::Mass));
        let runner = Runner::new(host, solutions.saturating_mul(BLOCK), calls_back)?;
        runner.each(sums.iter_mut().enumerate(), |(group, sums), stop| {
            (group * size..solutions.min((group + 1) * size)).try_for_each(|i| {
                stop.check()?;
                self.add(&equations, stop, i * sharing..(i + 1) * sharing, sums)
            })
        })?;
        Ok((0..cells).map(|cell| sums.iter().map(|own| own[cell]).sum()).collect())
    }

    /// Adds to `sums` the occupancy of some `individuals` who share their rates.
    fn add(
        &self,
        equations: &Equations,
        host: &dyn Host,
        individuals: Range<usize>,
        sums: &mut [f64],
    ) -> Result<()> {
        let who = individuals.start;
        let start = |who| (self.starts.from.at(who), self.starts.first_state(who));
        let mut starts: Vec<_> = individuals.map(start).collect();
        starts.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (now, occupancy) = (starts[0].0, vec![0.0; equations.places.len()]);
        let mut solution = Solution { equations, host, who, now, occupancy, step: f64::INFINITY };
        let mut starts = starts.into_iter().peekable();
        for (row, &time) in self.times.iter().enumerate() {
            while let Some((from, state)) = starts.next_if(|start| start.0 <= time) {
                solution.advance(from, self.knots)?;
                solution.occupancy[equations.places[state]] += 1.0;
            }
            solution.advance(time, self.knots)?;
            for (state, &place) in equations.places.iter().enumerate() {
                sums[state * self.times.len() + row] += solution.occupancy[place].max(0.0);
            }
        }
        Ok(())
    }
}

impl<'a> Equations<'a> {
    fn new(model: &'a Model<'a>) -> Result<Self> {
        let absorbing = model.absorbing();
        let transient = absorbing.iter().filter(|&&absorbs| !absorbs).count();
        if transient > MOST_TRANSIENT {
            bail!(
                "`x` has {transient} states that can be left, and the limit here is {MOST_TRANSIENT}. \
                 Give `occupancy()` the paths from `simulate()`."
            );
        }
        let mut next = [0, transient];
        let place = |&absorbs: &bool| {
            next[usize::from(absorbs)] += 1;
            next[usize::from(absorbs)] - 1
        };
        let places = absorbing.iter().map(place).collect();
        let (mut continuous, mut atomic) = (Vec::new(), Vec::new());
        for own in &model.moves {
            match own.hazard.process().filter(|_| own.clock == Clock::Common) {
                Some(process) if process.rate.has_atoms() => atomic.push((own, process)),
                Some(process) if own.from != own.to => continuous.push((own, process)),
                Some(_) => {}
                None => bail!("The forward equations need rates on the common clock."),
            }
        }
        Ok(Self { model, places, transient, continuous, atomic })
    }
}

impl Solution<'_> {
    fn run(&self, process: Process, len: usize) -> [Run; 1] {
        [Run { who: process.who(self.who), origin: self.now, len }]
    }

    fn total(&self) -> f64 {
        self.occupancy.iter().sum()
    }

    fn is_settled(&self) -> bool {
        let moving = self.occupancy[..self.equations.transient].iter().map(|x| x.abs());
        moving.sum::<f64>() <= NEGLIGIBLE * self.total()
    }

    /// Solves up to `time`, with the atoms there.
    fn advance(&mut self, time: f64, knots: &[f64]) -> Result<()> {
        let mut unpolled = 0;
        while self.now < time && !self.is_settled() {
            let knot = knots.get(knots.partition_point(|&knot| knot <= self.now));
            let mut end = knot.map_or(time, |knot| knot.min(time));
            for &(_, process) in &self.equations.atomic {
                let mut atom = [LEAST_MASS];
                process.rate.invert(&self.run(process, 1), Direction::Forward, &mut atom)?;
                end = end.min(atom[0]);
            }
            for steps in 0.. {
                if self.now >= end || self.is_settled() {
                    break;
                }
                if steps > MOST_STEPS {
                    bail!(
                        "The rates vary too often to be followed past t = {}. Ask for earlier `times`, \
                         or give `occupancy()` the paths from `simulate()`.",
                        Shown(self.now)
                    );
                }
                self.try_step(end)?;
                unpolled += self.equations.transient;
                if unpolled >= 256 {
                    unpolled = 0;
                    self.host.poll()?;
                }
            }
            self.now = end;
            self.cross_atoms()?;
        }
        self.now = self.now.max(time);
        Ok(())
    }

    /// Each move's masses from now up to the `positions`, of which the first is now.
    fn flows(&self, positions: &[f64]) -> Result<Vec<Flow>> {
        let Equations { model, places, continuous, .. } = self.equations;
        let flow = |&(own, process): &(&Move, Process)| {
            let mut masses = [0.0; MOST_NODES];
            let asked = &mut masses[1..positions.len()];
            asked.copy_from_slice(&positions[1..]);
            let answer =
                process.rate.mass(&self.run(process, asked.len()), Direction::Forward, asked);
            answer.map_err(|error| model.blame(own, error))?;
            if masses[1] == f64::INFINITY {
                // A move that is certain at once is taken to be very fast throughout.
                let length = positions[positions.len() - 1] - self.now;
                let fast = |&x: &f64| MOST_MASS * ((x - self.now) / length);
                masses.iter_mut().zip(positions).for_each(|(mass, x)| *mass = fast(x));
            }
            Ok(Flow { from: places[own.from], to: places[own.to], masses })
        };
        continuous.iter().map(flow).collect()
    }

    /// Takes a step towards `end` if it is accurate, and chooses the length of the next.
    fn try_step(&mut self, end: f64) -> Result<()> {
        let (now, least) = (self.now, LEAST_STEP * ulp(self.now).max(f64::MIN_POSITIVE));
        let stop = (now + self.step.max(least)).min(end);
        let (length, transient) = (stop - now, self.equations.transient);
        if length <= 1.5 * least {
            let mut flows = self.flows(&[now, stop])?;
            flows.iter_mut().for_each(|flow| flow.masses[1] = flow.masses[1].min(MOST_MASS));
            let values = Nodes::new(&[0.0, 1.0]).solve(&self.occupancy, transient, &flows);
            self.occupancy.iter_mut().zip(values).for_each(|(x, own)| *x = own[1]);
            (self.now, self.step) = (stop, self.step.max(2.0 * least));
            return Ok(());
        }
        let positions = RADAU.map(|share| if share == 1.0 { stop } else { now + share * length });
        let (shares, flows) = (positions.map(|x| (x - now) / length), self.flows(&positions)?);
        let (nodes, mass) = (Nodes::new(&shares), |flow: &Flow| flow.masses[MOST_NODES - 1]);
        // Each move's whole mass is right. A misfit only changes the order of two moves in the step.
        let harm = flows.iter().map(mass).sum::<f64>().min(1.0);
        // A mass may be off by that of the last ulp of a position.
        let relative = TOL.1 * harm + ulp(now.abs().max(stop.abs())) / length;
        let worst = |a: f64, b: f64| if b.is_nan() { f64::INFINITY } else { a.max(b) };
        let excess =
            |flow: &Flow| nodes.misfit(&flow.masses) * harm / (TOL.0 + relative * mass(flow));
        let mut excess = flows.iter().map(excess).fold(0.0, worst);
        if excess <= 1.0 {
            let values = nodes.solve(&self.occupancy, transient, &flows);
            let allowed = 0.1 * TOL.1 * self.total();
            excess =
                values.iter().map(|own| nodes.misfit(own) * harm / allowed).fold(excess, worst);
            if excess <= 1.0 {
                self.occupancy.iter_mut().zip(values).for_each(|(x, own)| *x = own[MOST_NODES - 1]);
                self.now = stop;
            }
        }
        let next = length * (0.8 * libm::pow(excess, -1.0 / 7.0)).clamp(0.1, 4.0);
        // A step that `end` has cut short says nothing against a longer one.
        self.step = if self.now == end { self.step.max(next) } else { next };
        Ok(())
    }

    /// Makes the moves at the atoms that lie at the present time. Each individual makes one at most.
    fn cross_atoms(&mut self) -> Result<()> {
        let Equations { places, atomic, .. } = self.equations;
        if atomic.is_empty() {
            return Ok(());
        }
        let mass = |&(_, own): &(&Move, Process)| own.rate.mass_at(own.who(self.who), self.now);
        let masses = atomic.iter().map(mass).collect::<Result<Vec<_>>>()?;
        let (mut totals, before) = (vec![0.0; places.len()], self.occupancy.clone());
        atomic.iter().zip(&masses).for_each(|((own, _), mass)| totals[own.from] += mass);
        for ((own, _), mass) in atomic.iter().zip(masses).filter(|&(_, mass)| mass > 0.0) {
            let total = totals[own.from];
            let moved = before[places[own.from]] * -libm::expm1(-total) * (mass / total);
            self.occupancy[places[own.from]] -= moved;
            self.occupancy[places[own.to]] += moved;
        }
        Ok(())
    }
}
