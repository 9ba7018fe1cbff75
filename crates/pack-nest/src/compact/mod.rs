//! Compaction by linear programming, after Li and Milenkovic (1995): all parts slide at once.
//!
//! Each pair of convex pieces that could meet keeps to its present sides of one separating line.
//! That is linear in the positions, and every solution is a valid layout. It is computed in `f64`,
//! so it also confirms what the search found in `f32`.

mod convex;

pub(crate) use convex::Convex;
use glam::{DVec2, DVec3};
use pack_geometry::polygon::Bounds;
use pack_search::simplex::{Row, Simplex};
use pack_search::{Budget, Random};
use rand::RngExt;

use crate::depth::Bodies;
use crate::plan::{Part, Plan};

/// The simplex keeps a dense inverse, which is too slow for more parts in a bay than this.
pub(crate) const MOST_PARTS: usize = 400;
/// How far a part may slide along each axis in one round, in the catalogue's unit.
const REACH: f64 = 0.1;
/// The share of the length that later rounds may be hoped to win back.
const SLACK: f64 = 0.002;
const MOST_ROUNDS: usize = 12;
/// The rounds end when one gains less than this share of the length.
const LEAST_GAIN: f64 = 1e-6;
/// A row may be violated by this share of the thinnest part's thickness.
const TOLERANCE: f64 = 1e-9;

#[derive(Default)]
pub(crate) struct Compactor {
    simplex: Simplex<4>,
    /// The parts of the bay in hand, and its obstacles.
    parts: Vec<Part>,
    obstacles: Vec<Part>,
}

impl Compactor {
    /// Removes the overlaps of `plan` and shortens its last bay, and says whether it is now valid.
    /// Gives up as soon as it is clear that this needs well over the size `limit`.
    pub(crate) fn compact(
        &mut self,
        bodies: &Bodies,
        plan: &mut Plan,
        limit: f64,
        budget: &Budget,
        random: &mut Random,
    ) -> bool {
        let catalogue = bodies.catalogue;
        let mut members = vec![Vec::new(); plan.bays.len()];
        plan.parts.iter().enumerate().for_each(|(index, part)| members[part.bay].push(index));
        for (bay, members) in members.iter().enumerate().rev().filter(|bay| !bay.1.is_empty()) {
            self.parts.clear();
            self.parts.extend(members.iter().map(|&index| plan.parts[index]));
            self.obstacles.clear();
            self.obstacles.extend(plan.obstacles_in(catalogue, bay));
            let mut floor = plan.floor(catalogue, bay);
            floor.max.x = floor.min.x + catalogue.stock[plan.bays[bay]].size.x;
            let hope = (bay + 1 == plan.bays.len())
                .then(|| floor.min.x + (limit - plan.size_before(catalogue, bay)) * (1.0 + SLACK));
            if !self.compact_bay(bodies, floor, hope, budget, random) {
                return false;
            }
            members.iter().zip(&self.parts).for_each(|(&index, moved)| plan.parts[index] = *moved);
        }
        true
    }

    /// For a plan of one bay, steps that make it valid and have the least sum of step times slope.
    /// They go at most the share `reach` of the usual distance.
    pub(crate) fn slide(
        &mut self,
        bodies: &Bodies,
        plan: &Plan,
        (slopes, reach): (&[DVec3], f64),
        budget: &Budget,
        random: &mut Random,
    ) -> Option<Vec<DVec2>> {
        self.parts.clone_from(&plan.parts);
        self.obstacles = plan.obstacles(bodies.catalogue).collect();
        self.simplex.clear();
        let reach = DVec2::splat(reach * REACH);
        for (part, slope) in plan.parts.iter().zip(slopes) {
            let room = plan.room(bodies.catalogue, part.shape, 0)?;
            let (low, high) = ((room.min - part.at).max(-reach), (room.max - part.at).min(reach));
            for axis in 0..2 {
                let cost = slope[axis] + 1e-6 * random.random_range(-1.0..1.0);
                self.simplex.add_variable(cost, low[axis], high[axis]);
            }
        }
        self.keep_apart(bodies, reach.x, random);
        let values = self.simplex.minimise(self.tolerance(bodies), (0, f64::MAX), budget)?;
        Some(values.chunks_exact(2).map(DVec2::from_slice).collect())
    }

    fn tolerance(&self, bodies: &Bodies) -> f64 {
        let shapes = self.parts.iter().map(|part| &bodies.catalogue.shapes[part.shape]);
        let thickness =
            shapes.map(|shape| shape.size * shape.size / shape.half.length()).fold(1.0, f64::min);
        (TOLERANCE * thickness).max(1e-14 * self.end(bodies))
    }

