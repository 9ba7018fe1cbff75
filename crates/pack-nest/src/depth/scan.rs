//! A coarse look at every place in a bay: the weighted sum of the other parts' rasters.

use fearless_simd::{prelude::*, u8x32, u16x32};
use glam::DVec2;
use pack_geometry::polygon::Bounds;
use pack_search::Random;
use rand::RngExt;

use super::contacts::Scene;
use super::raster::{CHUNK, Rasters, STEPS};
use super::tuning::PLACES_PER_TURN;
use crate::balance::Spring;
use crate::plan::Part;

/// The most cells of a scan along each axis. In a larger bay it covers a random window.
const WINDOW: DVec2 = DVec2::new(256.0, 128.0);
/// The same for a part that only looks for less conflict in its own bay.
const MOVE_WINDOW: DVec2 = DVec2::new(96.0, 128.0);
/// Places this many cells or fewer from a chosen one count as the same.
const SAME_PLACE: usize = 2;
/// The weights as whole numbers: the factor, and the cap that keeps a product within 16 bits.
const WEIGHT_STEPS: f32 = 6.0;
const HEAVIEST: f32 = 1023.0;

pub(super) struct Scan {
    rasters: Rasters,
    /// Row by row, with a chunk of margin on both sides, so that additions need no clipping.
    costs: Vec<u16>,
    column_least: Vec<u16>,
    stride: usize,
    columns: usize,
    rows: usize,
    origin: DVec2,
    cell: f64,
}

impl Scan {
    pub(super) fn new(rasters: Rasters) -> Self {
        let stride = WINDOW.x as usize + 4 * CHUNK;
        let costs = vec![0; stride * (WINDOW.y as usize + 2)];
        let (origin, cell) = (DVec2::ZERO, 1.0);
        Self {
            rasters,
            costs,
            column_least: vec![0; stride],
            stride,
            columns: 0,
            rows: 0,
            origin,
            cell,
        }
    }

    /// Adds the cheapest few distinct places for `shape` in `room` to `found`, with their
    /// coarse weighted depths. The moving part's present place is left out.
    #[inline(always)]
    pub(super) fn promising<S: Simd>(
        &mut self,
        simd: S,
        scene: &Scene,
        (shape, bay, room): (usize, usize, Bounds),
        random: &mut Random,
        found: &mut Vec<(f32, Part)>,
    ) {
        let present = scene.parts.get(scene.moving).filter(|part| part.bay == bay);
        self.lay_grid(
            (room, if present.is_some() && scene.spring.is_none() { MOVE_WINDOW } else { WINDOW }),
            present.map(|part| part.at),
            f64::from(scene.bodies[shape].cell),
            random,
        );
        if let Some(spring) = scene.spring {
            self.add_pull(spring, spring.rest_of(scene.bodies.catalogue, shape), room);
        }
        self.add_obstacles(simd, scene, shape);
        if let Some(present) = present.filter(|part| part.shape == shape) {
            let cell = ((present.at - self.origin) / self.cell).round();
            if cell.cmpge(DVec2::ZERO).all() {
                self.rule_out(cell.x as usize, cell.y as usize);
            }
        }
        for _ in 0..PLACES_PER_TURN {
            let (cost, column, row) = self.cheapest(simd);
            if cost == u16::MAX {
                break;
            }
            let at = self.origin + DVec2::new(column as f64, row as f64) * self.cell;
            let cost = f32::from(cost) * self.cell as f32 / (STEPS * WEIGHT_STEPS);
            found.push((cost, Part { shape, bay, at: at.clamp(room.min, room.max) }));
            self.rule_out(column, row);
        }
    }

    /// Lays a grid with a random phase over the room, or over a window in it.
    #[inline(always)]
    fn lay_grid(
        &mut self,
        (room, window): (Bounds, DVec2),
        present: Option<DVec2>,
        cell: f64,
        random: &mut Random,
    ) {
        let extent = room.size().min(window * cell);
        let mut corner = room.min;
        if extent != room.size() {
            let anywhere = room.min + room.size() * DVec2::new(random.random(), random.random());
            let centre = present.filter(|_| random.random()).unwrap_or(anywhere);
            corner = (centre - extent / 2.0).min(room.max - extent).max(room.min);
        }
        let phase = DVec2::new(random.random(), random.random()) - 0.5;
        let cells = (extent / cell - phase).round().max(DVec2::ZERO) + 1.0;
        (self.origin, self.cell) = (corner + phase * cell, cell);
        (self.columns, self.rows) = (cells.x as usize, cells.y as usize);
        self.stride = self.columns.next_multiple_of(CHUNK) + 2 * CHUNK;
        self.costs[..self.stride * self.rows].fill(0);
    }

