use glam::DVec2;
use pack_geometry::polygon::Bounds;

/// A convex piece of a shape.
pub(crate) struct Convex {
    /// Counter-clockwise.
    pub(crate) corners: Vec<DVec2>,
    /// For each side, the outward unit normal and the largest value of `normal · p` in the piece.
    pub(crate) sides: Vec<(DVec2, f64)>,
    pub(crate) bounds: Bounds,
}

impl Convex {
    pub(crate) fn new(corners: Vec<DVec2>) -> Self {
        let side = |k: usize| {
            let edge = corners[(k + 1) % corners.len()] - corners[k];
            let normal = -edge.perp().normalize_or(DVec2::X);
            // A very short edge has an inexact normal, so the offset comes from all corners.
            (normal, corners.iter().map(|p| normal.dot(*p)).fold(f64::MIN, f64::max))
        };
        let sides = (0..corners.len()).map(side).collect();
        Self { bounds: Bounds::around(corners.iter().copied()), corners, sides }
    }

    /// The widest gap along a side of either piece between this one, moved by `shift`, and `fixed`,
    /// and the direction in which this one widens it. The gap is negative if they overlap. `lean`
    /// chooses between directions whose gaps are equal.
    pub(super) fn gap(&self, shift: DVec2, fixed: &Self, lean: DVec2) -> (f64, DVec2) {
        let mut best = (f64::MIN, DVec2::X);
        for (owner, other, sign) in [(fixed, self, 1.0), (self, fixed, -1.0)] {
            for &(normal, offset) in &owner.sides {
                let along = other.corners.iter().map(|p| normal.dot(*p));
                let nearest = along.fold(f64::MAX, |a, b| if b < a { b } else { a });
                let (gap, direction) = (nearest + sign * normal.dot(shift) - offset, sign * normal);
                if gap + lean.dot(direction) > best.0 + lean.dot(best.1) {
                    best = (gap, direction);
                }
            }
        }
        best
    }
}
