//! Either neighbourhood in one build, as the search for balance sees it.

use pack_geometry::DVec3;
use pack_problems::solids::{Layout, Problem};
use pack_search::balance::{self, Method, Movable, Pull, Task};
use pack_search::guided::{Arrangement, PairTable};
use pack_search::{Budget, Random, in_pool};
use rand::RngExt;

use super::auto::{Bodies, Pack};
use super::catalogue::Catalogue;
use super::egeblad::{Packing, Scene};
use super::plan::{Part, Plan};

/// The share of the budget by which the parts are cut into convex pieces.
const CUTTING_SHARE: f64 = 0.35;

/// Balances the parts of a problem that has one build of a given height. The sorts of `task` are
/// its items, and the copies of each come in the order of their weights, in `start`, which is
/// valid, and in the result. `report` hears of each better objective.
///
/// `None` if the method cannot take the problem, or finds nothing in time. The centre of gravity
/// may lie outside the task's region.
pub fn balance(
    problem: &Problem,
    task: &Task,
    start: &Layout,
    budget: &Budget,
    report: balance::Report<Layout>,
) -> Option<Layout> {
    let catalogue = &in_pool(budget, || Catalogue::new(problem));
    let plan = Plan { height: problem.build_height()?, ..Plan::of_layout(catalogue, start)? };
    let layout = |found: &balance::Found<Plan>| {
        let place = |&part: &usize| found.snapshot.parts[part].placement(catalogue);
        Layout::new(found.order.iter().map(place).collect())
    };
    let report = &|found: &balance::Found<Plan>| report(found.value, &|| layout(found));
    let found = if task.method == Method::Egeblad {
        let scene = Scene::new(catalogue, budget).filter(|_| problem.rules().spacing == 0.0)?;
        let make = || Drawn(Packing::new(&scene, &plan, usize::MAX, budget), catalogue);
        balance::search(task, make, budget, report)
    } else {
        let bodies = in_pool(budget, || Bodies::new(catalogue, &budget.next(CUTTING_SHARE)));
        let make = || {
            let mut pack = Pack::new(&bodies, budget);
            pack.restore(&plan);
            Drawn(pack, catalogue)
        };
        balance::search(task, make, budget, report)
    };
    found.as_ref().map(layout)
}

/// What a pull whose z counts from the floor costs `part`.
#[inline]
pub(super) fn cost(pull: &Pull, catalogue: &Catalogue, part: Part) -> f64 {
    pull.at(part.at + catalogue.shapes[part.shape].centroid)
}

/// What balancing needs of a neighbourhood. Parts are numbered as in the plan.
pub(super) trait Neighbourhood: Arrangement<Snapshot = Plan> {
    /// The number of the first part among the conflicts.
    fn first_part(&self) -> usize;

    /// The conflict of a wholly covered part of this size.
    fn bulk_of(&self, size: f64) -> f64;

    /// The z of `pull` counts from the floor.
    fn improve_on(
        &mut self,
        part: usize,
        pull: Pull,
        penalties: &PairTable,
        random: &mut Random,
    ) -> bool;

    fn replace(&mut self, index: usize, part: Part);

    /// As [`Movable::slide`].
    fn steps(&mut self, slopes: &[DVec3], reach: f64, random: &mut Random) -> Option<Vec<DVec3>>;
}

struct Drawn<'a, N>(N, &'a Catalogue<'a>);

impl<N> Drawn<'_, N> {
    fn floor(&self) -> DVec3 {
        DVec3::Z * self.1.problem.floor()
    }
}

impl<N: Neighbourhood> Arrangement for Drawn<'_, N> {
    type Snapshot = Plan;

    fn conflicts(&self) -> &PairTable {
        self.0.conflicts()
    }

    fn improve(&mut self, item: usize, penalties: &PairTable, random: &mut Random) -> bool {
        self.0.improve(item, penalties, random)
    }

    fn snapshot(&self) -> &Plan {
        self.0.snapshot()
    }

    fn restore(&mut self, snapshot: &Plan) {
        self.0.restore(snapshot);
    }
}

impl<N: Neighbourhood> Movable for Drawn<'_, N> {
    fn parts(&self) -> std::ops::Range<usize> {
        self.0.first_part()..self.0.first_part() + self.snapshot().parts.len()
    }

    fn sort(&self, part: usize) -> usize {
        self.1.shapes[self.snapshot().parts[part].shape].item
    }

    fn centroid(&self, part: usize) -> DVec3 {
        let Part { shape, at, .. } = self.snapshot().parts[part];
        at + self.1.shapes[shape].centroid + self.floor()
    }

    fn measure(&self, part: usize) -> f64 {
        self.1.mesh(self.sort(part)).volume()
    }

    fn bulk(&self, part: usize) -> f64 {
        self.0.bulk_of(self.1.shapes[self.snapshot().parts[part].shape].size)
    }

    fn improve_under(
        &mut self,
        part: usize,
        pull: Pull,
        penalties: &PairTable,
        random: &mut Random,
    ) -> bool {
        self.0.improve_on(part, Pull { rest: pull.rest - self.floor(), ..pull }, penalties, random)
    }

    fn carry(&mut self, index: usize, point: DVec3, random: &mut Random) {
        let shape = random.random_range(self.1.turns[self.sort(index)].clone());
        let part = Part { shape, bay: 0, at: point - self.floor() - self.1.shapes[shape].centroid };
        if let Some(part) = self.snapshot().inside(self.1, part, random) {
            self.0.replace(index, part);
        }
    }

    fn slide(&mut self, slopes: &[DVec3], reach: f64, random: &mut Random) -> Option<Vec<DVec3>> {
        self.0.steps(slopes, reach, random)
    }

    fn shift(&mut self, steps: &[DVec3], share: f64) {
        let mut plan = self.snapshot().clone();
        plan.parts.iter_mut().zip(steps).for_each(|(part, step)| part.at += step * share);
        self.restore(&plan);
    }
}
