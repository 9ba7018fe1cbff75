//! A plan whose conflicts are penetration depths, as the guided search sees it.

use fearless_simd::{Level, dispatch};
use glam::{DVec2, DVec3};
use pack_geometry::sieve::Boxes;
use pack_search::guided::{Arrangement, PairTable, Shrinkable};
use pack_search::{Budget, Random};
use rand::RngExt;

use super::bodies::Bodies;
use super::contacts::{Contact, Scene};
use super::descend::cost_of;
use super::raster::Rasters;
use super::scan::Scan;
use super::tuning::{LEAST_RASTER_BYTES, RASTER_BYTES, TOUCH};
use crate::balance::{Neighbourhood, Spring};
use crate::catalogue::Catalogue;
use crate::compact::Compactor;
use crate::plan::{Part, Plan};

pub(crate) struct Nest<'a> {
    pub(crate) catalogue: &'a Catalogue<'a>,
    pub(super) bodies: &'a Bodies<'a>,
    pub(crate) budget: &'a Budget,
    pub(super) level: Level,
    pub(super) plan: Plan,
    /// The plan's obstacles and then its parts. Conflicts, boxes and weights are numbered so.
    pub(super) all: Vec<Part>,
    pub(super) boxes: Boxes<2>,
    conflicts: PairTable,
    /// Each part's bulk. During a move, times its weight against the moving part.
    pub(super) weights: Vec<f32>,
    /// What draws the moving part, if anything does.
    pub(super) spring: Option<Spring>,
    pub(super) scan: Scan,
    compactor: Compactor,
    pub(super) contacts: Vec<Contact>,
    pub(super) candidates: Vec<(f32, Part)>,
}

impl<'a> Nest<'a> {
    /// A nest of no parts.
    pub(crate) fn new(bodies: &'a Bodies, budget: &'a Budget) -> Self {
        let raster_bytes = (RASTER_BYTES / budget.threads()).max(LEAST_RASTER_BYTES);
        Self {
            catalogue: bodies.catalogue,
            bodies,
            budget,
            level: Level::new(),
            plan: Plan::default(),
            all: Vec::new(),
            boxes: Boxes::default(),
            conflicts: PairTable::new(0),
            weights: Vec::new(),
            spring: None,
            scan: Scan::new(Rasters::new(bodies.main_count(), raster_bytes)),
            compactor: Compactor::default(),
            contacts: Vec::with_capacity(256),
            candidates: Vec::with_capacity(64),
        }
    }

    /// Adds a bay to the plan, and returns its number.
    pub(crate) fn open(&mut self, stock: usize) -> usize {
        let bay = self.plan.open(self.catalogue, stock);
        if !self.catalogue.stock[stock].obstacles.is_empty() {
            self.index_all();
        }
        bay
    }

    /// Adds a part without recording its conflicts.
    pub(super) fn push(&mut self, part: Part) {
        self.plan.parts.push(part);
        self.all.push(part);
        self.weights.push(self.bulk(self.all.len() - 1));
        self.update_box(self.all.len() - 1);
    }

    fn obstacles(&self) -> usize {
        self.all.len() - self.plan.parts.len()
    }

    fn bulk(&self, index: usize) -> f32 {
        self.catalogue.shapes[self.all[index].shape].size as f32
    }

    fn update_box(&mut self, index: usize) {
        let part = self.all[index];
        let bounds = self.bodies[part.shape].bounds.translated(part.at);
        self.boxes.set(index, bounds.min.as_vec2(), bounds.max.as_vec2());
    }

    /// Moves one part and records its conflicts.
    fn put(&mut self, index: usize, part: Part) {
        let obstacles = self.obstacles();
        (self.all[index], self.plan.parts[index - obstacles]) = (part, part);
        self.update_box(index);
        self.conflicts.clear_item(index);
        self.measure(index);
    }

    fn measure(&mut self, index: usize) {
        let Self { bodies, all, boxes, weights, contacts, .. } = self;
        let scene = Scene { bodies, parts: all, boxes, weights, moving: index, spring: None };
        dispatch!(self.level, simd => scene.contacts(simd, all[index], 0.0, contacts));
        for contact in self.contacts.iter().filter(|contact| contact.depth > TOUCH) {
            let other = contact.other as usize;
            let amount = cost_of(contact.depth) * self.bulk(index) * self.bulk(other);
            self.conflicts.set(index, other, f64::from(amount));
        }
    }

    fn index_all(&mut self) {
        self.all.clear();
        self.all.extend(self.plan.obstacles(self.catalogue).chain(self.plan.parts.iter().copied()));
        self.boxes.clear();
        self.weights.clear();
        for index in 0..self.all.len() {
            self.weights.push(self.bulk(index));
            self.update_box(index);
        }
    }

