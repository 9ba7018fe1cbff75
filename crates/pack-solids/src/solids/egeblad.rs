//! The method of Egeblad, Nielsen and Brazil (2009): guided local search on overlap volumes, where
//! a part moves by the best of three translations along the axes, or by a turn.

mod scene;

use pack_geometry::DVec3;
use pack_geometry::volume::{Slide, Sweep};
use pack_problems::Kind;
use pack_problems::solids::Problem;
use pack_search::balance::Pull;
use pack_search::guided::{Arrangement, PairTable, Shrinkable, shrink_stepwise};
use pack_search::{Budget, Random, portfolio};
use rand::RngExt;

pub(super) use self::scene::Scene;
use super::balance::{self, Neighbourhood};
use super::bound::{least_size, most_size};
use super::catalogue::Catalogue;
use super::plan::{Part, Plan};

/// The paper's lambda: one penalty weighs this share of a typical part's volume.
const PENALTY: f64 = 0.05;
/// A size that is lower by this share is real progress.
const PROGRESS: f64 = 0.015;
/// The attempts without real progress before a restart, on even and on odd threads.
const PATIENCE: [usize; 2] = [24, 6];
/// A move must lower its part's cost by this share, or rounding could make two places take turns.
const LEAST_GAIN: f64 = 1e-4;
/// No plan is reported where two parts share more than this of the smaller one's volume.
const MOST_SHARED: f64 = 2e-8;

/// Why the method cannot take `problem`, if it cannot.
pub(super) fn refusal(problem: &Problem) -> Option<String> {
    let reason = "the method egeblad sees only overlap and cannot keep a spacing; use auto";
    (problem.rules().spacing > 0.0).then(|| reason.to_owned())
}

/// The best valid plan that is found below the valid `start`, if any. `report` hears of each.
pub(super) fn shrink(
    catalogue: &Catalogue,
    start: &Plan,
    budget: &Budget,
    report: &(dyn Fn(f64, &Plan) + Sync),
) -> Option<Plan> {
    let scene = Scene::new(catalogue, budget)?;
    let best = portfolio(budget, report, |worker| {
        let mut packing = Packing::new(&scene, start, PATIENCE[worker.index % 2], budget);
        // The paper starts from random places. With many parts the tidy start is the better one.
        if worker.index % 2 == 1 {
            packing.scatter(&mut worker.random);
        }
        shrink_stepwise(&mut packing, start.size(catalogue), worker);
    });
    best.map(|(_, plan)| plan)
}

/// A plan whose conflicts are overlap volumes.
pub(super) struct Packing<'a> {
    scene: &'a Scene<'a>,
    budget: &'a Budget,
    plan: Plan,
    conflicts: PairTable,
    lambda: f64,
    /// What draws the moving part, if anything does.
    pull: Pull,
    /// The size at the last real progress.
    mark: f64,
    /// The attempts since then.
    stalls: usize,
    /// After this many of them the parts are scattered.
    patience: usize,
    sweep: Sweep,
}

impl<'a> Packing<'a> {
    pub(super) fn new(scene: &'a Scene, start: &Plan, patience: usize, budget: &'a Budget) -> Self {
        let clock = budget.clone();
        Self {
            scene,
            budget,
            plan: start.clone(),
            conflicts: PairTable::new(
                start.parts.len() + usize::from(scene.surroundings.is_some()),
            ),
            mark: f64::INFINITY,
            stalls: 0,
            pull: Pull::default(),
            patience,
            lambda: PENALTY * scene.catalogue.unit.powi(3),
            sweep: Sweep::until(move || clock.is_over()),
        }
    }

    /// Puts each part anywhere in its bay. The conflicts must then be measured again.
    fn scatter(&mut self, random: &mut Random) {
        for index in 0..self.plan.parts.len() {
            let Part { shape, bay, .. } = self.plan.parts[index];
            if let Some(room) = self.plan.room(self.scene.catalogue, shape, bay) {
                let share = DVec3::from_array(random.random());
                self.plan.parts[index].at =
                    room.clamp(room.bounds.min + share * room.bounds.size());
            }
        }
    }