    /// Starts each cell with what `spring` costs there beyond the least in the room.
    #[inline(always)]
    fn add_pull(&mut self, spring: Spring, rest: DVec2, room: Bounds) {
        let factor = spring.stiffness * f64::from(STEPS * WEIGHT_STEPS) / self.cell;
        let farthest = (room.min - rest).abs().max((room.max - rest).abs());
        let repels = factor.cmplt(DVec2::ZERO);
        let nearest = DVec2::select(repels, farthest, rest.clamp(room.min, room.max) - rest);
        let (first, cell) = (self.origin - rest, self.cell);
        let cost = |axis: usize, index: usize| {
            let arm = first[axis] + index as f64 * cell;
            (factor[axis] * (arm * arm - nearest[axis] * nearest[axis])).min(20_000.0) as u16
        };
        let along = &mut self.column_least[..self.columns];
        along.iter_mut().enumerate().for_each(|(column, it)| *it = cost(0, column));
        for (row, costs) in self.costs.chunks_mut(self.stride).take(self.rows).enumerate() {
            let across = cost(1, row);
            costs[CHUNK..].iter_mut().zip(&*along).for_each(|(it, along)| *it = along + across);
        }
    }

    #[inline(always)]
    fn add_obstacles<S: Simd>(&mut self, simd: S, scene: &Scene, shape: usize) {
        let body = &scene.bodies[shape];
        let bounds = body.bounds;
        let far = self.origin + DVec2::new(self.columns as f64, self.rows as f64) * self.cell;
        let (min, max) = ((self.origin + bounds.min).as_vec2(), (far + bounds.max).as_vec2());
        let (per_cell, stride, costs) = (1.0 / self.cell, self.stride, &mut self.costs[..]);
        for other in scene.boxes.meeting(simd, min, max) {
            let fixed = scene.parts[other];
            if other == scene.moving || body.quality.may_lie_on(scene.bodies[fixed.shape].quality) {
                continue;
            }
            let (raster, cells) = self.rasters.get(simd, scene.bodies, shape, fixed.shape);
            let weight = (scene.weights[other] * WEIGHT_STEPS).clamp(1.0, HEAVIEST) as u16;
            let weight = u16x32::splat(simd, weight);
            let at = ((fixed.at - self.origin) * per_cell + 0.5).floor();
            let left = at.x as isize + isize::from(raster.left);
            let bottom = at.y as isize + isize::from(raster.bottom);
            let chunks = usize::from(raster.chunks);
            let first_row = (-bottom).max(0);
            let end_row = (self.rows as isize - bottom).min(raster.rows as isize);
            for chunk in (0..chunks).take_while(|_| first_row < end_row) {
                let column = left + (chunk * CHUNK) as isize;
                if column <= -(CHUNK as isize) || column >= self.columns as isize {
                    continue;
                }
                let mut start =
                    (bottom + first_row) as usize * stride + (column + CHUNK as isize) as usize;
                for depths in cells[first_row as usize * chunks + chunk..end_row as usize * chunks]
                    .iter()
                    .step_by(chunks)
                {
                    let sums = &mut costs[start..start + CHUNK];
                    start += stride;
                    let (low, high) = u8x32::from_slice(simd, depths).widen();
                    let added = low.combine(high) * weight;
                    u16x32::from_slice(simd, sums).saturating_add(added).store_slice(sums);
                }
            }
        }
    }

    fn rule_out(&mut self, column: usize, row: usize) {
        let columns =
            column.saturating_sub(SAME_PLACE)..(column + SAME_PLACE + 1).min(self.columns);
        for row in row.saturating_sub(SAME_PLACE)..(row + SAME_PLACE + 1).min(self.rows) {
            for column in columns.clone() {
                self.costs[row * self.stride + CHUNK + column] = u16::MAX;
            }
        }
    }

    /// The least cost, with its column and row.
    #[inline(always)]
    fn cheapest<S: Simd>(&mut self, simd: S) -> (u16, usize, usize) {
        for column in (0..self.columns).step_by(CHUNK) {
            let mut least = u16x32::splat(simd, u16::MAX);
            for row in 0..self.rows {
                let start = row * self.stride + CHUNK + column;
                least = least.min(u16x32::from_slice(simd, &self.costs[start..start + CHUNK]));
            }
            least.store_slice(&mut self.column_least[column..column + CHUNK]);
        }
        let columns = &self.column_least[..self.columns];
        let least = columns.iter().copied().fold(u16::MAX, u16::min);
        let column = columns.iter().position(|&cost| cost == least).unwrap_or(0);
        let in_column = |row: &usize| self.costs[row * self.stride + CHUNK + column] == least;
        (least, column, (0..self.rows).find(in_column).unwrap_or(0))
    }
}
