use pack_problems::nest::{Layout, Problem};
use pack_problems::{Outcome, Status};
use pack_search::guided::{shrink_exploring, shrink_stepwise};
use pack_search::{Budget, Observer, Progress, portfolio};

use crate::catalogue::Catalogue;
use crate::shelves::shelves;
use crate::strip::Strip;
use crate::{Method, Options, depth, egeblad};

/// A length within this share of the bound is the bound, but for rounding.
const OPTIMAL_GAP: f64 = 1e-9;

/// Nests `problem` within `budget`. There is always a valid layout, however small the budget.
///
/// One iteration is one search for a better place for one part.
pub fn solve(
    problem: &Problem,
    options: &Options,
    budget: &Budget,
    observer: Observer,
) -> Outcome<Layout> {
    let catalogue = Catalogue::new(problem);
    let bound = catalogue.proved_length() * catalogue.unit;
    let report = |length: f64, _: &Strip| {
        observer(Progress::new(length * catalogue.unit, Some(bound)));
    };
    let start = shelves(&catalogue);
    report(start.length, &start);
    tracing::debug!(shapes = catalogue.shapes.len(), elapsed = ?budget.elapsed(), "first layout");

    let found = match options.method {
        Method::Auto => depth::bodies(&catalogue, start.parts.len(), budget).and_then(|bodies| {
            portfolio(budget, &report, |worker| {
                let mut nest = depth::Nest::new(&catalogue, &bodies, &start, budget);
                shrink_exploring(&mut nest, start.length, worker);
            })
        }),
        Method::Egeblad => egeblad::profiles(&catalogue, budget).and_then(|profiles| {
            portfolio(budget, &report, |worker| {
                let mut nest = egeblad::Nest::new(&catalogue, &profiles, &start, budget);
                shrink_stepwise(&mut nest, start.length, worker);
            })
        }),
    };

    let best = found.map_or(start, |(_, strip)| strip);
    let length = best.length * catalogue.unit;
    let proved = length <= bound * (1.0 + OPTIMAL_GAP);
    let status = if proved { Status::Optimal } else { Status::Feasible };
    Outcome::new(status, Some(length), Some(bound.min(length)), best.layout(&catalogue))
}
