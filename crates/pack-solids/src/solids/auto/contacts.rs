//! What a body at some place penetrates, or nearly touches.
//!
//! Everything is measured along the moving body's own axes, so that one table serves all 24 turns
//! of a pair.

use fearless_simd::{f32x16, prelude::*};
use glam::{DVec3, Vec3};

use super::body::{Bodies, Hull, Placed};
use super::directions::{DIRECTIONS, ROUGH, VECTORS};
use super::planes::{Block, Planes};

/// After a step `s` of the moving body, one pair of pieces penetrates by at most
/// `depth - normal · s`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contact {
    pub(super) other: u32,
    pub(super) depth: f32,
    pub(super) normal: Vec3,
    /// For two polytopes, the index of the plane.
    plane: Option<u32>,
}

impl Contact {
    /// Whether this contact is at least as deep as `other` after any step within `reach`.
    #[inline(always)]
    fn covers(&self, other: &Self, reach: f32) -> bool {
        self.depth - other.depth >= reach * (self.normal - other.normal).abs().element_sum()
    }
}

/// One thread's means of measuring.
pub(super) struct Gauge<'a> {
    pub(super) bodies: &'a Bodies<'a>,
    pub(super) planes: Planes,
    pub(super) found: Vec<Contact>,
}

impl<'a> Gauge<'a> {
    pub(super) fn new(bodies: &'a Bodies, cache_bytes: usize) -> Self {
        Self { bodies, planes: Planes::new(cache_bytes), found: Vec::with_capacity(256) }
    }

    /// Adds the contacts with `fixed` that are less than `reach` apart. With `MERGED`, it leaves out
    /// those that cannot become the deepest.
    #[inline(always)]
    pub(super) fn add<S: Simd, const MERGED: bool>(
        &mut self,
        simd: S,
        moving: &Placed,
        (other, fixed): (usize, &Placed),
        reach: f32,
    ) {
        let (ours, theirs) = (&self.bodies.all[moving.body], &self.bodies.all[fixed.body]);
        let turn = fixed.turn.seen_from(moving.turn);
        let (view, own) = (theirs.turned(turn), &ours.reflected);
        let shift = moving.turn.undo(moving.at - fixed.at).as_vec3();
        let spacing = self.bodies.spacing_from(fixed) as f32;
        let (near, first, count) = (reach + spacing, self.found.len(), own.hulls.len());
        let polytopes = ours.polytopes.as_ref().zip(theirs.polytopes.as_ref());
        let pair = (moving.body, fixed.body, turn);
        let start =
            if polytopes.is_some() { self.planes.start(pair, count * view.hulls.len()) } else { 0 };
        for b in view.boxes.meeting(simd, shift - own.half - near, shift + own.half + near) {
            let hull = &view.hulls[b];
            for a in own.boxes.meeting(simd, shift - hull.max - near, shift - hull.min + near) {
                let contact = if let Some((ours, theirs)) = polytopes {
                    let (slot, rounded) = (start + b * count + a, self.bodies.spacing > 0.0);
                    let span = self.planes.span(slot, [&ours[a], &theirs[b]], turn, rounded);
                    of_polytopes(simd, &self.planes.blocks, span, shift, near)
                } else {
                    of_hulls(simd, &own.hulls[a], hull, shift, near)
                };
                let Some(mut contact) = contact else { continue };
                (contact.other, contact.depth) = (other as u32, contact.depth + spacing);
                let group = if MERGED { &mut self.found[first..] } else { &mut [] };
                match group
                    .iter_mut()
                    .find(|c| c.covers(&contact, reach) || contact.covers(c, reach))
                {
                    Some(earlier) if earlier.depth < contact.depth => *earlier = contact,
                    Some(_) => {}
                    None => self.found.push(contact),
                }
            }
        }
    }

