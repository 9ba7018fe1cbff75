//! A plan whose conflicts are penetration depths, as the guided search sees it.

use fearless_simd::{Level, Simd, dispatch};
use glam::{DVec3, Vec3};
use pack_geometry::mesh::Bounds;
use pack_geometry::sieve::{Boxes, Meeting};
use pack_search::balance::Pull;
use pack_search::guided::{Arrangement, PairTable, Shrinkable};
use pack_search::{Budget, Random};
use rand::RngExt;

use super::body::{Bodies, Placed};
use super::compact::{compact, steps_down};
use super::contacts::Gauge;
use super::descend::cost_of;
use super::scan::Scan;
use super::slide::Slide;
use super::tuning::{CACHE_BYTES, TOUCH};
use crate::solids::balance::Neighbourhood;
use crate::solids::bound::least_size;
use crate::solids::plan::{Part, Plan};

/// The bodies that stay where they are while one moves.
#[derive(Default)]
pub(super) struct Scene {
    /// What surrounds a mesh bed, and then the plan's parts. Conflicts are numbered so too.
    pub(super) all: Vec<Placed>,
    boxes: Boxes<3>,
    /// How much a conflict with each costs the moving one: its bulk, times the pair's weight.
    pub(super) weights: Vec<f32>,
    pub(super) moving: usize,
    /// What draws it, at a cost beside its conflicts. Its z counts from the floor.
    pub(super) pull: Option<Pull>,
    /// For the boxes, the bays lie this far above each other.
    storey: f32,
}

impl Scene {
    fn lifted(&self, bounds: Bounds, bay: usize) -> (Vec3, Vec3) {
        let lift = Vec3::Z * (self.storey * bay as f32);
        let (min, max) = (bounds.min.as_vec3() + lift, bounds.max.as_vec3() + lift);
        (min - 1e-6 * min.abs(), max + 1e-6 * max.abs())
    }

    /// Sets a body, or adds the next one.
    fn set(&mut self, bodies: &Bodies, index: usize, placed: Placed) {
        if index == self.all.len() {
            self.all.push(placed);
            self.weights.push(bodies.all[placed.body].bulk);
        }
        self.all[index] = placed;
        let lifted = placed.bay.map(|bay| self.lifted(bodies.bounds(&placed), bay));
        let (min, max) = lifted.unwrap_or((Vec3::MIN, Vec3::MAX));
        self.boxes.set(index, min, max);
    }

    /// The bodies that may meet `bounds` in the bay of `moving`, and a few more.
    #[inline(always)]
    pub(super) fn near<S: Simd>(
        &self,
        simd: S,
        moving: &Placed,
        bounds: Bounds,
    ) -> Meeting<'_, S, 3> {
        let (min, max) = self.lifted(bounds.grown(5.0 * f64::from(TOUCH)), moving.bay.unwrap_or(0));
        self.boxes.meeting(simd, min, max)
    }

    #[inline(always)]
    pub(super) fn is_in_the_way(&self, other: usize, moving: &Placed) -> bool {
        other != self.moving && self.all[other].bay.is_none_or(|bay| Some(bay) == moving.bay)
    }

    /// Lists in `gauge` the contacts that matter for steps within `reach`, grouped by the other body.
    /// With a reach of 0, that is the deepest contact with each body that is penetrated.
    #[inline(always)]
    pub(super) fn contacts<S: Simd>(
        &self,
        simd: S,
        gauge: &mut Gauge,
        moving: &Placed,
        reach: f32,
    ) {
        gauge.found.clear();
        let bounds = gauge.bodies.bounds(moving).grown(f64::from(reach) + gauge.bodies.spacing);
        for other in self.near(simd, moving, bounds) {
            if self.is_in_the_way(other, moving) {
                gauge.add::<S, true>(simd, moving, (other, &self.all[other]), reach);
            }
        }
    }
}

