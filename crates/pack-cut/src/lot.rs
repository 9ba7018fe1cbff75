//! One material of a problem, as the methods see it: distinct lengths, each with one kerf, counted
//! in their common divisor.

use std::collections::BTreeMap;

use pack_problems::cut::{Criterion, Goals, Pattern, Problem};
use pack_search::gcd;

/// A number for each [`Criterion`], in that order: a plan's measures, or a goal's weights.
pub(crate) type Measures = [f64; 4];
pub(crate) const COST: usize = Criterion::Cost as usize;
pub(crate) const CUTS: usize = Criterion::Cuts as usize;
pub(crate) const PATTERNS: usize = Criterion::Patterns as usize;
pub(crate) const WASTE: usize = Criterion::Waste as usize;

pub(crate) fn weigh(weights: &Measures, measures: &Measures) -> f64 {
    weights.iter().zip(measures).map(|(weight, measure)| weight * measure).sum()
}

/// The weights of one criterion alone.
pub(crate) fn only(criterion: usize) -> Measures {
    std::array::from_fn(|index| f64::from(index == criterion))
}

/// A pattern: a bar, and how many pieces it has of which lengths, by rising index.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Column {
    pub(crate) bar: usize,
    pub(crate) pieces: Vec<(usize, u64)>,
}

impl Column {
    /// From an index for each piece, in any order.
    pub(crate) fn new(bar: usize, mut lengths: Vec<usize>) -> Self {
        lengths.sort_unstable();
        Self {
            bar,
            pieces: lengths.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u64)).collect(),
        }
    }

    /// How often it can be cut without passing `demands`.
    pub(crate) fn most(&self, demands: &[u64]) -> u64 {
        self.pieces.iter().map(|&(length, count)| demands[length] / count).min().unwrap_or(0)
    }
}

/// How often each pattern is cut.
pub(crate) type Plan = BTreeMap<Column, u64>;

/// A kind of stock.
pub(crate) struct Bar {
    /// Its index in the problem.
    stock: usize,
    /// The most load. The last piece needs no kerf, so this includes one.
    pub(crate) capacity: u64,
    /// No more than there are pieces.
    pub(crate) count: u64,
    pub(crate) cost: f64,
}

pub(crate) struct Lot<'a> {
    problem: &'a Problem,
    pub(crate) material: &'a str,
    /// One step of load, in billionths.
    unit: i64,
    /// The load of one piece of each length, falling.
    pub(crate) loads: Vec<u64>,
    pub(crate) demands: Vec<u64>,
    /// For each length, the problem's items that have it.
    items: Vec<Vec<usize>>,
    pub(crate) bars: Vec<Bar>,
    /// The weights of each goal, the most important first.
    pub(crate) goals: Vec<Measures>,
}

impl<'a> Lot<'a> {
    /// One lot for each material that is needed.
    pub(crate) fn all(problem: &'a Problem) -> Vec<Self> {
        let order = problem.order();
        let mut materials = BTreeMap::<&str, BTreeMap<i64, Vec<usize>>>::new();
        for (index, item) in order.items.iter().enumerate().filter(|(_, item)| item.count > 0) {
            let load = item.length.billionths() + order.kerf.billionths();
            materials.entry(&item.material).or_default().entry(load).or_default().push(index);
        }
        let goals = match &order.goals {
            Goals::Weights(weights) => vec![*weights, only(COST)],
            Goals::Order(order) => {
                order.iter().map(|&criterion| only(criterion as usize)).collect()
            }
            _ => vec![only(COST)],
        };
        let lot = |(material, lengths): (&'a str, BTreeMap<i64, Vec<usize>>)| {
            let unit = lengths.keys().copied().fold(0, gcd);
            let (loads, items): (Vec<u64>, Vec<Vec<usize>>) = lengths
                .into_iter()
                .rev()
                .map(|(load, items)| ((load / unit) as u64, items))
                .unzip();
            let demands: Vec<u64> = items
                .iter()
                .map(|items| items.iter().map(|&item| order.items[item].count).sum())
                .collect();
            let stock =
                order.stock.iter().enumerate().filter(|(_, stock)| stock.material == material);
            let bars = stock.map(|(index, stock)| Bar {
                stock: index,
                capacity: ((stock.usable().billionths() + order.kerf.billionths()) / unit) as u64,
                count: stock.count.unwrap_or(u64::MAX).min(demands.iter().sum()),
                cost: stock.cost,
            });
            let bars = bars
                .filter(|bar| bar.count > 0 && bar.capacity >= loads[loads.len() - 1])
                .collect();
            Self { problem, material, unit, loads, demands, items, bars, goals: goals.clone() }
        };
        materials.into_iter().map(lot).collect()
    }

