//! Annealing in episodes: first to a valid tiling, then to cheaper ones, a patch at a time.

use std::sync::Arc;

use pack_problems::lego::Layout;
use pack_search::{Budget, Random, Worker};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Task;
use super::exhaust::{Answer, Exhaust};
use super::judge::Judge;
use super::tiling::{Climate, Tiling};

/// The moves of one iteration.
const MOVES: usize = 32;
/// A wall of up to this many studs is often annealed as a whole.
const SMALL: usize = 1000;
/// Offers of tilings that are not valid cost this much more than any that is.
pub(super) const INVALID: f64 = 1e30;

/// The cost of the offer that says that no tiling is valid.
pub(super) const REFUTED: f64 = -1.0;
/// Beyond this many studs the complete search is hopeless.
const EXHAUSTIBLE: usize = 10_000;

/// A tiling, with its layout if it is valid.
#[derive(Clone)]
pub(super) struct Found {
    pub(super) cuts: Arc<[bool]>,
    pub(super) layout: Option<Arc<Layout>>,
}

pub(super) struct Search<'a> {
    task: &'a Task<'a>,
    budget: &'a Budget,
    tiling: Tiling<'a>,
    judge: Judge<'a>,
    best: Found,
    /// The best tiling's price, or more than [`INVALID`].
    cost: f64,
}

impl<'a> Search<'a> {
    /// A search from `start`, which has these faults.
    pub(super) fn new(
        task: &'a Task<'a>,
        start: &Found,
        faults: &[Vec<usize>],
        budget: &'a Budget,
    ) -> Self {
        let mut tiling = Tiling::new(task.wall, task.studs, &start.cuts);
        faults.iter().for_each(|fault| tiling.faults.learn(fault.clone()));
        let judge = Judge::new(task.problem, task.wall, task.studs);
        let cost = if start.layout.is_some() { tiling.price } else { f64::INFINITY };
        Self { task, budget, tiling, judge, best: start.clone(), cost }
    }

    pub(super) fn run(&mut self, worker: &mut Worker<Found>) {
        let (mut episode, mut exhaust) = (0, None);
        while !worker.meter.is_spent() {
            if let Some((cost, found)) = worker.better_than(self.cost.min(INVALID)) {
                (self.cost, self.best) = (cost, found);
            }
            if self.task.is_least(self.cost) {
                return worker.finish_all();
            }
            let stuck = self.best.layout.is_none() && episode >= 4 && episode % 4 != 3;
            if stuck && worker.index == 0 && self.task.studs.len() <= EXHAUSTIBLE {
                let exhaust =
                    exhaust.get_or_insert_with(|| Exhaust::new(self.task, &self.best.cuts));
                match exhaust.run(50 * episode.min(100), &mut self.judge, &mut worker.meter) {
                    Answer::Valid(found) => self.adopt(found, worker),
                    Answer::NoneValid => {
                        worker.offer(REFUTED, &self.best);
                        return worker.finish_all();
                    }
                    Answer::Open => {}
                }
            } else {
                self.episode(episode, worker);
            }
            episode += 1;
        }
    }

    fn episode(&mut self, number: usize, worker: &mut Worker<Found>) {
        let small = self.task.studs.len() <= SMALL;
        let valid = self.best.layout.is_some();
        if valid {
            self.tiling.restore(&self.best.cuts);
        }
        self.tiling.faults.relax();
        let random = &mut worker.random;
        let patch = if valid || small { self.patch(small, random) } else { Vec::new() };
        let longest = if small { (4 + number / 2).min(11) } else { 7 };
        let length = 1 << random.random_range(longest - 3..=longest);
        let heat = random.random_range(0.1..if small { 0.45 } else { 0.2 });
        let deficit = random.random_range(0.03..0.15) * if valid { 1.0 } else { 2.0 };
        let aligned = if valid { [0.02, 0.2, 0.6][random.random_range(0..3)] } else { 0.6 };
        for iteration in 0..length {
            if !worker.meter.tick() {
                return;
            }
            let done = f64::from(iteration) / f64::from(length);
            let climate = Climate {
                temperature: heat * (1.0 - 0.8 * done),
                deficit: deficit * (1.0 + 2.0 * done),
                aligned,
            };
            for _ in 0..MOVES {
                if let Some(stud) = self.site(&patch, &mut worker.random) {
                    self.tiling.step(stud, climate, &mut worker.random);
                }
                if small && self.consider(worker) {
                    break;
                }
            }
            // A large wall's analysis is slow, so its patches settle first.
            if !small && (!valid || iteration + 1 == length) {
                self.consider(worker);
            }
            if self.task.is_least(self.cost) {
                return;
            }
            self.tiling.faults.stress(0.1);
        }
        let cost = INVALID * (2.0 + self.tiling.trouble());
        if self.tiling.trouble() > 0.0 && cost < self.cost {
            (self.cost, self.best.cuts) = (cost, self.tiling.cuts.as_slice().into());
            worker.offer(cost, &self.best);
        }
    }

