//! The method `auto`: all capsules move at once, down a smooth [`energy`], and the search hops from
//! one of its basins to the next.
//!
//! The container's size is a variable under pressure. Basins are compared at a pressure that leaves
//! slight overlaps, and a promising one is then released until none is left.

mod energy;
mod envelope;
mod hop;
mod pairs;
mod start;

use pack_problems::capsules::Placement;
use pack_search::Worker;
use pack_search::quasi_newton::{QuasiNewton, Stop};
use rand::RngExt;
pub(super) use start::stacked;

use super::finds::Finds;
use super::model::{Model, Pose, Walls};
use energy::{Energy, Stage};

/// The pressure at which basins are compared, and the most factor by which a squeeze exceeds it.
const PRESSURE: f64 = 0.02;
const SQUEEZE: f64 = 8.0;
/// The most steps down into a basin.
const STEPS: usize = 300;
/// The temperature of the hops, in squares of the pressure.
const HEAT: f64 = 2.0;
/// The share of the budget for fresh starts.
const STARTING: f64 = 0.45;
/// The hops without a gain that end the first walk, and a walk from the best basin.
const PATIENCE: f64 = 4.0;
const LATE_PATIENCE: f64 = 300.0;
/// Each step of a release leaves this share of the pressure, down to the second number.
const RELEASE: (f64, f64) = (0.1, 2e-6);
/// A state is settled without pressure until no force is above this.
const SETTLED: f64 = 2e-10;

/// With more capsules than this, the first layouts get these shares of their size as further room.
const MANY: usize = 200;
const LOOSE: (f64, f64) = (0.05, 0.004);

/// A state at the bottom of a basin.
#[derive(Clone)]
pub(super) struct State {
    poses: Vec<Pose>,
    size: f64,
    /// The energy, the pressure's share included.
    value: f64,
}

/// Searches until the budget is spent or `finds` is complete.
pub(super) fn search(
    model: &Model,
    mut start: Option<(Vec<Pose>, f64)>,
    finds: &mut Finds,
    worker: &mut Worker<Vec<Placement>>,
) {
    let mut run =
        Run { model, energy: Energy::new(model), descent: QuasiNewton::default(), finds, worker };
    let mut leader: Option<State> = None;
    while run.goes_on() {
        // Fresh starts get the first part of the budget, and the best of them the rest.
        let is_late =
            run.worker.meter.used() > STARTING && !run.finds.wants_several() && !run.is_enveloped();
        let given = start.take().map(|(poses, size)| State { poses, size, value: 0.0 });
        let state = match given.or_else(|| leader.clone().filter(|_| is_late)) {
            Some(state) => state,
            None => run.fresh(),
        };
        let patience =
            if is_late { LATE_PATIENCE } else { PATIENCE * (1.0 + 20.0 * run.worker.meter.used()) };
        let Some(state) = run.wander(state, patience as usize) else { break };
        if leader.as_ref().is_none_or(|leader| state.value < leader.value) {
            leader = Some(state);
        }
    }
}

struct Run<'a, 'p, 'w> {
    model: &'a Model<'a>,
    energy: Energy<'a>,
    descent: QuasiNewton,
    finds: &'a mut Finds<'p>,
    worker: &'a mut Worker<'w, Vec<Placement>>,
}

