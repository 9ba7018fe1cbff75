//! The search for a cheaper set of sheets.

use pack_search::{Random, Worker};
use rand::RngExt;

use super::choices::{Choice, enumerate};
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
        exchanges(catalogue, plan)
            .filter(|choice| choice.cost < cost)
            .for_each(|choice| keep(&choice));
    }
    choices
}

/// The choices that drop one sheet of `plan` and add up to three of one kind.
fn exchanges(catalogue: &Catalogue, plan: &Plan) -> impl Iterator<Item = Choice> {
    let kinds = catalogue.stock.len();
    let moves = (0..kinds)
        .flat_map(move |out| (0..kinds).flat_map(move |kind| (0..4).map(move |n| (out, kind, n))));
    moves.filter_map(move |(out, kind, added)| {
        let mut counts = vec![0_usize; kinds];
        plan.bays.iter().for_each(|&stock| counts[stock] += 1);
        counts[out] = counts[out].checked_sub(1)?;
        counts[kind] += added;
        let sheets = || counts.iter().zip(&catalogue.stock);
        let cost = sheets().map(|(&count, stock)| count as f64 * stock.cost).sum();
        let area = sheets().map(|(&count, stock)| count as f64 * stock.area).sum();
        let new = (added > 0 || kind == 0) && counts[kind] <= catalogue.stock[kind].count;
        new.then_some(Choice { counts, cost, area })
    })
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
