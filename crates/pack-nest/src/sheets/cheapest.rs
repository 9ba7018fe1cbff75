//! The search for a cheaper set of sheets.

use pack_search::{Random, Worker};
use rand::RngExt;

use super::choices::{Choice, enumerate, part_area};
use crate::catalogue::Catalogue;
use crate::construct::Builder;
use crate::plan::Plan;

/// How many of the roomiest cheaper choices are tried.
const CHOICES: usize = 12;
/// The patience of the first attempt. Each failure adds as much again, up to the second number.
const PATIENCE: (usize, usize) = (15, 150);

/// Offers ever cheaper valid plans to `worker`, from `best` on, until no cheaper sheets have the
/// area for the parts.
pub(crate) fn cheapen(builder: &mut Builder, mut best: Plan, worker: &mut Worker<'_, Plan>) {
    let catalogue = builder.nest.catalogue;
    let (mut choices, mut failures) = (roomiest(catalogue, &best), 0);
    while !choices.is_empty() && worker.meter.tick() {
        let Worker { meter, random, .. } = worker;
        let share = if failures == 0 { 0.0 } else { random.random::<f64>().powi(3) };
        let (mut plan, items) =
            adapt(catalogue, &best, &choices[(share * choices.len() as f64) as usize], random);
        let left = builder.fill(&mut plan, &items, false, random);
        failures += 1;
        let before = best.cost(catalogue);
        if let Some(found) =
            builder.force(&mut plan, &left, (failures * PATIENCE.0).min(PATIENCE.1), meter, random)
        {
            worker.offer(found.cost(catalogue), &found);
            best = found;
        }
        best = worker.better_than(best.cost(catalogue)).map_or(best, |found| found.1);
        if best.cost(catalogue) < before {
            (choices, failures) = (roomiest(catalogue, &best), 0);
        }
    }
}

/// The choices that are cheaper than `plan`, by falling area.
fn roomiest(catalogue: &Catalogue, plan: &Plan) -> Vec<Choice> {
    let mut choices: Vec<Choice> = Vec::new();
    let mut keep = |choice: &Choice| {
        let rank = choices
            .partition_point(|other| (-other.area, other.cost) <= (-choice.area, choice.cost));
        if rank < CHOICES {
            choices.insert(rank, choice.clone());
            choices.truncate(CHOICES);
        }
    };
    let cost = plan.cost(catalogue);
    if !enumerate(catalogue, cost, true, &mut keep) {
        exchanges(catalogue, plan).iter().for_each(keep);
    }
    choices
}

/// The roomiest cheaper choices that drop one sheet of `plan` and add up to three of one kind.
fn exchanges(catalogue: &Catalogue, plan: &Plan) -> Vec<Choice> {
    let stock = &catalogue.stock;
    let mut counts = vec![0_usize; stock.len()];
    plan.bays.iter().for_each(|&kind| counts[kind] += 1);
    let (cost, needed) = (plan.cost(catalogue), part_area(catalogue));
    let area: f64 = plan.bays.iter().map(|&kind| stock[kind].area).sum();
    let mut found = Vec::new();
    for out in (0..stock.len()).filter(|&out| counts[out] > 0) {
        let others = (0..stock.len()).filter(|&kind| kind != out);
        let additions = others.flat_map(|kind| (1..4).map(move |added| (kind, added)));
        for (kind, added) in additions.chain([(out, 0)]) {
            let saved = stock[out].cost - added as f64 * stock[kind].cost;
            let area = area - stock[out].area + added as f64 * stock[kind].area;
            if saved > 1e-9 * cost && area >= needed && counts[kind] + added <= stock[kind].count {
                found.push((area, cost - saved, out, kind, added));
            }
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let choice = |(area, cost, out, kind, added): (f64, f64, usize, usize, usize)| {
        let mut counts = counts.clone();
        counts[out] -= 1;
        counts[kind] += added;
        Choice { counts, cost, area }
    };
    found.into_iter().take(CHOICES).map(choice).collect()
}

/// `plan` on the sheets of `choice`, and the items that are left without a place, the largest
/// first. The fullest bays stay as they are, or at times none does.
fn adapt(
    catalogue: &Catalogue,
    plan: &Plan,
    choice: &Choice,
    random: &mut Random,
) -> (Plan, Vec<usize>) {
    let afresh = random.random_bool(0.25);
    let mut counts = choice.counts.clone();
    let mut kept = by_falling_load(catalogue, plan);
    kept.retain(|&bay| {
        let count = &mut counts[plan.bays[bay]];
        let keep = !afresh && *count > 0;
        *count -= usize::from(keep);
        keep
    });
    let homeless = plan.parts.iter().filter(|part| !kept.contains(&part.bay));
    let mut items: Vec<usize> = homeless.map(|part| catalogue.shapes[part.shape].item).collect();
    items.sort_by(|&a, &b| catalogue.area(b).total_cmp(&catalogue.area(a)));
    let mut adapted = plan.clone();
    adapted.reorder(catalogue, &kept);
    for (kind, count) in counts.into_iter().enumerate() {
        for _ in 0..count {
            adapted.open(catalogue, kind);
        }
    }
    (adapted, items)
}

fn by_falling_load(catalogue: &Catalogue, plan: &Plan) -> Vec<usize> {
    let mut loads = vec![0.0; plan.bays.len()];
    for part in &plan.parts {
        loads[part.bay] +=
            catalogue.shapes[part.shape].size.powi(2) / catalogue.stock[plan.bays[part.bay]].area;
    }
    let mut bays: Vec<usize> = (0..loads.len()).collect();
    bays.sort_by(|&a, &b| loads[b].total_cmp(&loads[a]));
    bays
}

/// Puts the emptiest bay last, where the remnant is won.
pub(crate) fn order_for_remnant(catalogue: &Catalogue, plan: &mut Plan) {
    plan.reorder(catalogue, &by_falling_load(catalogue, plan));
    plan.trim(catalogue);
}
