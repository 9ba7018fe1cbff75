//! The method of the paper on interconnected capsules in Egeblad's thesis (2008): guided local search
//! in which one capsule moves along an axis or towards its links, or turns.
//!
//! Overlap, the envelope, link lengths, angles and sites each have their own penalties. To the guided
//! search, each of the last four is a conflict with an item that stands for that rule.

mod moves;
mod sweep;

use pack_geometry::capsule::to_triangle;
use pack_geometry::mesh::Bounds;
use pack_geometry::{DVec3, segment};
use pack_problems::capsules::Layout;
use pack_search::guided::{Additive, Arrangement, PairTable, Shrinkable, shrink_stepwise};
use pack_search::{Budget, Observer, Progress, Random, portfolio};

use super::finds::Finds;
use super::model::{Model, Pose, Walls, site_error};

/// The paper's lambdas as shares of the sum of all lengths and radii, for each kind of conflict.
const PENALTY: [f64; 5] = [0.1, 0.5, 0.1, 0.1, 0.1];
/// A smaller excess is rounding.
const TOUCH: f64 = 1e-9;
/// The first container has this density. Each failure to fill it halves that.
const FIRST_DENSITY: f64 = 0.25;
/// An attempt from random places ends after this many local minima for each capsule.
const PATIENCE: u64 = 500;

/// The poses, and the container's size.
type State = (Vec<Pose>, f64);

/// Adds what it finds to `finds`.
pub(super) fn search(
    model: &Model,
    start: Option<State>,
    finds: &mut Finds,
    bound: f64,
    budget: &Budget,
    observer: Observer,
) {
    let report = |objective: f64, state: &State| {
        budget.keep(|| Layout::new(model.placements(&state.0)));
        observer(Progress::new(objective, Some(bound)));
    };
    let all = std::sync::Mutex::new(Vec::new());
    portfolio(budget, &report, |worker| {
        let mut packing = Packing::new(model, finds.clone(), bound);
        let (mut search, mut density) = (Additive::new(packing.conflicts.items()), FIRST_DENSITY);
        let mut valid = start.clone().filter(|_| !packing.is_enveloped());
        while valid.is_none() && !packing.finds.is_complete() && worker.meter.tick() {
            let size = model.size_at(density).max(1.5 * bound / model.objective(1.0));
            let anywhere =
                |_| Pose::random(model.anywhere(size, &mut worker.random), &mut worker.random);
            packing.state = (model.rods.iter().map(anywhere).collect(), size);
            packing.resize(model.objective(size), &mut worker.random);
            let rounds = PATIENCE * model.rods.len() as u64;
            let is_separated =
                search.separate(&mut packing, rounds, &mut worker.meter, &mut worker.random);
            packing.finds.note(packing.conflicts.total(), || model.placements(&packing.state.0));
            let confirmed =
                is_separated.then(|| packing.confirm(f64::INFINITY, &mut worker.random)).flatten();
            confirmed.iter().for_each(|(objective, state)| worker.offer(*objective, state));
            valid = confirmed.map(|it| it.1).filter(|_| !packing.is_enveloped());
            density = (density / 2.0).max(1e-3);
        }
        if let Some(state) = valid {
            packing.restore(&state);
            shrink_stepwise(&mut packing, model.objective(state.1), worker);
        } else if packing.finds.is_complete() {
            worker.finish_all();
        }
        all.lock()
            .unwrap_or_else(std::sync::PoisonError::into_inner)
            .push((worker.index, packing.finds));
    });
    let mut all = all.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner);
    all.sort_by_key(|it| it.0);
    all.into_iter().for_each(|it| finds.merge(it.1));
}

/// The items are the capsules, then the envelope, each link's length, each link's angle and each site.
struct Packing<'a, 'p> {
    model: &'a Model<'a>,
    state: State,
    conflicts: PairTable,
    /// For each capsule, the others that it is linked to, and the indices of its sites.
    linked: Vec<Vec<usize>>,
    sites: Vec<Vec<usize>>,
    lambda: f64,
    bound: f64,
    finds: Finds<'p>,
    sweep: sweep::Sweep,
}

