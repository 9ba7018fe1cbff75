//! Shapes as convex pieces, laid out for SIMD.

use fearless_simd::{f32x8, f32x16, prelude::*};
use glam::{DVec2, Vec2};
use pack_geometry::polygon::Bounds;
use pack_search::Budget;

use super::tuning::{ADDED_AREA, CELLS_PER_LONGEST, CELLS_PER_SIZE, MOST_VERTICES, TOUCH};
use crate::catalogue::{Catalogue, Shape};
use crate::compact::{self, Convex};

/// The most corners of a convex piece, and the lanes of its vectors.
const CORNERS: usize = 8;

/// One shape of the catalogue.
pub(crate) struct Body {
    /// The pieces in `f64`, for compaction.
    pub(crate) exact: Vec<Convex>,
    pub(crate) bounds: Bounds,
    pub(super) pieces: Vec<Piece>,
    pub(super) piece_boxes: Boxes,
    /// The side of a cell when this shape scans the strip.
    pub(super) cell: f32,
    /// How much a conflict with this shape counts.
    pub(super) bulk: f32,
}

/// A convex polygon: the points `p` with `normal · p <= offset` for every side. Short lists are
/// filled up by repeating the last corner and side.
#[derive(Clone)]
#[repr(align(32))]
pub(super) struct Piece {
    pub(super) normal_x: [f32; CORNERS],
    pub(super) normal_y: [f32; CORNERS],
    offset: [f32; CORNERS],
    corner_x: [f32; CORNERS],
    corner_y: [f32; CORNERS],
    pub(super) min: Vec2,
    pub(super) max: Vec2,
}

/// The body of every shape, for a strip of `parts` parts. `None` if time ran out.
pub(crate) fn bodies(catalogue: &Catalogue, parts: usize, budget: &Budget) -> Option<Vec<Body>> {
    // Without compaction to mend it, a depth that passes as touching must be a true gap.
    let clearance = if parts > compact::MOST_PARTS { 2.0 * f64::from(TOUCH) } else { 0.0 };
    let longest = catalogue.shapes.iter().map(|shape| shape.half.max_element()).fold(0.0, f64::max);
    let mut bodies = Vec::with_capacity(catalogue.shapes.len());
    for (item, turns) in catalogue.turns.iter().enumerate() {
        if budget.is_over() {
            return None;
        }
        let outline = catalogue.outline(item, MOST_VERTICES, ADDED_AREA, 0.0);
        let pieces = outline.convex_pieces(CORNERS);
        for shape in &catalogue.shapes[turns.clone()] {
            let cell = (shape.size / CELLS_PER_SIZE)
                .max(2.0 * (longest + catalogue.spacing) / CELLS_PER_LONGEST);
            bodies.push(Body::new(&pieces, shape, catalogue.unit, cell as f32, clearance));
        }
    }
    Some(bodies)
}

impl Body {
    fn new(pieces: &[Vec<DVec2>], shape: &Shape, unit: f64, cell: f32, clearance: f64) -> Self {
        let affine = shape.pose.affine();
        let place = |piece: &Vec<DVec2>| {
            let mut corners: Vec<_> =
                piece.iter().map(|&p| affine.transform_point2(p) / unit).collect();
            if shape.pose.mirror {
                corners.reverse();
            }
            Convex::new(corners)
        };
        let exact: Vec<Convex> = pieces.iter().map(place).collect();
        let bounds = Bounds::around(exact.iter().flat_map(|piece| piece.corners.iter().copied()));
        let clearance = clearance * bounds.size().max_element().max(1.0);
        let pieces: Vec<Piece> = exact.iter().map(|piece| Piece::new(piece, clearance)).collect();
        let mut piece_boxes = Boxes::new(pieces.len());
        for (index, piece) in pieces.iter().enumerate() {
            piece_boxes.set(index, piece.min, piece.max);
        }
        let bulk = shape.size as f32;
        Self { exact, bounds: bounds.grown(clearance), pieces, piece_boxes, cell, bulk }
    }
}

impl Piece {
    fn new(convex: &Convex, clearance: f64) -> Self {
        let corner = |k: usize| convex.corners[k.min(convex.corners.len() - 1)].as_vec2();
        let side = |k: usize| convex.sides[k.min(convex.sides.len() - 1)];
        let bounds = convex.bounds.grown(clearance);
        Self {
            normal_x: std::array::from_fn(|k| side(k).0.x as f32),
            normal_y: std::array::from_fn(|k| side(k).0.y as f32),
            offset: std::array::from_fn(|k| (side(k).1 + clearance) as f32),
            corner_x: std::array::from_fn(|k| corner(k).x),
            corner_y: std::array::from_fn(|k| corner(k).y),
            min: bounds.min.as_vec2(),
            max: bounds.max.as_vec2(),
        }
    }

    /// For each side, how far `other`, moved by `shift`, must go along the side's normal to clear
    /// it. The least of these, over the sides of both pieces, is their penetration depth.
    #[inline(always)]
    pub(super) fn depths<S: Simd>(&self, simd: S, other: &Self, shift: Vec2) -> f32x8<S> {
        let x = f32x8::from_slice(simd, &self.normal_x);
        let y = f32x8::from_slice(simd, &self.normal_y);
        let mut along = [x; CORNERS];
        for (k, along) in along.iter_mut().enumerate() {
            *along = x * other.corner_x[k] + y * other.corner_y[k];
        }
        let [a, b, c, d, e, f, g, h] = along;
        let nearest = a.min(b).min(c.min(d)).min(e.min(f).min(g.min(h)));
        f32x8::from_slice(simd, &self.offset) - (x * shift.x + y * shift.y) - nearest
    }
}

/// Axis-aligned boxes that are tested sixteen at a time.
#[derive(Clone)]
pub(super) struct Boxes(Vec<[[f32; 16]; 4]>);

impl Boxes {
    /// Room for `count` boxes, which meet nothing until they are set.
    pub(super) fn new(count: usize) -> Self {
        let (low, high) = ([f32::INFINITY; 16], [f32::NEG_INFINITY; 16]);
        Self(vec![[low, low, high, high]; count.div_ceil(16)])
    }

    pub(super) fn set(&mut self, index: usize, min: Vec2, max: Vec2) {
        for (lanes, value) in self.0[index / 16].iter_mut().zip([min.x, min.y, max.x, max.y]) {
            lanes[index % 16] = value;
        }
    }

    /// The indices of the boxes that meet the one from `min` to `max`.
    #[inline(always)]
    pub(super) fn meeting<S: Simd>(&self, simd: S, min: Vec2, max: Vec2) -> Meeting<'_, S> {
        Meeting { simd, blocks: &self.0, min, max, next: 0, bits: 0 }
    }
}

pub(super) struct Meeting<'a, S> {
    simd: S,
    blocks: &'a [[[f32; 16]; 4]],
    min: Vec2,
    max: Vec2,
    next: usize,
    bits: u64,
}

impl<S: Simd> Iterator for Meeting<'_, S> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.bits == 0 {
            let [min_x, min_y, max_x, max_y] = self.blocks.get(self.next)?;
            let meets = f32x16::from_slice(self.simd, min_x).simd_le(self.max.x)
                & f32x16::from_slice(self.simd, min_y).simd_le(self.max.y)
                & f32x16::from_slice(self.simd, max_x).simd_ge(self.min.x)
                & f32x16::from_slice(self.simd, max_y).simd_ge(self.min.y);
            self.bits = meets.to_bitmask();
            self.next += 1;
        }
        let lane = self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some((self.next - 1) * 16 + lane)
    }
}
