//! Column generation: the linear program over all patterns, of which only the useful are listed.

use std::collections::HashSet;

use pack_milp::{Lp, Model, Row, Status, Var};
use pack_search::Meter;

use super::knapsack::Knapsack;
use crate::lot::{COST, Column, Lot, Measures, weigh};

/// A column must gain this much to be added.
const GAIN: f64 = 1e-7;
/// How many columns one pricing adds for each bar.
const COLUMNS_AT_ONCE: usize = 12;
/// A program of over this many bars is solved only to within the second number of its bound, since
/// rounding loses more than that.
const MANY_BARS: f64 = 2_000.0;
const NEAR_ENOUGH: f64 = 2e-4;

/// What is still to be cut, and from what.
#[derive(Clone)]
pub(super) struct Rest {
    pub(super) demands: Vec<u64>,
    pub(super) stock: Vec<u64>,
    /// What is left of each limit.
    pub(super) limits: Vec<f64>,
}

pub(super) struct Master<'a> {
    lot: &'a Lot<'a>,
    goal: Measures,
    limits: Vec<Measures>,
    /// Whether only cost counts. Surplus pieces can then be left out, so demands need only be covered.
    covering: bool,
    /// Its rows are the demands, the stock and the limits. Its first variables stand for failing
    /// a row at a high price, and the rest for `columns`.
    lp: Lp,
    failures: usize,
    pub(super) columns: Vec<Column>,
    enabled: Vec<bool>,
    known: HashSet<Column>,
    knapsack: Knapsack,
}

impl<'a> Master<'a> {
    pub(super) fn new(lot: &'a Lot, goal: Measures, limits: Vec<Measures>) -> Self {
        let extremes = |bar: usize| {
            [0, lot.bars[bar].capacity].map(|load| weigh(&goal, &lot.measures(bar, load)).abs())
        };
        let price = 1e3 * (0..lot.bars.len()).flat_map(extremes).fold(1.0, f64::max);
        let mut model = Model::minimise();
        for (rows, sign) in [(lot.loads.len(), 1.0), (lot.bars.len(), -1.0), (limits.len(), -1.0)] {
            for _ in 0..rows {
                let failure = model.continuous(price, 0.0..);
                model.row([(failure, sign)], ..);
            }
        }
        let mut lp = Lp::new(&model);
        lp.set_presolve(false);
        let covering = limits.is_empty() && goal[COST + 1..] == [0.0; 3];
        let (failures, knapsack) = (model.var_count(), Knapsack::new(lot));
        Self {
            lot,
            goal,
            limits,
            covering,
            lp,
            failures,
            columns: Vec::new(),
            enabled: Vec::new(),
            known: HashSet::new(),
            knapsack,
        }
    }

    /// Whether pricing sees every pattern, so that bounds hold for the whole problem.
    pub(super) fn is_exact(&self) -> bool {
        self.knapsack.step == 1
    }

    /// Says whether the column is new.
    pub(super) fn add(&mut self, column: Column) -> bool {
        if column.pieces.is_empty() || !self.known.insert(column.clone()) {
            return false;
        }
        let (lot, measures) = (self.lot, self.lot.measures(column.bar, self.lot.load(&column)));
        let pieces = column.pieces.iter().map(|&(length, count)| (Row(length), count as f64));
        let limits = self.limits.iter().enumerate().map(|(index, limit)| {
            (Row(lot.loads.len() + lot.bars.len() + index), weigh(limit, &measures))
        });
        let terms = pieces.chain([(Row(lot.loads.len() + column.bar), 1.0)]).chain(limits);
        self.lp.add_column(weigh(&self.goal, &measures), 0.0.., terms);
        self.columns.push(column);
        self.enabled.push(true);
        true
    }

    /// Solves the program for `rest`, and returns a bound on its goal, from `floor` on. It stops early
    /// at a bound above `cutoff`. `None` if the budget or the precision ran out before any bound.
    pub(super) fn solve(
        &mut self,
        rest: &Rest,
        floor: f64,
        cutoff: f64,
        meter: &mut Meter,
    ) -> Option<f64> {
        self.pose(rest);
        let mut bound = None;
        while meter.tick() && self.lp.solve(meter.budget()) == Status::Optimal {
            self.lp.set_primal(true);
            let (value, bars) =
                (self.lp.objective(), self.lp.values()[self.failures..].iter().sum::<f64>());
            let (gain, columns) = self.price(rest, cutoff);
            let best = bound.unwrap_or(floor).max(value - gain);
            bound = Some(best);
            let near = bars > MANY_BARS && value - best < NEAR_ENOUGH * value.abs();
            if best > cutoff
                || near
                || value - best < 1e-9
                || columns.into_iter().filter(|column| self.add(column.clone())).count() == 0
            {
                break;
            }
        }
        bound
    }

