//! `auto`: each goal in turn, with the earlier ones held at their best.

mod dive;
mod knapsack;
mod master;
mod patterns;

use dive::Diver;
use pack_milp::{Options, Status};
use pack_search::Budget;
pub(crate) use patterns::{PatternModel, enumerate};

use crate::lot::{COST, CUTS, Column, Lot, Measures, PATTERNS, Plan, only, slack, weigh};

/// Up to this many patterns, the model has them all.
const FEW_PATTERNS: usize = 2_500;
/// With more lengths than this, the linear program is too slow to be of use.
const MOST_LENGTHS: usize = 3_000;
/// The share of the remaining time that a goal may take if others follow.
const GOAL_SHARE: f64 = 0.85;
/// How many dives the first goal gets and how many each later one, and their departures.
const DIVES: (usize, usize) = (usize::MAX, 2);
const DEPARTURES: usize = 2;
/// The model over generated patterns takes at most this many of them, and this many nodes.
const POOL: usize = 400;
const POOL_NODES: u64 = 300;

/// What a search found out.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) plan: Option<Plan>,
    /// How many goals are proved, from the first on.
    pub(crate) proved: usize,
    /// No plan costs less; infinite if there is none.
    pub(crate) least_cost: f64,
    /// All patterns, or those that were generated.
    columns: Vec<Column>,
}

/// Improves on `start`. `least_cost` is a bound that is known already.
pub(crate) fn search(
    lot: &Lot,
    start: Option<Plan>,
    least_cost: f64,
    budget: &Budget,
    report: &dyn Fn(&Plan),
) -> Found {
    let all = enumerate(lot, FEW_PATTERNS);
    let complete = all.is_some();
    let mut found = Found { plan: start, proved: 0, least_cost, columns: all.unwrap_or_default() };
    let (mut limits, mut bounds) = (Vec::new(), Vec::new());
    for (level, goal) in lot.goals.iter().enumerate() {
        let budget = &budget.next(if level + 1 < lot.goals.len() { GOAL_SHARE } else { 1.0 });
        let pure_cost = level == 0 && *goal == only(COST);
        let floor = if pure_cost { least_cost } else { f64::NEG_INFINITY };
        let bound = if complete {
            found.solve_model(lot, goal, &limits, floor, Options::default(), budget)
        } else {
            found.generate(lot, goal, &limits, floor, budget, report)
        };
        if pure_cost || (level == 0 && bound == f64::INFINITY) {
            found.least_cost = least_cost.max(lot.round_up(goal, bound));
        }
        let Some(plan) = &found.plan else { break };
        report(plan);
        let value = weigh(goal, &lot.measure(plan));
        limits.push((*goal, value));
        bounds.push(lot.round_up(goal, bound));
    }
    // A later goal's search may have improved an earlier goal. The later bounds then still hold, since
    // they were found under looser limits.
    let measures = found.plan.as_ref().map(|plan| lot.measure(plan)).unwrap_or_default();
    let is_met = |(goal, bound): &(&Measures, f64)| {
        weigh(goal, &measures) <= bound + 1e-6 + 1e-8 * bound.abs().min(1e18)
    };
    found.proved = lot.goals.iter().zip(bounds).take_while(is_met).count();
    found
}

impl Found {
    /// Solves the model over `columns`, and returns its bound.
    fn solve_model(
        &mut self,
        lot: &Lot,
        goal: &Measures,
        limits: &[(Measures, f64)],
        floor: f64,
        options: Options,
        budget: &Budget,
    ) -> f64 {
        if self
            .plan
            .as_ref()
            .is_some_and(|plan| weigh(goal, &lot.measure(plan)) <= floor + slack(floor))
        {
            return floor;
        }
        let options = options.with_absolute_gap(0.99 * lot.grain(goal));
        let (solution, plan) = PatternModel::new(lot, &self.columns, goal, limits).solve(
            self.plan.as_ref(),
            options,
            budget,
        );
        if let Some(plan) = plan.filter(|plan| lot.beats(plan, self.plan.as_ref())) {
            self.plan = Some(plan);
        }
        match solution.status {
            Status::Infeasible if self.plan.is_none() => f64::INFINITY,
            Status::Infeasible => floor,
            Status::Optimal => self.plan.as_ref().map_or(floor, |plan| {
                weigh(goal, &lot.measure(plan)).min(solution.objective + 1e-4)
            }),
            _ => solution.bound.max(floor),
        }
    }

