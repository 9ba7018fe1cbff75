use rand::RngExt;

use super::{Shrinkable, Weighted, is_least};
use crate::{Worker, tune};

/// tmp
pub struct Exploring;

/// tmp
pub fn shrink_exploring<A: Shrinkable>(
    arrangement: &mut A,
    size: f64,
    worker: &mut Worker<'_, A::Snapshot>,
) {
    let mut search = Weighted::new(arrangement.conflicts().items());
    let mut best = (size, arrangement.snapshot().clone());
    let mut scratch = best.1.clone();
    let (s0, s1, split, patience, share) = (tune("S0", 0.01), tune("S1", 0.002), tune("SPLIT", 0.85), tune("PAT", 100.0) as usize, tune("SHARE", 0.0));
    let (c0, c1, poolsd, dist, reset) = (tune("C0", 0.002), tune("C1", 0.0002), tune("POOL", 0.25), tune("DIST", 1.0), tune("RESET", 1.0));
    let mut rush: f64 = 0.05;
    let mut pool: Vec<(f64, A::Snapshot)> = Vec::new();
    let (mut attempts, mut solved, mut rescued) = (0, 0, 0);
    while !is_least(arrangement, best.0) {
        if !worker.meter.tick() {
            tracing::debug!(attempts, solved, rescued, moves = worker.meter.iterations(), best = best.0);
            return;
        }
        let used = worker.meter.used();
        let Worker { meter, random, .. } = worker;
        let floor = if used < split { s0 * (s1 / s0).powf(used / split) } else { c0 * (c1 / c0).powf((used - split) / (1.0 - split)) };
        let rushing = rush > floor;
        if rushing || used >= split {
            pool.clear();
        }
        let target = (best.0 * (1.0 - if rushing { rush } else { floor })).max(arrangement.least_size());
        if pool.is_empty() {
            arrangement.restore(&best.1);
            arrangement.resize(target, random);
        } else {
            let pick = (random.random::<f64>() * random.random::<f64>() * 2.0 * poolsd * pool.len() as f64) as usize;
            arrangement.restore(&pool[pick.min(pool.len() - 1)].1);
            arrangement.resize(target, random);
            if random.random_bool(dist) { arrangement.disturb(random); }
        }
        if reset > 0.0 { search.reset(); }
        let conflict = search.separate(arrangement, if rushing { 20 } else { patience }, &mut scratch, meter, random);
        attempts += 1;
        if conflict > 0.0 {
            rush = if rushing { rush * 0.6 } else { 0.0 };
            let at = pool.partition_point(|entry| entry.0 < conflict);
            pool.insert(at, (conflict, arrangement.snapshot().clone()));
            pool.truncate(tune("PMAX", 50.0) as usize);
        }
        if let Some(found) = arrangement.confirm(best.0 * (1.0 - 1e-7), meter, random) {
            if conflict == 0.0 { solved += 1 } else { rescued += 1 }
            if found.0 < best.0 * (1.0 - 0.3 * floor) { pool.clear(); }
            best = found;
            worker.offer(best.0, &best.1);
        } else if conflict == 0.0 { rush *= 0.6; }
        if used >= share && let Some(found) = worker.better_than(best.0) {
            if found.0 < best.0 * (1.0 - 0.3 * floor) { pool.clear(); }
            best = found;
        }
    }
    worker.finish_all();
}
