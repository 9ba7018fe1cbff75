use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use pack_search::{Budget, Cancel, Limit};

use crate::highs::{Event, Highs};
use crate::{Model, Solution, Status, Var, worker};

/// How often the caller looks at the clock and the cancel switch.
const POLL: Duration = Duration::from_millis(5);

/// How one solve of a [`Model`] is run.
#[derive(Clone, Debug, Default)]
pub struct Options {
    start: Vec<(usize, f64)>,
    cutoff: Option<f64>,
    gap: f64,
    absolute_gap: f64,
    seed: Option<u64>,
    time: Option<Duration>,
    nodes: Option<u64>,
    skip_presolve: bool,
}

impl Options {
    /// Starts from these values, each variable at most once. The solver tries to complete them.
    /// If they are complete and feasible, the result is never worse, even with no time left.
    pub fn with_start(self, values: impl IntoIterator<Item = (Var, f64)>) -> Self {
        Self { start: values.into_iter().map(|(var, value)| (var.0, value)).collect(), ..self }
    }

    /// Looks only for solutions that are at least this good. One that exactly ties may be missed,
    /// so with whole costs ask for half a unit better than the known solution.
    pub fn with_cutoff(self, objective: f64) -> Self {
        Self { cutoff: Some(objective), ..self }
    }

    /// Stops when the bound is within this share of the objective. The default is 0.
    pub fn with_gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Stops when the bound is within this distance of the objective. It is at least 10⁻⁶.
    pub fn with_absolute_gap(self, absolute_gap: f64) -> Self {
        Self { absolute_gap, ..self }
    }

    /// Uses this seed and not the budget's.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Stops after this time, or with the budget if that is sooner. It is ignored under
    /// [`Limit::Iterations`], where no clock may change the result.
    pub fn with_time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Stops after this many branch-and-bound nodes. [`Limit::Iterations`] limits them too.
    pub fn with_nodes(self, nodes: u64) -> Self {
        Self { nodes: Some(nodes), ..self }
    }

    /// Solves the model as it stands.
    pub fn without_presolve(self) -> Self {
        Self { skip_presolve: true, ..self }
    }

    fn apply(&self, highs: &mut Highs, budget: &Budget, sign: f64) {
        highs.set_number(c"mip_rel_gap", self.gap);
        highs.set_number(c"mip_abs_gap", self.absolute_gap.max(1e-6));
        highs.set_count(c"random_seed", self.seed.unwrap_or(budget.seed()) % i32::MAX as u64);
        highs.set_presolve(!self.skip_presolve);
        let iterations = if let Limit::Iterations(n) = budget.limit() { Some(n) } else { None };
        if let Some(nodes) = self.nodes.into_iter().chain(iterations).min() {
            highs.set_count(c"mip_max_nodes", nodes);
        }
        if let Some(cutoff) = self.cutoff {
            highs.set_number(c"objective_bound", sign * cutoff);
        }
        if !self.start.is_empty() {
            highs.set_start(&self.start);
        }
    }

    /// The start, if it gives every variable a value.
    fn whole_start(&self, count: usize) -> Option<Vec<f64>> {
        let mut values = vec![None; count];
        for &(var, value) in &self.start {
            *values.get_mut(var)? = Some(value);
        }
        values.into_iter().collect()
    }
}

/// From the solver's thread to the caller. Bounds are of the minimised objective.
enum Message {
    Values(Vec<f64>),
    Bound(f64),
    Done(Status),
}

/// Tells the solver's thread to stop when the caller returns or unwinds.
struct StopOnDrop(Cancel);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Model {
    /// Solves the model, and returns on time with the best that was found.
    pub fn solve(&self, budget: &Budget, options: &Options) -> Solution {
        self.solve_with(budget, options, |_| {})
    }

