//! A user's function that differs from stay to stay, by the individual or by the time of entry.
//!
//! The stays that wait for it are made the rows of a cohort of their own, each with its own window.
//! So the function is never evaluated before a stay begins, where it need not be defined.

use crate::Result;
use crate::formula::Formula;
use crate::line::approx::{Effort, Goal, Grid, Places, Problem};
use crate::line::kinds::AdaptiveThinning;
use crate::line::rate::{EventSampler, Search};
use crate::random::stream::{Stream, exponential};
use crate::support::callback::{Callback, Source};
use crate::support::threads::Host;

/// The error allowed in a stay's cumulative rate, as a share of its mass.
const TOL: f64 = 1e-10;

/// One individual's wait for a move, in the window `(from, to]` of the move's clock.
pub(super) struct Wait {
    pub who: usize,
    /// When the state was entered, on the common clock.
    pub entry: f64,
    pub from: f64,
    pub to: f64,
    pub stream: Stream,
}

impl Wait {
    /// The first event that `sampler` finds for its `row`, or infinity. What the sampler leaves
    /// undecided remains as the window.
    #[inline]
    pub fn sample(
        &mut self,
        sampler: &mut dyn EventSampler,
        row: usize,
        weight: f64,
        events: &mut Vec<f64>,
    ) -> Result<f64> {
        events.clear();
        let search = Search { who: row, from: self.from, to: self.to, wanted: 1.0, weight };
        let reached = sampler.draw(search, &mut self.stream, events)?;
        self.from = if events.is_empty() { reached } else { self.to };
        Ok(events.first().copied().unwrap_or(f64::INFINITY))
    }
}

/// A function of the time, and perhaps of the time of entry as a second coordinate.
pub struct StayFunction<'a> {
    /// The function.
    pub source: Source<'a>,
    /// Its formula if it was read, or else that of its readable parts, if it has any.
    pub formula: Option<&'a Formula<'a>>,
    /// Where a feature is more likely than elsewhere, by the rows of `args`.
    pub hints: Places<'a>,
    /// Whether it takes the time of entry.
    pub takes_entry: bool,
    /// The factor on its values.
    pub weight: f64,
    /// How many doublings of an endless window are searched.
    pub horizon: i32,
}

/// The function with a row for each waiting stay.
struct ByStay<'a> {
    function: &'a StayFunction<'a>,
    /// Each stay's row of `args`.
    rows: Vec<usize>,
    entries: Vec<f64>,
}

impl Callback for ByStay<'_> {
    fn evaluate(&self, points: &[&[f64]], stays: &[usize], out: &mut [f64]) -> Result<()> {
        let StayFunction { source, takes_entry, .. } = *self.function;
        let entries: Vec<_> = stays.iter().map(|&stay| self.entries[stay]).collect();
        let rows = stays.iter().filter(|_| source.rows.is_some()).map(|&stay| self.rows[stay]);
        let points = &[points[0], &entries][..1 + usize::from(takes_entry)];
        source.callback.evaluate(points, &rows.collect::<Vec<_>>(), out)
    }

    fn in_host(&self) -> bool {
        self.function.source.callback.in_host()
    }

    fn place(&self, t: f64, stay: usize) -> String {
        self.function.source.callback.place(t, self.rows[stay])
    }

    fn warn(&self, text: &str) -> Result<()> {
        self.function.source.callback.warn(text)
    }
}

impl StayFunction<'_> {
    /// Writes to `out` the first event of each of the `waits`, or infinity.
    pub(super) fn first_events(
        &self,
        host: &dyn Host,
        waits: &mut [Wait],
        out: &mut [f64],
    ) -> Result<()> {
        let row = |wait: &Wait| (self.source.row(wait.who), wait.entry);
        let (rows, entries) = waits.iter().map(row).unzip();
        let stays = ByStay { function: self, rows, entries };
        let source = Source { callback: &stays, rows: Some(waits.len()), ..self.source };
        let columns = self.formula.map(|formula| formula.columns_of(&stays.rows));
        let formula = self.formula.zip(columns.as_deref());
        let formula = formula.map(|(formula, columns)| formula.of_rows(columns, &stays.entries));
        out.fill(f64::INFINITY);
        if let Some(formula) = formula.as_ref().filter(|_| !stays.in_host()) {
            let range = (f64::NEG_INFINITY, f64::INFINITY);
            let (mut sampler, mut events) = (AdaptiveThinning::new(formula, source, range), vec![]);
            for (stay, (wait, out)) in waits.iter_mut().zip(&mut *out).enumerate() {
                *out = wait.sample(&mut sampler, stay, self.weight, &mut events)?;
            }
        }
        let (formula, effort) = (formula.as_ref(), Effort::COHORT);
        let own = self.hints.own.chunks(self.hints.rows);
        let own: Vec<_> = own.flat_map(|hints| stays.rows.iter().map(|&row| hints[row])).collect();
        let hints = Places { own: &own, rows: waits.len(), ..self.hints };
        let problem =
            Problem { source, formula, breaks: Places::default(), hints, tol: TOL, effort };
        let goal = |(who, Wait { from, to, stream, .. }): (usize, &mut Wait)| {
            let window = Grid { from: *from, to: *to, horizon: self.horizon };
            Goal { who, window, mass: exponential(stream) / self.weight }
        };
        let open = waits.iter_mut().enumerate().filter(|(_, wait)| wait.from < wait.to);
        problem.reach(host, &open.map(goal).collect::<Vec<_>>(), out)
    }
}
