//! Where each stencil fits among free cells, and which cells any of them can still cover.

use super::lane::{GROUP, Lane, combine};
use super::stencil::{Stencil, Stencils};

pub(super) struct Reach<'a, L> {
    stencils: &'a Stencils,
    /// The number of rows in which stencils are tried.
    depth: usize,
    /// For each block, the places where it fits. The first block's are the free cells.
    fits: Vec<L>,
    /// For each block, the places where it is part of a stencil that fits.
    used: Vec<L>,
    places: Vec<L>,
}

impl<'a, L: Lane> Reach<'a, L> {
    /// No stencil may be wider than `L`.
    pub(super) fn new(stencils: &'a Stencils) -> Self {
        let depth = stencils.height.next_multiple_of(GROUP);
        let table = vec![L::ZERO; 3 * depth * stencils.blocks.len()];
        Self { stencils, depth, fits: table.clone(), used: table, places: vec![L::ZERO; depth] }
    }

    /// Looks at the free cells `near`, with the rows `beyond` above them, for stencils that start
    /// in the lowest `reach` rows.
    pub(super) fn load(&mut self, near: &[L], beyond: &[L], reach: usize) {
        let stride = 3 * self.depth;
        let rows = (reach + self.stencils.height - 1).next_multiple_of(GROUP);
        self.fits[..near.len()].copy_from_slice(near);
        self.fits[near.len()..2 * self.depth]
            .copy_from_slice(&beyond[..2 * self.depth - near.len()]);
        for (index, part) in self.stencils.blocks.iter().enumerate().skip(1) {
            let (earlier, to) = self.fits.split_at_mut(index * stride);
            let from = &earlier[part.block * stride..];
            combine(&mut to[..rows], from, &from[part.y..], |_, a, b| a & b >> part.x);
        }
    }

    /// The places in the lowest row where `stencil` fits.
    pub(super) fn lowest(&self, stencil: &Stencil) -> L {
        stencil.parts.iter().fold(!L::ZERO, |places, part| {
            places & self.fits[part.block * 3 * self.depth + part.y] >> part.x
        })
    }

    /// The cells of the lowest `reach` rows that a stencil of an item with copies `left` can cover.
    pub(super) fn coverable(&mut self, left: &[u32], reach: usize) -> &[L] {
        let (stride, rows) = (3 * self.depth, reach.next_multiple_of(GROUP));
        self.used.fill(L::ZERO);
        let places = &mut self.places[..rows];
        for stencil in self.stencils.stencils.iter().filter(|stencil| left[stencil.item] > 0) {
            for (index, pair) in stencil.parts.chunks(2).enumerate() {
                let (p, q) = (pair[0], pair[pair.len() - 1]);
                let [a, b] = [p, q].map(|part| &self.fits[part.block * stride + part.y..]);
                let fresh = if index == 0 { !L::ZERO } else { L::ZERO };
                combine(places, a, b, |old, a, b| (old | fresh) & a >> p.x & b >> q.x);
            }
            for part in &stencil.parts {
                let to = &mut self.used[part.block * stride + part.y..];
                combine(to, places, places, |old, a, _| old | a << part.x);
            }
        }
        for (index, part) in self.stencils.blocks.iter().enumerate().skip(1).rev() {
            let (earlier, from) = self.used.split_at_mut(index * stride);
            let (to, from) = (&mut earlier[part.block * stride..], &from[..rows]);
            combine(to, from, from, |old, a, _| old | a);
            combine(&mut to[part.y..], from, from, |old, a, _| old | a << part.x);
        }
        &self.used[..reach]
    }
}