pub(in crate::solids) struct Pack<'a> {
    pub(super) budget: &'a Budget,
    pub(super) level: Level,
    pub(super) plan: Plan,
    pub(super) scene: Scene,
    pub(super) gauge: Gauge<'a>,
    pub(super) scan: Scan,
    pub(super) candidates: Vec<(f32, Part)>,
    conflicts: PairTable,
    slide: Slide,
    least_size: f64,
}

impl<'a> Pack<'a> {
    /// A pack of no parts.
    pub(in crate::solids) fn new(bodies: &'a Bodies, budget: &'a Budget) -> Self {
        let (catalogue, cache_bytes) = (bodies.catalogue, CACHE_BYTES / budget.threads());
        let storey =
            Some(catalogue.bay_height / catalogue.unit).filter(|height| height.is_finite());
        Self {
            budget,
            level: Level::new(),
            plan: Plan::default(),
            scene: Scene { storey: 2.0 * storey.unwrap_or(0.0) as f32, ..Scene::default() },
            gauge: Gauge::new(bodies, cache_bytes),
            scan: Scan::new(cache_bytes),
            candidates: Vec::new(),
            conflicts: PairTable::new(0),
            slide: Slide::default(),
            least_size: least_size(catalogue),
        }
    }

    /// The number of bodies before the first part.
    fn obstacles(&self) -> usize {
        self.scene.all.len() - self.plan.parts.len()
    }

    fn bulk(&self, index: usize) -> f32 {
        self.gauge.bodies.all[self.scene.all[index].body].bulk
    }

    /// Adds a part without recording its conflicts.
    pub(super) fn push(&mut self, part: Part) {
        self.plan.parts.push(part);
        self.scene.set(self.gauge.bodies, self.scene.all.len(), self.gauge.bodies.place(part));
    }

    /// Moves one part and records its conflicts.
    fn put(&mut self, index: usize, part: Part) {
        let obstacles = self.obstacles();
        self.plan.parts[index - obstacles] = part;
        self.scene.set(self.gauge.bodies, index, self.gauge.bodies.place(part));
        self.conflicts.clear_item(index);
        self.measure(index);
    }

    fn measure(&mut self, index: usize) {
        self.scene.moving = index;
        let Self { scene, gauge, .. } = self;
        dispatch!(self.level, simd => scene.contacts(simd, gauge, &scene.all[index], 0.0));
        for contact in self.gauge.found.iter().filter(|contact| contact.depth > TOUCH) {
            let other = contact.other as usize;
            let amount = cost_of(contact.depth) * self.bulk(index) * self.bulk(other);
            self.conflicts.set(index, other, f64::from(amount));
        }
    }

    /// Stops early when the time is up; `confirm` then trusts nothing.
    fn measure_all(&mut self) {
        let bodies = self.gauge.bodies;
        self.scene.all.clear();
        self.scene.weights.clear();
        self.scene.boxes.clear();
        let all =
            bodies.bed().into_iter().chain(self.plan.parts.iter().map(|&part| bodies.place(part)));
        all.enumerate().for_each(|(index, placed)| self.scene.set(bodies, index, placed));
        self.conflicts.reset(self.scene.all.len());
        let (parts, budget) = (self.obstacles()..self.scene.all.len(), self.budget);
        for index in parts.take_while(|index| index % 64 < 63 || !budget.is_over()) {
            self.measure(index);
        }
    }

    /// A random part, the larger ones more likely.
    fn large_part(&self, random: &mut Random) -> usize {
        let drawn = (0..3).map(|_| random.random_range(self.obstacles()..self.scene.all.len()));
        drawn.max_by(|&a, &b| self.bulk(a).total_cmp(&self.bulk(b))).unwrap_or(0)
    }
}

