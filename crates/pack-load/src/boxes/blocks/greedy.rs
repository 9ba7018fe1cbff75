//! The choice of the next block, after the VCS function of BSG (github.com/rilianx/Metasolver).

use super::bearing::Trial;
use super::block::Block;
use super::catalogue::Catalogue;
use super::contact::Surroundings;
use super::cuboid::{Cuboid, fits};
use super::lengths::Lengths;
use super::load::{Load, Step};
use super::spaces::{self, Cutter};

/// After this many blocks were too heavy for a space, only lighter stacks and single boxes are tried.
const REFUSALS: usize = 8;
/// How many blocks have their contact measured, at most, for each one that is wanted.
const MEASURED: usize = 200;

/// Ranks and places blocks, in buffers that it keeps.
pub(super) struct Greedy<'a> {
    catalogue: &'a Catalogue<'a>,
    lengths: Lengths,
    around: Surroundings,
    cutter: Cutter,
    trial: Trial,
    /// The result of the last ranking, best first.
    pub(super) ranked: Vec<(f32, Step)>,
}

impl<'a> Greedy<'a> {
    pub(super) fn new(catalogue: &'a Catalogue<'a>) -> Self {
        let (lengths, around, cutter, trial, ranked) = Default::default();
        Self { catalogue, lengths, around, cutter, trial, ranked }
    }

    /// Prepares for `load` and the loads that grow from it.
    pub(super) fn focus(&mut self, load: &Load) {
        self.lengths.update(self.catalogue, &load.left);
    }

    pub(super) fn place(&mut self, load: &mut Load, step: Step) {
        load.place(step, self.lengths.least, self.catalogue, (&mut self.cutter, &mut self.trial));
    }

    /// Ranks the `count` best blocks for the next space that takes any. False if there is none.
    pub(super) fn rank(&mut self, load: &mut Load, count: usize) -> bool {
        self.ranked.clear();
        while let Some(index) = spaces::next(&load.spaces) {
            self.rank_in(load, load.spaces[index].free, count);
            if !self.ranked.is_empty() {
                return true;
            }
            spaces::retire(&mut load.spaces, index, self.catalogue);
        }
        false
    }

    fn rank_in(&mut self, load: &Load, floor: Cuboid, count: usize) {
        let catalogue = self.catalogue;
        let (task, nearness) = (catalogue.task, catalogue.style.nearness);
        let high = spaces::anchor(&floor, catalogue);
        let free = self.with_overhang(load, floor, high);
        let (room, base) = (free.size(), floor.size());
        if !catalogue.takes_any(room, &load.stocked) {
            return;
        }
        let ruled = room != base || task.fragile || task.balance.is_some();
        let ruled = ruled || task.max_weight.is_finite();
        let per_volume = 1.0 / (base[0] as f32 * base[1] as f32 * base[2] as f32);
        let span = |k: usize| room[k] as f32 / (1.0 + nearness);
        let spanning = [span(0), span(1), span(2)];
        let (start, [xs, ys, zs]) = catalogue.fitting(room);
        let (mut threshold, mut measured) = (-1.0, 0);
        let (mut refusals, mut refused) = (0, f64::INFINITY);
        let words = load.stocked[start..].iter().zip(xs).zip(ys).zip(zs);
        for (word, (((stocked, x), y), z)) in words.enumerate() {
            let mut bits = stocked & x & y & z;
            while bits != 0 {
                let entry =
                    &catalogue.entries[(start + word) * 64 + bits.trailing_zeros() as usize];
                bits &= bits - 1;
                if entry.merit <= threshold {
                    return;
                }
                let size = [entry.size[0] as f32, entry.size[1] as f32, entry.size[2] as f32];
                let faces = [size[1] * size[2], size[0] * size[2], size[0] * size[1]];
                let half = faces[0] + faces[1] + faces[2];
                let far = |k: usize| if size[k] >= spanning[k] { faces[k] } else { 0.0 };
                let per_surface = 0.5 / half;
                let at_most = fourth((half + far(0) + far(1) + far(2)) * per_surface);
                if entry.merit * at_most <= threshold || !fits(entry.size, room) {
                    continue;
                }
                let usable = |k: usize, most: i32| {
                    let side = entry.size[k].min(base[k]);
                    (side + self.lengths.filled(k, base[k] - side).min(most)) as f32
                };
                let kept = usable(0, i32::MAX) * usable(1, i32::MAX) * usable(2, entry.headroom);
                let merit = entry.merit * (kept * per_volume);
                if merit * at_most <= threshold {
                    continue;
                }
                let (block, solid) = (entry.block, free.corner(high, entry.size));
                if ruled && !self.allows(load, &catalogue.blocks[block as usize], &floor) {
                    continue;
                }
                if measured == 0 {
                    self.around.survey(&free, high, &load.steps, task.room, nearness);
                } else if measured >= MEASURED * count && !self.ranked.is_empty() {
                    return;
                }
                measured += 1;
                let score = merit * fourth(self.around.touched(size) * per_surface);
                if score <= threshold {
                    continue;
                }
                if task.fragile && solid.low[2] > 0 {
                    let block = &catalogue.blocks[block as usize];
                    let pressure = block.weight / f64::from(faces[2]);
                    if refusals >= REFUSALS && pressure >= refused && block.contents[0].1 > 1 {
                        continue;
                    }
                    if !load.bearing.bears(block, &solid, &mut self.trial) {
                        (refusals, refused) = (refusals + 1, refused.min(pressure));
                        continue;
                    }
                }
                self.ranked.truncate(count - 1);
                let at = self.ranked.partition_point(|other| other.0 >= score);
                self.ranked.insert(at, (score, Step { solid, block, ceiling: free.high[2] }));
                if self.ranked.len() == count {
                    threshold = self.ranked[count - 1].0;
                }
            }
        }
    }

