//! An arrangement with the balance as its own term.

use glam::DVec3;

use super::{Found, Movable, Scales, Task};
use crate::Random;
use crate::guided::{Arrangement, PairTable};
use rand::RngExt;

pub(super) struct Weighed<'a, A> {
    pub(super) inner: A,
    pub(super) scales: Scales<'a>,
    /// As [`Found::order`].
    order: Vec<usize>,
    /// The factor on the merit, and what each move leaves of it.
    pub(super) strength: f64,
    pub(super) decay: f64,
    /// The weight that is taken off each unit of a part's measure, as if it were under water.
    pub(super) buoyancy: f64,
    /// The pull on a part grows with this power of the weights of its conflicts.
    pub(super) insistence: f64,
    /// Whether parts move that have no conflict.
    pub(super) restless: bool,
}

impl<'a, A: Movable> Weighed<'a, A> {
    /// The parts of each sort take its weights in turn.
    pub(super) fn new(inner: A, task: &'a Task) -> Self {
        let mut order: Vec<_> = (0..inner.parts().len()).collect();
        order.sort_by_key(|&part| inner.sort(part));
        let mut scales = Scales::new(task, task.weights.concat());
        scales.reweigh(&order);
        scales.set_all(|part| inner.centroid(part));
        Self {
            inner,
            scales,
            order,
            strength: 0.0,
            decay: 1.0,
            buoyancy: 0.0,
            insistence: 0.0,
            restless: false,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.order.len()
    }

    /// The present state, which must be valid.
    pub(super) fn found(&mut self) -> Found<A::Snapshot> {
        self.weigh();
        Found {
            snapshot: self.inner.snapshot().clone(),
            order: self.order.clone(),
            value: self.scales.value(),
            excess: self.scales.excess(),
            rank: self.scales.rank(),
        }
    }

    pub(super) fn resume(&mut self, found: &Found<A::Snapshot>) {
        self.order.clone_from(&found.order);
        self.scales.reweigh(&self.order);
        self.restore(&found.snapshot);
    }

    pub(super) fn weigh(&mut self) {
        self.scales.set_all(|part| self.inner.centroid(part));
    }

    /// The strength at which covering every part costs as much as drawing them all together gains.
    pub(super) fn natural_strength(&self) -> f64 {
        let parts = || 0..self.count();
        let [min, max] = self.scales.task.frame;
        let mean =
            parts().map(|part| self.inner.centroid(part)).sum::<DVec3>() / self.count() as f64;
        let spread: f64 = parts().map(|part| self.inner.centroid(part).distance(mean)).sum();
        let radius = (spread / self.count() as f64).max(0.01 * min.distance(max));
        let gain: f64 = parts().map(|part| self.scales.slope(part).length() * radius / 2.0).sum();
        let bulk: f64 = parts().map(|part| self.inner.bulk(part)).sum();
        if gain > 0.0 { bulk / gain } else { 0.0 }
    }

    pub(super) fn carry(&mut self, part: usize, point: DVec3, random: &mut Random) {
        self.inner.carry(part, point, random);
        self.scales.set(part, self.inner.centroid(part));
    }

    pub(super) fn swap(&mut self, [a, b]: [usize; 2], random: &mut Random) {
        let [p, q] = [a, b].map(|part| self.inner.centroid(part));
        self.carry(a, q, random);
        self.carry(b, p, random);
    }

    pub(super) fn any_pair(&self, random: &mut Random) -> [usize; 2] {
        [(); 2].map(|()| random.random_range(0..self.count()))
    }

    pub(super) fn scatter(&mut self, random: &mut Random) {
        let [min, max] = self.scales.task.frame;
        for part in 0..self.count() {
            let point = min + (max - min) * DVec3::from_array(random.random());
            self.carry(part, point, random);
        }
    }

    /// Lets parts of one sort trade weights while that pays. The geometry stays as it is.
    pub(super) fn trade(&mut self) {
        /// Each part is compared with this many others, at ever doubling distances beyond that.
        const NEAR: usize = 64;
        let mut rest = &mut self.order[..];
        for copies in self.scales.task.weights.iter().map(Vec::len) {
            let parts;
            (parts, rest) = rest.split_at_mut(copies);
            let far = std::iter::successors(Some(NEAR), |gap| gap.checked_mul(2));
            let gaps: Vec<_> = (1..NEAR).chain(far).take_while(|&gap| gap < copies).collect();
            for _ in 0..NEAR {
                let mut traded = false;
                for &gap in gaps.iter().rev() {
                    for first in 0..copies - gap {
                        if self.scales.trade(parts[first], parts[first + gap]) {
                            parts.swap(first, first + gap);
                            traded = true;
                        }
                    }
                }
                if !traded {
                    break;
                }
            }
        }
    }

    /// Makes the state valid, and says whether that worked. The first round of sliding may have to
    /// go uphill for it.
    pub(super) fn confirm(&mut self, reach: f64, random: &mut Random) -> bool {
        let steps = self.inner.slide(&self.slopes(), reach, random);
        steps.map(|steps| self.shift(&steps, 1.0)).is_some()
    }

    /// Slides the parts of a valid state downhill, by the method of Frank and Wolfe. It ends after
    /// `rounds`, or when a round gains less than the share `least_gain`.
    pub(super) fn polish(&mut self, rounds: usize, least_gain: f64, random: &mut Random) {
        let mut reach = 1.0;
        for _ in 0..rounds {
            let Some(steps) = self.inner.slide(&self.slopes(), reach, random) else { return };
            let (before, share) = (self.scales.merit(), self.scales.best_share(&steps));
            self.shift(&steps, share);
            let gain = before - self.scales.merit();
            if gain <= least_gain * before {
                return;
            }
            // Parts with room overshoot, which holds back all the others.
            reach = f64::min(1.0, reach * if share > 0.99 { 1.3 } else { share.max(0.3) });
        }
    }

    /// Scaled so that the steepest has length 1.
    fn slopes(&self) -> Vec<DVec3> {
        let slopes = (0..self.count()).map(|part| self.scales.slope(part));
        let steepest = slopes.clone().map(DVec3::length).fold(f64::MIN_POSITIVE, f64::max);
        slopes.map(|slope| slope / steepest).collect()
    }

    fn shift(&mut self, steps: &[DVec3], share: f64) {
        self.inner.shift(steps, share);
        self.weigh();
    }
}

impl<A: Movable> Arrangement for Weighed<'_, A> {
    type Snapshot = A::Snapshot;

    fn conflicts(&self) -> &PairTable {
        self.inner.conflicts()
    }

    fn improve(&mut self, item: usize, penalties: &PairTable, random: &mut Random) -> bool {
        let parts = self.inner.parts();
        if !parts.contains(&item) {
            return false;
        }
        let (part, mut pull) = (item - parts.start, self.scales.pull(item - parts.start));
        let lift = self.buoyancy * self.inner.measure(part) * self.scales.task.inertia;
        let partners = self.inner.conflicts().row(item);
        let level = partners.iter().map(|it| penalties.get(item, it.0)).sum::<f64>()
            / partners.len().max(1) as f64;
        pull.stiffness =
            (pull.stiffness - lift) * self.strength * (1.0 + level).powf(self.insistence);
        self.strength *= self.decay;
        let moved = self.inner.improve_under(part, pull, penalties, random);
        self.scales.set(part, self.inner.centroid(part));
        moved
    }

    fn has_own_term(&self) -> bool {
        self.restless
    }

    fn snapshot(&self) -> &A::Snapshot {
        self.inner.snapshot()
    }

    fn restore(&mut self, snapshot: &A::Snapshot) {
        self.inner.restore(snapshot);
        self.weigh();
    }
}
