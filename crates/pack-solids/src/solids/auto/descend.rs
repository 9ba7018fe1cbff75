//! Descent of one part to a place of least weighted depth nearby.
//!
//! Near a place, each contact bounds a depth by a linear function, so the cost is least where
//! contacts just touch. The part walks from one such place to the next: against its conflicts until
//! it meets a plane, then along that plane, then along the line where two cross.

use fearless_simd::{f32x16, prelude::*};
use glam::Vec3;

use super::contacts::{Contact, Gauge};
use super::pack::Scene;
use super::tuning::{CONFLICT_COST, DESCENT_STEPS, HOPELESS, STEP_CELLS, TOUCH};
use crate::solids::plan::Part;
use crate::solids::room::Room;

/// A walk has at most this many legs, and slides along at most this many planes at once.
const LEGS: usize = 6;
const MOST_TOUCHING: usize = 6;
/// The most walls of a walk: six of its box, and the nearest ones of a cylinder.
const MOST_WALLS: usize = 16;

/// What a conflict of this depth costs at weight 1.
#[inline(always)]
pub(super) fn cost_of(depth: f32) -> f32 {
    if depth > TOUCH { depth + CONFLICT_COST } else { 0.0 }
}

/// A short list on the stack.
struct Few<T, const N: usize>([T; N], usize);

impl<T: Copy + Default, const N: usize> Few<T, N> {
    #[inline(always)]
    fn new() -> Self {
        Self([T::default(); N], 0)
    }

    /// Adds an entry if there is room.
    #[inline(always)]
    fn push(&mut self, entry: T) {
        if let Some(slot) = self.0.get_mut(self.1) {
            (*slot, self.1) = (entry, self.1 + 1);
        }
    }

    #[inline(always)]
    fn all(&self) -> &[T] {
        &self.0[..self.1]
    }
}

/// Moves `part` downhill within `room`, and returns its cost and place. It gives up early on a
/// place that stays well above `rival`.
#[inline(always)]
pub(super) fn descend<S: Simd>(
    simd: S,
    (scene, gauge): (&Scene, &mut Gauge),
    mut part: Part,
    room: Room,
    rival: f32,
) -> (f32, Part) {
    let (bodies, mut cost) = (gauge.bodies, f32::INFINITY);
    let unit = bodies.catalogue.unit;
    for _ in 0..DESCENT_STEPS {
        let moving = bodies.place(part);
        let reach = STEP_CELLS * bodies.all[moving.body].cell;
        scene.contacts(simd, gauge, &moving, reach);
        let (before, _) = cost_and_push(&gauge.found, &scene.weights);
        if before == 0.0 {
            return (0.0, part);
        }
        // Each wall is its inward normal and its distance.
        let mut walls = Few::<(Vec3, f32), MOST_WALLS>::new();
        let local = |vector| moving.turn.undo(vector).as_vec3();
        let [a, b] = [room.bounds.min, room.bounds.max].map(|end| local((end - part.at) / unit));
        for (axis, normal) in Vec3::AXES.into_iter().enumerate() {
            walls.push((normal, -a.min(b)[axis]));
            walls.push((-normal, a.max(b)[axis]));
        }
        let gap =
            |k: usize| (room.walls[k].limit - room.walls[k].normal.dot(part.at.truncate())) / unit;
        if let Some(nearest) = (0..room.walls.len()).min_by(|&a, &b| gap(a).total_cmp(&gap(b))) {
            for k in (0..9).map(|k| (nearest + room.walls.len() + k - 4) % room.walls.len()) {
                walls.push((local(-room.walls[k].normal.extend(0.0)), gap(k) as f32));
            }
        }
        let (step, held_back);
        (cost, step, held_back) = walk(simd, &mut gauge.found, &scene.weights, walls.all(), reach);
        if cost > 0.999 * before {
            return (before, part);
        }
        part.at = room.clamp(part.at + moving.turn.apply(step.as_dvec3()) * unit);
        let hopeless = HOPELESS * rival * if held_back { 2.0 } else { 1.0 };
        if cost == 0.0 || cost > hopeless || (!held_back && cost > 0.9 * before) {
            break;
        }
    }
    (cost, part)
}

/// Over the other parts, the weighted sums of the deepest contact's cost and of its normal.
#[inline(always)]
fn cost_and_push(contacts: &[Contact], weights: &[f32]) -> (f32, Vec3) {
    let (mut cost, mut push) = (0.0, Vec3::ZERO);
    for group in contacts.chunk_by(|a, b| a.other == b.other) {
        let deepest = group.iter().fold(&group[0], |a, b| if b.depth > a.depth { b } else { a });
        if deepest.depth > TOUCH {
            let weight = weights[deepest.other as usize];
            cost += weight * cost_of(deepest.depth);
            push += weight * deepest.normal;
        }
    }
    (cost, push)
}

