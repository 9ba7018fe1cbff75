//! The move: the search for a cheaper place for one part.

use fearless_simd::{Simd, dispatch};
use glam::DVec3;
use pack_search::guided::Arrangement;
use pack_search::{Budget, Random};
use rand::RngExt;

use super::body::Bodies;
use super::descend::descend;
use super::pack::Pack;
use super::tuning::{BAYS_SCANNED, DESCENTS, TURNS_SCANNED};
use crate::solids::balance;
use crate::solids::plan::{Part, Plan};

/// When parts are scattered, one gets this many moves to find a free place, and in an empty bay
/// the second number.
const TRIES: usize = 8;
const TRIES_ALONE: usize = 2000;

impl Pack<'_> {
    /// The cheapest place that is found for the moving part, and its cost.
    #[inline(always)]
    pub(super) fn best_place<S: Simd>(
        &mut self,
        simd: S,
        present: Part,
        cost: f32,
        random: &mut Random,
    ) -> (f32, Part) {
        let Self { plan, scene, gauge, scan, candidates, .. } = self;
        let catalogue = gauge.bodies.catalogue;
        let (turns, bays) = (catalogue.turns_of(present.shape), plan.last + 1);
        let pull = scene.pull;
        let pulled = |part| pull.map_or(0.0, |pull| balance::cost(&pull, catalogue, part) as f32);
        let mut best = (cost + pulled(present), present);
        // A part that is free tries a step towards where it is drawn.
        let step = pull.filter(|_| cost == 0.0).map_or(DVec3::ZERO, |pull| {
            let shape = &catalogue.shapes[present.shape];
            let cell = f64::from(gauge.bodies.all[shape.item].cell) * catalogue.unit;
            ((pull.rest - shape.centroid - present.at) * pull.stiffness.signum())
                .clamp_length_max(cell * random.random::<f64>())
        });
        // The starts are the present place, and then the best of the scans.
        for round in 0..=DESCENTS {
            if round == 1 {
                candidates.clear();
                for look in 0..bays.min(BAYS_SCANNED) {
                    let further = if look == 0 { 0 } else { random.random_range(1..bays) };
                    let (bay, mut wanted) = ((present.bay + further) % bays, TURNS_SCANNED);
                    for shape in turns.clone() {
                        if random.random_range(0..turns.end - shape) < wanted {
                            wanted -= 1;
                            let Some(room) = plan.room(catalogue, shape, bay) else { continue };
                            let part = Part { shape, bay, ..present };
                            scan.promising(
                                simd,
                                (scene, gauge),
                                (part, room, part == present),
                                random,
                                candidates,
                            );
                        }
                    }
                }
                candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
            }
            let start =
                if round == 0 { Some(present) } else { candidates.get(round - 1).map(|it| it.1) };
            let Some(start) = start else { break };
            let Some(room) = plan.room(catalogue, start.shape, start.bay) else { continue };
            let is_drawn = round == 0 && step != DVec3::ZERO;
            let start =
                Part { at: if is_drawn { room.clamp(start.at + step) } else { start.at }, ..start };
            let (cost, part) = descend(simd, (scene, gauge), start, room, best.0 - pulled(start));
            if cost + pulled(part) < best.0 {
                best = (cost + pulled(part), part);
            }
            if best.0 == 0.0 {
                break;
            }
        }
        best
    }

    /// A place for a further part at which nothing is in the way.
    fn free_place(&mut self, item: usize, tries: usize, random: &mut Random) -> Option<Part> {
        let catalogue = self.gauge.bodies.catalogue;
        self.scene.moving = usize::MAX;
        for _ in (0..tries).take_while(|_| !self.budget.cancel().is_cancelled()) {
            let shape = random.random_range(catalogue.turns[item].clone());
            let room = self.plan.room(catalogue, shape, self.plan.last)?;
            let at =
                room.bounds.min + room.bounds.size() * DVec3::from(random.random::<[f64; 3]>());
            let start = Part { shape, bay: self.plan.last, at: room.clamp(at) };
            let (cost, part) =
                dispatch!(self.level, simd => self.best_place(simd, start, f32::INFINITY, random));
            if cost == 0.0 {
                return Some(part);
            }
        }
        None
    }
}

/// A valid plan for a mesh bed, in as many bays as it takes, or an item that found no place at all.
pub(in crate::solids) fn scatter(bodies: &Bodies, budget: &Budget) -> Result<Plan, usize> {
    let (catalogue, mut random) = (bodies.catalogue, budget.random(usize::MAX));
    let mut pack = Pack::new(bodies, budget);
    pack.restore(&Plan { height: catalogue.bay_height, ..Plan::default() });
    for item in catalogue.copies() {
        let part = pack.free_place(item, TRIES, &mut random).or_else(|| {
            pack.plan.last += 1;
            pack.free_place(item, TRIES_ALONE, &mut random)
        });
        pack.push(part.ok_or(item)?);
    }
    Ok(Plan::around(catalogue, pack.plan.parts))
}
