//! The default method: rows by dynamic programming, then a search that learns from each failure.

mod exhaust;
mod faults;
mod fill;
mod judge;
mod sat;
mod search;
mod shear;
mod start;
mod studs;
mod tiling;

use std::sync::Arc;

use pack_problems::lego::{Layout, Problem, WeakPlace, Weakness};
use pack_problems::{Outcome, Status};
use pack_search::{Budget, Observer, Progress, portfolio};

use crate::certify::{Failure, certify};
use crate::solve::{conclude, meets, unfillable};
use crate::wall::Wall;
use judge::Judge;
use search::{Found, INVALID, REFUTED, Search};
use studs::Studs;

/// The share of a time limit that is kept for the safety factor, or for the weak places.
const RESERVE: f64 = 0.08;

/// What the searches share.
struct Task<'a> {
    problem: &'a Problem,
    wall: &'a Wall,
    studs: &'a Studs,
    /// The least price of each run.
    least: &'a [f64],
    /// A bound on the price of any tiling of these runs.
    bound: f64,
}

impl Task<'_> {
    fn is_least(&self, price: f64) -> bool {
        meets(price, self.bound)
    }
}

/// Designs a wall whose price is known to be at least `bound`.
pub(crate) fn solve(
    problem: &Problem,
    given: Option<&Layout>,
    bound: f64,
    budget: &Budget,
    observer: Observer,
) -> Outcome<Layout> {
    let layered = Wall::layered(problem);
    if layered.runs.iter().all(|run| run.height == 1) {
        return solve_layers(problem, &layered, given, bound, budget, observer);
    }
    // Plates bond better than bricks, so they get the time that bricks do not succeed in.
    let first = solve_layers(problem, &layered, given, bound, &budget.next(0.7), observer);
    if first.status.is_solved() {
        return first;
    }
    let second = solve_layers(problem, &Wall::rows(problem), given, bound, budget, observer);
    if second.status.is_solved() { second } else { first }
}

fn solve_layers(
    problem: &Problem,
    wall: &Wall,
    given: Option<&Layout>,
    bound: f64,
    budget: &Budget,
    observer: Observer,
) -> Outcome<Layout> {
    // With tall pieces the layers are a choice, and what is proved of them proves nothing more.
    let exact = problem.colours().iter().flat_map(|c| &c.pieces).all(|piece| piece.height == 1);
    let none = if exact { Status::Infeasible } else { Status::Unknown };
    let impossible = |layout, reason: String| {
        let claim = if exact { "no valid wall exists" } else { "no valid wall was found" };
        Outcome::new(none, None, None, layout).with_reason(format!("{claim}: {reason}"))
    };
    let least = match start::least_prices(wall) {
        Ok(least) => least,
        Err(run) => return unfillable(problem, &[*run], none),
    };
    let studs = Studs::new(problem, wall);
    let given =
        given.and_then(|given| Some((studs.cuts(problem, wall, &given.placements)?, given)));
    let cuts = given.as_ref().map_or_else(|| start::first_tiling(wall, &studs), |it| it.0.clone());
    let own_bound = match start::bound(wall, &studs, &least) {
        Ok(bound) => bound,
        Err(run) => {
            let mut layout = Layout::new(studs.placements(wall, &cuts));
            let length = run.length as i32;
            layout.weak_places.push(WeakPlace::new(run.x, run.y, length, Weakness::Joint, 0.0));
            let place = format!("the run at x = {}, y = {}", run.x, run.y);
            return impossible(
                layout,
                format!("{place} cannot be staggered against the one above"),
            );
        }
    };
    let task = Task { problem, wall, studs: &studs, least: &least, bound: own_bound };
    let bound = if exact { own_bound } else { bound };
    let report = |price: f64, found: &Found| {
        if (0.0..INVALID).contains(&price) {
            found.layout.iter().for_each(|layout| budget.keep(|| Layout::clone(layout)));
            observer(Progress::new(price, Some(bound)));
        }
    };
    let explain = |cuts: &[bool]| certify(problem, studs.placements(wall, cuts), budget);

    let searching = budget.next(1.0 - RESERVE);
    let mut judge = Judge::new(problem, wall, &studs);
    let mut best = Found { cuts: cuts.as_slice().into(), layout: None };
    let mut faults = Vec::new();
    match given.map_or_else(|| judge.test(&cuts, budget), |given| Ok(given.1.clone())) {
        Ok(layout) => best.layout = Some(Arc::new(layout)),
        Err(found) => faults = found,
    }
    let price = best.layout.as_ref().map(|layout| problem.price(&layout.placements));
    if let Some(price) = price {
        report(price, &best);
    } else {
        // No tiling is stronger than that with each run in one piece.
        let whole: Vec<_> = (0..studs.len()).map(|stud| studs.starts_run(stud)).collect();
        if faults.iter().any(Vec::is_empty)
            || judge.test(&whole, budget).is_err_and(|f| !f.is_empty())
        {
            let placements = studs.placements(wall, &whole);
            if let Err(Failure { mut layout, reason, certain: true }) =
                certify(problem, placements, budget)
            {
                layout.placements = studs.placements(wall, &cuts);
                return impossible(*layout, format!("even with each run in one piece, {reason}"));
            }
        }
    }
    if !price.is_some_and(|price| task.is_least(price)) {
        let found = portfolio(&searching, &report, |worker| {
            Search::new(&task, &best, &faults, &searching).run(worker);
        });
        if let Some((REFUTED, Found { cuts, .. })) = &found
            && let Err(Failure { layout, reason, .. }) = explain(cuts)
        {
            return impossible(*layout, format!("every tiling fails; in the one shown, {reason}"));
        }
        best = found.map_or(best, |(_, found)| found);
    }

    let Some(layout) = best.layout.map(Arc::unwrap_or_clone) else {
        return conclude(problem, explain(&best.cuts), bound);
    };
    let safer = layout.safety_factor.and_then(|_| explain(&best.cuts).ok());
    let safer = safer.filter(|safer| pack_problems::Kind::check_layout(problem, safer).is_ok());
    if safer.is_none() && layout.safety_factor.is_some() {
        tracing::warn!("the last analysis did not finish, so the true safety factor may be higher");
    }
    tracing::debug!(safest = safer.is_some(), elapsed = ?budget.elapsed(), "final forces");
    conclude(problem, Ok(safer.unwrap_or(layout)), bound)
}
