//! A linear program in which some parts of one bay slide at once, and the bay's top comes down.
//!
//! Lengths are in the catalogue's unit.

use fearless_simd::{Level, dispatch};
use glam::DVec3;
use pack_search::simplex::{Row, Simplex};
use pack_search::{Budget, Random};
use rand::RngExt;

use super::body::{Bodies, Placed};
use super::contacts::Gauge;
use crate::solids::plan::Plan;

/// A row may be violated by this share of the thinnest part's thickness.
const TOLERANCE: f64 = 1e-9;

/// What the steps should achieve.
#[derive(Clone, Copy)]
pub(super) enum Aim<'a> {
    /// A low top. The parts' own heights together cost about this much, against 1 for the top.
    Down(f64),
    /// The least sum of step times slope, under the plan's ceiling.
    Along(&'a [DVec3]),
}

#[derive(Default)]
pub(super) struct Slide {
    simplex: Simplex<6>,
    /// The plan's indices of the parts that slide. They come first in `all`.
    sliding: Vec<usize>,
    pub(super) all: Vec<Placed>,
    /// The pairs that could meet. The first of each slides.
    pub(super) pairs: Vec<(usize, usize)>,
    pub(super) tolerance: f64,
    steps: Vec<DVec3>,
    reach: f64,
}

impl Slide {
    /// Starts a program in which each part of `sliding` moves at most `reach` along each axis.
    /// Small random costs break ties, and shake the parts that have room.
    pub(super) fn begin(
        &mut self,
        bodies: &Bodies,
        plan: &Plan,
        sliding: &[usize],
        (reach, aim): (f64, Aim),
        random: &mut Random,
    ) {
        let (catalogue, bay) = (bodies.catalogue, plan.parts[sliding[0]].bay);
        let (unit, place) = (catalogue.unit, |index: usize| bodies.place(plan.parts[index]));
        let others =
            (0..plan.parts.len()).filter(|k| plan.parts[*k].bay == bay && !sliding.contains(k));
        self.all.clear();
        self.all.extend(sliding.iter().copied().chain(others).map(place).chain(bodies.bed()));
        (self.sliding, self.reach) = (sliding.to_vec(), reach);
        let bounds: Vec<_> = self.all.iter().map(|placed| bodies.bounds(placed)).collect();
        self.pairs.clear();
        for a in 0..sliding.len() {
            let near = bounds[a].grown(2.0 * reach + bodies.spacing + 1e-4);
            self.pairs
                .extend((a + 1..bounds.len()).filter(|&b| near.meets(bounds[b])).map(|b| (a, b)));
        }

        self.simplex.clear();
        self.tolerance = TOLERANCE;
        let (gravity, slopes, height) = match aim {
            Aim::Down(gravity) => (gravity, &[][..], catalogue.bay_height),
            Aim::Along(slopes) => (1e-5, slopes, plan.height),
        };
        let (top, slight) = (3 * sliding.len(), gravity / sliding.len() as f64);
        let (mut rows, highest) = (Vec::new(), top_of(bodies, plan, sliding) / unit);
        for (k, part) in sliding.iter().map(|&index| plan.parts[index]).enumerate() {
            let shape = &catalogue.shapes[part.shape];
            let ceiling = (height - shape.half.z).max(shape.half.z);
            let room = shape.footing.between(shape.half.z, ceiling);
            let [low, high] = [room.bounds.min, room.bounds.max].map(|end| (end - part.at) / unit);
            for axis in 0..3 {
                let cost =
                    slight * random.random_range(if axis == 2 { 0.1..1.0 } else { -0.3..0.3 });
                let cost = cost + slopes.get(k).map_or(0.0, |slope| slope[axis]);
                self.simplex.add_variable(cost, low[axis].max(-reach), high[axis].min(reach));
            }
            for wall in room.walls {
                let gap = (wall.limit - wall.normal.dot(part.at.truncate())) / unit;
                let row = || Row::new([(3 * k, -wall.normal.x), (3 * k + 1, -wall.normal.y)], -gap);
                rows.extend((gap < 1.5 * reach).then(row));
            }
            let end = (part.at.z + shape.half.z) / unit;
            rows.extend(
                (slopes.is_empty() && end + 2.0 * reach >= highest)
                    .then(|| Row::new([(top, 1.0), (3 * k + 2, -1.0)], end)),
            );
            let thickness = shape.size.powi(3) / shape.half.length_squared() / unit;
            self.tolerance = self.tolerance.min(TOLERANCE * thickness).max(1e-14 * highest);
        }
        self.simplex.add_variable(1.0, 0.0, f64::MAX);
        rows.into_iter().for_each(|row| self.simplex.add_row(row));
    }

    /// The step of `a`, less that of `b`, must go at least `least` along `normal`.
    pub(super) fn require(&mut self, (a, b): (usize, usize), normal: DVec3, least: f64) {
        let [x, y, z] = [0, 1, 2].map(|axis| (3 * a + axis, normal[axis]));
        let [u, v, w] = [0, 1, 2].map(|axis| (3 * b + axis, -normal[axis]));
        let both = b < self.sliding.len();
        self.simplex.add_row(if both {
            Row::new([x, y, z, u, v, w], least)
        } else {
            Row::new([x, y, z], least)
        });
    }

    /// Keeps every two pieces of a pair to their present sides of one plane, and returns their
    /// deepest present penetration.
    pub(super) fn keep_apart(
        &mut self,
        gauge: &mut Gauge,
        (a, b): (usize, usize),
        level: Level,
        random: &mut Random,
    ) -> f64 {
        let (moving, fixed) = (self.all[a], self.all[b]);
        // Where two planes separate equally well, each gets its turn.
        let lean = 1e-6 * (DVec3::from(random.random::<[f64; 3]>()) - 0.5);
        let leaning = Placed { at: moving.at + lean, ..moving };
        let far = (2.0 * 3.0_f64.sqrt() * self.reach + 1e-4) as f32;
        gauge.found.clear();
        dispatch!(level, simd => gauge.add::<_, false>(simd, &leaning, (b, &fixed), far));
        let mut deepest = 0.0_f64;
        for contact in &gauge.found {
            let (depth, normal) = gauge.precise(contact, &moving, &fixed);
            if depth + 2.0 * self.reach * normal.abs().element_sum() > 0.0 {
                deepest = deepest.max(depth);
                self.require((a, b), normal, depth);
            }
        }
        deepest
    }

    /// Finds the best steps, unless there are none or the top must stay above `hope`.
    pub(super) fn solve(&mut self, hope: f64, budget: &Budget) -> bool {
        let values = self.simplex.minimise(self.tolerance, (3 * self.sliding.len(), hope), budget);
        self.steps.clear();
        self.steps.extend(values.unwrap_or_default().chunks_exact(3).map(DVec3::from_slice));
        values.is_some()
    }

    /// The step of `a`, less that of `b`.
    pub(super) fn step(&self, (a, b): (usize, usize)) -> DVec3 {
        self.steps[a] - self.steps.get(b).copied().unwrap_or_default()
    }

    /// Moves the parts by the share `share` of their steps.
    pub(super) fn apply(&self, bodies: &Bodies, plan: &mut Plan, share: f64) {
        for (&index, step) in self.sliding.iter().zip(&self.steps) {
            plan.parts[index].at += step * (share * bodies.catalogue.unit);
        }
    }
}

/// The height of the highest of `parts`, in the input's units.
pub(super) fn top_of(bodies: &Bodies, plan: &Plan, parts: &[usize]) -> f64 {
    parts.iter().map(|&index| plan.parts[index].bounds(bodies.catalogue).max.z).fold(0.0, f64::max)
}