    /// With a `hope` for where the parts end, shortens the bay; otherwise only makes it valid.
    fn compact_bay(
        &mut self,
        bodies: &Bodies,
        floor: Bounds,
        hope: Option<f64>,
        budget: &Budget,
        random: &mut Random,
    ) -> bool {
        let tolerance = self.tolerance(bodies);
        let mut valid = false;
        for _ in 0..MOST_ROUNDS {
            let end = self.end(bodies);
            let end_variable = self.add_variables(bodies, floor, end, random);
            let deepest = self.keep_apart(bodies, REACH, random);
            if hope.is_none() && deepest <= tolerance {
                return true;
            }
            let watched = (end_variable, hope.unwrap_or(f64::MAX));
            let Some(values) = self.simplex.minimise(tolerance, watched, budget) else { break };
            for (part, step) in self.parts.iter_mut().zip(values.chunks_exact(2)) {
                part.at += DVec2::from_slice(step);
            }
            let settled = valid && end - self.end(bodies) < LEAST_GAIN * (end - floor.min.x);
            valid = true;
            if settled || hope.is_none() {
                break;
            }
        }
        valid
    }

    /// Where the parts end along x.
    fn end(&self, bodies: &Bodies) -> f64 {
        let reach = |part: &Part| part.at.x + bodies.catalogue.shapes[part.shape].half.x;
        self.parts.iter().map(reach).fold(0.0, f64::max)
    }

    /// Each part's step along x and y, within `REACH` and the floor, and last where the parts end,
    /// whose index is returned. Small random costs break ties, and shake the parts that have room.
    fn add_variables(
        &mut self,
        bodies: &Bodies,
        floor: Bounds,
        end: f64,
        random: &mut Random,
    ) -> usize {
        self.simplex.clear();
        let half = |part: &Part| bodies.catalogue.shapes[part.shape].half;
        let slight = 1e-4 / self.parts.len() as f64;
        for part in &self.parts {
            let min = floor.min + half(part);
            let low = (min - part.at).max(DVec2::splat(-REACH));
            let high = ((floor.max - half(part)).max(min) - part.at).min(DVec2::splat(REACH));
            self.simplex.add_variable(slight * random.random_range(0.1..1.0), low.x, high.x);
            self.simplex.add_variable(slight * random.random_range(-0.5..0.5), low.y, high.y);
        }
        let end_variable = self.simplex.add_variable(1.0, floor.min.x, f64::MAX);
        for (index, part) in self.parts.iter().enumerate() {
            let reach = part.at.x + half(part).x;
            if reach + 2.0 * REACH >= end {
                self.simplex.add_row(Row::new([(end_variable, 1.0), (2 * index, -1.0)], reach));
            }
        }
        end_variable
    }

    /// One row for each pair of pieces that steps within `reach` could bring together. Returns the
    /// deepest present penetration.
    fn keep_apart(&mut self, bodies: &Bodies, reach: f64, random: &mut Random) -> f64 {
        let mut deepest = 0.0_f64;
        for (a, moving) in self.parts.iter().enumerate() {
            let ours = &bodies[moving.shape];
            for (b, fixed) in self.parts[..a].iter().chain(&self.obstacles).enumerate() {
                let (theirs, shift) = (&bodies[fixed.shape], moving.at - fixed.at);
                let near = ours.bounds.translated(shift).grown(2.0 * reach).meets(&theirs.bounds);
                if !near || ours.quality.may_lie_on(theirs.quality) {
                    continue;
                }
                let lean = 1e-12 * (DVec2::new(random.random(), random.random()) - 0.5);
                for piece in &ours.exact {
                    let near = piece.bounds.translated(shift).grown(2.0 * reach);
                    for other in theirs.exact.iter().filter(|other| near.meets(&other.bounds)) {
                        let (gap, n) = piece.gap(shift, other, lean);
                        if gap >= 2.0 * reach * n.abs().element_sum() {
                            continue;
                        }
                        deepest = deepest.max(-gap);
                        let (x, y) = ((2 * a, n.x), (2 * a + 1, n.y));
                        self.simplex.add_row(if b < a {
                            Row::new([x, y, (2 * b, -n.x), (2 * b + 1, -n.y)], -gap)
                        } else {
                            Row::new([x, y], -gap)
                        });
                    }
                }
            }
        }
        deepest
    }
}
