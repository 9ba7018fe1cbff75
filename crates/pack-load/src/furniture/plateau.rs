//! The last stage of `auto`: a walk among the sequences that load the same value of large items.
//!
//! The annealing knows nothing of boxes, and its tight loads leave few gaps for them. Here each
//! step is judged by what a filling of its gaps gives.

use pack_search::{Meter, Random};
use rand::RngExt;

use super::fill::{Filling, Style};
use super::judge::Judge;
use super::moves::{Mover, Neighbourhood};
use super::sequence::Sequence;
use super::shapes::ShapeId;
use super::templates::Library;

/// For this share of the walk, of two loads of equal value the shorter is kept, so that room for
/// another box adds up. After that it is the fuller.
const GATHERING: f64 = 0.5;
/// A step may lose about this much of what a full container counts, at the start of each half.
const HEAT: f64 = 0.003e-12;
/// The moves of one iteration. The first that keeps the value ends it.
const BATCH: usize = 64;

/// Walks from `start` until the share `until` of the budget is used. Returns the best sequence, and
/// the style that filled it.
pub(super) fn walk(
    library: &mut Library,
    mut start: Sequence,
    (judge, ways): (&Judge, &[Vec<ShapeId>]),
    until: f64,
    meter: &mut Meter,
    random: &mut Random,
) -> (Sequence, Style) {
    let (shapes, from, budget) = (library.shapes, meter.used(), meter.budget().clone());
    let length = shapes.cells[0];
    start.trim(library);
    let mut value = start.totals(library, true).stable;
    let rate = |library: &Library, sequence: &Sequence, style, random: &mut Random| {
        let mut filling = Filling::new(shapes, sequence.boxes(library));
        filling.fill(ways, style, &budget, random);
        let lanes = sequence.totals(library, false).lanes;
        let slack = 1e-12 * f64::from(lanes[0] + lanes[1]) / f64::from(2 * length.max(1));
        [judge.by_value(filling.pieces().map(|it| it.0)) + slack, judge.cost(filling.pieces())]
    };
    let mut present = (rate(library, &start, Style::PLAIN, random), start, Style::PLAIN);
    let (mut best, mut trial) = (present.clone(), Sequence::default());
    while meter.used() < until && meter.tick() {
        library.tidy(
            present.1.bundles.iter_mut().chain(&mut best.1.bundles).map(|it| &mut it.template),
        );
        let keeps_value = |_| {
            trial.clone_from(&present.1);
            let neighbourhood =
                Neighbourhood::ALL[random.random_range(0..Neighbourhood::ALL.len())];
            Mover { library, sequence: &mut trial, dock: 0.3, random }.make(neighbourhood)?;
            let totals = trial.totals(library, true);
            (totals.depth() <= length && totals.stable >= value * (1.0 - 1e-12))
                .then_some(totals.stable)
        };
        let Some(reached) = (0..BATCH).find_map(keeps_value) else { continue };
        let style = if random.random_bool(0.9) { present.2 } else { Style::random(random).calm() };
        let costs = rate(library, &trial, style, random);
        let progress = (meter.used() - from) / (until - from);
        let (half, cooled) = match progress < GATHERING {
            true => (0, progress / GATHERING),
            false => (1, (progress - GATHERING) / (1.0 - GATHERING)),
        };
        if costs[half] > present.0[half] - HEAT * (1.0 - cooled) * random.random::<f64>().ln() {
            continue;
        }
        if costs[1] < best.0[1] {
            // Only the true solids tell whether all of it stands.
            if trial.settle(library).pieces.len() < trial.boxes(library).len() {
                continue;
            }
            (best, value) = ((costs, trial.clone(), style), reached);
        }
        present = (costs, trial.clone(), style);
    }
    (best.1, best.2)
}