    /// Whether `block` keeps the limits on weight, on the centre's height and on overhang.
    fn allows(&self, load: &Load, block: &Block, floor: &Cuboid) -> bool {
        let (task, base) = (self.catalogue.task, floor.size());
        let weight = load.sums.weight + block.weight;
        let is_low = |window: [[f64; 2]; 3]| {
            let moment = block.moment[2] + block.weight * f64::from(floor.low[2]);
            load.sums.moment + moment <= weight * window[2][1] * f64::from(task.room[2])
        };
        // No box has less support than the smallest would have in the far corner.
        let is_held = |share: f64| {
            let held = |k: usize| (block.foot[k] - (block.size[k] - base[k]).max(0)).max(0);
            let area = |length: i32, width: i32| i64::from(length) * i64::from(width);
            area(held(0), held(1)) as f64 >= share * area(block.foot[0], block.foot[1]) as f64
        };
        weight <= task.max_weight
            && task.balance.is_none_or(is_low)
            && task.support.is_none_or(is_held)
    }

    /// `floor`, extended away from its anchor by the free room into which boxes may stick out.
    #[inline]
    fn with_overhang(&self, load: &Load, floor: Cuboid, high: [bool; 3]) -> Cuboid {
        let task = self.catalogue.task;
        let Some(share) = task.support.filter(|&share| share < 1.0 && floor.low[2] > 0) else {
            return floor;
        };
        let mut free = floor;
        for axis in 0..2 {
            let wall = if high[axis] { free.low[axis] } else { task.room[axis] - free.high[axis] };
            let mut reach = wall.min(((1.0 - share) * f64::from(self.lengths.most[axis])) as i32);
            for Step { solid, .. } in &load.steps {
                let shared = free.shared(solid);
                // Where loads count, a box must not come to touch another from below.
                let under = task.fragile && solid.low[2] == free.high[2];
                let ahead = (solid.low[axis] < free.low[axis]) == high[axis];
                if shared[1 - axis] > 0 && (shared[2] > 0 || under) && (ahead || shared[axis] > 0) {
                    reach = reach.min((-shared[axis]).max(0));
                }
            }
            if high[axis] {
                free.low[axis] -= reach;
            } else {
                free.high[axis] += reach;
            }
        }
        free
    }
}

#[inline]
fn fourth(share: f32) -> f32 {
    (share * share) * (share * share)
}
