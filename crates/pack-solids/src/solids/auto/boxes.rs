use fearless_simd::{f32x16, prelude::*};
use glam::Vec3;

/// Boxes along the axes that are tested sixteen at a time.
#[derive(Debug, Default)]
pub(super) struct Boxes(Vec<[[f32; 16]; 6]>);

impl Boxes {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Sets a box, or adds the next one.
    pub(super) fn set(&mut self, index: usize, min: Vec3, max: Vec3) {
        if index / 16 == self.0.len() {
            self.0.push([[f32::NAN; 16]; 6]);
        }
        for (lanes, value) in
            self.0[index / 16].iter_mut().zip([min.x, min.y, min.z, max.x, max.y, max.z])
        {
            lanes[index % 16] = value;
        }
    }

    /// The indices of the boxes that meet the one from `min` to `max`.
    #[inline(always)]
    pub(super) fn meeting<S: Simd>(&self, simd: S, min: Vec3, max: Vec3) -> Meeting<'_, S> {
        Meeting { simd, blocks: &self.0, min, max, next: 0, bits: 0 }
    }
}

pub(super) struct Meeting<'a, S> {
    simd: S,
    blocks: &'a [[[f32; 16]; 6]],
    min: Vec3,
    max: Vec3,
    next: usize,
    bits: u64,
}

impl<S: Simd> Iterator for Meeting<'_, S> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.bits == 0 {
            let block = self.blocks.get(self.next)?;
            self.bits = u64::MAX;
            for axis in 0..3 {
                let meets = f32x16::from_slice(self.simd, &block[axis]).simd_le(self.max[axis])
                    & f32x16::from_slice(self.simd, &block[3 + axis]).simd_ge(self.min[axis]);
                self.bits &= meets.to_bitmask();
            }
            self.next += 1;
        }
        let lane = self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some((self.next - 1) * 16 + lane)
    }
}
