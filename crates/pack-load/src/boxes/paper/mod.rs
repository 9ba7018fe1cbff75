//! The methods, bounds and instances of Egeblad and Pisinger, "Heuristic approaches for the two-
//! and three-dimensional knapsack packing problem".

mod anneal;
mod bounds;
mod generate;
mod knapsack;
mod milp;
mod search;
mod sequences;
#[cfg(test)]
mod tests;

use pack_milp::Model;
use pack_problems::boxes::{Layout, Problem};
use pack_search::{Budget, Observer, Progress};

use super::solve::announce;
pub(super) use bounds::Bounds;
pub use generate::generate;
pub(super) use knapsack::{Knapsack, Packing, Put};
use milp::Formulation;
pub(super) use search::Search;

/// One decoding of more copies than this would overrun the time limit.
const MOST_ANNEALED: usize = 20_000;

/// The problem as a plain knapsack of at most `most` copies, or why `method` cannot take it.
fn plain(problem: &Problem, method: &str, most: usize) -> Result<Knapsack, String> {
    if let Some(rule) = Knapsack::obstacle(problem) {
        return Err(format!("the method `{method}` cannot handle {rule}; the method `auto` can"));
    }
    let knapsack = Knapsack::new(problem);
    match knapsack.copy_count() {
        count if count > most => Err(format!(
            "the method `{method}` takes up to {most} pieces, not {count}; the method `auto` takes more"
        )),
        _ => Ok(knapsack),
    }
}

/// The integer model that [`Method::Milp`](super::Method::Milp) solves, or why there is none.
pub fn model(problem: &Problem) -> Result<Model, String> {
    Ok(Formulation::new(&plain(problem, "milp", milp::MOST_COPIES)?).model)
}

/// Solves the integer model. Returns the layout and a bound at least as strong as `bound`.
pub(super) fn milp(
    problem: &Problem,
    bound: f64,
    budget: &Budget,
    observer: Observer,
) -> Result<(Layout, f64), String> {
    let knapsack = plain(problem, "milp", milp::MOST_COPIES)?;
    let improved = |it: &Packing| {
        announce(
            Progress::new(it.value, Some(bound)),
            || knapsack.layout(problem, it),
            budget,
            observer,
        )
    };
    let (packing, proved) = match knapsack.kinds.is_empty() {
        true => (Packing::default(), 0.0),
        false => Formulation::new(&knapsack).solve(budget, &improved),
    };
    Ok((knapsack.layout(problem, &packing), bound.min(proved)))
}

/// Anneals on every thread. Returns the best layout, and `bound`.
pub(super) fn anneal(
    problem: &Problem,
    bound: f64,
    budget: &Budget,
    observer: Observer,
) -> Result<(Layout, f64), String> {
    let knapsack = plain(problem, "anneal", MOST_ANNEALED)?;
    let improved = |it: &Packing| {
        announce(
            Progress::new(it.value, Some(bound)),
            || knapsack.layout(problem, it),
            budget,
            observer,
        )
    };
    let mut packing = Packing::default();
    if !knapsack.kinds.is_empty() {
        packing = Search::run(&packing, bound, budget, &improved, |it| anneal::run(&knapsack, it));
    }
    Ok((knapsack.layout(problem, &packing), bound))
}