    /// Column generation and diving, then the model over the generated patterns. Returns a bound.
    fn generate(
        &mut self,
        lot: &Lot,
        goal: &Measures,
        limits: &[(Measures, f64)],
        floor: f64,
        budget: &Budget,
        report: &dyn Fn(&Plan),
    ) -> f64 {
        if lot.loads.len() > MOST_LENGTHS {
            return floor;
        }
        // The linear program cannot count patterns.
        let mut linear = *goal;
        linear[PATTERNS] = 0.0;
        let counted = |weights: &Measures| weights[PATTERNS] > 0.0;
        let mut bound = floor;
        if linear != [0.0; 4] && !limits.iter().any(|limit| counted(&limit.0)) {
            let (mut meter, mut random) = (budget.meter(), budget.random(limits.len()));
            let mut diver = Diver::new(lot, linear, limits, &self.columns, self.plan.take());
            diver.find_bound(floor, &mut meter);
            let most = (0..lot.bars.len())
                .map(|bar| lot.bars[bar].count as f64 * lot.bars[bar].cost)
                .sum::<f64>();
            if diver.master.is_exact()
                && linear == only(COST)
                && diver.best.is_none()
                && diver.bound > most + 1e-3
            {
                return f64::INFINITY;
            }
            let dives = if limits.is_empty() && !counted(goal) { DIVES.0 } else { DIVES.1 };
            for round in 0..dives {
                if diver.is_proved() || !meter.tick() {
                    break;
                }
                diver.dive(
                    if limits.is_empty() { DEPARTURES.min(round + 1) } else { 0 },
                    report,
                    &mut meter,
                    &mut random,
                );
            }
            if diver.master.is_exact() {
                bound = diver.bound;
            }
            (self.plan, self.columns) = (diver.best, diver.master.columns);
        }
        let own: Vec<Column> = self.plan.iter().flat_map(Plan::keys).cloned().collect();
        if counted(goal) && own.len() < POOL / 4 {
            self.columns.drain(..self.columns.len().saturating_sub(POOL));
            self.columns.retain(|column| !own.contains(column));
            self.columns.extend(own);
            self.solve_model(
                lot,
                goal,
                limits,
                floor,
                Options::default().with_nodes(POOL_NODES),
                &budget.next(0.3),
            );
        }
        bound
    }

    /// The cost and the cuts, less one for each piece, of the plans that no other beats in both,
    /// among the known patterns.
    pub(crate) fn trade_off(&self, lot: &Lot, budget: &Budget) -> Vec<(f64, f64)> {
        let mut columns = enumerate(lot, FEW_PATTERNS).unwrap_or_else(|| self.columns.clone());
        columns.extend(self.plan.iter().flat_map(Plan::keys).cloned());
        columns.sort_unstable();
        columns.dedup();
        let least = |criterion: usize, limits: &[(Measures, f64)]| {
            let model = PatternModel::new(lot, &columns, &only(criterion), limits);
            Some(lot.measure(
                &model.solve(self.plan.as_ref(), Options::default(), &budget.next(0.5)).1?,
            ))
        };
        let mut points: Vec<(f64, f64)> =
            self.plan.iter().map(|plan| lot.measure(plan)).map(|at| (at[COST], at[CUTS])).collect();
        let mut fewer = Vec::new();
        while let Some(cheapest) = least(COST, &fewer).filter(|_| !budget.is_over()) {
            let fewest = least(CUTS, &[(only(COST), cheapest[COST])])
                .filter(|fewest| fewest[CUTS] < cheapest[CUTS])
                .unwrap_or(cheapest);
            points.push((fewest[COST], fewest[CUTS]));
            fewer = vec![(only(CUTS), fewest[CUTS] - 1.0)];
        }
        points
    }
}
