//! Sets of sheets that have enough area for the parts.

use crate::catalogue::Catalogue;

/// The enumeration stops after this many steps, or sooner once it has looked at a kind of sheet the
/// second number of times.
const MOST_STEPS: usize = 100_000;
const MOST_WORK: usize = 2_000_000;

/// How many sheets of each kind.
#[derive(Clone)]
pub(super) struct Choice {
    pub(super) counts: Vec<usize>,
    pub(super) cost: f64,
    pub(super) area: f64,
}

/// Shows `visit` every choice that costs less than `limit` and has the area for all parts, and in
/// whose sheets each part's bounding box fits if `by_width`. False if there were too many to see.
pub(super) fn enumerate(
    catalogue: &Catalogue,
    limit: f64,
    by_width: bool,
    visit: &mut impl FnMut(&Choice),
) -> bool {
    let items =
        catalogue.problem.items().iter().enumerate().filter(|(_, item)| by_width && item.count > 0);
    let kinds = 0..catalogue.stock.len();
    let mut homes: Vec<Vec<usize>> = items
        .map(|(item, _)| {
            kinds.clone().filter(|&kind| catalogue.narrowest(item, kind).is_some()).collect()
        })
        .collect();
    homes.sort_unstable();
    homes.dedup();
    let needed = part_area(catalogue);

    let mut choice = Choice { counts: vec![0; kinds.len()], cost: 0.0, area: 0.0 };
    let (mut work, work_on_homes) = (0, homes.iter().map(Vec::len).sum::<usize>());
    for _ in 0..MOST_STEPS {
        work += work_on_homes;
        if work > MOST_WORK {
            break;
        }
        // Counts up like an odometer, whose wheels turn over when the cost reaches the limit.
        let turned = kinds.clone().any(|kind| {
            let stock = &catalogue.stock[kind];
            choice.counts[kind] += 1;
            work += catalogue.stock.len();
            let total = |of: fn(&crate::catalogue::Stock) -> f64| {
                choice
                    .counts
                    .iter()
                    .zip(&catalogue.stock)
                    .map(|(&count, stock)| count as f64 * of(stock))
                    .sum()
            };
            (choice.cost, choice.area) = (total(|stock| stock.cost), total(|stock| stock.area));
            let within = choice.counts[kind] <= stock.count && choice.cost < limit * (1.0 - 1e-9);
            if !within {
                choice.counts[kind] = 0;
            }
            within
        });
        if !turned {
            return true;
        }
        let housed = homes.iter().all(|kinds| kinds.iter().any(|&kind| choice.counts[kind] > 0));
        if choice.area >= needed && housed {
            visit(&choice);
        }
    }
    false
}

/// The required parts' area, less what rounding and touching may hide.
pub(super) fn part_area(catalogue: &Catalogue) -> f64 {
    let required = catalogue.problem.items().iter().filter(|item| item.value.is_none());
    required.map(|item| item.shape.area() * item.count as f64).sum::<f64>() / catalogue.unit.powi(2)
        * (1.0 - 1e-9)
}

/// No layout costs less than this; `None` if all sheets together are too small. `known` is the cost
/// of a valid layout, or infinity.
pub(crate) fn least_cost(catalogue: &Catalogue, known: f64) -> Option<f64> {
    let mut kinds: Vec<_> = catalogue.stock.iter().filter(|stock| stock.area > 0.0).collect();
    kinds.sort_by(|a, b| (a.cost / a.area).total_cmp(&(b.cost / b.area)));
    let (mut missing, mut fractional) = (part_area(catalogue), 0.0);
    for stock in kinds {
        let area = missing.min(stock.area * stock.count as f64);
        (missing, fractional) = (missing - area, fractional + area / stock.area * stock.cost);
    }
    let mut whole = known;
    let by_width = catalogue.turns.iter().all(|turns| !turns.free);
    let complete =
        enumerate(catalogue, known, by_width, &mut |choice| whole = whole.min(choice.cost));
    (missing <= 0.0).then_some(if complete && whole.is_finite() { whole } else { fractional })
}
