//! One thread's rounds of search.

use pack_milp::Options;
use pack_search::{Limit, Worker};
use rand::RngExt;

use super::fill::{Effort, Filler};
use super::packing::Packing;
use super::tree::Taste;
use crate::catalogue::{Catalogue, Spot};
use crate::placements::Placements;

/// The bytes that the beams of all threads may use together.
const MEMORY: usize = 400 << 20;
/// The factor by which the beam widens from round to round. On a small board many different tries
/// pay; on one that takes several bands, luck evens out and only width does.
const GROWTH: f64 = 1.25;
const BAND_GROWTH: f64 = 3.0;
/// The iterations that the searches get before the MILP is tried.
const MILP_AFTER: u64 = 400_000;
/// The most covered cells, summed over all placements, for which the MILP is tried.
const MILP_SIZE: usize = 400_000;
/// The share of the remaining time that the MILP gets, and its nodes under an iteration limit.
const MILP_SHARE: f64 = 0.3;
const MILP_NODES: u64 = 100;

/// A valid layout. Its cost is its height, or minus its value.
#[derive(Clone)]
pub(super) struct Best {
    pub spots: Vec<Spot>,
    pub cost: f64,
    /// No layout costs less.
    pub floor: f64,
}

impl Best {
    pub(super) fn new(catalogue: &Catalogue, spots: Vec<Spot>, floor: f64) -> Self {
        let height = catalogue.height_of(&spots) as f64;
        let cost = if catalogue.least_height { height } else { -catalogue.value(&spots) };
        Self { spots, cost, floor }
    }
}

pub(super) struct Search<'a, 'w> {
    filler: &'a Filler<'a>,
    catalogue: &'a Catalogue,
    worker: &'a mut Worker<'w, Best>,
    best: Best,
    /// The least difference in cost that counts.
    grain: f64,
    /// For each item, a bonus on its price for having been left over.
    urgency: Vec<f32>,
    /// How many rows below the best layout the next decision asks for.
    leap: usize,
}

impl<'a, 'w> Search<'a, 'w> {
    pub(super) fn new(
        filler: &'a Filler<'a>,
        best: Best,
        worker: &'a mut Worker<'w, Best>,
    ) -> Self {
        let catalogue = filler.catalogue;
        let grain = if catalogue.least_height { 1.0 } else { filler.knapsack.grain };
        let urgency = vec![0.0; catalogue.items.len()];
        Self { filler, catalogue, worker, best, grain, urgency, leap: usize::MAX }
    }

    /// Searches until the budget is spent or the best layout is proved. Returns a bound on cost.
    pub(super) fn run(mut self) -> f64 {
        let threads = self.worker.meter.budget().threads();
        let mut milp_due = self.worker.index + 1 == threads;
        let mut width = 1.0;
        while self.goes_on() {
            let packing = Packing::new(self.catalogue, self.next_height(), &[]);
            let bytes = self.filler.bytes_per_state(&packing, self.best.spots.len());
            if width > (MEMORY / threads / bytes) as f64 {
                width = (width / 16.0).max(1.0);
            }
            let (cost, started) = (self.best.cost, self.worker.meter.used());
            let narrow = self.filler.is_narrow(packing.size);
            self.round(packing, width as usize);
            if self.best.cost == cost {
                self.leap /= 2;
            }
            if self.best.cost == cost || !self.catalogue.least_height {
                // A sweep that the budget cuts short is of no use.
                let used = self.worker.meter.used();
                let affordable = (1.0 - used) / (used - started).max(1e-9);
                width =
                    (width * if narrow { GROWTH } else { BAND_GROWTH.min(affordable) }).max(1.0);
            }
            if milp_due && self.worker.meter.iterations() > MILP_AFTER && self.goes_on() {
                milp_due = false;
                self.ask_milp();
            }
        }
        self.best.floor
    }

    fn is_proved(&self) -> bool {
        self.best.cost - self.best.floor < 0.5 * self.grain
    }

    /// Among layouts of one cost, one that comes with a proof ranks first.
    fn rank(&self) -> f64 {
        self.best.cost - if self.is_proved() { 0.5 * self.grain } else { 0.0 }
    }

    /// Exchanges news with the other threads, and tells whether there is more to do.
    fn goes_on(&mut self) -> bool {
        if let Some((_, best)) = self.worker.better_than(self.rank()) {
            self.best = Best { floor: best.floor.max(self.best.floor), ..best };
        }
        if self.is_proved() {
            self.worker.offer(self.rank(), &self.best);
            self.worker.finish_all();
            return false;
        }
        self.worker.meter.tick()
    }

    fn next_height(&mut self) -> usize {
        if !self.catalogue.least_height {
            return self.catalogue.height;
        }
        self.leap = self.leap.min((self.best.cost - self.best.floor) as usize / 3).max(1);
        self.best.cost as usize - self.leap
    }

    /// The value that a packing needs to replace the best layout.
    fn wanted(&self) -> f64 {
        if self.catalogue.least_height {
            self.catalogue.items.iter().map(|item| f64::from(item.count) * item.value).sum()
        } else {
            self.grain - self.best.cost
        }
    }