    /// The depth of a contact that was just added, and its normal along the bed's axes, as precisely
    /// as they are known.
    pub(super) fn precise(
        &self,
        contact: &Contact,
        moving: &Placed,
        fixed: &Placed,
    ) -> (f64, DVec3) {
        let Some(plane) = contact.plane else {
            return (contact.depth.into(), moving.turn.apply(contact.normal.as_dvec3()));
        };
        let (normal, offset) = self.planes.exact[plane as usize];
        let normal = moving.turn.apply(normal);
        (offset + self.bodies.spacing_from(fixed) - normal.dot(moving.at - fixed.at), normal)
    }
}

/// The least of some depths so far, lane by lane, and the vector that each came from.
struct Least<S: Simd> {
    depth: f32x16<S>,
    vector: f32x16<S>,
}

impl<S: Simd> Least<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { depth: f32x16::splat(simd, f32::MAX), vector: f32x16::splat(simd, 0.0) }
    }

    /// Takes the depths of `shift` behind sixteen planes.
    #[inline(always)]
    fn offer(
        &mut self,
        simd: S,
        vector: usize,
        [x, y, z]: [&[f32; 16]; 3],
        offsets: f32x16<S>,
        shift: Vec3,
    ) {
        let depth = offsets
            - f32x16::from_slice(simd, x) * shift.x
            - (f32x16::from_slice(simd, y) * shift.y + f32x16::from_slice(simd, z) * shift.z);
        self.vector =
            depth.simd_lt(self.depth).select(f32x16::splat(simd, vector as f32), self.vector);
        self.depth = self.depth.min(depth);
    }

    #[inline(always)]
    fn is_apart(&self, near: f32) -> bool {
        self.depth.simd_le(-near).any_true()
    }

    /// The least depth and the index of its plane.
    #[inline(always)]
    fn finish(self) -> (f32, usize) {
        let depth = self.depth.reduce_min();
        let lane = self.depth.simd_eq(depth).to_bitmask().trailing_zeros() as usize % 16;
        (depth, 16 * self.vector[lane] as usize + lane)
    }
}

#[inline(always)]
fn of_polytopes<S: Simd>(
    simd: S,
    blocks: &[Block],
    span: std::ops::Range<usize>,
    shift: Vec3,
    near: f32,
) -> Option<Contact> {
    let (mut least, first) = (Least::new(simd), span.start);
    for (vector, Block([x, y, z, offsets])) in blocks[span].iter().enumerate() {
        least.offer(simd, vector, [x, y, z], f32x16::from_slice(simd, offsets), shift);
    }
    if least.is_apart(near) {
        return None;
    }
    let (depth, index) = least.finish();
    let (Block([x, y, z, _]), lane) = (&blocks[first + index / 16], index % 16);
    let plane = Some((16 * first + index) as u32);
    Some(Contact { other: 0, depth, normal: Vec3::new(x[lane], y[lane], z[lane]), plane })
}

#[inline(always)]
fn of_hulls<S: Simd>(
    simd: S,
    ours: &Hull,
    theirs: &Hull,
    shift: Vec3,
    near: f32,
) -> Option<Contact> {
    let (mut least, directions) = (Least::new(simd), &*DIRECTIONS);
    let [x, y, z] = &directions.units;
    for vectors in [0..ROUGH, ROUGH..VECTORS] {
        for k in vectors {
            let offsets = f32x16::from_slice(simd, &ours.reach.0[k])
                + f32x16::from_slice(simd, &theirs.reach.0[k]);
            least.offer(simd, k, [&x.0[k], &y.0[k], &z.0[k]], offsets, shift);
        }
        if least.is_apart(near) {
            return None;
        }
    }
    let (mut depth, index) = least.finish();
    let mut normal = directions.unit(index);
    for (hull, other) in [(ours, theirs), (theirs, ours)] {
        for flat in &hull.flats {
            let along = flat.reach_with(other) - flat.normal.dot(shift);
            if along < depth {
                (depth, normal) = (along, flat.normal);
            }
        }
    }
    (depth > -near).then_some(Contact { other: 0, depth, normal, plane: None })
}
