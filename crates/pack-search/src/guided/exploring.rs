use rand::RngExt;

use super::{Shrinkable, Weighted, is_least};
use crate::{Random, Worker};

/// While steps this large succeed quickly, they are taken. A failure leaves `RUSH_DECAY` of one.
const FIRST_RUSH: f64 = 0.05;
const RUSH_DECAY: f64 = 0.6;
/// The first and last step, as shares of the size, of exploration and of compression.
const EXPLORING_STEPS: (f64, f64) = (0.018, 0.0015);
const COMPRESSING_STEPS: (f64, f64) = (0.002, 0.0002);
/// Each step is larger or smaller by up to this factor.
const JITTER: f64 = 1.5;
/// The share of the budget that goes to exploration.
const EXPLORING_SHARE: f64 = 0.85;
/// An attempt fails after this many passes without a gain.
const PATIENCE: usize = 60;
const RUSH_PATIENCE: usize = 20;
const POOL_SIZE: usize = 50;
/// A gain of this share of a step makes the pool's states out of date.
const REAL_GAIN: f64 = 0.5;

/// Shrinks the container by repeated attempts of the [`Weighted`] search, in three phases.
///
/// It first rushes down in large steps. It then explores: a failed attempt goes into a pool, and
/// the next starts from a disturbed copy of a good one there. Last it compresses the best state in
/// ever smaller steps. Failed attempts are confirmed too, since a nearly valid state often has a
/// valid neighbour that beats the best.
///
/// `arrangement` starts in a valid state of size `size`. Each smaller one is offered to `worker`.
pub fn shrink_exploring<A: Shrinkable>(
    arrangement: &mut A,
    size: f64,
    worker: &mut Worker<'_, A::Snapshot>,
) {
    let mut search = Weighted::new(arrangement.conflicts().items());
    let mut best = (size, arrangement.snapshot().clone());
    let mut scratch = best.1.clone();
    let mut pool = Pool(Vec::new());
    let mut rush = FIRST_RUSH;
    while !is_least(best.0, arrangement.least_size()) {
        if !worker.meter.tick() {
            return;
        }
        let Worker { meter, random, .. } = worker;
        let used = meter.used();
        let step = step_at(used) * JITTER.powf(random.random_range(-1.0..1.0));
        let exploring = rush <= step && used < EXPLORING_SHARE;
        let pooled = if exploring { pool.draw(random) } else { None };
        arrangement.restore(pooled.unwrap_or(&best.1));
        arrangement.resize((best.0 * (1.0 - step.max(rush))).max(arrangement.least_size()), random);
        if pooled.is_some() {
            arrangement.disturb(random);
        }

        let patience = if rush > step { RUSH_PATIENCE } else { PATIENCE };
        let conflict = search.separate(arrangement, patience, &mut scratch, meter, random);
        let confirmed = arrangement.confirm(best.0 * (1.0 - 1e-10), random);
        if conflict > 0.0 || confirmed.is_none() {
            rush = if rush > step { rush * RUSH_DECAY } else { 0.0 };
        }
        if conflict > 0.0 && exploring {
            pool.add(conflict, arrangement.snapshot());
        }

        let before = best.0;
        if let Some(found) = confirmed {
            worker.offer(found.0, &found.1);
            best = found;
        }
        best = worker.better_than(best.0).unwrap_or(best);
        if best.0 < before * (1.0 - REAL_GAIN * step) {
            pool.0.clear();
        }
    }
    worker.finish_all();
}

/// The step when the share `used` of the budget is gone. It falls geometrically in each phase.
fn step_at(used: f64) -> f64 {
    let ((first, last), progress) = if used < EXPLORING_SHARE {
        (EXPLORING_STEPS, used / EXPLORING_SHARE)
    } else {
        (COMPRESSING_STEPS, (used - EXPLORING_SHARE) / (1.0 - EXPLORING_SHARE))
    };
    first * (last / first).powf(progress)
}

/// Failed attempts, by rising conflict.
struct Pool<S>(Vec<(f64, S)>);

impl<S: Clone> Pool<S> {
    fn add(&mut self, conflict: f64, state: &S) {
        let rank = self.0.partition_point(|entry| entry.0 < conflict);
        self.0.insert(rank, (conflict, state.clone()));
        self.0.truncate(POOL_SIZE);
    }

    /// One of the better half, the best most often.
    fn draw(&self, random: &mut Random) -> Option<&S> {
        let share = random.random::<f64>() * random.random::<f64>() / 2.0;
        self.0.get((share * self.0.len() as f64) as usize).map(|entry| &entry.1)
    }
}