    fn pose(&mut self, rest: &Rest) {
        self.lp.set_primal(false);
        for (row, &demand) in rest.demands.iter().enumerate() {
            self.lp.set_row_bounds(
                Row(row),
                demand as f64..=if self.covering { f64::INFINITY } else { demand as f64 },
            );
        }
        for (row, most) in (rest.demands.len()..)
            .zip(rest.stock.iter().map(|&count| count as f64).chain(rest.limits.iter().copied()))
        {
            self.lp.set_row_bounds(Row(row), ..=most);
        }
        for (index, (column, enabled)) in self.columns.iter().zip(&mut self.enabled).enumerate() {
            if *enabled != (column.most(&rest.demands) > 0) {
                *enabled = !*enabled;
                self.lp.set_bounds(
                    Var(self.failures + index),
                    0.0..=if *enabled { f64::INFINITY } else { 0.0 },
                );
            }
        }
    }

    /// The most that unlisted patterns can lower the objective, and the best of them.
    fn price(&mut self, rest: &Rest, cutoff: f64) -> (f64, Vec<Column>) {
        let Self { lot, knapsack, .. } = self;
        let (values, duals) = self.lp.duals().split_at(lot.loads.len());
        let (stock_duals, limit_duals) = duals.split_at(lot.bars.len());
        let mut weights = self.goal;
        for (limit, dual) in self.limits.iter().zip(limit_duals) {
            weights.iter_mut().zip(limit).for_each(|(weight, limit)| *weight -= dual * limit);
        }
        knapsack.fill(values, &rest.demands, !self.covering);
        let (mut total, mut columns) = (0.0, Vec::new());
        let pieces: u64 = rest.demands.iter().sum();
        for (bar, kind) in lot.bars.iter().enumerate().filter(|(bar, _)| rest.stock[*bar] > 0) {
            let gain = |load: usize, value: f64| {
                let cost = if self.covering {
                    weights[COST] * kind.cost
                } else {
                    weigh(&weights, &lot.measures(bar, load as u64 * knapsack.step))
                };
                value + stock_duals[bar] - cost
            };
            let gains = (1..=(kind.capacity / knapsack.step) as usize)
                .map(|load| (gain(load, knapsack.best[load]), load));
            let Some((most, load)) =
                gains.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 > 0.0)
            else {
                continue;
            };
            // No plan within the cutoff has more of this bar.
            let affordable = if self.covering {
                cutoff.max(0.0) / (weights[COST] * kind.cost)
            } else {
                f64::INFINITY
            };
            total += most * (rest.stock[bar].min(pieces) as f64).min(affordable);
            if most < GAIN {
                continue;
            }
            columns.push(Column::new(bar, knapsack.pieces(load)));
            // Other good patterns of that load: one given piece, and the best for what it leaves.
            let others =
                (0..values.len()).filter(|&length| rest.demands[length] > 0).filter_map(|length| {
                    let left = load.checked_sub(knapsack.load(length))?;
                    Some((gain(load, values[length] + knapsack.best[left]), length, left))
                        .filter(|other| other.0 > GAIN)
                });
            let mut others: Vec<_> = others.collect();
            others.sort_by(|a, b| b.0.total_cmp(&a.0));
            let others = others.into_iter().map(|(_, length, left)| {
                Column::new(bar, [vec![length], knapsack.pieces(left)].concat())
            });
            let new = others
                .take(4 * COLUMNS_AT_ONCE)
                .filter(|column| column.most(&rest.demands) > 0 && !self.known.contains(column));
            columns.extend(new.take(COLUMNS_AT_ONCE));
        }
        (total, columns)
    }

    /// The columns that the last solution uses, by their index, with how often.
    pub(super) fn used(&self) -> Vec<(usize, f64)> {
        self.lp
            .values()
            .iter()
            .skip(self.failures)
            .copied()
            .enumerate()
            .filter(|used| used.1 > 1e-6)
            .collect()
    }
}
