//! The default method: beam searches of growing width, reworked windows, and one MILP for a bound.
//!
//! Least height is a series of decisions, each of which asks for all the pieces' area on a board
//! that is lower than the best layout.

mod fill;
mod greedy;
mod lane;
mod packing;
mod reach;
mod search;
mod stencil;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::{Mutex, PoisonError};

use pack_search::{Budget, portfolio};

use self::fill::Filler;
use self::search::{Best, Search};
use crate::bound::Knapsack;
use crate::catalogue::{Catalogue, Spot};

/// A greedy layout.
pub(crate) fn first_layout(catalogue: &Catalogue, budget: &Budget) -> Vec<Spot> {
    greedy::greedy(catalogue, &Knapsack::new(&catalogue.items), budget)
}

/// The best layout found, and a bound on its objective in the catalogue's units. `report` hears of
/// each better layout, with a bound.
pub(crate) fn solve(
    catalogue: &Catalogue,
    given: Option<Vec<Spot>>,
    budget: &Budget,
    report: &(dyn Fn(&[Spot], f64) + Sync),
) -> (Vec<Spot>, f64) {
    let knapsack = Knapsack::new(&catalogue.items);
    let sign = if catalogue.least_height { 1.0 } else { -1.0 };
    let spots = greedy::greedy(catalogue, &knapsack, budget);
    let rated = |spots| Best::new(catalogue, spots, sign * catalogue.area_bound());
    let greedy = rated(spots);
    let start = given.map(rated).filter(|given| given.cost <= greedy.cost).unwrap_or(greedy);
    report(&start.spots, sign * start.floor);

    let filler = Filler::new(catalogue, &knapsack);
    let shown = Mutex::new((start.cost, start.floor));
    let lock = || shown.lock().unwrap_or_else(PoisonError::into_inner);
    let improved = |_: f64, best: &Best| {
        let mut shown = lock();
        if best.cost < shown.0 {
            shown.0 = best.cost;
            report(&best.spots, sign * best.floor);
        }
    };
    let found = portfolio(budget, &improved, |worker| {
        let floor = Search::new(&filler, start.clone(), worker).run();
        let mut shown = lock();
        shown.1 = shown.1.max(floor);
    });
    let floor = lock().1;
    (found.map_or(start, |(_, best)| best).spots, sign * floor)
}
