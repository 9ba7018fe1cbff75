//! The classic rules that put one piece at a time on a bar.

use std::collections::BTreeSet;

use pack_search::Budget;

use crate::Method;
use crate::lot::{Column, Lot, Plan};

/// The stock that is left, and the bars that are begun.
pub(crate) struct Bench<'a> {
    lot: &'a Lot<'a>,
    by_price: Vec<usize>,
    left: Vec<u64>,
    /// Each begun bar's kind, its free load and its pieces.
    pub(crate) begun: Vec<(usize, u64, Vec<usize>)>,
}

impl<'a> Bench<'a> {
    /// A bench with `left` of each bar.
    pub(crate) fn new(lot: &'a Lot, left: Vec<u64>) -> Self {
        Self { lot, by_price: lot.by_price(), left, begun: Vec::new() }
    }

    /// Begins the bar that is cheapest for its length among those that hold a piece of `length`.
    pub(crate) fn begin(&mut self, length: usize) -> Option<usize> {
        let holds = |&bar: &usize| {
            self.left[bar] > 0 && self.lot.bars[bar].capacity >= self.lot.loads[length]
        };
        let bar = self.by_price.iter().copied().find(holds)?;
        self.left[bar] -= 1;
        self.begun.push((bar, self.lot.bars[bar].capacity, Vec::new()));
        Some(self.begun.len() - 1)
    }

    pub(crate) fn put(&mut self, index: usize, length: usize) {
        self.begun[index].1 -= self.lot.loads[length];
        self.begun[index].2.push(length);
    }

    /// The plan, with each bar exchanged for the cheapest and then shortest that holds its pieces.
    pub(crate) fn finish(mut self) -> Plan {
        let (bars, mut plan) = (&self.lot.bars, Plan::new());
        for (bar, free, pieces) in self.begun {
            self.left[bar] += 1;
            let fitting = (0..bars.len()).filter(|&other| {
                self.left[other] > 0 && bars[other].capacity >= bars[bar].capacity - free
            });
            let bar = fitting
                .min_by_key(|&bar| (bars[bar].cost.to_bits(), bars[bar].capacity))
                .unwrap_or(bar);
            self.left[bar] -= 1;
            *plan.entry(Column::new(bar, pieces)).or_default() += 1;
        }
        plan
    }
}

/// The plan of a fit `method`, or how many pieces of which length first found no stock.
pub(crate) fn by_rule(lot: &Lot, method: Method, budget: &Budget) -> Result<Plan, (usize, u64)> {
    let stock = lot.bars.iter().map(|bar| bar.count).collect();
    match method {
        Method::NextFit | Method::FirstFit | Method::BestFit => {
            fit(lot, lot.in_input_order(), stock, method, budget)
        }
        _ => decreasing(lot, &lot.demands, stock, budget),
    }
}

/// First fit decreasing of `demands` on `stock`.
pub(crate) fn decreasing(
    lot: &Lot,
    demands: &[u64],
    stock: Vec<u64>,
    budget: &Budget,
) -> Result<Plan, (usize, u64)> {
    fit(lot, demands.iter().copied().enumerate().collect(), stock, Method::FirstFit, budget)
}

/// When the time is up, first fit goes on as next fit, which takes no time.
fn fit(
    lot: &Lot,
    runs: Vec<(usize, u64)>,
    stock: Vec<u64>,
    rule: Method,
    budget: &Budget,
) -> Result<Plan, (usize, u64)> {
    let mut bench = Bench::new(lot, stock);
    let mut by_room = BTreeSet::<(u64, usize)>::new();
    for (length, count) in runs {
        let load = lot.loads[length];
        let hurried = rule == Method::NextFit || (bench.begun.len() > 1_000 && budget.is_over());
        let mut first = if hurried { bench.begun.len().saturating_sub(1) } else { 0 };
        for done in 0..count {
            let found = if rule == Method::BestFit {
                by_room
                    .range((load, 0)..)
                    .next()
                    .copied()
                    .inspect(|entry| _ = by_room.remove(entry))
                    .map(|entry| entry.1)
            } else {
                (first..bench.begun.len()).find(|&index| bench.begun[index].1 >= load)
            };
            first = found.or_else(|| bench.begin(length)).ok_or((length, count - done))?;
            bench.put(first, length);
            if rule == Method::BestFit {
                by_room.insert((bench.begun[first].1, first));
            }
        }
    }
    Ok(bench.finish())
}
