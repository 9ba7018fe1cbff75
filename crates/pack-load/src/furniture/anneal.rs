//! Annealing on sequences, for `auto`.
//!
//! The profit of what is inside changes only in jumps, which gives a search nothing to follow. So all
//! bundles count here, length costs a rent, and what sticks out of the door costs more.

use pack_search::{Meter, Random};
use rand::RngExt;

use super::moves::{Mover, Neighbourhood};
use super::sequence::{Sequence, Totals};
use super::templates::Library;

/// The first and the last temperature, as shares of a typical piece's value.
const HEAT: (f64, f64) = (0.2, 0.03);
/// As shares of what a length of the load is worth: the rent, and at first and at last the further
/// cost of what sticks out.
const RENT: f64 = 0.55;
const FINE: (f64, f64) = (0.2, 1.2);
/// The share of the moves that load or unload something.
const DOCK: f64 = 0.25;
/// The temperature is set anew after this many moves.
const BATCH: usize = 64;

/// Anneals until the share `until` of the budget is used, from the share `heat` of the usual
/// temperature. Returns the sequence with the most stable value inside, and of those the shortest.
pub(super) fn improve(
    library: &mut Library,
    start: Sequence,
    (until, heat): (f64, f64),
    meter: &mut Meter,
    random: &mut Random,
) -> Sequence {
    let (length, from) = (f64::from(library.shapes.cells[0]), meter.used());
    let rank = |it: &Totals| (it.stable as f32, -it.inside_depth, -it.lanes[0] - it.lanes[1]);
    let mut totals = start.totals(library, true);
    let (mut best, mut trial, mut present) =
        ((rank(&totals), start.clone()), Sequence::default(), start);
    let whole: f64 = library
        .shapes
        .large
        .iter()
        .map(|&it| library.shapes.values[it] * library.shapes.problem.items()[it].count as f64)
        .sum();
    let pieces: usize = present.bundles.iter().map(|it| library[it.template].key.len()).sum();
    let typical = if pieces > 0 {
        totals.inside / pieces as f64
    } else {
        whole / present.left.iter().sum::<i32>().max(1) as f64
    };
    let worth = totals.inside.max(typical)
        / f64::from(totals.inside_depth.max(library.shapes.cells[0] / 2).max(1));
    let most_weight =
        library.shapes.problem.consignment().max_weight.unwrap_or(f64::INFINITY) * (1.0 + 1e-12);
    let hot = HEAT.0 * heat;
    let across = library.shapes.cells[1];
    while meter.used() < until
        && f64::from(best.0.0)
            < whole * (1.0 - 1e-6) + typical * f64::from(meter.used() < from + 0.1 * (until - from))
    {
        library
            .tidy(present.bundles.iter_mut().chain(&mut best.1.bundles).map(|it| &mut it.template));
        let progress = (meter.used() - from) / (until - from);
        let temperature = typical * hot * (HEAT.1 / hot).powf(progress);
        let fine = FINE.0 + (FINE.1 - FINE.0) * progress;
        let value = |it: &Totals| {
            // A lane that is left far behind saves no more rent.
            let lanes = it.lanes.map(|end| f64::from(end.max(it.depth() - across / 2)));
            let lanes = lanes[0].midpoint(lanes[1]);
            it.all - worth * (RENT * lanes + fine * (f64::from(it.depth()) - length).max(0.0))
        };
        meter.tick();
        for _ in 0..BATCH {
            trial.clone_from(&present);
            let neighbourhood = Neighbourhood::ALL
                [[0, 0, 0, 1, 2, 2, 3, 4, 5, 5, 5, 5][random.random_range(0..12)]];
            if (Mover { library, sequence: &mut trial, dock: DOCK, random })
                .make(neighbourhood)
                .is_none()
            {
                continue;
            }
            let least = value(&totals) + temperature * random.random::<f64>().ln();
            let hoped = trial.totals(library, false);
            if value(&hoped) < least || hoped.weight > most_weight {
                continue;
            }
            let has_uppers = trial.bundles.iter().any(|it| it.is_upper());
            let reached = if has_uppers { trial.totals(library, true) } else { hoped };
            if value(&reached) >= least {
                std::mem::swap(&mut present, &mut trial);
                totals = reached;
                if rank(&totals) > best.0 {
                    best.0 = rank(&totals);
                    best.1.clone_from(&present);
                }
            }
        }
    }
    tracing::debug!(value = best.0.0, templates = library.all.len(), "annealed");
    best.1
}