impl<'a, 'p> Packing<'a, 'p> {
    fn new(model: &'a Model<'a>, finds: Finds<'p>, bound: f64) -> Self {
        let count = model.rods.len();
        let others = |(capsule, ties): (usize, &Vec<usize>)| {
            ties.iter()
                .map(|&tie| model.ties[tie].ends[0].0 + model.ties[tie].ends[1].0 - capsule)
                .collect()
        };
        let mut sites = vec![Vec::new(); count];
        model.sites.iter().enumerate().for_each(|(index, site)| sites[site.capsule].push(index));
        Self {
            model,
            state: State::default(),
            conflicts: PairTable::new(count + 1 + 2 * model.ties.len() + model.sites.len()),
            linked: model.tied.iter().enumerate().map(others).collect(),
            sites,
            // The paper's sum would outweigh any overlap in a large job, so this is the mean.
            lambda: model.rods.iter().map(|rod| 2.0 * rod.half + rod.radius).sum::<f64>()
                / count as f64,
            bound,
            finds,
            sweep: sweep::Sweep::default(),
        }
    }

    fn is_enveloped(&self) -> bool {
        matches!(self.model.walls, Walls::Envelope(_))
    }

    /// The item that stands for rule number `index` of a kind, from 1 for the envelope to 4 for sites.
    fn rule(&self, kind: usize, index: usize) -> usize {
        self.model.rods.len()
            + usize::from(kind > 1)
            + kind.saturating_sub(2) * self.model.ties.len()
            + index
    }

    /// What a conflict of this pair costs beside its amount.
    fn charge(&self, [a, b]: [usize; 2], penalties: &PairTable) -> f64 {
        PENALTY[self.kind(a, b) as usize] * self.lambda * penalties.get(a, b)
    }

    /// Visits the conflicts of `capsule` at `pose`, until `visit` returns false.
    fn assess(
        &self,
        capsule: usize,
        pose: &Pose,
        mut visit: impl FnMut([usize; 2], f64) -> bool,
    ) -> Option<()> {
        let (model, poses, rod) = (self.model, &self.state.0, &self.model.rods[capsule]);
        let mut report = |pair, amount: f64| (amount <= TOUCH || visit(pair, amount)).then_some(());
        for (index, tie) in model.tied[capsule].iter().map(|&index| (index, model.ties[index])) {
            let [p, q] = tie.ends.map(|(it, _)| if it == capsule { pose } else { &poses[it] });
            let [from, to] = [(p, tie.ends[0]), (q, tie.ends[1])]
                .map(|(it, end)| it.centre + it.axis * (end.1 * model.rods[end.0].half));
            report(
                [tie.ends[0].0, self.rule(2, index)],
                from.distance_squared(to) - tie.reach * tie.reach,
            )?;
            report([tie.ends[0].0, self.rule(3, index)], tie.bend(p.axis, q.axis).abs())?;
        }
        let ours = pose.ends(rod);
        for (other, (fixed, theirs)) in poses.iter().zip(&model.rods).enumerate() {
            let reach = rod.radius + theirs.radius;
            if other != capsule
                && fixed.centre.distance_squared(pose.centre)
                    < (reach + rod.half + theirs.half).powi(2)
            {
                let (s, t) = segment::nearest(ours, fixed.ends(theirs));
                let point = |[start, end]: [DVec3; 2], along| start.lerp(end, along);
                report(
                    [capsule, other],
                    reach - point(ours, s).distance(point(fixed.ends(theirs), t)),
                )?;
            }
        }
        let Walls::Envelope(mesh) = model.walls else { return Some(()) };
        let mut least = rod.radius;
        model.faces_near(mesh, Bounds::of(ours).grown(rod.radius), |face| {
            least = least.min(to_triangle(ours, face).apart.length())
        });
        if least < TOUCH || !mesh.contains(model.in_input(ours[0])) {
            least = [ours[0], pose.centre, ours[1]]
                .map(|it| model.depth(mesh, it).0)
                .into_iter()
                .fold(0.0, f64::min);
        }
        report([capsule, self.rule(1, 0)], rod.radius - least)?;
        for (index, site) in self.sites[capsule].iter().map(|&index| (index, &model.sites[index])) {
            report(
                [capsule, self.rule(4, index)],
                site.weight * site_error(site, model.depth(mesh, pose.carry(site.at)).0).0,
            )?;
        }
        Some(())
    }

    /// The share of `capsule` at `pose` in the augmented objective, if it is below `limit`.
    fn cost(&self, capsule: usize, pose: &Pose, penalties: &PairTable, limit: f64) -> Option<f64> {
        let mut cost = 0.0;
        self.assess(capsule, pose, |pair, amount| {
            cost += amount + self.charge(pair, penalties);
            cost < limit
        })?;
        Some(cost)
    }