impl Run<'_, '_, '_> {
    fn goes_on(&mut self) -> bool {
        if self.finds.is_complete() {
            self.worker.finish_all();
        }
        !self.finds.is_complete() && self.worker.meter.tick()
    }

    fn is_enveloped(&self) -> bool {
        matches!(self.model.walls, Walls::Envelope(_))
    }

    /// A new start, squeezed so hard that capsules can pass each other.
    fn fresh(&mut self) -> State {
        let (poses, size) = start::any(self.model, &mut self.worker.random);
        let mut state = State { poses, size, value: 0.0 };
        // Hard squeezing can leave links tangled, so it waits until there is a valid layout.
        let most = if self.finds.best().is_some() { SQUEEZE } else { 1.0 };
        let pressure = PRESSURE * most.powf(self.worker.random.random());
        self.relax(&mut state, Stage::rough(pressure), 400, 1e-2 * pressure);
        state
    }

    /// Hops on until `patience` hops in a row find no lower basin, and returns the lowest.
    fn wander(&mut self, mut state: State, patience: usize) -> Option<State> {
        let pressure = PRESSURE;
        let (steps, slope) = (STEPS, 1e-2 * pressure);
        // A full release of many capsules may not end in time, so looser ones come first.
        let is_urgent =
            self.finds.best().is_none() && self.model.rods.len() > MANY && !self.is_enveloped();
        if is_urgent {
            self.settle(state.clone(), LOOSE.0 * state.size, 1);
        }
        self.relax(&mut state, Stage::rough(pressure), 4 * steps, slope)?;
        if is_urgent {
            let strain = self.energy.strain(&state, Stage::rough(pressure));
            let size = self.energy.released_size(&state, strain, pressure);
            self.settle(state.clone(), size * (1.0 + LOOSE.1) - state.size, 1);
        }
        let (mut lowest, mut idle, mut is_tried) = (state.clone(), 0, false);
        let heat = HEAT * pressure * pressure;
        while idle < patience && self.goes_on() {
            if !is_tried && (idle >= 3 || self.finds.best().is_none()) {
                self.release(&lowest, pressure);
                is_tried = true;
                if self.is_enveloped()
                    && self.finds.wants_several()
                    && lowest.value < 1e-2 * pressure * pressure
                {
                    break;
                }
            }
            let mut next = state.clone();
            let squeeze =
                hop::disturb(self.model, &mut self.energy, &mut next, &mut self.worker.random);
            if squeeze {
                let strong = pressure * SQUEEZE.powf(self.worker.random.random());
                self.relax(&mut next, Stage::rough(strong), steps / 4, 1e-2 * strong)?;
            }
            self.relax(&mut next, Stage::rough(pressure), steps, slope)?;
            idle += 1;
            if next.value < lowest.value - 0.02 * pressure * pressure {
                (lowest, idle, is_tried) = (next.clone(), 0, false);
            }
            if next.value < state.value - heat * self.worker.random.random::<f64>().ln() {
                state = next;
            }
        }
        Some(lowest)
    }

    /// Lets `state` down into its basin. `None` if the budget ran out.
    fn relax(&mut self, state: &mut State, stage: Stage, steps: usize, slope: f64) -> Option<()> {
        let Self { energy, descent, worker, .. } = self;
        let mut point = energy.pack(state, stage);
        let stop = Stop::new(steps, slope, energy.stride());
        let value = descent.minimise(&mut point, stop, |point, gradient| {
            worker.meter.tick().then(|| energy.evaluate(point, gradient))
        });
        energy.unpack(&point, state);
        state.value = value?;
        Some(())
    }

    /// Takes the pressure off a basin step by step, for as long as it may beat what is known.
    fn release(&mut self, state: &State, mut pressure: f64) -> Option<()> {
        let (model, mut state) = (self.model, state.clone());
        let mut strain = self.energy.strain(&state, Stage::rough(pressure));
        self.finds.note(strain, || model.placements(&state.poses));
        if self.is_enveloped() && model.sites.is_empty() {
            // The rough measure of the envelope is off by a little.
            (strain < 1e-3 * model.rods.len() as f64).then_some(())?;
            pressure = 0.0;
        }
        while pressure > RELEASE.1 {
            // In a jammed state the overlaps shrink with the pressure, and the size grows to match.
            let hope = self.energy.released_objective(&state, strain, pressure);
            (hope < self.finds.limit() * (1.0 - 1e-6)).then_some(())?;
            pressure *= RELEASE.0;
            self.relax(&mut state, Stage::exact(pressure), 1500, 2e-2 * pressure)?;
            let before =
                std::mem::replace(&mut strain, self.energy.strain(&state, Stage::exact(pressure)));
            // What does not go with the pressure is a tangle.
            (strain < 0.5 * before
                || strain < 10.0 * model.rods.len() as f64 * pressure * pressure)
                .then_some(())?;
        }
        let room =
            self.energy.released_size(&state, strain, pressure) - state.size + 3.0 * pressure;
        self.settle(state, room, if self.is_enveloped() { 1 } else { 4 })
    }

    /// Gives a state ever more room without pressure, and offers it once it is valid.
    fn settle(&mut self, mut state: State, mut room: f64, tries: usize) -> Option<()> {
        for _ in 0..tries {
            state.size += room;
            self.relax(&mut state, Stage::exact(0.0), 1500, SETTLED)?;
            let best = self.finds.best().map_or(f64::INFINITY, |best| best.0);
            let placements = self.model.placements(&state.poses);
            if let Some(objective) = self.finds.add(placements.clone()) {
                return (objective < best).then(|| self.worker.offer(objective, &placements));
            }
            room *= 8.0;
        }
        None
    }
}
