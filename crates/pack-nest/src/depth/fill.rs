//! Construction: each part goes to the first free place, from the left.

use fearless_simd::{Simd, dispatch};
use glam::DVec2;
use pack_geometry::polygon::Bounds;
use pack_search::Random;

use super::Nest;
use super::contacts::Scene;
use super::descend::descend;
use crate::plan::Part;

/// A bay is searched in square tiles of this side, in the catalogue's unit, from the left.
const TILE: f64 = 10.0;
/// In a plan of more parts than this, a tile that had no room for a part is passed over until the
/// parts are this much smaller.
const FEW_PARTS: usize = 200;
const SMALLER: f64 = 0.9;
/// The most orientations tried, and the most steps by which a part slides towards the corner.
const TURNS_TRIED: usize = 12;
const SLIDES: usize = 4;

/// For each tile of each bay, the last item that found no room there.
#[derive(Default)]
pub(crate) struct Refusals(Vec<Vec<Option<usize>>>);

impl Nest<'_> {
    /// Adds a part of `item` at the first free place in any of `bays`, and says whether there was
    /// one. While `refusals` is kept, parts must only be added.
    pub(crate) fn add_where_free(
        &mut self,
        item: usize,
        bays: std::ops::Range<usize>,
        refusals: &mut Refusals,
        random: &mut Random,
    ) -> bool {
        let catalogue = self.catalogue;
        let hasty = self.plan.parts.len() > FEW_PARTS;
        let side = TILE.max(2.0 * catalogue.longest);
        refusals.0.resize_with(self.plan.bays.len(), Vec::new);
        for bay in bays {
            let floor = self.plan.floor(catalogue, bay);
            let rows = (floor.size().y / side).ceil().max(1.0) as usize;
            for tile in 0.. {
                let min = floor.min + side * DVec2::new((tile / rows) as f64, (tile % rows) as f64);
                if min.x >= floor.max.x {
                    break;
                }
                if refusals.0[bay].len() <= tile {
                    refusals.0[bay].push(None);
                }
                let hopeless = |other: usize| {
                    other == item
                        || (hasty && catalogue.area(item) > SMALLER * catalogue.area(other))
                };
                if refusals.0[bay][tile].is_some_and(hopeless) {
                    continue;
                }
                if self.budget.is_over() {
                    return false;
                }
                let window = Bounds { min, max: min + side };
                let found =
                    dispatch!(self.level, simd => self.first_free(simd, item, bay, window, random));
                if let Some(part) = found {
                    self.push(part);
                    return true;
                }
                refusals.0[bay][tile] = Some(item);
            }
        }
        false
    }

    /// The free place with its centre about in `window` where a part of `item` ends furthest left.
    #[inline(always)]
    fn first_free<S: Simd>(
        &mut self,
        simd: S,
        item: usize,
        bay: usize,
        window: Bounds,
        random: &mut Random,
    ) -> Option<Part> {
        let Self {
            catalogue, bodies, plan, all, boxes, weights, contacts, candidates, scan, ..
        } = self;
        let scene = Scene { bodies, parts: all, boxes, weights, moving: usize::MAX, spring: None };
        let mut best = (f64::MAX, None);
        let main = &catalogue.turns[item].main;
        for &shape in main.iter().step_by(main.len().div_ceil(TURNS_TRIED).max(1)) {
            let Some(room) = plan.room(catalogue, shape, bay).filter(|room| room.meets(&window))
            else {
                continue;
            };
            let within = Bounds { min: room.min.max(window.min), max: room.max.min(window.max) };
            candidates.clear();
            scan.promising(simd, &scene, (shape, bay, within), random, candidates);
            for &(_, start) in candidates.iter() {
                let (cost, mut part) = descend(simd, &scene, start, room, f32::MAX, contacts);
                if cost > 0.0 {
                    continue;
                }
                let push = f64::from(bodies[shape].cell) * DVec2::new(0.7, 0.3);
                for _ in 0..SLIDES {
                    let pushed = Part { at: (part.at - push).max(room.min), ..part };
                    let (cost, slid) = descend(simd, &scene, pushed, room, f32::MAX, contacts);
                    if cost > 0.0 || (part.at - slid.at).dot(push) < 0.05 * push.length_squared() {
                        break;
                    }
                    part = slid;
                }
                let end = part.at + catalogue.shapes[shape].half;
                if end.x + 0.1 * end.y < best.0 {
                    best = (end.x + 0.1 * end.y, Some(part));
                }
                break;
            }
        }
        best.1
    }
}
