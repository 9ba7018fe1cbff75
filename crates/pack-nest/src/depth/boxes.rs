use fearless_simd::{f32x16, prelude::*};
use glam::Vec2;

/// Axis-aligned boxes that are tested sixteen at a time.
#[derive(Default)]
pub(super) struct Boxes(Vec<[[f32; 16]; 4]>);

impl Boxes {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Sets a box, or adds the next one.
    pub(super) fn set(&mut self, index: usize, min: Vec2, max: Vec2) {
        if index / 16 == self.0.len() {
            let (low, high) = ([f32::INFINITY; 16], [f32::NEG_INFINITY; 16]);
            self.0.push([low, low, high, high]);
        }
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
