//! Either neighbourhood on one sheet, as the search for balance sees it.

use glam::{DVec2, DVec3};
use pack_problems::nest::{Layout, Problem};
use pack_search::balance::{self, Method, Movable, Pull, Task};
use pack_search::guided::{Arrangement, PairTable};
use pack_search::{Budget, Random};
use rand::RngExt;

use crate::catalogue::Catalogue;
use crate::depth::{Bodies, Nest};
use crate::egeblad;
use crate::plan::{Part, Plan};

/// Balances the parts of a problem that has one sheet and no optional part. The sorts of `task`
/// are its items, and the copies of each come in the order of their weights, in `start` and in
/// the result. `report` hears of each better objective.
///
/// `None` if no valid layout is found. The centre of gravity may lie outside the task's region.
pub fn balance(
    problem: &Problem,
    task: &Task,
    start: Option<&Layout>,
    budget: &Budget,
    report: balance::Report<Layout>,
) -> Option<Layout> {
    let catalogue = &Catalogue::new(problem, start);
    let bodies = Bodies::new(catalogue, budget)?;
    let given = start.and_then(|start| Plan::of_layout(catalogue, start));
    let mut plan = given.or_else(|| crate::solve::first_plan(&bodies, budget))?;
    plan.length = catalogue.stock[0].size.x;
    let layout = |found: &balance::Found<Plan>| {
        let place =
            |&part: &usize| found.snapshot.placement(catalogue, &found.snapshot.parts[part]);
        Layout::on_sheets(found.order.iter().map(place).collect(), vec![0])
    };
    let report = &|found: &balance::Found<Plan>| report(found.value, &|| layout(found));
    let found = if task.method == Method::Egeblad {
        let profiles = egeblad::profiles(catalogue, budget)?;
        let make = || Drawn(egeblad::Nest::new(catalogue, &profiles, &plan, budget), catalogue);
        balance::search(task, make, budget, report)
    } else {
        let make = || {
            let mut nest = Nest::new(&bodies, budget);
            nest.restore(&plan);
            Drawn(nest, catalogue)
        };
        balance::search(task, make, budget, report)
    };
    found.as_ref().map(layout)
}

/// A [`Pull`] in the plan's coordinates.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spring {
    pub(crate) stiffness: DVec2,
    /// Where the centroid costs nothing.
    pub(crate) rest: DVec2,
}

impl Spring {
    /// Where a part of `shape` costs nothing.
    #[inline]
    pub(crate) fn rest_of(&self, catalogue: &Catalogue, shape: usize) -> DVec2 {
        self.rest - catalogue.shapes[shape].centroid
    }

    /// The cost of `part` along each axis.
    #[inline]
    pub(crate) fn cost(&self, catalogue: &Catalogue, part: Part) -> DVec2 {
        let arm = part.at - self.rest_of(catalogue, part.shape);
        self.stiffness * arm * arm
    }
}

/// What balancing needs of a neighbourhood. Parts are numbered as in the plan.
pub(crate) trait Neighbourhood: Arrangement<Snapshot = Plan> {
    /// The number of the first part among the conflicts.
    fn first_part(&self) -> usize;

    /// The conflict of a wholly covered part of this size.
    fn bulk_of(&self, size: f64) -> f64;

    fn improve_on(
        &mut self,
        part: usize,
        spring: Spring,
        penalties: &PairTable,
        random: &mut Random,
    ) -> bool;

    fn replace(&mut self, index: usize, part: Part);

    /// As [`Movable::slide`].
    fn steps(&mut self, slopes: &[DVec3], reach: f64, random: &mut Random) -> Option<Vec<DVec2>>;
}

struct Drawn<'a, N>(N, &'a Catalogue<'a>);

impl<N> Drawn<'_, N> {
    fn in_plan(&self, point: DVec3) -> DVec2 {
        (point.truncate() - self.1.stock[0].corner) / self.1.unit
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
        (self.1.stock[0].corner + (at + self.1.shapes[shape].centroid) * self.1.unit).extend(0.0)
    }

    fn measure(&self, part: usize) -> f64 {
        self.1.area(self.sort(part))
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
        let stiffness = pull.stiffness.truncate() * self.1.unit.powi(2);
        let spring = Spring { stiffness, rest: self.in_plan(pull.rest) };
        self.0.improve_on(part, spring, penalties, random)
    }

    fn carry(&mut self, index: usize, point: DVec3, random: &mut Random) {
        let main = &self.1.turns[self.sort(index)].main;
        let shape = main[random.random_range(0..main.len())];
        let part = Part { shape, bay: 0, at: self.in_plan(point) - self.1.shapes[shape].centroid };
        if let Some(part) = self.snapshot().inside(self.1, part, random) {
            self.0.replace(index, part);
        }
    }

    fn slide(&mut self, slopes: &[DVec3], reach: f64, random: &mut Random) -> Option<Vec<DVec3>> {
        let steps = self.0.steps(slopes, reach, random)?;
        Some(steps.into_iter().map(|step| step.extend(0.0) * self.1.unit).collect())
    }

    fn shift(&mut self, steps: &[DVec3], share: f64) {
        let mut plan = self.snapshot().clone();
        for (part, step) in plan.parts.iter_mut().zip(steps) {
            part.at += step.truncate() * (share / self.1.unit);
        }
        self.restore(&plan);
    }
}
