//! The "new bin packing algorithm" of Usmanov et al. (2025), steps 2 to 6.

use pack_search::{Budget, Random};
use rand::RngExt;

use crate::fit::Bench;
use crate::lot::{Lot, Plan};

const SAMPLE: usize = 11;
const MOST_SAMPLE: usize = 24;
/// The search ends after this many runs in a row without a gain.
const PATIENCE: usize = 200;

/// The best plan by the goals of many random runs.
pub(crate) fn search(lot: &Lot, sample: Option<usize>, budget: &Budget) -> Option<Plan> {
    let (mut meter, mut random) = (budget.meter(), budget.random(0));
    let (mut best, mut idle) = (None, 0);
    while idle < PATIENCE && meter.tick() {
        let plan = run(lot, sample.unwrap_or(SAMPLE).clamp(1, MOST_SAMPLE), budget, &mut random);
        match plan.filter(|plan| lot.beats(plan, best.as_ref())) {
            Some(plan) => (best, idle) = (Some(plan), 0),
            None => idle += 1,
        }
    }
    best
}

/// Fills one bar at a time with the best combination from a random sample of the pieces left, and
/// tops it up with the shortest ones.
fn run(lot: &Lot, sample: usize, budget: &Budget, random: &mut Random) -> Option<Plan> {
    let mut left = lot.demands.clone();
    let mut pieces: Vec<usize> = left
        .iter()
        .enumerate()
        .flat_map(|(length, &count)| std::iter::repeat_n(length, count as usize))
        .collect();
    // Pieces that topped up a bar stay in `pieces` until they are drawn.
    let mut spent = vec![0_u64; left.len()];
    let mut bench = Bench::new(lot, lot.bars.iter().map(|bar| bar.count).collect());
    let mut shortest = left.len();
    while !budget.is_over() {
        let mut drawn = Vec::new();
        while drawn.len() < sample && !pieces.is_empty() {
            let length = pieces.swap_remove(random.random_range(0..pieces.len()));
            if spent[length] > 0 { spent[length] -= 1 } else { drawn.push(length) }
        }
        drawn.sort_unstable();
        let Some(&longest) = drawn.first() else { return Some(bench.finish()) };
        let bar = bench.begin(longest)?;
        let chosen = fullest(lot, &drawn, 0, bench.begun[bar].1).2;
        for (index, length) in drawn.into_iter().enumerate() {
            if chosen >> index & 1 == 1 {
                bench.put(bar, length);
                left[length] -= 1;
            } else {
                pieces.push(length);
            }
        }
        while let Some(length) = (0..shortest).rev().find(|&length| left[length] > 0) {
            shortest = length + 1;
            if lot.loads[length] > bench.begun[bar].1 {
                break;
            }
            bench.put(bar, length);
            (left[length], spent[length]) = (left[length] - 1, spent[length] + 1);
        }
    }
    None
}

/// Of the pieces from `next` on, the combination with the most load within `room`, and then the
/// fewest pieces: its load, minus its size, and its members as bits.
fn fullest(lot: &Lot, drawn: &[usize], next: usize, room: u64) -> (u64, i32, u32) {
    let distinct =
        (next..drawn.len()).filter(|&index| index == next || drawn[index] != drawn[index - 1]);
    let with = distinct.filter_map(|index| {
        let load = lot.loads[drawn[index]];
        let rest = fullest(lot, drawn, index + 1, room.checked_sub(load)?);
        Some((rest.0 + load, rest.1 - 1, rest.2 | 1 << index))
    });
    with.max().unwrap_or_default()
}