    /// Stops early when the time is up; `confirm` then trusts nothing.
    fn measure_all(&mut self) {
        self.conflicts.clear();
        let parts = self.plan.parts.iter().enumerate();
        for (index, &part) in parts.take_while(|_| !self.budget.is_over()) {
            let ours = self.scene.placed(part);
            for (other, theirs) in self.scene.others(&self.plan.parts, index, part.bay) {
                let volume = if other > index { self.sweep.overlap(ours, theirs) } else { 0.0 };
                if volume > 0.0 && volume > ours.tolerance(theirs) {
                    self.conflicts.set(index, other, volume);
                }
            }
        }
    }

    /// The cost and the conflicts of part `index` as `part`, unless it costs `limit` or more. After
    /// a translation along `axis`, they can be read off its curves.
    fn assess(
        &mut self,
        index: usize,
        (part, axis): Move,
        penalties: &PairTable,
        limit: f64,
    ) -> Option<(f64, Vec<(usize, f64)>)> {
        let (ours, mut conflicts) = (self.scene.placed(part), Vec::new());
        let mut cost = balance::cost(&self.pull, self.scene.catalogue, part);
        for (other, theirs) in self.scene.others(&self.plan.parts, index, part.bay) {
            let volume = match axis {
                _ if !ours.is_near(theirs) => continue,
                Some(axis) => self.sweep.curve(ours, theirs, axis).volume(part.at[axis]),
                None => self.sweep.overlap(ours, theirs),
            };
            if volume > ours.tolerance(theirs) {
                cost += volume + self.lambda * penalties.get(index, other);
                conflicts.push((other, volume));
            }
            if cost >= limit {
                return None;
            }
        }
        (cost < limit).then_some((cost, conflicts))
    }

    /// Where `start` leads part `index`, and the cost there, unless that is `limit` or more.
    fn attempt(
        &mut self,
        index: usize,
        start: Move,
        penalties: &PairTable,
        limit: f64,
    ) -> Option<(f64, Move)> {
        let (mut part, axis) = start;
        let room = self.plan.room(self.scene.catalogue, part.shape, part.bay)?;
        part.at = room.clamp(part.at);
        let Some(along) = axis else {
            return Some((self.assess(index, (part, axis), penalties, limit)?.0, (part, axis)));
        };
        let mut slide = Slide::new(along, room.span(part.at, along)?);
        let catalogue = self.scene.catalogue;
        let rest = (self.pull.rest - catalogue.shapes[part.shape].centroid)[along];
        slide.pull = [1.0, -2.0 * rest].map(|factor| factor * self.pull.stiffness[along]);
        let mut at_zero = part;
        at_zero.at[along] = 0.0;
        let constant = balance::cost(&self.pull, catalogue, at_zero);
        slide.limit = limit - constant;
        let others = self.scene.others(&self.plan.parts, index, part.bay);
        let obstacles = others.map(|(other, it)| (it, self.lambda * penalties.get(index, other)));
        let best = self.sweep.least_cost(self.scene.placed(part), slide, obstacles)?;
        part.at[along] = best.coordinate;
        Some((best.cost + constant, (part, axis)))
    }

    /// Whether rounding in the curves hid no overlap: every pair is measured afresh, against a
    /// limit that does not grow with the distance from the origin.
    fn is_clear(&mut self) -> bool {
        let (scene, parts) = (self.scene, &self.plan.parts);
        let volume = |part: &Part| {
            scene.catalogue.mesh(scene.catalogue.shapes[part.shape].item).least_volume()
        };
        parts.iter().enumerate().all(|(index, part)| {
            let mut later = scene.others(parts, index, part.bay).filter(|it| it.0 > index);
            !self.budget.is_over()
                && later.all(|(other, theirs)| {
                    let least = volume(part).min(parts.get(other).map_or(f64::INFINITY, volume));
                    self.sweep.overlap(scene.placed(*part), theirs) <= MOST_SHARED * least
                })
        })
    }
}

/// A part, and the axis that it slides along unless it stays where it is.
type Move = (Part, Option<usize>);

