//! The method `auto`: conflicts are penetration depths between convex pieces that hold the parts.
//!
//! A move looks for promising places with a coarse [`scan`] of a bay, and lets the part [`descend`]
//! from each to an exact contact. Linear programs [`compact`] every attempt, and at last [`tighten`]
//! the best one on the true meshes.

mod body;
mod compact;
mod contacts;
mod descend;
mod directions;
mod pack;
mod planes;
mod raster;
mod relocate;
mod scan;
mod slide;
mod tighten;
mod tuning;

use pack_search::guided::{Arrangement, shrink_exploring};
use pack_search::{Budget, portfolio};

pub(super) use body::Bodies;
pub(super) use pack::Pack;
pub(super) use relocate::scatter;

use super::plan::Plan;

/// The best plan that is found from `start`, which is valid.
pub(super) fn shrink(
    bodies: &Bodies,
    start: Plan,
    budget: &Budget,
    report: &(dyn Fn(f64, &Plan) + Sync),
) -> Plan {
    let size = start.size(bodies.catalogue);
    let searching = &budget.next(1.0 - tighten::share(bodies));
    let found = portfolio(searching, report, |worker| {
        let mut pack = Pack::new(bodies, searching);
        pack.restore(&start);
        shrink_exploring(&mut pack, size, worker);
    });
    let mut plan = found.map_or(start, |found| found.1);
    tracing::debug!(size = plan.size(bodies.catalogue), elapsed = ?budget.elapsed(), "searched");
    tighten::tighten(bodies, &mut plan, budget);
    report(plan.size(bodies.catalogue), &plan);
    plan
}

#[cfg(test)]
mod tests;
