//! The blocks in order of merit, with bit sets that tell which fit a space and which are in stock.

use pack_search::Budget;

use super::block::{Block, generate};
use super::cuboid::{Size, volume};
use super::task::{Style, Task};

/// Tables by length have at most two to this power entries.
const CELL_BITS: u32 = 10;

/// What the ranking reads of every block.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) size: Size,
    pub(super) merit: f32,
    /// How high a load of average density it can bear.
    pub(super) headroom: i32,
    pub(super) block: u32,
}

/// Entries that take `count` boxes of a sort, within one word of a bit set.
struct Need {
    count: u32,
    word: u32,
    bits: u64,
}

pub(super) struct Catalogue<'a> {
    pub(super) task: &'a Task,
    pub(super) style: Style,
    pub(super) blocks: Vec<Block>,
    /// By falling merit, and then the single boxes again. Bit sets are over these.
    pub(super) entries: Vec<Entry>,
    /// For each axis, the bits that a length loses to become an index into a table.
    pub(super) shift: [u32; 3],
    /// For each axis and length, the entries that may be no longer, and the first word with any.
    fitting: [(Vec<u64>, Vec<usize>); 3],
    /// For each sort, by rising count.
    needs: Vec<Vec<Need>>,
    /// The words of a bit set, and how many of them come before the single boxes.
    words: usize,
    ranked: usize,
}

impl<'a> Catalogue<'a> {
    pub(super) fn new(task: &'a Task, style: Style, budget: &Budget) -> Self {
        let blocks = generate(task, &style, budget);
        let mut entries = entries(task, &style, &blocks);
        let (count, ranked) = (entries.len(), entries.len().div_ceil(64));
        let is_single =
            |entry: &Entry| matches!(blocks[entry.block as usize].contents[..], [(_, 1)]);
        let singles: Vec<_> = entries.iter().copied().filter(is_single).collect();
        let padding = count..64 * ranked;
        entries.extend(padding.clone().map(|_| singles[0]));
        entries.extend(singles);
        let words = entries.len().div_ceil(64);
        let shift = task.room.map(|side| (side.ilog2() + 1).saturating_sub(CELL_BITS));
        let fitting = [0, 1, 2].map(|axis| {
            let cells = (task.room[axis] >> shift[axis]) as usize + 1;
            let (mut sets, mut first) = (vec![0; cells * words], vec![words; cells]);
            for (at, entry) in entries.iter().enumerate().filter(|it| !padding.contains(&it.0)) {
                let cell = (entry.size[axis] >> shift[axis]) as usize;
                sets[cell * words + at / 64] |= 1 << (at % 64);
                first[cell] = first[cell].min(at / 64);
            }
            (words..sets.len()).for_each(|at| sets[at] |= sets[at - words]);
            (1..cells).for_each(|cell| first[cell] = first[cell].min(first[cell - 1]));
            (sets, first)
        });
        let mut needs: Vec<Vec<Need>> = task.sorts.iter().map(|_| Vec::new()).collect();
        for (at, entry) in entries.iter().enumerate() {
            for &(sort, count) in &blocks[entry.block as usize].contents {
                needs[sort as usize].push(Need {
                    count,
                    word: at as u32 / 64,
                    bits: 1 << (at % 64),
                });
            }
        }
        for needs in &mut needs {
            needs.sort_by_key(|need| need.count);
            needs.dedup_by(|next, kept| {
                let same = (next.count, next.word) == (kept.count, kept.word);
                kept.bits |= if same { next.bits } else { 0 };
                same
            });
        }
        Self { task, style, blocks, entries, shift, fitting, needs, words, ranked }
    }

    /// The set of all entries.
    pub(super) fn all(&self) -> Vec<u64> {
        vec![u64::MAX; self.words]
    }

    /// The first word that matters, and from there the sets of entries that may fit each side.
    #[inline]
    pub(super) fn fitting(&self, room: Size) -> (usize, [&[u64]; 3]) {
        let cell = |axis: usize| (room[axis] >> self.shift[axis]) as usize;
        let first = |axis: usize| self.fitting[axis].1[cell(axis)];
        let start = first(0).max(first(1)).max(first(2)).min(self.ranked);
        let set = |k: usize| &self.fitting[k].0[cell(k) * self.words..][start..self.ranked];
        (start, [set(0), set(1), set(2)])
    }

    /// Whether a box that is in stock may fit `room`.
    #[inline]
    pub(super) fn takes_any(&self, room: Size, stocked: &[u64]) -> bool {
        let set = |k: usize| {
            let cell = (room[k] >> self.shift[k]) as usize;
            &self.fitting[k].0[cell * self.words..][self.ranked..self.words]
        };
        let words = stocked[self.ranked..].iter().zip(set(0)).zip(set(1)).zip(set(2));
        words.fold(0, |any, (((stocked, x), y), z)| any | stocked & x & y & z) != 0
    }

    /// Takes a block's boxes from `left`, and from `stocked` the entries that then lack boxes.
    #[inline]
    pub(super) fn take(&self, block: &Block, left: &mut [u32], stocked: &mut [u64]) {
        for &(sort, count) in &block.contents {
            let (needs, before) = (&self.needs[sort as usize], left[sort as usize]);
            left[sort as usize] -= count;
            let start = needs.partition_point(|need| need.count <= before - count);
            for need in needs[start..].iter().take_while(|need| need.count <= before) {
                stocked[need.word as usize] &= !need.bits;
            }
        }
    }
}

fn entries(task: &Task, style: &Style, blocks: &[Block]) -> Vec<Entry> {
    let (bulk, weight) =
        (task.total(|sort| volume(sort.shapes[0])), task.total(|sort| sort.weight));
    // A resource counts by how far the boxes on offer exceed it.
    let (room, by_weight) = (volume(task.room), weight / task.max_weight.max(f64::MIN_POSITIVE));
    let heavy = if by_weight > 1.0 { 1.0 / (1.0 + (bulk / room / by_weight).powi(4)) } else { 0.0 };
    let merit = |block: &Block| {
        let mut used = (1.0 - heavy).max(1e-3) * block.solid / room;
        if heavy > 0.0 {
            used += heavy * block.weight / task.max_weight;
        }
        let boxes: u32 = block.contents.iter().map(|&(_, count)| count).sum();
        block.value * (block.value / used).powf(style.thrift) / f64::from(boxes).powf(style.fewness)
    };
    let merits: Vec<_> = blocks.iter().map(merit).collect();
    let most = merits.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let entry = |(index, block): (usize, &Block)| {
        let per_height = f64::from(block.foot[0]) * f64::from(block.foot[1]) * weight / bulk;
        Entry {
            size: block.size,
            merit: ((merits[index] / most) as f32).max(1e-20),
            headroom: (block.spare.max(0.0) / per_height).min(f64::from(i32::MAX)) as i32
                * i32::from(block.spare >= 0.0),
            block: index as u32,
        }
    };
    let mut entries: Vec<_> = blocks.iter().enumerate().map(entry).collect();
    entries.sort_by(|a, b| b.merit.total_cmp(&a.merit));
    entries
}