impl Arrangement for Packing<'_> {
    type Snapshot = Plan;

    fn conflicts(&self) -> &PairTable {
        &self.conflicts
    }

    fn improve(&mut self, index: usize, penalties: &PairTable, random: &mut Random) -> bool {
        let Some(&part) = self.plan.parts.get(index) else { return false };
        let charge =
            |&(other, volume): &(usize, f64)| volume + self.lambda * penalties.get(index, other);
        let charges: f64 = self.conflicts.row(index).iter().map(charge).sum();
        let pulled = balance::cost(&self.pull, self.scene.catalogue, part);
        let wanted = (charges + pulled) * (1.0 - LEAST_GAIN);

        let (first, bay) = (random.random_range(0..3), random.random_range(0..=self.plan.last));
        let slides = (0..3).map(|k| (part, Some((first + k) % 3)));
        let elsewhere = (bay != part.bay).then_some((Part { bay, ..part }, Some(2)));
        let turns = self.scene.catalogue.turns_of(part.shape).filter(|&shape| shape != part.shape);
        let (mut limit, mut best) = (wanted, None);
        for start in
            slides.chain(elsewhere).chain(turns.map(|shape| (Part { shape, ..part }, None)))
        {
            if limit <= 0.0 || self.budget.is_over() {
                break;
            }
            if let Some((cost, end)) = self.attempt(index, start, penalties, limit) {
                (limit, best) = (cost, Some(end));
            }
        }
        let Some(best) = best else { return false };
        let Some((_, conflicts)) = self.assess(index, best, penalties, wanted) else {
            return false;
        };
        self.plan.parts[index] = best.0;
        self.conflicts.clear_item(index);
        conflicts.into_iter().for_each(|(other, volume)| self.conflicts.set(index, other, volume));
        true
    }

    fn snapshot(&self) -> &Plan {
        &self.plan
    }

    fn restore(&mut self, snapshot: &Plan) {
        self.plan.clone_from(snapshot);
        self.measure_all();
    }
}

impl Neighbourhood for Packing<'_> {
    fn first_part(&self) -> usize {
        0
    }

    fn bulk_of(&self, size: f64) -> f64 {
        size.powi(3)
    }

    fn improve_on(
        &mut self,
        part: usize,
        pull: Pull,
        penalties: &PairTable,
        random: &mut Random,
    ) -> bool {
        self.pull = pull;
        self.improve(part, penalties, random)
    }

    fn replace(&mut self, index: usize, part: Part) {
        self.plan.parts[index] = part;
        self.conflicts.clear_item(index);
        let plain = PairTable::new(self.conflicts.items());
        let assessed = self.assess(index, (part, None), &plain, f64::INFINITY);
        for (other, volume) in assessed.into_iter().flat_map(|it| it.1) {
            self.conflicts.set(index, other, volume);
        }
    }

    fn steps(&mut self, slopes: &[DVec3], _: f64, random: &mut Random) -> Option<Vec<DVec3>> {
        self.confirm(f64::INFINITY, random).map(|_| vec![DVec3::ZERO; slopes.len()])
    }
}

impl Shrinkable for Packing<'_> {
    fn least_size(&self) -> f64 {
        least_size(self.scene.catalogue)
    }

    fn resize(&mut self, size: f64, random: &mut Random) {
        self.plan.resize(self.scene.catalogue, size, 1.0, random);
        if size < self.mark * (1.0 - PROGRESS) {
            (self.mark, self.stalls) = (size, 0);
        }
        self.stalls += 1;
        // Penalties cannot make two parts that each span the bed change places.
        if self.stalls.is_multiple_of(self.patience) {
            self.scatter(random);
        }
        self.measure_all();
    }

    fn confirm(&mut self, limit: f64, _: &mut Random) -> Option<(f64, Plan)> {
        let catalogue = self.scene.catalogue;
        let plan = Plan::around(catalogue, self.plan.parts.clone());
        let size = plan.size(catalogue);
        let checked = || catalogue.problem.check_layout(&plan.layout(catalogue)).is_ok();
        // A plan with too many builds fails the check for that alone, and is only a step on the way.
        let trusted = !self.scene.doubtful || size > most_size(catalogue);
        (size < limit && self.is_clear() && (trusted || checked())).then_some((size, plan))
    }
}

#[cfg(test)]
mod tests;
