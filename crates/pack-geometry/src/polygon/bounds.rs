use glam::DVec2;

/// An axis-aligned rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lowest corner.
    pub min: DVec2,
    /// The highest corner.
    pub max: DVec2,
}

impl Bounds {
    /// The smallest rectangle around `points`. Around no points, it meets nothing.
    pub fn around(points: impl IntoIterator<Item = DVec2>) -> Self {
        let empty = Self { min: DVec2::INFINITY, max: DVec2::NEG_INFINITY };
        points.into_iter().fold(empty, |b, p| Self { min: b.min.min(p), max: b.max.max(p) })
    }

    /// Width and height.
    #[inline]
    pub fn size(&self) -> DVec2 {
        self.max - self.min
    }

    /// The middle point.
    #[inline]
    pub fn centre(&self) -> DVec2 {
        (self.min + self.max) / 2.0
    }

    /// This rectangle moved by `offset`.
    #[inline]
    pub fn translated(&self, offset: DVec2) -> Self {
        Self { min: self.min + offset, max: self.max + offset }
    }

    /// This rectangle with `margin` added on every side.
    #[inline]
    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// Whether the two rectangles share a point.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }
}
