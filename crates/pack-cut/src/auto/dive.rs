//! Diving: fix the patterns that the linear program likes best, solve it again, and go back on a
//! few choices where that leads nowhere.

use pack_search::{Meter, Random};
use rand::RngExt;

use super::master::{Master, Rest};
use crate::fit;
use crate::lot::{Column, Lot, Measures, Plan, slack, weigh};

/// How many patterns are tried at one depth.
const CHOICES: usize = 3;

pub(super) struct Diver<'a> {
    lot: &'a Lot<'a>,
    pub(super) master: Master<'a>,
    goal: Measures,
    limits: &'a [(Measures, f64)],
    root: Rest,
    pub(super) best: Option<Plan>,
    /// No plan of the patterns that pricing sees is better by the goal.
    pub(super) bound: f64,
}

/// The patterns fixed so far, and what they leave.
#[derive(Clone)]
struct Node {
    fixed: Vec<(Column, u64)>,
    value: f64,
    rest: Rest,
    /// How many more times a later choice may be taken instead of the first.
    departures: usize,
}

impl<'a> Diver<'a> {
    pub(super) fn new(
        lot: &'a Lot,
        goal: Measures,
        limits: &'a [(Measures, f64)],
        pool: &[Column],
        best: Option<Plan>,
    ) -> Self {
        let mut master = Master::new(lot, goal, limits.iter().map(|limit| limit.0).collect());
        pool.iter()
            .chain(best.iter().flat_map(Plan::keys))
            .for_each(|column| _ = master.add(column.clone()));
        let stock = lot.bars.iter().map(|bar| bar.count).collect();
        let root = Rest {
            demands: lot.demands.clone(),
            stock,
            limits: limits.iter().map(|limit| limit.1 + slack(limit.1)).collect(),
        };
        Self { lot, master, goal, limits, root, best, bound: f64::NEG_INFINITY }
    }

    /// Only values up to this improve on the best plan.
    fn cutoff(&self) -> f64 {
        let value =
            self.best.as_ref().map_or(f64::MAX, |best| weigh(&self.goal, &self.lot.measure(best)));
        value - (0.999 * self.lot.grain(&self.goal)).max(1e-9 * value.abs() + 1e-6)
    }

    pub(super) fn is_proved(&self) -> bool {
        self.bound > self.cutoff()
    }

    /// Solves the whole program, for a bound that is at least `floor`.
    pub(super) fn find_bound(&mut self, floor: f64, meter: &mut Meter) {
        self.bound = floor;
        if !self.is_proved() {
            let cutoff = self.cutoff();
            // A bound above the cutoff only says that no plan is within it.
            self.bound =
                self.master.solve(&self.root, floor, cutoff, meter).map_or(floor, |bound| {
                    bound.min(cutoff + 1e-4 * self.lot.grain(&self.goal) + slack(cutoff))
                });
        }
    }

    /// One search with up to `departures` departures from the first choice.
    pub(super) fn dive(
        &mut self,
        departures: usize,
        report: &dyn Fn(&Plan),
        meter: &mut Meter,
        random: &mut Random,
    ) {
        let mut open =
            vec![Node { fixed: Vec::new(), value: 0.0, rest: self.root.clone(), departures }];
        while let Some(node) = open.pop().filter(|_| !self.is_proved() && !meter.is_spent()) {
            if self.complete(&node, meter) {
                self.best.iter().for_each(report);
            }
            let (floor, cutoff) = (self.bound - node.value, self.cutoff() - node.value);
            let unfinished = node.rest.demands.iter().any(|&demand| demand > 0);
            if unfinished
                && self
                    .master
                    .solve(&node.rest, floor, cutoff, meter)
                    .is_some_and(|bound| bound <= cutoff)
            {
                open.extend(self.children(&node, random).into_iter().rev());
            }
        }
    }

    /// First all that the program cuts a whole number of times, or else its favourite pattern.
    fn children(&self, node: &Node, random: &mut Random) -> Vec<Node> {
        let mut used = self.master.used();
        used.iter_mut().for_each(|used| used.1 += 1e-6);
        let mut rounded = node.clone();
        for &(column, times) in used.iter().filter(|used| used.1 >= 1.0) {
            self.fix(&mut rounded, column, times as u64);
        }
        used.iter_mut().for_each(|used| used.1 = used.1.fract() + 0.1 * random.random::<f64>());
        used.sort_by(|a, b| b.1.total_cmp(&a.1));
        let singles = used.into_iter().map(|(column, _)| {
            let mut child = node.clone();
            self.fix(&mut child, column, 1);
            child
        });
        let children = [rounded]
            .into_iter()
            .chain(singles)
            .filter(|child| child.fixed.len() > node.fixed.len());
        let limited = children.take(CHOICES.min(node.departures + 1)).enumerate();
        limited
            .map(|(rank, child)| Node { departures: node.departures - rank.min(1), ..child })
            .collect()
    }

    /// Cuts a column up to `times` times, as far as demands and stock allow.
    fn fix(&self, node: &mut Node, column: usize, times: u64) {
        let (column, rest) = (&self.master.columns[column], &mut node.rest);
        let times = times.min(column.most(&rest.demands)).min(rest.stock[column.bar]);
        if times > 0 {
            let measures = self
                .lot
                .measures(column.bar, self.lot.load(column))
                .map(|measure| measure * times as f64);
            column.pieces.iter().for_each(|&(length, count)| rest.demands[length] -= count * times);
            rest.stock[column.bar] -= times;
            rest.limits
                .iter_mut()
                .zip(self.limits)
                .for_each(|(left, limit)| *left -= weigh(&limit.0, &measures));
            node.value += weigh(&self.goal, &measures);
            node.fixed.push((column.clone(), times));
        }
    }

    /// Finishes a node by first fit decreasing, and says whether that is the best plan so far.
    fn complete(&mut self, node: &Node, meter: &Meter) -> bool {
        let Ok(mut plan) =
            fit::decreasing(self.lot, &node.rest.demands, node.rest.stock.clone(), meter.budget())
        else {
            return false;
        };
        node.fixed
            .iter()
            .for_each(|(column, times)| *plan.entry(column.clone()).or_default() += times);
        let better = self.lot.beats(&plan, self.best.as_ref());
        if better {
            self.best = Some(plan);
        }
        better
    }
}