    /// Keeps `packing` if it is a better layout, and tells whether it was.
    fn keep(&mut self, packing: &Packing) -> bool {
        let better = packing.value() > self.wanted() - 0.5 * self.filler.knapsack.grain;
        if better {
            self.best = Best::new(self.catalogue, packing.spots.clone(), self.best.floor);
            self.worker.offer(self.rank(), &self.best);
        }
        better
    }

    /// Fills the empty `packing` with one beam, then reworks windows for a time in proportion.
    fn round(&mut self, mut packing: Packing<'a>, beam_width: usize) {
        let (filler, least_height) = (self.filler, self.catalogue.least_height);
        let started = self.worker.meter.iterations();
        let taste = self.taste(&packing);
        let view = filler.view(packing.size, &mut self.worker.random);
        let effort = Effort { taste: &taste, view, beam_width };
        let (whole, wanted) = (packing.whole(), self.wanted());
        let narrow = filler.is_narrow(packing.size);
        let mut exhaustive = false;
        if narrow {
            exhaustive = filler.fill(&mut packing, whole, wanted, &effort, &mut self.worker.meter);
        } else {
            filler.sweep(&mut packing, &effort, &mut self.worker.meter);
        }
        let better = self.keep(&packing);
        if exhaustive && !least_height {
            self.best.floor = self.best.cost;
        } else if exhaustive && !better {
            self.best.floor = (packing.size[1] + 1) as f64;
        }
        if exhaustive || (better && least_height) {
            return;
        }

        if least_height {
            self.learn(&packing);
        }
        let beam = self.worker.meter.iterations() - started;
        let until = self.worker.meter.iterations() + beam / 3;
        let from_best = if least_height {
            0.2
        } else if narrow {
            0.7
        } else {
            1.0
        };
        if self.worker.random.random_bool(from_best) {
            packing = Packing::new(self.catalogue, packing.size[1], &self.best.spots);
        }
        let cost = self.best.cost;
        while self.worker.meter.iterations() < until && !packing.is_complete() && self.goes_on() {
            if least_height && self.best.cost < cost {
                break;
            }
            let taste = self.taste(&packing);
            filler.rework(&mut packing, &taste, &mut self.worker.random, &mut self.worker.meter);
            self.keep(&packing);
        }
    }

    /// Random weights, so that no two searches prefer the same packings.
    fn taste(&mut self, packing: &Packing) -> Taste {
        let (items, random) = (&self.catalogue.items, &mut self.worker.random);
        let order = self.filler.knapsack.order();
        let mean = order.iter().map(|&i| items[i].area as f32).sum::<f32>() / order.len() as f32;
        let (_, density) = self.filler.knapsack.fractional(packing.size[0] * packing.size[1]);
        let most = if self.catalogue.least_height { 0.4 } else { 0.15 };
        let large_first = random.random_range(0.0..most);
        let prices = items.iter().zip(&self.urgency).map(|(item, urgency)| {
            let noise = random.random_range(0.0..0.02);
            let worth = (item.value / density).min(1e9) as f32;
            worth + large_first * item.area as f32 + mean * (urgency + noise)
        });
        let prices = prices.collect();
        Taste { prices, outline: mean.sqrt() * random.random_range(0.04..0.2) }
    }

    /// Raises the prices of the items that were left over, so that they are placed earlier.
    fn learn(&mut self, packing: &Packing) {
        let items = self.catalogue.items.iter().zip(&packing.left);
        for (urgency, (item, &left)) in self.urgency.iter_mut().zip(items) {
            *urgency = 0.95 * *urgency + 0.04 * left as f32 / item.count.max(1) as f32;
        }
    }

    /// Asks the whole-piece model for a better layout, which tightens the bound if there is none.
    fn ask_milp(&mut self) {
        let (catalogue, knapsack) = (self.catalogue, self.filler.knapsack);
        let height =
            if catalogue.least_height { self.best.cost as usize - 1 } else { catalogue.height };
        if Placements::size(catalogue, height) > MILP_SIZE {
            return;
        }
        let budget = self.worker.meter.budget().clone();
        let placements = Placements::all(catalogue, height);
        let cutoff = self.wanted() - 0.5 * knapsack.grain;
        let options = Options::default().with_cutoff(cutoff);
        let options = match budget.limit() {
            Limit::Time(time) => {
                options.with_time(time.saturating_sub(budget.elapsed()).mul_f64(MILP_SHARE))
            }
            _ => options.with_nodes(MILP_NODES),
        };
        let solution = placements.model(catalogue).solve(&budget, &options);
        if solution.is_feasible() {
            self.keep(&Packing::new(catalogue, height, &placements.chosen(&solution.values)));
        }
        if !catalogue.least_height {
            self.best.floor = self.best.floor.max(-knapsack.round_down(solution.bound));
        } else if solution.bound <= cutoff {
            self.best.floor = (height + 1) as f64;
        }
    }
}
