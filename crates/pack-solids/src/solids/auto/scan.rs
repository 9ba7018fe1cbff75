//! A coarse look at every place in a bay: the weighted sum of the other bodies' rasters.
//! The grid lies along the moving body's own axes.

use fearless_simd::{prelude::*, u8x32, u16x32};
use glam::{DVec3, IVec3};
use pack_geometry::mesh::Bounds;
use pack_search::Random;
use rand::RngExt;

use super::body::Placed;
use super::contacts::Gauge;
use super::pack::Scene;
use super::raster::{LANES, PER_CELL, Rasters};
use super::tuning::PLACES_PER_SCAN;
use crate::solids::plan::Part;
use crate::solids::room::Room;

/// The extent of a scan in cells, along each axis. In a larger room it covers a random window.
const WINDOW: f64 = LANES as f64 - 2.0;
/// Places this many cells or fewer from a chosen one count as the same.
const SAME_PLACE: i32 = 1;
/// The weights as whole numbers: the factor, and the cap that keeps a product within 16 bits.
const WEIGHT_STEPS: f32 = 6.0;
const HEAVIEST: f32 = 1023.0;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([u16; LANES]);

pub(super) struct Scan {
    rasters: Rasters,
    costs: Vec<Row>,
    size: IVec3,
    origin: DVec3,
    cell: f64,
}

impl Scan {
    pub(super) fn new(cache_bytes: usize) -> Self {
        let rasters = Rasters::new(cache_bytes);
        Self { rasters, costs: Vec::new(), size: IVec3::ZERO, origin: DVec3::ZERO, cell: 1.0 }
    }

    /// Adds the cheapest few distinct places for `part` in `room` to `found`, with their coarse
    /// costs. If the part `is_there`, its present place is left out.
    #[inline(always)]
    pub(super) fn promising<S: Simd>(
        &mut self,
        simd: S,
        (scene, gauge): (&Scene, &mut Gauge),
        (part, room, is_there): (Part, Room, bool),
        random: &mut Random,
        found: &mut Vec<(f32, Part)>,
    ) {
        let (moving, unit) = (gauge.bodies.place(part), gauge.bodies.catalogue.unit);
        let bounds =
            Bounds::of([room.bounds.min, room.bounds.max].map(|p| moving.turn.undo(p / unit)));
        let present = moving.turn.undo(moving.at);
        self.lay_grid(bounds, present, gauge.bodies.all[moving.body].cell.into(), random);
        if let Some(pull) = scene.pull {
            let rest = pull.rest - gauge.bodies.catalogue.shapes[part.shape].centroid;
            let stiffness =
                moving.turn.undo(pull.stiffness) * moving.turn.undo(DVec3::ONE) * unit * unit;
            self.add_pull(stiffness, moving.turn.undo(rest / unit), bounds);
        }
        if !room.walls.is_empty() {
            self.keep_round(bounds, moving.turn.undo(DVec3::new(1.0, 1.0, 0.0)).abs());
        }
        self.add_obstacles(simd, scene, gauge, &moving);
        if is_there {
            self.rule_out(((present - self.origin) / self.cell).round().as_ivec3());
        }
        for _ in 0..PLACES_PER_SCAN {
            let Some((cost, cell)) = self.cheapest(simd) else { break };
            let at = moving.turn.apply(self.origin + cell.as_dvec3() * self.cell) * unit;
            found.push((f32::from(cost), Part { at: room.clamp(at), ..part }));
            self.rule_out(cell);
        }
    }

    /// Lays a grid with a random phase over the room, or over a window in it.
    #[inline(always)]
    fn lay_grid(&mut self, room: Bounds, present: DVec3, cell: f64, random: &mut Random) {
        let extent = room.size().min(DVec3::splat(WINDOW * cell));
        let anywhere = room.min + room.size() * DVec3::from(random.random::<[f64; 3]>());
        let centre = if random.random() { present } else { anywhere };
        let corner = (centre - extent / 2.0).min(room.max - extent).max(room.min);
        let phase = DVec3::from(random.random::<[f64; 3]>()) - 0.5;
        self.size = (extent / cell - phase + 1.5).as_ivec3().max(IVec3::ONE);
        (self.origin, self.cell) = (corner + phase * cell, cell);
        let mut row = Row([u16::MAX; LANES]);
        row.0[..self.size.x as usize].fill(0);
        self.costs.clear();
        self.costs.resize((self.size.y * self.size.z) as usize, row);
    }

