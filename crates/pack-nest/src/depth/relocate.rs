//! The move: the search for a cheaper place for one part.

use fearless_simd::Simd;
use pack_search::Random;
use rand::RngExt;

use super::Nest;
use super::contacts::Scene;
use super::descend::descend;
use super::tuning::{
    BAYS_SCANNED, DESCENTS, NUDGE_SHARE, NUDGES, SCAN_SLACK, TURNS_SCANNED, UNSCANNED,
};
use crate::plan::Part;

impl Nest<'_> {
    /// The cheapest place that is found for part `index`, if it costs less than `present_cost`.
    #[inline(always)]
    pub(super) fn best_place<S: Simd>(
        &mut self,
        simd: S,
        index: usize,
        present_cost: f32,
        random: &mut Random,
    ) -> Option<Part> {
        let Self {
            catalogue, bodies, plan, all, boxes, weights, contacts, candidates, scan, ..
        } = self;
        let scene =
            Scene { bodies, parts: all, boxes, weights, moving: index, spring: self.spring };
        let present = all[index];
        let turns = catalogue.turns_of(present.shape);
        let mut best = (present_cost + scene.pull(present), present);
        // The starts are the present place, then the best of the scan, then small turns of the best.
        let nudges = if turns.free { NUDGES } else { 0 };
        for round in 0..1 + DESCENTS + nudges {
            if round == 1 {
                candidates.clear();
                let stays = scene.spring.is_none() && random.random_bool(UNSCANNED);
                for look in 0..if stays { 0 } else { plan.bays.len().min(BAYS_SCANNED) } {
                    let further =
                        if look == 0 { 0 } else { random.random_range(1..plan.bays.len()) };
                    let bay = (present.bay + further) % plan.bays.len();
                    let mut wanted = TURNS_SCANNED;
                    for (seen, &shape) in turns.main.iter().enumerate() {
                        if random.random_range(0..turns.main.len() - seen) < wanted {
                            wanted -= 1;
                            let Some(room) = plan.room(catalogue, shape, bay) else { continue };
                            scan.promising(simd, &scene, (shape, bay, room), random, candidates);
                        }
                    }
                }
                candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            }
            let start = if round == 0 {
                // A part that is free tries a step towards where it is drawn.
                let spring = scene.spring.filter(|_| present_cost == 0.0);
                let step = spring.map_or(glam::DVec2::ZERO, |spring| {
                    let arm = (spring.rest_of(catalogue, present.shape) - present.at)
                        * spring.stiffness.signum();
                    arm.clamp_length_max(
                        f64::from(bodies[present.shape].cell) * random.random::<f64>(),
                    )
                });
                Part { at: present.at + step, ..present }
            } else if round <= DESCENTS {
                let is_hopeful = |(cost, part): &&(f32, Part)| {
                    let most = SCAN_SLACK.0 * best.0 + SCAN_SLACK.1 * bodies[part.shape].cell;
                    scene.spring.is_some() || *cost <= most
                };
                let Some(candidate) = candidates.get(round - 1).filter(is_hopeful) else {
                    continue;
                };
                candidate.1
            } else {
                Part { shape: nudged(best.1.shape, &turns.all, random), ..best.1 }
            };
            let Some(room) = plan.room(catalogue, start.shape, start.bay) else { continue };
            let start = Part { at: start.at.clamp(room.min, room.max), ..start };
            let (cost, part) =
                descend(simd, &scene, start, room, best.0 - scene.pull(start), contacts);
            if cost + scene.pull(part) < best.0 {
                best = (cost + scene.pull(part), part);
            }
            if best.0 == 0.0 {
                break;
            }
        }
        (best.1 != present).then_some(best.1)
    }
}

/// A shape a few angles from `shape`, near ones more likely.
fn nudged(shape: usize, all: &std::ops::Range<usize>, random: &mut Random) -> usize {
    let steps = (NUDGE_SHARE * all.len() as f64).max(1.0).powf(random.random()) as usize;
    let forward = if random.random() { steps } else { all.len() - steps };
    all.start + (shape - all.start + forward) % all.len()
}