    /// Stops early when the time is up; `confirm` then trusts nothing.
    fn measure_all(&mut self) {
        self.index_all();
        self.conflicts.reset(self.all.len());
        let parts = self.obstacles()..self.all.len();
        for index in parts.take_while(|index| index % 256 > 0 || !self.budget.is_over()) {
            self.measure(index);
        }
    }

    /// A random part, the larger ones more likely.
    fn large_part(&self, random: &mut Random) -> usize {
        let drawn = (0..3).map(|_| random.random_range(self.obstacles()..self.all.len()));
        drawn.max_by(|&a, &b| self.bulk(a).total_cmp(&self.bulk(b))).unwrap_or(0)
    }
}

impl Arrangement for Nest<'_> {
    type Snapshot = Plan;

    fn conflicts(&self) -> &PairTable {
        &self.conflicts
    }

    fn improve(&mut self, index: usize, penalties: &PairTable, random: &mut Random) -> bool {
        if index < self.obstacles() {
            return false;
        }
        for &(other, penalty) in penalties.row(index) {
            self.weights[other] *= 1.0 + penalty as f32;
        }
        let weighted = |&(other, amount): &(usize, f64)| {
            amount as f32 * self.weights[other] / (self.bulk(index) * self.bulk(other))
        };
        let cost = self.conflicts.row(index).iter().map(weighted).sum();
        let place = dispatch!(self.level, simd => self.best_place(simd, index, cost, random));
        for &(other, _) in penalties.row(index) {
            self.weights[other] = self.bulk(other);
        }
        place.map(|part| self.put(index, part)).is_some()
    }

    fn snapshot(&self) -> &Plan {
        &self.plan
    }

    fn restore(&mut self, snapshot: &Plan) {
        self.plan.clone_from(snapshot);
        self.measure_all();
    }
}

impl Neighbourhood for Nest<'_> {
    fn first_part(&self) -> usize {
        self.obstacles()
    }

    fn bulk_of(&self, size: f64) -> f64 {
        size.powi(3)
    }

    fn improve_on(
        &mut self,
        part: usize,
        spring: Spring,
        penalties: &PairTable,
        random: &mut Random,
    ) -> bool {
        // A move's costs leave out the bulk of the moving part.
        let index = self.obstacles() + part;
        self.spring =
            Some(Spring { stiffness: spring.stiffness / f64::from(self.bulk(index)), ..spring });
        self.improve(index, penalties, random)
    }

    fn replace(&mut self, index: usize, part: Part) {
        self.put(self.obstacles() + index, part);
    }

    fn steps(&mut self, slopes: &[DVec3], reach: f64, random: &mut Random) -> Option<Vec<DVec2>> {
        if self.budget.is_over() {
            None
        } else if self.bodies.compacted {
            self.compactor.slide(self.bodies, &self.plan, (slopes, reach), self.budget, random)
        } else {
            (self.conflicts.total() == 0.0).then(|| vec![DVec2::ZERO; slopes.len()])
        }
    }
}

impl Shrinkable for Nest<'_> {
    fn least_size(&self) -> f64 {
        self.plan.least_size(self.catalogue)
    }

    fn resize(&mut self, size: f64, random: &mut Random) {
        self.plan.resize(self.catalogue, size, random.random(), random);
        self.measure_all();
    }

    fn confirm(&mut self, limit: f64, random: &mut Random) -> Option<(f64, Plan)> {
        let mut plan = self.plan.clone();
        let valid = if self.bodies.compacted {
            self.compactor.compact(self.bodies, &mut plan, limit, self.budget, random)
        } else {
            !self.budget.is_over() && self.conflicts.total() == 0.0
        };
        plan.trim(self.catalogue);
        let size = plan.size(self.catalogue);
        (valid && size < limit).then_some((size, plan))
    }

    /// Swaps two large parts of different items.
    fn disturb(&mut self, random: &mut Random) {
        let item = |index: usize| self.catalogue.shapes[self.all[index].shape].item;
        let a = self.large_part(random);
        let others = (0..8).map(|_| self.large_part(random));
        let b = others.reduce(|b, next| if item(b) == item(a) { next } else { b }).unwrap_or(a);
        for (index, place) in [(a, self.all[b]), (b, self.all[a])] {
            let main = &self.catalogue.turns_of(self.all[index].shape).main;
            let shape = main[random.random_range(0..main.len())];
            if let Some(part) = self.plan.inside(self.catalogue, Part { shape, ..place }, random) {
                self.put(index, part);
            }
        }
    }
}

#[cfg(test)]
mod tests;