    /// Starts each cell with what a pull towards `rest` costs there beyond the least in the room.
    fn add_pull(&mut self, stiffness: DVec3, rest: DVec3, room: Bounds) {
        let factor = stiffness * f64::from(PER_CELL * WEIGHT_STEPS) / self.cell;
        let farthest = (room.min - rest).abs().max((room.max - rest).abs());
        let repels = factor.cmplt(DVec3::ZERO);
        let nearest = DVec3::select(repels, farthest, rest.clamp(room.min, room.max) - rest);
        let [x, y, z] = [0, 1, 2].map(|axis| {
            std::array::from_fn::<u16, LANES, _>(|index| {
                let arm = self.origin[axis] - rest[axis] + index as f64 * self.cell;
                (factor[axis] * (arm * arm - nearest[axis] * nearest[axis])).min(15_000.0) as u16
            })
        });
        for (layer, z) in self.costs.chunks_mut(self.size.y as usize).zip(z) {
            for (Row(costs), y) in layer.iter_mut().zip(y) {
                costs
                    .iter_mut()
                    .zip(x)
                    .for_each(|(cost, x)| *cost = cost.saturating_add(x + y + z));
            }
        }
    }

    /// Rules out the cells outside the ellipse that fills `room` along the `level` axes. That is
    /// close to the room in a cylinder.
    fn keep_round(&mut self, room: Bounds, level: DVec3) {
        let scale = level * self.cell / (room.size() / 2.0 + self.cell);
        let middle = (room.centre() - self.origin) / self.cell;
        for (index, row) in (0..).zip(&mut self.costs) {
            let cell = IVec3::new(0, index % self.size.y, index / self.size.y).as_dvec3();
            let left = 1.0 - ((cell - middle) * scale).with_x(0.0).length_squared();
            let half = if left < 0.0 { -1.0 } else { left.sqrt() / scale.x.max(1e-9) };
            row.0[..((middle.x - half).ceil() as usize).min(LANES)].fill(u16::MAX);
            row.0[((middle.x + half + 1.0) as usize).min(LANES)..].fill(u16::MAX);
        }
    }

    #[inline(always)]
    fn add_obstacles<S: Simd>(
        &mut self,
        simd: S,
        scene: &Scene,
        gauge: &mut Gauge,
        moving: &Placed,
    ) {
        let ends = [self.origin, self.origin + (self.size - 1).as_dvec3() * self.cell];
        let [low, high] =
            ends.map(|end| gauge.bodies.bounds(&Placed { at: moving.turn.apply(end), ..*moving }));
        let lanes =
            u16x32::from_slice(simd, &std::array::from_fn::<u16, LANES, _>(|lane| lane as u16));
        for other in scene.near(simd, moving, low.union(high).grown(gauge.bodies.spacing)) {
            let fixed = &scene.all[other];
            if !scene.is_in_the_way(other, moving) {
                continue;
            }
            let raster = self.rasters.get(simd, gauge, moving, fixed);
            let at =
                ((moving.turn.undo(fixed.at) - self.origin) / self.cell + 0.5).floor().as_ivec3();
            let (corner, size) = (at - raster.middle, raster.size());
            let (from, to) = (corner.max(IVec3::ZERO), (corner + size).min(self.size));
            if from.cmpge(to).any() {
                continue;
            }
            // The lanes beside the raster's row hold other rows, and get no weight.
            let weight = (scene.weights[other] * WEIGHT_STEPS).clamp(1.0, HEAVIEST) as u16;
            let within = lanes.simd_ge(from.x as u16) & lanes.simd_lt(to.x as u16);
            let weight = within.select(u16x32::splat(simd, weight), u16x32::splat(simd, 0));
            for z in from.z..to.z {
                let rows = (z * self.size.y + from.y) as usize..(z * self.size.y + to.y) as usize;
                let first = ((z - corner.z) * size.y + from.y - corner.y) * size.x - corner.x;
                let mut start = raster.start.wrapping_add_signed(first as isize);
                for Row(sums) in &mut self.costs[rows] {
                    let (low, high) =
                        u8x32::from_slice(simd, &self.rasters.cells[start..start + LANES]).widen();
                    u16x32::from_slice(simd, sums)
                        .saturating_add(low.combine(high) * weight)
                        .store_slice(sums);
                    start += size.x as usize;
                }
            }
        }
    }

    fn rule_out(&mut self, cell: IVec3) {
        let (from, to) =
            ((cell - SAME_PLACE).max(IVec3::ZERO), (cell + SAME_PLACE + 1).min(self.size));
        for z in from.z..to.z {
            for y in from.y..to.y {
                (from.x..to.x).for_each(|x| {
                    self.costs[(z * self.size.y + y) as usize].0[x as usize] = u16::MAX
                });
            }
        }
    }

    /// The least cost and its cell, unless all are ruled out.
    #[inline(always)]
    fn cheapest<S: Simd>(&self, simd: S) -> Option<(u16, IVec3)> {
        let mut least = u16x32::splat(simd, u16::MAX);
        for Row(costs) in &self.costs {
            least = least.min(u16x32::from_slice(simd, costs));
        }
        let cost = least.reduce_min();
        let x = least.simd_eq(cost).to_bitmask().trailing_zeros() as usize % LANES;
        let row =
            self.costs.iter().position(|row| row.0[x] == cost).filter(|_| cost < u16::MAX)? as i32;
        Some((cost, IVec3::new(x as i32, row % self.size.y, row / self.size.y)))
    }
}
