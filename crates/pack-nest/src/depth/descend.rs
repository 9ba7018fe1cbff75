//! Descent of one part to a place of least weighted depth nearby.
//!
//! Near a place, each contact bounds a depth by a linear function. The cost is concave in each
//! depth, so it is least where contacts just touch: on one contact's line, or where two cross. A
//! step tries all those points at once.

use fearless_simd::{f32x16, prelude::*};
use glam::Vec2;
use pack_geometry::polygon::Bounds;

use super::contacts::{Contact, Scene};
use super::tuning::{CONFLICT_COST, DESCENT_STEPS, HOPELESS, TOUCH};
use crate::plan::Part;

/// The most lines of a step: one for each lane.
const LINES: usize = 16;
/// A bay's walls add at most one line on each axis.
const MOST_CONTACTS: usize = LINES - 2;

/// What a conflict of this depth costs at weight 1.
#[inline(always)]
pub(super) fn cost_of(depth: f32) -> f32 {
    if depth > TOUCH { depth + CONFLICT_COST } else { 0.0 }
}

/// Moves `part` downhill within `room`, and returns its cost and place. It gives up early on a
/// place that stays well above `rival`.
#[inline(always)]
pub(super) fn descend<S: Simd>(
    simd: S,
    scene: &Scene,
    mut part: Part,
    room: Bounds,
    rival: f32,
    contacts: &mut Vec<Contact>,
) -> (f32, Part) {
    let mut cost = f32::INFINITY;
    for _ in 0..DESCENT_STEPS {
        let mut reach = scene.bodies[part.shape].cell;
        scene.contacts(simd, part, reach, contacts);
        let before = weighted_cost(contacts, scene.weights);
        if before == 0.0 {
            return (0.0, part);
        }
        while contacts.len() > MOST_CONTACTS && reach > TOUCH {
            reach *= 0.7;
            contacts.retain(|contact| contact.matters_within(reach));
        }
        if contacts.len() > MOST_CONTACTS {
            return (before, part);
        }
        let low = (room.min - part.at).as_vec2().max(Vec2::splat(-reach));
        let high = (room.max - part.at).as_vec2().min(Vec2::splat(reach));
        let step;
        (cost, step) = best_step(simd, contacts, scene.weights, low, high);
        if cost > 0.999 * before {
            return (before, part);
        }
        part.at = (part.at + step.as_dvec2()).clamp(room.min, room.max);
        let held_back = step.abs().max_element() >= reach;
        let hopeless = HOPELESS * rival * if held_back { 2.0 } else { 1.0 };
        let settled = !held_back && cost > 0.9 * before;
        if cost == 0.0 || cost > hopeless || settled {
            break;
        }
    }
    (cost, part)
}

/// The sum, over the other parts, of the weighted cost of the deepest contact.
#[inline(always)]
fn weighted_cost(contacts: &[Contact], weights: &[f32]) -> f32 {
    let groups = contacts.chunk_by(|a, b| a.other == b.other);
    let deepest =
        |group: &[Contact]| group.iter().fold(0.0, |d, c| if c.depth > d { c.depth } else { d });
    groups.map(|group| weights[group[0].other as usize] * cost_of(deepest(group))).sum()
}

/// The step from `low` to `high` of least bounded cost, and that cost.
#[inline(always)]
fn best_step<S: Simd>(
    simd: S,
    contacts: &[Contact],
    weights: &[f32],
    low: Vec2,
    high: Vec2,
) -> (f32, Vec2) {
    // The lines are listed twice over, so that a load at an offset pairs each with another.
    let [mut xs, mut ys, mut depths] = [[0.0; 2 * LINES]; 3];
    // A group's weight stands at its last contact, and 0 at the others.
    let mut closing = [0.0; LINES];
    let lines = contacts.len() + 2;
    let nearer = Vec2::select((-low).cmplt(high), low, high);
    for (k, closing) in closing[..lines].iter_mut().enumerate() {
        let (normal, depth) = match contacts.get(k) {
            Some(contact) => {
                let last = contacts.get(k + 1).is_none_or(|next| next.other != contact.other);
                *closing = if last { weights[contact.other as usize] } else { 0.0 };
                (contact.normal, contact.depth)
            }
            None if k == contacts.len() => (Vec2::X, nearer.x),
            None => (Vec2::Y, nearer.y),
        };
        for at in [k, k + lines] {
            (xs[at], ys[at], depths[at]) = (normal.x, normal.y, depth);
        }
    }

    let zero = f32x16::splat(simd, 0.0);
    let ax = f32x16::from_slice(simd, &xs[..LINES]);
    let ay = f32x16::from_slice(simd, &ys[..LINES]);
    let ad = f32x16::from_slice(simd, &depths[..LINES]);
    let (mut best, mut best_cost, mut best_x, mut best_y) =
        (zero + f32::INFINITY, zero, zero, zero);
    for offset in 0..=lines / 2 {
        let bx = f32x16::from_slice(simd, &xs[offset..offset + LINES]);
        let by = f32x16::from_slice(simd, &ys[offset..offset + LINES]);
        let bd = f32x16::from_slice(simd, &depths[offset..offset + LINES]);
        // Parallel lines, a line and itself among them, give the foot of the perpendicular.
        let determinant = ax * by - ay * bx;
        let crossing = determinant.abs().simd_gt(1e-4);
        let along = crossing.select((bd - ad * (ax * bx + ay * by)) / determinant, zero);
        let x = (ax * ad - ay * along).max(low.x).min(high.x);
        let y = (ay * ad + ax * along).max(low.y).min(high.y);

        let (mut cost, mut deepest) = (zero, zero);
        for (contact, &weight) in contacts.iter().zip(&closing) {
            deepest = deepest.max(-(x * contact.normal.x + y * contact.normal.y) + contact.depth);
            cost += deepest.simd_gt(TOUCH).select(deepest + CONFLICT_COST, zero) * weight;
            deepest *= f32::from(weight == 0.0);
        }
        // Of equal costs, the shortest step wins.
        let rank = cost + (x.abs() + y.abs()) * 1e-5;
        let better = rank.simd_lt(best);
        best = best.min(rank);
        best_cost = better.select(cost, best_cost);
        best_x = better.select(x, best_x);
        best_y = better.select(y, best_y);
    }
    let lane = best.simd_eq(best.reduce_min()).to_bitmask().trailing_zeros() as usize % LINES;
    (best_cost[lane], Vec2::new(best_x[lane], best_y[lane]))
}