    fn adopt(&mut self, found: Found, worker: &mut Worker<Found>) {
        if let Some(layout) = &found.layout {
            self.cost = self.task.problem.price(&layout.placements);
            worker.offer(self.cost, &found);
            self.best = found;
        }
    }

    /// Tests the tiling in full if it may be the best so far, and returns whether it was tested.
    fn consider(&mut self, worker: &mut Worker<Found>) -> bool {
        if self.tiling.price > self.cost * (1.0 - 1e-9) || self.tiling.trouble() > 0.0 {
            return false;
        }
        match self.judge.test(&self.tiling.cuts, self.budget) {
            Ok(layout) => {
                let cuts = self.tiling.cuts.as_slice().into();
                self.adopt(Found { cuts, layout: Some(Arc::new(layout)) }, worker);
            }
            Err(faults) if faults.is_empty() => {
                // Move on from a tiling that cannot be decided.
                let (cuts, studs) = (&self.tiling.cuts, self.task.studs);
                let joints = (0..cuts.len()).filter(|&stud| cuts[stud] && !studs.starts_run(stud));
                self.tiling.faults.learn(joints.collect());
            }
            Err(faults) => faults.into_iter().for_each(|fault| self.tiling.faults.learn(fault)),
        }
        true
    }

    /// The studs that an episode stirs: some around a run that costs more than it might.
    fn patch(&self, small: bool, random: &mut Random) -> Vec<usize> {
        let Task { problem, wall, studs, least, .. } = self.task;
        if small && (self.best.layout.is_none() || random.random_bool(0.3)) {
            let overhanging: Vec<_> = (0..studs.len()).filter(|&s| !studs.is_plain(s)).collect();
            return if overhanging.is_empty() { (0..studs.len()).collect() } else { overhanging };
        }
        let runs = 0..wall.runs.len();
        let dear: Vec<_> =
            runs.filter(|&r| self.tiling.run_price(r) > least[r] * (1.0 + 1e-9)).collect();
        let Some(run) = dear.choose(random).map(|&run| wall.runs[run]) else { return Vec::new() };
        let x = run.x + random.random_range(0..run.length as i32);
        let (wide, high) = (random.random_range(10..80), run.height * random.random_range(1..6));
        let rows = run.y - high..=run.y + high;
        let cells = rows.flat_map(|y| (x - wide..=x + wide).map(move |x| (x, y)));
        cells.filter_map(|(x, y)| studs.at(problem, x, y)).collect()
    }

    /// Where to move next: near something that fails, or in the patch.
    fn site(&self, patch: &[usize], random: &mut Random) -> Option<usize> {
        let (tiling, studs) = (&self.tiling, self.task.studs);
        let faults = tiling.faults.present();
        let troubles = faults + tiling.failing.len();
        if troubles == 0 || (!patch.is_empty() && random.random_bool(0.6)) {
            return patch.choose(random).copied();
        }
        let which = random.random_range(0..troubles);
        let mut stud = match which.checked_sub(faults) {
            None => *tiling.faults.present_joints(which).choose(random)?,
            Some(zone) => *tiling.falling(tiling.failing[zone]).choose(random)?,
        };
        while random.random_bool(0.35) {
            stud =
                if random.random() { studs.above(stud) } else { studs.below(stud) }.unwrap_or(stud);
        }
        Some(stud)
    }
}
