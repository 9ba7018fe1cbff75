/// Lengths along x, y and z. The sum of two sides of a valid problem does not overflow.
pub(super) type Size = [i32; 3];

pub(super) fn volume(size: Size) -> f64 {
    size.into_iter().map(f64::from).product()
}

#[inline]
pub(super) fn fits(size: Size, room: Size) -> bool {
    (size[0] <= room[0]) & (size[1] <= room[1]) & (size[2] <= room[2])
}

/// A box with its edges along the axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cuboid {
    pub(super) low: Size,
    pub(super) high: Size,
}

impl Cuboid {
    #[inline]
    pub(super) fn at(low: Size, size: Size) -> Self {
        Self { low, high: [low[0] + size[0], low[1] + size[1], low[2] + size[2]] }
    }

    #[inline]
    pub(super) fn size(&self) -> Size {
        [self.high[0] - self.low[0], self.high[1] - self.low[1], self.high[2] - self.low[2]]
    }

    #[inline]
    pub(super) fn contains(&self, other: &Self) -> bool {
        fits(self.low, other.low) & fits(other.high, self.high)
    }

    /// The length that both share along each axis, or minus the gap between them.
    #[inline]
    pub(super) fn shared(&self, other: &Self) -> Size {
        let along = |k: usize| self.high[k].min(other.high[k]) - self.low[k].max(other.low[k]);
        [along(0), along(1), along(2)]
    }

    /// A cuboid of `size` in the corner that is at the high end of the marked axes.
    #[inline]
    pub(super) fn corner(&self, high: [bool; 3], size: Size) -> Self {
        let low = |k: usize| if high[k] { self.high[k] - size[k] } else { self.low[k] };
        Self::at([low(0), low(1), low(2)], size)
    }
}
