//! The methods of Vasconcellos (2022): the whole model, relax-and-fix and fix-and-optimize, whose
//! horizons move up the board.

mod normal;

use pack_milp::{Horizon, Model, Status, Var};
use pack_search::Budget;

use crate::catalogue::{Catalogue, Spot};
use crate::placements::Placements;
use crate::{Method, Options, auto};

/// No model of more coefficients than this is built.
const MOST_COEFFICIENTS: usize = 30_000_000;
/// For least height, the heuristics get this much more than a greedy layout's height, since their
/// early choices may waste room.
const HEADROOM: f64 = 1.3;
/// The default width of each horizon, as a share of the board's height.
const HORIZON: f64 = 0.125;

/// The placements that `options` allows, and the model over them.
pub(crate) fn model(
    catalogue: &Catalogue,
    options: &Options,
    budget: &Budget,
) -> Result<(Placements, Model), String> {
    let height = if catalogue.least_height {
        let headroom = if matches!(options.method, Method::RelaxAndFix | Method::FixAndOptimize) {
            HEADROOM
        } else {
            1.0
        };
        (catalogue.height_of(&auto::first_layout(catalogue, budget)) as f64 * headroom) as usize
    } else {
        catalogue.height
    };
    if Placements::size(catalogue, height) > MOST_COEFFICIENTS {
        return Err(format!(
            "the model would have over {MOST_COEFFICIENTS} coefficients; the method `auto` needs none"
        ));
    }
    let mut placements = Placements::all(catalogue, height);
    if options.normal_patterns {
        let [xs, ys] = [catalogue.width, height].map(|length| normal::positions(catalogue, length));
        placements.spots.retain(|spot| xs[spot.x] && ys[spot.y]);
    }
    let model = if catalogue.least_height {
        placements.least_height_model(catalogue)
    } else {
        placements.model(catalogue)
    };
    Ok((placements, model))
}

/// A layout if one was found, and a bound for the whole problem, in the catalogue's units.
pub(crate) fn solve(
    catalogue: &Catalogue,
    options: &Options,
    budget: &Budget,
    report: &dyn Fn(&[Spot]),
) -> Result<(Option<Vec<Spot>>, f64), String> {
    let (placements, model) = model(catalogue, options, budget)?;
    let rows = placements.spots.iter().enumerate().map(|(index, spot)| (Var(index), spot.y));
    let horizon = Horizon::new(&model, rows.collect());
    let default = (HORIZON * placements.height as f64).ceil() as usize;
    let [fix, look_ahead, window] = [options.fix, options.look_ahead, options.window]
        .map(|rows| rows.map_or(default, |rows| rows.div_ceil(catalogue.unit)));
    let solution = match options.method {
        Method::RelaxAndFix => horizon.relax_and_fix(fix, look_ahead, budget),
        Method::FixAndOptimize => {
            let first = horizon.relax_and_fix(fix, look_ahead, &budget.until(0.6));
            if first.is_feasible() {
                report(&placements.chosen(&first.values));
            }
            horizon.fix_and_optimize(first, window, budget)
        }
        _ => model.solve_with(
            budget,
            &pack_milp::Options::default(),
            &mut |found: &pack_milp::Solution| {
                report(&placements.chosen(&found.values));
            },
        ),
    };
    let mut bound = catalogue.area_bound();
    if !options.normal_patterns && solution.bound.is_finite() {
        bound = match catalogue.least_height {
            true => bound.max((solution.bound - 1e-6).ceil()),
            false => {
                bound.min(crate::bound::Knapsack::new(&catalogue.items).round_down(solution.bound))
            }
        };
    }
    if !options.normal_patterns && solution.status == Status::Optimal {
        bound = if catalogue.least_height {
            solution.objective.round()
        } else {
            catalogue.value(&placements.chosen(&solution.values))
        };
    }
    Ok((solution.is_feasible().then(|| placements.chosen(&solution.values)), bound))
}