impl Arrangement for Pack<'_> {
    type Snapshot = Plan;

    fn conflicts(&self) -> &PairTable {
        &self.conflicts
    }

    fn improve(&mut self, index: usize, penalties: &PairTable, random: &mut Random) -> bool {
        let Some(part) = index.checked_sub(self.obstacles()).map(|k| self.plan.parts[k]) else {
            return false;
        };
        for &(other, penalty) in penalties.row(index) {
            self.scene.weights[other] *= 1.0 + penalty as f32;
        }
        let weighted = |&(other, amount): &(usize, f64)| {
            amount as f32 * self.scene.weights[other] / (self.bulk(index) * self.bulk(other))
        };
        let cost = self.conflicts.row(index).iter().map(weighted).sum();
        self.scene.moving = index;
        let (_, place) = dispatch!(self.level, simd => self.best_place(simd, part, cost, random));
        for &(other, _) in penalties.row(index) {
            self.scene.weights[other] = self.bulk(other);
        }
        (place != part).then(|| self.put(index, place)).is_some()
    }

    fn snapshot(&self) -> &Plan {
        &self.plan
    }

    fn restore(&mut self, snapshot: &Plan) {
        self.plan.clone_from(snapshot);
        self.measure_all();
    }
}

impl Neighbourhood for Pack<'_> {
    fn first_part(&self) -> usize {
        self.obstacles()
    }

    fn bulk_of(&self, size: f64) -> f64 {
        (size / self.gauge.bodies.catalogue.unit).powi(3)
    }

    fn improve_on(
        &mut self,
        part: usize,
        pull: Pull,
        penalties: &PairTable,
        random: &mut Random,
    ) -> bool {
        // A move's costs leave out the bulk of the moving part.
        let index = self.obstacles() + part;
        self.scene.pull =
            Some(Pull { stiffness: pull.stiffness / f64::from(self.bulk(index)), ..pull });
        self.improve(index, penalties, random)
    }

    fn replace(&mut self, index: usize, part: Part) {
        self.put(self.obstacles() + index, part);
    }

    fn steps(&mut self, slopes: &[DVec3], reach: f64, random: &mut Random) -> Option<Vec<DVec3>> {
        if self.budget.is_over() {
            None
        } else if self.gauge.bodies.compacted {
            let tools = (&mut self.slide, &mut self.gauge);
            steps_down(tools, &self.plan, (slopes, reach), self.budget, random)
        } else {
            (self.conflicts.total() == 0.0).then(|| vec![DVec3::ZERO; slopes.len()])
        }
    }
}

impl Shrinkable for Pack<'_> {
    fn least_size(&self) -> f64 {
        self.least_size
    }

    fn resize(&mut self, size: f64, random: &mut Random) {
        self.plan.resize(self.gauge.bodies.catalogue, size, random.random(), random);
        self.measure_all();
    }

    fn confirm(&mut self, limit: f64, random: &mut Random) -> Option<(f64, Plan)> {
        let (mut plan, bodies) = (self.plan.clone(), self.gauge.bodies);
        let valid = if bodies.compacted {
            compact((&mut self.slide, &mut self.gauge), &mut plan, limit, self.budget, random)
        } else {
            !self.budget.is_over() && self.conflicts.total() == 0.0
        };
        plan.trim(bodies.catalogue);
        let size = plan.size(bodies.catalogue);

        (valid && size < limit).then_some((size, plan))
    }

    /// Swaps two large parts of different items.
    fn disturb(&mut self, random: &mut Random) {
        let (catalogue, first) = (self.gauge.bodies.catalogue, self.obstacles());
        let body = |index: usize| self.scene.all[index].body;
        let a = self.large_part(random);
        let others = (0..8).map(|_| self.large_part(random));
        let b = others.reduce(|b, next| if body(b) == body(a) { next } else { b }).unwrap_or(a);
        for (index, place) in [(a, self.plan.parts[b - first]), (b, self.plan.parts[a - first])] {
            let shape =
                random.random_range(catalogue.turns_of(self.plan.parts[index - first].shape));
            if let Some(part) = self.plan.inside(catalogue, Part { shape, ..place }, random) {
                self.put(index, part);
            }
        }
    }
}