    pub(crate) fn load(&self, column: &Column) -> u64 {
        column.pieces.iter().map(|&(length, count)| self.loads[length] * count).sum()
    }

    /// The measures of one `bar` under `load`, less what every plan has alike: one cut and one kerf
    /// for each piece.
    pub(crate) fn measures(&self, bar: usize, load: u64) -> Measures {
        let order = self.problem.order();
        let stock = &order.stock[self.bars[bar].stock];
        let (trim, unloaded) =
            (stock.trim.billionths(), stock.length.billionths() - load as i64 * self.unit);
        let exact = unloaded == -order.kerf.billionths();
        let rest = unloaded - trim;
        let kept = order.min_offcut.is_some_and(|least| rest >= least.billionths() && rest > trim);
        let cuts = if trim > 0 { 1.0 } else { -f64::from(exact) };
        [stock.cost, cuts, 0.0, (if kept { trim } else { unloaded }) as f64 / 1e9]
    }

    pub(crate) fn measure(&self, plan: &Plan) -> Measures {
        let mut total = [0.0; 4];
        for (column, &count) in plan {
            let each = self.measures(column.bar, self.load(column));
            total.iter_mut().zip(each).for_each(|(total, each)| *total += count as f64 * each);
        }
        total[PATTERNS] = plan.len() as f64;
        total
    }

    /// Whether `plan` is better by the goals than `other`.
    pub(crate) fn beats(&self, plan: &Plan, other: Option<&Plan>) -> bool {
        let Some(other) = other else { return true };
        let (ours, theirs) = (self.measure(plan), self.measure(other));
        let mut values = self.goals.iter().map(|goal| (weigh(goal, &ours), weigh(goal, &theirs)));
        values
            .find(|(ours, theirs)| (ours - theirs).abs() > slack(*theirs))
            .is_some_and(|(ours, theirs)| ours < theirs)
    }

    /// Values of `goal` differ by multiples of this; 0 if that is not known.
    pub(crate) fn grain(&self, goal: &Measures) -> f64 {
        let steps =
            self.bars.iter().map(|bar| goal[COST] * bar.cost).chain([goal[CUTS], goal[PATTERNS]]);
        let whole = |step: f64| {
            Some((step * 1e4).round())
                .filter(|whole| (whole - step * 1e4).abs() < 1e-7)
                .map(|whole| whole as i64)
        };
        let grain = steps.map(whole).try_fold(0, |grain, step| Some(gcd(grain, step?)));
        grain.filter(|_| goal[WASTE] == 0.0).map_or(0.0, |grain| grain as f64 / 1e4)
    }

    /// A lower bound on `goal`, raised to the next value that a plan can have.
    pub(crate) fn round_up(&self, goal: &Measures, bound: f64) -> f64 {
        match self.grain(goal) {
            0.0 => bound,
            grain => ((bound - 1e-5 - slack(bound)) / grain).ceil() * grain,
        }
    }

