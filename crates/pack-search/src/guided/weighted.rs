use rand::seq::SliceRandom;

use super::{Arrangement, PairTable};
use crate::{Meter, Random, tune};

/// Guided local search with pair weights that grow by a factor while a pair conflicts and decay
/// when it does not, after Gardeyn, Vanden Berghe and Wauters's sparrow (2025).
#[derive(Clone, Debug)]
pub struct Weighted {
    /// Each pair's weight, less one.
    penalties: PairTable,
    order: Vec<usize>,
    grow: (f64, f64),
    decay: f64,
    gain: f64,
}

/// Keeps weights finite for a pair that can never be separated.
const HEAVIEST: f64 = 1e12;

impl Weighted {
    /// A search for `items` items.
    pub fn new(items: usize) -> Self {
        Self { penalties: PairTable::new(items), order: Vec::with_capacity(items),
         grow: (tune("G0", 1.2), tune("G1", 2.0)), decay: tune("DECAY", 0.95), gain: tune("GAIN", 0.98) }
    }

    /// Moves the conflicting items in passes, until no conflict is left or `patience` passes in a
    /// row bring no real gain. Leaves the arrangement in the state of least conflict that it met,
    /// and returns that conflict. `least` is scratch space.
    pub fn separate<A: Arrangement>(
        &mut self,
        arrangement: &mut A,
        patience: usize,
        least: &mut A::Snapshot,
        meter: &mut Meter,
        random: &mut Random,
    ) -> f64 {
        let mut least_total = f64::INFINITY;
        let mut idle = 0;
        while idle < patience && !meter.is_spent() {
            self.pass(arrangement, meter, random);
            let total = arrangement.conflicts().total();
            if total == 0.0 {
                return 0.0;
            }
            idle = if total < self.gain * least_total { 0 } else { idle + 1 };
            if total < least_total {
                least_total = total;
                least.clone_from(arrangement.snapshot());
            }
            self.reweigh(arrangement.conflicts());
        }
        if least_total.is_finite() {
            arrangement.restore(least);
        }
        least_total
    }

    /// Sets all weights back to one.
    pub fn reset(&mut self) {
        self.penalties.clear();
    }

    fn pass(&mut self, arrangement: &mut impl Arrangement, meter: &mut Meter, random: &mut Random) {
        let everything = arrangement.has_own_term();
        let restless = |conflicts: &PairTable, item| everything || !conflicts.row(item).is_empty();
        let conflicts = arrangement.conflicts();
        self.order.clear();
        self.order.extend((0..conflicts.items()).filter(|&item| restless(conflicts, item)));
        self.order.shuffle(random);
        for &item in &self.order {
            if restless(arrangement.conflicts(), item) && meter.tick() {
                arrangement.improve(item, &self.penalties, random);
            }
        }
    }

    fn reweigh(&mut self, conflicts: &PairTable) {
        let worst = conflicts.pairs().map(|pair| pair.2).fold(0.0, f64::max);
        for (a, b, amount) in conflicts.pairs() {
            let factor = self.grow.0 + (self.grow.1 - self.grow.0) * amount / worst;
            // The decay below applies to every pair, so it is divided out here.
            let weight = (1.0 + self.penalties.get(a, b)) * factor / self.decay;
            self.penalties.set(a, b, weight.min(HEAVIEST) - 1.0);
        }
        self.penalties.map(|penalty| (1.0 + penalty) * self.decay - 1.0);
    }
}
