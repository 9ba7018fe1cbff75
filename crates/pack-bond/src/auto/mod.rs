//! `auto`: runs of annealing from random patterns, ever longer, each with a shift of its own.

mod anneal;
mod blocks;
mod refill;

use std::sync::Mutex;

use anneal::Annealer;
use pack_search::{Budget, portfolio};

use crate::frame::{Frame, Pattern};
use crate::score::Score;

/// The first run has this many moves for each brick, and each next one that many times more.
const MOVES_PER_BRICK: f64 = 400.0;
const GROWTH: f64 = 1.1;
/// Once the area is proved and no touch is in excess, the search ends after this many more runs.
const POLISHING_RUNS: usize = 2;

/// The best pattern that keeps the rules. No pattern has more whole area than `bound`.
pub(crate) fn search(
    frame: &Frame,
    bound: u64,
    given: Option<Pattern>,
    budget: &Budget,
    report: &(dyn Fn(&(Score, Pattern)) + Sync),
) -> Option<Pattern> {
    let least_cut_area = frame.area() - bound;
    let blocks = given.or_else(|| blocks::blocks(frame, &budget.until(0.5)));
    let bests = Mutex::new(vec![None; budget.threads()]);
    portfolio(budget, &|_, found| report(found), |worker| {
        let mut annealer = Annealer::new(frame);
        let mut moves = MOVES_PER_BRICK * annealer.bricks() as f64;
        let (mut best, mut start, mut polished) = (None::<(Score, Pattern)>, blocks.clone(), 0);
        while polished <= POLISHING_RUNS
            && (best.is_none() && start.is_some() || worker.meter.tick())
        {
            let Some(pattern) = start.take().or_else(|| annealer.start(&mut worker.random)) else {
                continue;
            };
            let found = annealer.run(
                pattern,
                moves as u64,
                least_cut_area,
                &mut worker.meter,
                &mut worker.random,
            );
            moves *= GROWTH;
            if found.0.faults == 0 && best.as_ref().is_none_or(|best| found.0 < best.0) {
                worker.offer(
                    found.0.cut_area as f64 + 1.0 - 1.0 / f64::from(1 + found.0.touch_excess),
                    &found,
                );
                best = Some(found);
            }
            if worker.better_than(least_cut_area as f64 + 0.25).is_some() {
                polished += 1;
                start = best.as_ref().map(|best| best.1.clone());
            }
        }
        if let Ok(mut bests) = bests.lock() {
            bests[worker.index] = best;
        }
    });
    let bests = bests.into_inner().ok()?.into_iter().flatten();
    bests.reduce(|a, b| if b.0 < a.0 { b } else { a }).map(|best| best.1)
}
