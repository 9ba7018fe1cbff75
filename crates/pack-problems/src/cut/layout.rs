use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Criterion, Length, Problem};

/// A saw plan.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Layout {
    /// The patterns, in the order in which they are cut.
    pub patterns: Vec<Pattern>,
    /// How many of the goals, from the first on, are proved to be at their best. Weights are one goal.
    #[serde(default)]
    pub proved_goals: usize,
    /// If it was asked for, how more stock buys fewer cuts.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub trade_off: Vec<TradeOff>,
}

impl Layout {
    /// A plan of `patterns`, of which nothing is proved.
    pub fn new(patterns: Vec<Pattern>) -> Self {
        Self { patterns, ..Self::default() }
    }
}

/// One way to cut one kind of stock.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Pattern {
    /// The stock's index in the problem.
    pub stock: usize,
    /// How many are cut this way.
    pub count: u64,
    /// An item's index for each piece, in cutting order.
    pub items: Vec<usize>,
}

impl Pattern {
    /// A pattern from its parts.
    pub fn new(stock: usize, count: u64, items: Vec<usize>) -> Self {
        Self { stock, count, items }
    }
}

/// A cost of stock, and the fewest cuts that were found for it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct TradeOff {
    /// The cost.
    pub cost: f64,
    /// The cuts.
    pub cuts: u64,
}

/// What one bar of a pattern comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The cuts, that of the first trim included.
    pub cuts: u64,
    /// What is left after the last cut.
    pub rest: Length,
    /// Whether the rest is worth keeping.
    pub kept: bool,
    /// All that is neither a piece nor kept.
    pub waste: Length,
}

/// One piece at the saw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The item's index.
    pub item: usize,
    /// Where the piece starts, from the stock's first end.
    pub from: Length,
    /// Where it ends. The kerf lies beyond.
    pub to: Length,
    /// Whether it takes a cut to end it there.
    pub cut: bool,
}

impl Problem {
    /// The pieces of a pattern, unless it names what does not exist or is longer than its stock.
    pub fn steps(&self, pattern: &Pattern) -> Option<Vec<Step>> {
        let stock = self.order().stock.get(pattern.stock)?;
        let (mut from, end) = (stock.trim.billionths(), stock.length.billionths());
        let step = |&item: &usize| {
            let to = from + self.order().items.get(item)?.length.billionths();
            let step = Step { item, from: Length::of(from), to: Length::of(to), cut: to < end };
            from = to + self.order().kerf.billionths();
            (to <= end - stock.trim.billionths()).then_some(step)
        };
        pattern.items.iter().map(step).collect()
    }

    /// The tally of a pattern that has pieces and [`steps`](Self::steps).
    pub fn tally(&self, pattern: &Pattern) -> Option<Tally> {
        let (steps, order) = (self.steps(pattern)?, self.order());
        let (stock, last) = (&order.stock[pattern.stock], steps.last()?);
        let rest =
            Length::of(stock.length.billionths() - last.to.billionths() - order.kerf.billionths());
        let kept = order.min_offcut.is_some_and(|least| rest >= least && rest > stock.trim);
        let pieces: i64 =
            steps.iter().map(|step| step.to.billionths() - step.from.billionths()).sum();
        let cuts = steps.iter().filter(|step| step.cut).count() as u64
            + u64::from(stock.trim > Length::default());
        let waste = Length::of(
            stock.length.billionths() - pieces - if kept { rest.billionths() } else { 0 },
        );
        Some(Tally { cuts, rest, kept, waste })
    }

    /// A valid plan by one criterion.
    pub fn measure(&self, layout: &Layout, criterion: Criterion) -> f64 {
        let order = self.order();
        let tallies =
            layout.patterns.iter().filter_map(|pattern| Some((pattern, self.tally(pattern)?)));
        let total = |of: &dyn Fn(&Pattern, Tally) -> f64| {
            tallies.clone().map(|(pattern, tally)| pattern.count as f64 * of(pattern, tally)).sum()
        };
        match criterion {
            Criterion::Cost => total(&|pattern, _| order.stock[pattern.stock].cost),
            Criterion::Cuts => total(&|_, tally| tally.cuts as f64),
            Criterion::Waste => total(&|_, tally| tally.waste.to_f64()),
            Criterion::Patterns => {
                let look = |(pattern, _): (&Pattern, _)| {
                    let mut lengths: Vec<_> =
                        pattern.items.iter().map(|&item| order.items[item].length).collect();
                    lengths.sort_unstable();
                    (pattern.stock, lengths)
                };
                tallies.map(look).collect::<std::collections::BTreeSet<_>>().len() as f64
            }
        }
    }
}