    /// The cost if stock could be filled to the brim and bought by the length, or by how much its
    /// total length falls short.
    pub(crate) fn cost_by_length(&self) -> Result<f64, f64> {
        let mut missing: u128 = self
            .loads
            .iter()
            .zip(&self.demands)
            .map(|(&load, &count)| u128::from(load) * u128::from(count))
            .sum();
        let mut cost = 0.0;
        for bar in self.by_price().into_iter().map(|bar| &self.bars[bar]) {
            let load = missing.min(u128::from(bar.capacity) * u128::from(bar.count));
            (missing, cost) = (missing - load, cost + load as f64 / bar.capacity as f64 * bar.cost);
        }
        if missing > 0 {
            Err(missing as f64 * self.unit as f64 / 1e9)
        } else {
            Ok(self.round_up(&only(COST), cost))
        }
    }

    /// The bars, the cheapest for its length first.
    pub(crate) fn by_price(&self) -> Vec<usize> {
        let price = |bar: usize| self.bars[bar].cost / self.bars[bar].capacity as f64;
        let mut bars: Vec<usize> = (0..self.bars.len()).collect();
        bars.sort_by(|&a, &b| price(a).total_cmp(&price(b)));
        bars
    }

    /// Each item in input order, as its length's index and its count.
    pub(crate) fn in_input_order(&self) -> Vec<(usize, u64)> {
        let mut items: Vec<_> = self
            .items
            .iter()
            .enumerate()
            .flat_map(|(length, items)| items.iter().map(move |&item| (item, length)))
            .collect();
        items.sort_unstable();
        items
            .into_iter()
            .map(|(item, length)| (length, self.problem.order().items[item].count))
            .collect()
    }

    /// The first of the problem's items that has this length.
    pub(crate) fn item(&self, length: usize) -> &pack_problems::cut::Item {
        &self.problem.order().items[self.items[length][0]]
    }

    /// This material's share of `patterns`, which are valid.
    pub(crate) fn plan(&self, patterns: &[Pattern]) -> Option<Plan> {
        let lengths = self.items.iter().enumerate();
        let lengths: BTreeMap<_, _> =
            lengths.flat_map(|(length, items)| items.iter().map(move |it| (it, length))).collect();
        let mut plan = Plan::new();
        for pattern in patterns.iter().filter(|it| it.count > 0) {
            let pieces: Vec<_> =
                pattern.items.iter().filter_map(|it| lengths.get(it)).copied().collect();
            if !pieces.is_empty() {
                let bar = self.bars.iter().position(|bar| bar.stock == pattern.stock)?;
                *plan.entry(Column::new(bar, pieces)).or_default() += pattern.count;
            }
        }
        Some(plan)
    }

    /// `plan` in the problem's items, the most used pattern first and in each the longest piece
    /// first. A pattern is split where one item of a length runs out and the next begins.
    pub(crate) fn patterns(&self, plan: &Plan) -> Vec<Pattern> {
        let counted = |items: &Vec<usize>| {
            items.iter().rev().map(|&item| (item, self.problem.order().items[item].count)).collect()
        };
        let mut open: Vec<Vec<(usize, u64)>> = self.items.iter().map(counted).collect();
        let mut columns: Vec<_> = plan.iter().map(|(column, &count)| (column, count)).collect();
        columns.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let mut patterns = Vec::new();
        for (column, mut left) in columns {
            while left > 0 {
                let alike = column
                    .pieces
                    .iter()
                    .map(|&(length, count)| open[length].last().map_or(0, |item| item.1 / count));
                let count = alike.fold(left, u64::min).max(1);
                let mut items = Vec::new();
                for length in column
                    .pieces
                    .iter()
                    .flat_map(|&(length, count)| std::iter::repeat_n(length, count as usize))
                {
                    if let Some((item, wanted)) = open[length].pop() {
                        items.push(item);
                        open[length].extend((wanted > count).then(|| (item, wanted - count)));
                    }
                }
                patterns.push(Pattern::new(self.bars[column.bar].stock, count, items));
                left -= count;
            }
        }
        patterns
    }
}

/// By how much sums near `value` may differ through rounding.
pub(crate) fn slack(value: f64) -> f64 {
    1e-7 + 1e-10 * value.abs()
}