/// Walks no further than `reach`, and keeps the contacts' depths up to date. Returns the cost at
/// the end, the whole step, and whether the reach held it back.
#[inline(always)]
fn walk<S: Simd>(
    simd: S,
    contacts: &mut [Contact],
    weights: &[f32],
    walls: &[(Vec3, f32)],
    reach: f32,
) -> (f32, Vec3, bool) {
    let (mut cost, mut push) = cost_and_push(contacts, weights);
    let mut step = Vec3::ZERO;
    for _ in 0..LEGS {
        let mut touching = Few::<Vec3, MOST_TOUCHING>::new();
        for &(normal, gap) in walls {
            if gap + normal.dot(step) <= TOUCH {
                touching.push(normal);
            }
        }
        let forced = slide(push, touching.all());
        contacts.iter().filter(|c| c.depth.abs() <= TOUCH).for_each(|c| touching.push(c.normal));
        let sliding = slide(push, touching.all());

        let mut best = (0.9999 * cost, Vec3::ZERO, false);
        for direction in [sliding, forced.filter(|_| forced != sliding)].into_iter().flatten() {
            let along = step.dot(direction);
            let free =
                (along * along + reach * reach - step.length_squared()).max(0.0).sqrt() - along;
            let mut most = free;
            for &(normal, gap) in walls {
                let slope = normal.dot(direction);
                if slope < -1e-5 {
                    most = most.min(((gap + normal.dot(step)) / -slope).max(0.0));
                }
            }
            let (cost, length) = line_search(simd, contacts, weights, direction, most);
            if cost < best.0 {
                best = (cost, direction * length, length >= free);
            }
        }
        if best.1 == Vec3::ZERO {
            break;
        }
        step += best.1;
        if best.0 == 0.0 || best.2 {
            return (best.0, step, best.2);
        }
        contacts.iter_mut().for_each(|contact| contact.depth -= contact.normal.dot(best.1));
        (cost, push) = cost_and_push(contacts, weights);
    }
    (cost, step, false)
}

/// The unit direction closest to `push` that leads behind none of the planes with these normals.
#[inline(always)]
fn slide(push: Vec3, normals: &[Vec3]) -> Option<Vec3> {
    let slight = 1e-5 * push.length();
    let is_free = |direction: Vec3| normals.iter().all(|normal| normal.dot(direction) >= -slight);
    let mut best = Vec3::ZERO;
    if is_free(push) {
        return push.try_normalize();
    }
    for (k, &normal) in normals.iter().enumerate() {
        let along_plane = push - normal * normal.dot(push);
        if normal.dot(push) < 0.0 && is_free(along_plane) {
            best = along_plane;
            break;
        }
        for other in &normals[..k] {
            let line = normal.cross(*other);
            let along_line = line * (line.dot(push) / line.length_squared());
            if line.length_squared() > 1e-6
                && along_line.length_squared() > best.length_squared()
                && is_free(along_line)
            {
                best = along_line;
            }
        }
    }
    (best.length() > 100.0 * slight).then(|| best.normalize())
}

/// The least cost along `direction`, up to the length `most`, and its length. All the places at
/// which a contact just touches are tried at once.
#[inline(always)]
fn line_search<S: Simd>(
    simd: S,
    contacts: &[Contact],
    weights: &[f32],
    direction: Vec3,
    most: f32,
) -> (f32, f32) {
    let (mut lengths, mut count) = ([most; 16], 0);
    for contact in contacts {
        let length = contact.depth / contact.normal.dot(direction);
        let wanted = (length > TOUCH) & (length < most) & (count < 15);
        lengths[count] = if wanted { length } else { most };
        count += usize::from(wanted);
    }
    let (lengths, zero) = (f32x16::from_slice(simd, &lengths), f32x16::splat(simd, 0.0));
    let (mut cost, mut deepest) = (zero, zero);
    for (k, contact) in contacts.iter().enumerate() {
        deepest = deepest.max(lengths * -contact.normal.dot(direction) + contact.depth);
        let closes = f32::from(contacts.get(k + 1).is_none_or(|next| next.other != contact.other));
        cost += deepest.simd_gt(TOUCH).select(deepest + CONFLICT_COST, zero)
            * (closes * weights[contact.other as usize]);
        deepest *= 1.0 - closes;
    }
    // Of equal costs, the shortest wins.
    let rank = cost + lengths * 1e-5;
    let lane = rank.simd_eq(rank.reduce_min()).to_bitmask().trailing_zeros() as usize % 16;
    (cost[lane], lengths[lane])
}
