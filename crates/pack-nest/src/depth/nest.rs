//! A strip whose conflicts are penetration depths, as the guided search sees it.

use fearless_simd::{Level, Simd, dispatch};
use pack_search::guided::{Arrangement, PairTable, Shrinkable};
use pack_search::{Budget, Random};
use rand::RngExt;

use super::body::{Body, Boxes};
use super::contacts::{Contact, Scene};
use super::descend::{cost_of, descend};
use super::raster::Rasters;
use super::scan::Scan;
use super::tuning::{DESCENTS, LEAST_RASTER_BYTES, RASTER_BYTES, TOUCH, TURNS_SCANNED};
use crate::catalogue::Catalogue;
use crate::compact::{self, Compactor};
use crate::strip::{Part, Strip};

pub(crate) struct Nest<'a> {
    catalogue: &'a Catalogue<'a>,
    bodies: &'a [Body],
    budget: &'a Budget,
    least_length: f64,
    level: Level,
    strip: Strip,
    boxes: Boxes,
    conflicts: PairTable,
    /// Each part's bulk. During a move, times its weight against the moving part.
    weights: Vec<f32>,
    scan: Scan,
    compactor: Compactor,
    contacts: Vec<Contact>,
    candidates: Vec<(f32, Part)>,
}

impl<'a> Nest<'a> {
    pub(crate) fn new(
        catalogue: &'a Catalogue,
        bodies: &'a [Body],
        start: &Strip,
        budget: &'a Budget,
    ) -> Self {
        let raster_bytes = (RASTER_BYTES / budget.threads()).max(LEAST_RASTER_BYTES);
        let mut nest = Self {
            catalogue,
            bodies,
            budget,
            least_length: catalogue.least_length(),
            level: Level::new(),
            strip: start.clone(),
            boxes: Boxes::new(start.parts.len()),
            conflicts: PairTable::new(start.parts.len()),
            weights: start.parts.iter().map(|part| bodies[part.shape].bulk).collect(),
            scan: Scan::new(Rasters::new(bodies.len(), raster_bytes)),
            compactor: Compactor::default(),
            contacts: Vec::with_capacity(256),
            candidates: Vec::with_capacity(64),
        };
        nest.measure_all();
        nest
    }

    fn bulk(&self, index: usize) -> f32 {
        self.bodies[self.strip.parts[index].shape].bulk
    }

    fn update_box(&mut self, index: usize) {
        let part = self.strip.parts[index];
        let bounds = self.bodies[part.shape].bounds.translated(part.at);
        self.boxes.set(index, bounds.min.as_vec2(), bounds.max.as_vec2());
    }

    /// Moves one part and records its conflicts.
    fn put(&mut self, index: usize, part: Part) {
        self.strip.parts[index] = part;
        self.update_box(index);
        self.conflicts.clear_item(index);
        self.measure(index);
    }

    fn measure(&mut self, index: usize) {
        let Self { bodies, strip, boxes, weights, contacts, .. } = self;
        let scene = Scene { bodies, parts: &strip.parts, boxes, weights, moving: index };
        dispatch!(self.level, simd => scene.contacts(simd, strip.parts[index], 0.0, contacts));
        for contact in self.contacts.iter().filter(|contact| contact.depth > TOUCH) {
            let other = contact.other as usize;
            let amount = cost_of(contact.depth) * self.bulk(index) * self.bulk(other);
            self.conflicts.set(index, other, f64::from(amount));
        }
    }

    /// Stops early when the time is up; `confirm` then trusts nothing.
    fn measure_all(&mut self) {
        let parts = self.strip.parts.len();
        (0..parts).for_each(|index| self.update_box(index));
        self.conflicts.clear();
        for index in (0..parts).take_while(|index| index % 256 > 0 || !self.budget.is_over()) {
            self.measure(index);
        }
    }