    /// Like [`solve`](Self::solve), and shows each better solution to `improved`, on this thread.
    pub fn solve_with(
        &self,
        budget: &Budget,
        options: &Options,
        mut improved: impl FnMut(&Solution),
    ) -> Solution {
        let started = Instant::now();
        let time = budget.time_left().map(|left| left.min(options.time.unwrap_or(left)));
        let is_over = || budget.is_over() || time.is_some_and(|time| started.elapsed() >= time);
        let sign = self.sense.sign();
        let cutoff = options.cutoff.map_or(f64::INFINITY, |cutoff| sign * cutoff);
        let mut best = Solution {
            status: Status::Unknown,
            values: Vec::new(),
            objective: sign * f64::INFINITY,
            bound: sign * f64::NEG_INFINITY,
        };
        let mut offer = |best: &mut Solution, mut values: Vec<f64>| {
            let whole = values.iter_mut().zip(&self.integer).filter(|(_, whole)| **whole);
            whole.for_each(|(value, _)| *value = value.round() + 0.0);
            let objective = self.objective(&values);
            if sign * objective < sign * best.objective && sign * objective <= cutoff + 1e-9 {
                *best = Solution { status: Status::Feasible, values, objective, ..*best };
                improved(best);
            }
        };
        if let Some(start) = options.whole_start(self.var_count()).filter(|v| self.admits(v)) {
            offer(&mut best, start);
        }

        let (sender, receiver) = mpsc::channel();
        let stop = StopOnDrop(Cancel::default());
        if self.var_count() == 0 {
            let _ = sender.send(Message::Bound(0.0));
            let _ = sender.send(Message::Done(Status::Infeasible));
        } else if !is_over() {
            let (model, options, budget) = (self.clone(), options.clone(), budget.clone());
            let stop = stop.0.clone();
            worker::spawn(move || run(&model, options, &budget, time, &stop, &sender));
        } else {
            return best;
        }
        loop {
            let over = is_over();
            match receiver.recv_timeout(if over { Duration::ZERO } else { POLL }) {
                Ok(Message::Values(values)) => offer(&mut best, values),
                // What the cutoff pruned is only known to be no better than the cutoff.
                Ok(Message::Bound(bound)) => {
                    best.bound = sign * bound.min(cutoff).min(sign * best.objective);
                }
                Ok(Message::Done(Status::Optimal | Status::Infeasible)) if !best.is_feasible() => {
                    return Solution { status: Status::Infeasible, bound: sign * cutoff, ..best };
                }
                Ok(Message::Done(Status::Optimal)) => {
                    return Solution { status: Status::Optimal, ..best };
                }
                Ok(Message::Done(_)) if self.var_count() == 0 => {
                    return Solution { status: Status::Optimal, ..best };
                }
                Err(RecvTimeoutError::Timeout) if !over => {}
                Ok(Message::Done(_)) | Err(_) => return best,
            }
        }
    }
}

/// The solver's thread. Sending fails only when the caller has left, which `stop` tells as well.
fn run(
    model: &Model,
    mut options: Options,
    budget: &Budget,
    time: Option<Duration>,
    stop: &Cancel,
    sender: &Sender<Message>,
) {
    let send = |message| drop(sender.send(message));
    let integers = model.integer.contains(&true);
    if !integers {
        (options.cutoff, options.start) = (None, Vec::new());
    }
    let mut highs = Highs::new(model, integers);
    options.apply(&mut highs, budget, model.sense.sign());
    // A start is completed by a search of its own, whose bounds hold only with the start fixed.
    let whole_start = options.whole_start(model.var_count()).is_some_and(|v| model.admits(&v));
    let bounds_hold = options.start.is_empty() || whole_start;
    let mut last_bound = f64::NEG_INFINITY;
    let seconds = time.map_or(f64::INFINITY, |time| time.as_secs_f64());
    let status = highs.run(seconds, &mut |event| {
        match event {
            Event::Improved(values) if values.len() == model.var_count() => {
                send(Message::Values(values.to_vec()));
            }
            Event::Bound(bound) if bounds_hold && bound > last_bound && bound.is_finite() => {
                last_bound = bound;
                send(Message::Bound(bound));
            }
            _ => {}
        }
        stop.is_cancelled()
    });
    if matches!(status, Status::Optimal | Status::Feasible) {
        let [values, ..] = highs.solution();
        send(Message::Values(values));
    }
    let optimum = (status == Status::Optimal).then(|| highs.objective());
    if let Some(bound) = if integers { highs.dual_bound() } else { optimum } {
        send(Message::Bound(bound));
    }
    send(Message::Done(status));
}
