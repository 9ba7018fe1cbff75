//! Loading by blocks of boxes in maximal free spaces.

mod balance;
mod beam;
mod bearing;
mod block;
mod catalogue;
mod contact;
mod cuboid;
mod fleet;
mod greedy;
mod lengths;
mod load;
mod spaces;
mod task;

use pack_problems::boxes::{Layout, Objective, Problem};
use pack_search::{Budget, Observer, Progress, Random, Worker, portfolio};
use rand::RngExt;

use super::solve::announce;
use beam::Beam;
use catalogue::Catalogue;
use fleet::{Fleet, Plan};
use task::Style;

/// The share of the budget at which the last plan for several containers should be finished.
const LAST_PLAN: f64 = 0.97;

/// The best layout that is found. The search ends early when it meets `bound`.
pub(super) fn search(
    problem: &Problem,
    bound: f64,
    budget: &Budget,
    observer: Observer,
) -> Option<Layout> {
    let for_profit = problem.objective() == Objective::MaxProfit;
    let goal = if for_profit { -bound } else { bound } + 1e-12 * bound;
    let report = |cost: f64, plan: &Plan| {
        announce(Progress::new(cost.abs(), Some(bound)), || plan.layout(problem), budget, observer)
    };
    let first = Fleet::new(problem).plan(Style::PLAIN, 0.0, &mut budget.meter(), None);
    let first = first.map(|plan| (plan.cost(problem), plan));
    let cost = first.as_ref().map_or(f64::INFINITY, |first| first.0);
    first.iter().for_each(|(cost, plan)| report(*cost, plan));

    let mut kinds = problem.containers().iter().enumerate().filter(|(_, it)| it.count != Some(0));
    let only =
        kinds.next().filter(|(_, it)| for_profit && it.count == Some(1) && kinds.next().is_none());
    let search = |worker: &mut Worker<Plan>| {
        let mut run = Run { problem, goal, cost, worker };
        match only {
            Some((kind, _)) => run.fill_one(kind),
            None => run.fill_many(),
        }
    };
    let found = (cost > goal).then(|| portfolio(budget, &report, search)).flatten();
    found.or(first).map(|(_, plan)| plan.layout(problem))
}

/// One thread's search.
struct Run<'a, 'b> {
    problem: &'a Problem,
    /// A plan of this cost is the best possible.
    goal: f64,
    /// The least cost that this thread knows of.
    cost: f64,
    worker: &'a mut Worker<'b, Plan>,
}

impl Run<'_, '_> {
    /// Widens the beam for as long as that helps, and then starts again in another style.
    fn fill_one(&mut self, kind: usize) {
        let task = Fleet::new(self.problem).task(kind);
        let mut round = 0;
        while self.goes_on() {
            let style = style(self.worker.index, round, &mut self.worker.random);
            let catalogue = Catalogue::new(&task, style, self.worker.meter.budget());
            let mut beam = Beam::new(&catalogue, &mut self.worker.meter);
            let (mut offered, mut open) = (0.0, true);
            loop {
                if beam.value() > offered {
                    offered = beam.value();
                    self.offer(&Plan(vec![(kind, beam.placements().into())]));
                }
                if !open || beam.is_complete() || !self.goes_on() {
                    break;
                }
                open = beam.widen(&mut self.worker.meter, 1.0);
            }
            round += 1;
        }
    }

    /// Makes plan after plan, each with more effort.
    fn fill_many(&mut self) {
        let mut fleet = Fleet::new(self.problem);
        let mut round = 0;
        while self.goes_on() && self.worker.meter.tick() {
            let Worker { index, meter, random, .. } = &mut *self.worker;
            let used = meter.used();
            let growth = if *index % 2 == 0 { 2.5 } else { 1.3 };
            let until =
                if used * growth * growth.sqrt() > LAST_PLAN { LAST_PLAN } else { used * growth };
            let mut style = style(*index, round, random);
            style.joined = style.joined.min(meter.iterations() as usize / 20);
            let until = if round == 0 { 0.0 } else { until };
            if let Some(plan) = fleet.plan(style, until, meter, Some(random)) {
                self.offer(&plan);
            }
            round += 1;
        }
    }

    fn offer(&mut self, plan: &Plan) {
        let cost = plan.cost(self.problem);
        if cost < self.cost {
            self.cost = cost;
            self.worker.offer(cost, plan);
        }
    }

    fn goes_on(&mut self) -> bool {
        self.cost = self.worker.better_than(self.cost).map_or(self.cost, |better| better.0);
        if self.cost <= self.goal {
            self.worker.finish_all();
        }
        self.cost > self.goal && !self.worker.meter.is_spent()
    }
}

/// The style of a thread's search number `round`.
fn style(thread: usize, round: usize, random: &mut Random) -> Style {
    let usual = Style { joined: 10_000, from_back: false, ..Style::PLAIN };
    match (thread, round) {
        (0, 0) => usual,
        (1, 0) => Style { joined: 4_000, fill: 0.99, nearness: 0.02, ..usual },
        _ => Style {
            joined: [0, 1_000, 10_000][random.random_range(0..3)],
            fill: random.random_range(0.9..1.0),
            from_back: random.random_bool(0.3),
            thrift: random.random_range(0.0..3.0),
            fewness: random.random_range(0.0..0.5),
            nearness: random.random_range(0.01..0.08),
        },
    }
}