    /// The cheapest place that is found for part `index`, if it costs less than `present_cost`.
    #[inline(always)]
    fn best_place<S: Simd>(
        &mut self,
        simd: S,
        index: usize,
        present_cost: f32,
        random: &mut Random,
    ) -> Option<Part> {
        let Self { catalogue, bodies, strip, boxes, weights, contacts, candidates, scan, .. } =
            self;
        let scene = Scene { bodies, parts: &strip.parts, boxes, weights, moving: index };
        let present = strip.parts[index];
        let room = strip.room(catalogue, present.shape)?;
        let mut best = descend(simd, &scene, present, room, present_cost, contacts);
        if best.0 > 0.0 {
            candidates.clear();
            let turns = catalogue.turns_of(present.shape);
            let (count, mut wanted) = (turns.len(), TURNS_SCANNED);
            for (seen, shape) in turns.enumerate() {
                if random.random_range(0..count - seen) < wanted {
                    wanted -= 1;
                    if let Some(room) = strip.room(catalogue, shape) {
                        scan.promising(simd, &scene, (shape, room), random, candidates);
                    }
                }
            }
            candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            for &(_, start) in candidates.iter().take(DESCENTS) {
                let room = strip.room(catalogue, start.shape)?;
                let reached = descend(simd, &scene, start, room, best.0, contacts);
                if reached.0 < best.0 {
                    best = reached;
                }
                if best.0 == 0.0 {
                    break;
                }
            }
        }
        (best.0 < present_cost && best.1 != present).then_some(best.1)
    }

    /// A random part, the larger ones more likely.
    fn large_part(&self, random: &mut Random) -> usize {
        let size = |index: &usize| self.catalogue.shapes[self.strip.parts[*index].shape].size;
        let drawn = (0..3).map(|_| random.random_range(0..self.strip.parts.len()));
        drawn.max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0)
    }
}

impl Arrangement for Nest<'_> {
    type Snapshot = Strip;

    fn conflicts(&self) -> &PairTable {
        &self.conflicts
    }

    fn improve(&mut self, index: usize, penalties: &PairTable, random: &mut Random) -> bool {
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

    fn snapshot(&self) -> &Strip {
        &self.strip
    }

    fn restore(&mut self, snapshot: &Strip) {
        self.strip.clone_from(snapshot);
        self.measure_all();
    }
}

impl Shrinkable for Nest<'_> {
    fn least_size(&self) -> f64 {
        self.least_length
    }

    fn resize(&mut self, length: f64, random: &mut Random) {
        self.strip.resize(self.catalogue, length, random);
        self.measure_all();
    }

    fn confirm(&mut self, limit: f64, random: &mut Random) -> Option<(f64, Strip)> {
        let mut strip = self.strip.clone();
        let valid = if strip.parts.len() <= compact::MOST_PARTS {
            self.compactor.compact(
                self.catalogue,
                self.bodies,
                &mut strip,
                limit,
                self.budget,
                random,
            )
        } else {
            strip.trim(self.catalogue);
            !self.budget.is_over() && self.conflicts.total() == 0.0
        };
        (valid && strip.length < limit).then_some((strip.length, strip))
    }

    /// Swaps two large parts of different items.
    fn disturb(&mut self, random: &mut Random) {
        let item = |index: usize| self.catalogue.shapes[self.strip.parts[index].shape].item;
        let a = self.large_part(random);
        let others = (0..8).map(|_| self.large_part(random));
        let b = others.reduce(|b, next| if item(b) == item(a) { next } else { b }).unwrap_or(a);
        let (at_a, at_b) = (self.strip.parts[a].at, self.strip.parts[b].at);
        for (index, at) in [(a, at_b), (b, at_a)] {
            let shape = random.random_range(self.catalogue.turns_of(self.strip.parts[index].shape));
            self.put(index, self.strip.inside(self.catalogue, Part { shape, at }));
        }
    }
}

#[cfg(test)]
mod tests;
