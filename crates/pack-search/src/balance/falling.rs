//! The method of Egeblad (2009), "Placement of two- and three-dimensional irregular shapes for
//! inertia moment and balance", and the baseline that it is compared with.

use super::{Found, Movable, Weighed};
use crate::Worker;
use crate::guided::{Additive, Arrangement, Weighted};

/// What each translation leaves of the objective's weight.
const DECAY: f64 = 0.999;
/// A valid layout multiplies the weight by this, and by twice as much again while it repeats.
const BOOST: f64 = 2.0;
/// The weight stays within this factor of the first one.
const RANGE: f64 = 1e6;
const PATIENCE: usize = 200;

/// Starts from random places. The valid state that `weighed` is in is only a fallback.
pub(super) fn improve<A: Movable>(
    weighed: &mut Weighed<A>,
    worker: &mut Worker<Found<A::Snapshot>>,
) {
    let start = weighed.found();
    worker.offer(start.rank, &start);
    let mut search = Additive::new(weighed.conflicts().items());
    weighed.scatter(&mut worker.random);
    let bulk: f64 = (0..weighed.count()).map(|part| weighed.inner.bulk(part)).sum();
    let first = bulk / weighed.scales.merit().max(f64::MIN_POSITIVE.sqrt());
    (weighed.strength, weighed.decay, weighed.restless) = (first, DECAY, true);
    let (mut best, mut last, mut boost) = (start.rank, f64::NAN, BOOST);
    while best > weighed.scales.task.enough && worker.meter.tick() {
        let Worker { meter, random, .. } = worker;
        if !search.separate(weighed, u64::MAX, meter, random) {
            break;
        }
        if weighed.confirm(1.0, random) {
            let found = weighed.found();
            boost = if (found.rank - last).abs() <= 1e-9 * last { 2.0 * boost } else { BOOST };
            last = found.rank;
            weighed.scales.steer();
            if last < best {
                best = last;
                worker.offer(last, &found);
            }
        }
        weighed.strength = (weighed.strength * boost).clamp(first / RANGE, first * RANGE);
    }
}

/// Scatters the parts and separates them until that gives a valid state.
pub(super) fn legalise<A: Movable>(
    weighed: &mut Weighed<A>,
    worker: &mut Worker<Found<A::Snapshot>>,
) {
    let (mut search, mut scratch) = (Weighted::new(0), weighed.snapshot().clone());
    weighed.scatter(&mut worker.random);
    // The best of several would not be random.
    while worker.index == 0 && worker.meter.tick() {
        let Worker { meter, random, .. } = worker;
        let conflict = search.separate(weighed, PATIENCE, &mut scratch, meter, random);
        if conflict == 0.0 && weighed.confirm(1e-3, random) {
            let found = weighed.found();
            return worker.offer(found.rank, &found);
        }
        weighed.swap(weighed.any_pair(random), random);
    }
}