    fn put(&mut self, capsule: usize, pose: Pose) {
        self.state.0[capsule] = pose;
        self.conflicts.clear_item(capsule);
        for rule in self.model.tied[capsule]
            .iter()
            .flat_map(|&tie| [2, 3].map(|kind| self.rule(kind, tie)))
            .collect::<Vec<_>>()
        {
            self.conflicts.clear_item(rule);
        }
        let mut found = Vec::new();
        self.assess(capsule, &pose, |pair, amount| {
            found.push((pair, amount));
            true
        });
        found.into_iter().for_each(|([a, b], amount)| self.conflicts.set(a, b, amount));
    }

    /// `pose` moved into the container. `None` if it is turned so that it cannot fit.
    fn inside(&self, capsule: usize, pose: Pose) -> Option<Pose> {
        let (rod, size) = (&self.model.rods[capsule], self.state.1);
        let centre = match self.model.walls {
            Walls::Box { .. } => {
                let room = self.model.half(size) - rod.radius - rod.half * pose.axis.abs();
                (room.min_element() >= -TOUCH).then(|| pose.centre.min(room).max(-room))?
            }
            Walls::Ball => {
                let along = rod.half * pose.axis.dot(pose.centre.normalize_or_zero()).abs();
                let square = along * along + (size - rod.radius).powi(2) - rod.half * rod.half;
                pose.centre.clamp_length_max((square.max(0.0).sqrt() - along).max(0.0))
            }
            Walls::Envelope(_) => pose.centre,
        };
        Some(Pose { centre, ..pose })
    }
}

impl Arrangement for Packing<'_, '_> {
    type Snapshot = State;

    fn conflicts(&self) -> &PairTable {
        &self.conflicts
    }

    fn improve(&mut self, item: usize, penalties: &PairTable, _: &mut Random) -> bool {
        // A link's conflict is with its first capsule, so its own item moves the second.
        let links = (self.rule(2, 0)..self.rule(4, 0)).contains(&item);
        let capsule = if links {
            self.model.ties[(item - self.rule(2, 0)) % self.model.ties.len()].ends[1].0
        } else {
            item
        };
        let Some(pose) =
            (capsule < self.model.rods.len()).then(|| self.best_move(capsule, penalties)).flatten()
        else {
            return false;
        };
        self.put(capsule, pose);
        // Sites are wishes: a state that misses only those is valid.
        if !self.model.sites.is_empty()
            && self.conflicts.pairs().all(|(a, b, _)| self.kind(a, b) == 4)
        {
            self.finds.add(self.model.placements(&self.state.0));
        }
        true
    }

    fn has_own_term(&self) -> bool {
        !self.model.ties.is_empty()
    }

    fn tied_to(&self, item: usize) -> &[usize] {
        self.linked.get(item).map_or(&[], Vec::as_slice)
    }

    fn kind(&self, a: usize, b: usize) -> u32 {
        (1..5).filter(|&kind| a.max(b) >= self.rule(kind, 0)).count() as u32
    }

    fn snapshot(&self) -> &State {
        &self.state
    }

    fn restore(&mut self, snapshot: &State) {
        self.state.clone_from(snapshot);
        (0..snapshot.0.len()).for_each(|capsule| self.put(capsule, snapshot.0[capsule]));
    }
}

impl Shrinkable for Packing<'_, '_> {
    fn least_size(&self) -> f64 {
        self.bound
    }

    fn resize(&mut self, objective: f64, random: &mut Random) {
        self.state.1 = objective / self.model.objective(1.0);
        let fitted = |(capsule, &pose): (usize, &Pose)| {
            let turned = (0..1000).map(|_| Pose::random(pose.centre, random));
            [pose]
                .into_iter()
                .chain(turned)
                .find_map(|pose| self.inside(capsule, pose))
                .unwrap_or(pose)
        };
        self.restore(&(self.state.0.iter().enumerate().map(fitted).collect(), self.state.1));
    }

    fn confirm(&mut self, limit: f64, _: &mut Random) -> Option<(f64, State)> {
        let objective = self.finds.add(self.model.placements(&self.state.0))?;
        (objective < limit).then(|| (objective, self.state.clone()))
    }
}
