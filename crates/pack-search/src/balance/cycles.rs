//! The method `auto`: an iterated local search on valid states.
//!
//! Each cycle disturbs the present state, separates the parts again under a weak pull, lets equal
//! shapes trade weights, and slides all parts at once. A result is kept if it is not much worse.
//!
//! A pull on every part would only crowd the middle. So the parts float: those denser than the
//! mean sink towards the target, and the others rise away from it.

use rand::RngExt;

use super::{Found, Movable, Weighed};
use crate::guided::Weighted;
use crate::{Meter, Random, Worker};

/// The share of the budget by which the search ends, and the best state is polished.
const SEARCHING: f64 = 0.97;
/// The rounds of a polish and the least share that one must gain: in a cycle, and at the end.
const POLISH: (usize, f64) = (3, 3e-4);
const LAST_POLISH: (usize, f64) = (200, 1e-9);
/// A state is polished if it misses acceptance by no more than this share.
const HOPE: f64 = 0.003;
/// The first temperature, as a share of one part's merit.
const HEAT: f64 = 0.03;
/// The threads take up the best state at these shares of the budget.
const MEETINGS: [f64; 3] = [0.7, 0.8, 0.9];
/// Before that, one starts afresh after this many cycles for each part without a real gain.
const STAGNATION: usize = 10;
/// As shares of the mean density, and of the natural strength.
const BUOYANCY: f64 = 0.9;
const WEAK: f64 = 0.1;
const STRONG: f64 = 3.0;
const INSISTENCE: f64 = 0.7;
/// This share of the cycles are bursts of strong pull, and half of them in the same first share of the budget.
const BURSTS: f64 = 0.1;
const BURST_PASSES: usize = 10;
/// The patience of the separation after a swap, and after a burst.
const PATIENCE: [usize; 2] = [15, 60];
/// A swap is the most promising of this many.
const SWAPS_DRAWN: usize = 4;

/// `weighed` starts in a valid state.
pub(super) fn improve<A: Movable>(
    weighed: &mut Weighed<A>,
    worker: &mut Worker<Found<A::Snapshot>>,
) {
    let mut best = weighed.found();
    worker.offer(best.rank, &best);
    let mut search = Search { weighted: Weighted::new(0), scratch: best.snapshot.clone() };
    let weight: f64 = (0..weighed.count()).map(|part| weighed.scales.weight(part)).sum();
    let measure: f64 = (0..weighed.count()).map(|part| weighed.inner.measure(part)).sum();
    (weighed.buoyancy, weighed.insistence) = (BUOYANCY * weight / measure, INSISTENCE);
    weighed.trade();
    let (mut present, mut meetings, mut mark, mut idle) = (weighed.found(), 0, best.rank, 0);
    loop {
        if present.rank < best.rank {
            best = present.clone();
            worker.offer(best.rank, &best);
        }
        let used = worker.meter.used();
        if best.rank <= weighed.scales.task.enough {
            return worker.finish_all();
        }
        if used >= SEARCHING || !worker.meter.tick() {
            break;
        }
        if MEETINGS.get(meetings).is_some_and(|&share| used > share) {
            meetings += 1;
            present = worker.better_than(present.rank).map_or(present, |shared| shared.1);
        }
        let Worker { meter, random, .. } = worker;
        weighed.resume(&present);
        weighed.scales.steer();
        let heat = HEAT / weighed.count() as f64 * (1.0 - used / SEARCHING);
        let mut limit = weighed.scales.merit() * (1.0 - heat * random.random::<f64>().ln());
        (mark, idle) =
            if present.rank < mark * (1.0 - HOPE) { (present.rank, 0) } else { (mark, idle + 1) };
        let starts_afresh = meetings == 0 && idle > STAGNATION * weighed.count() && idle % 4 == 0;
        if starts_afresh {
            weighed.scatter(random);
            limit = f64::INFINITY;
        }
        let bursts = starts_afresh || random.random_bool(if used < BURSTS { 0.5 } else { BURSTS });
        if !search.cycle(weighed, bursts, meter, random) {
            continue;
        }
        weighed.trade();
        if weighed.scales.merit() <= limit * (1.0 + HOPE) && weighed.confirm(0.5, random) {
            weighed.polish(POLISH.0, POLISH.1, random);
            let found = weighed.found();
            if weighed.scales.merit() <= limit || found.rank < best.rank {
                (present, mark) = (found, if starts_afresh { f64::INFINITY } else { mark });
            }
        }
    }
    best = worker.better_than(best.rank).map_or(best, |shared| shared.1);
    weighed.resume(&best);
    if weighed.confirm(0.1, &mut worker.random) {
        weighed.polish(LAST_POLISH.0, LAST_POLISH.1, &mut worker.random);
        weighed.trade();
        let found = weighed.found();
        worker.offer(found.rank, &found);
    }
}

struct Search<S> {
    weighted: Weighted,
    scratch: S,
}

impl<S> Search<S> {
    /// Disturbs the state and separates it again. Says whether no conflict is left.
    fn cycle<A: Movable<Snapshot = S>>(
        &mut self,
        weighed: &mut Weighed<A>,
        bursts: bool,
        meter: &mut Meter,
        random: &mut Random,
    ) -> bool {
        let natural = weighed.natural_strength();
        if bursts {
            let strong = STRONG * random.random_range(0.2..1.2);
            let decay = (WEAK / strong).powf(1.0 / (BURST_PASSES * weighed.count()) as f64);
            (weighed.strength, weighed.decay, weighed.restless) = (natural * strong, decay, true);
            self.weighted.stir(weighed, BURST_PASSES, meter, random);
        } else {
            swap(weighed, random);
        }
        (weighed.strength, weighed.decay, weighed.restless) = (natural * WEAK, 1.0, false);
        let patience = PATIENCE[usize::from(bursts)];
        self.weighted.separate(weighed, patience, &mut self.scratch, meter, random) == 0.0
    }
}

/// Swaps two parts of different sorts and like sizes, the denser of which lies further out.
fn swap<A: Movable>(weighed: &mut Weighed<A>, random: &mut Random) {
    let Weighed { inner, scales, .. } = &*weighed;
    let promise = |&[a, b]: &[usize; 2]| {
        let [p, q] = [a, b].map(|part| inner.centroid(part));
        let density = |part: usize| scales.weight(part) / inner.measure(part);
        let outwards = |part: usize| {
            (scales.pull(part).at(p) - scales.pull(part).at(q)) / scales.weight(part).max(1e-100)
        };
        let likeness = (inner.bulk(a) / inner.bulk(b)).min(inner.bulk(b) / inner.bulk(a));
        let gain = (density(a) - density(b)) * (outwards(a) + outwards(b));
        if inner.sort(a) == inner.sort(b) { f64::MIN } else { gain * likeness }
    };
    let pairs = (0..SWAPS_DRAWN).map(|_| weighed.any_pair(random));
    if let Some(pair) = pairs.max_by(|p, q| promise(p).total_cmp(&promise(q))) {
        weighed.swap(pair, random);
    }
}
