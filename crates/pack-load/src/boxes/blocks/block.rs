//! Blocks: boxes that are placed together, as a grid of one item or as two blocks joined.

use std::collections::HashSet;

use pack_search::Budget;
use pack_search::gcd;

use super::cuboid::{Size, fits, volume};
use super::task::{Style, Task};

/// About how many grids there may be of all items together.
const GRIDS: usize = 12_000;
/// How many pairs are tried for each joined block that is wanted.
const TRIES: usize = 1_500;

#[derive(Clone, Copy)]
pub(super) enum Build {
    Grid {
        sort: u32,
        shape: Size,
    },
    /// The second block follows the first along the axis.
    Pair {
        parts: [u32; 2],
        axis: usize,
    },
}

pub(super) struct Block {
    pub(super) size: Size,
    pub(super) build: Build,
    /// Sorts in rising order, and how many of each.
    pub(super) contents: Vec<(u32, u32)>,
    /// A hash of the contents, which adds up over blocks.
    pub(super) print: u64,
    pub(super) value: f64,
    pub(super) weight: f64,
    /// The volume of its boxes.
    pub(super) solid: f64,
    /// Its weight times the offset of its centre of gravity.
    pub(super) moment: [f64; 3],
    /// The part of its top, from the low corner, that is level and without gaps.
    pub(super) top: [i32; 2],
    /// The least length and width among the boxes at its base.
    pub(super) foot: [i32; 2],
    /// What each stack of a grid can still bear; negative if it is unstackable.
    pub(super) spare: f64,
}

/// The blocks of a task. A pair comes after its parts.
pub(super) fn generate(task: &Task, style: &Style, budget: &Budget) -> Vec<Block> {
    let shapes: usize = task.sorts.iter().map(|sort| sort.shapes.len()).sum();
    let mut blocks = Vec::new();
    for (index, sort) in task.sorts.iter().enumerate() {
        for &shape in &sort.shapes {
            let counts = grid_counts(task, index, shape, GRIDS / shapes);
            blocks.extend(counts.into_iter().map(|counts| grid(task, index, shape, counts)));
        }
    }
    // Loads are traced through the stacks of grids only.
    if !task.fragile && style.joined > 0 {
        join_all(task, style, &mut blocks, budget);
    }
    blocks
}

/// The numbers of boxes along each axis, thinned out to about `most` grids.
fn grid_counts(task: &Task, sort: usize, shape: Size, most: usize) -> Vec<Size> {
    let sort = &task.sorts[sort];
    let carried =
        |limit: f64| if sort.weight > 0.0 { (limit / sort.weight) as i32 } else { i32::MAX };
    let count = (sort.count as i32).min(carried(task.max_weight)).max(1);
    let stack = if sort.strength < 0.0 { 1 } else { carried(sort.strength).saturating_add(1) };
    let along = |axis: usize| task.room[axis] / shape[axis];
    let mut steps = 64;
    loop {
        let layers = ladder(along(2).min(stack).min(count), steps);
        let walls =
            layers.flat_map(|z| ladder(along(1).min(count / z), steps).map(move |y| (y, z)));
        let grids = walls.flat_map(|(y, z)| {
            ladder(along(0).min(count / (y * z)), steps).map(move |x| [x, y, z])
        });
        let grids: Vec<_> = grids.take(most.max(8) + 1).collect();
        if grids.len() <= most.max(8) {
            return grids;
        }
        steps = steps * 3 / 4;
    }
}

/// At most `steps` numbers from 1 to `top`, with both ends and growing gaps.
fn ladder(top: i32, steps: i32) -> impl Iterator<Item = i32> {
    (1..=top.min(steps)).map(move |step| {
        if top <= steps {
            return step;
        }
        (f64::from(top).powf(f64::from(step - 1) / f64::from(steps - 1)).round() as i32).max(step)
    })
}

fn grid(task: &Task, index: usize, shape: Size, counts: Size) -> Block {
    let (sort, boxes) = (&task.sorts[index], volume(counts));
    let size = [0, 1, 2].map(|axis| shape[axis] * counts[axis]);
    let mut print = (index as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    print = (print ^ (print >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let spare = (sort.strength - f64::from(counts[2] - 1) * sort.weight).max(0.0);
    Block {
        size,
        build: Build::Grid { sort: index as u32, shape },
        contents: vec![(index as u32, boxes as u32)],
        print: (print ^ (print >> 32)).wrapping_mul(boxes as u64),
        value: sort.value * boxes,
        weight: sort.weight * boxes,
        solid: volume(size),
        moment: size.map(|side| sort.weight * boxes * f64::from(side) / 2.0),
        top: [size[0], size[1]],
        foot: [shape[0], shape[1]],
        spare: if sort.strength < 0.0 { -1.0 } else { spare },
    }
}

/// Joins the newest blocks with all others, generation after generation.
fn join_all(task: &Task, style: &Style, blocks: &mut Vec<Block>, budget: &Budget) {
    let mut seen: HashSet<_> = blocks.iter().map(|block| (block.size, block.print)).collect();
    let (most, mut tries) = (blocks.len() + style.joined, TRIES * style.joined);
    let mut newest = 0..blocks.len();
    while !newest.is_empty() {
        for axis in [2, 1, 0] {
            // Blocks that join well have nearly the same side across, so they are near in this order.
            let across = if axis == 2 { 0 } else { 2 };
            let mut order: Vec<_> = (0..newest.end).map(|at| (blocks[at].size, at)).collect();
            order.sort_by_key(|(size, _)| -size[across]);
            let slack =
                if task.support.is_some() && axis < 2 { 0.0 } else { 2.5 - 2.5 * style.fill };
            let third = 3 - axis - across;
            let quota = blocks.len() + (most - blocks.len()) / (axis + 1);
            let stride = (0..).map(|k| 7919 + k).find(|&k| gcd(k, order.len()) == 1).unwrap_or(1);
            'axis: for rank in (0..order.len()).map(|step| step * stride % order.len()) {
                if budget.is_over() {
                    return;
                }
                let (size, a) = order[rank];
                let least = (f64::from(size[across]) * (1.0 - slack)) as i32;
                for &(other, b) in order[rank..].iter().take_while(|it| it.0[across] >= least) {
                    if tries == 0 || blocks.len() >= quota {
                        break 'axis;
                    }
                    tries -= 1;
                    let near = (size[third] - other[third]).abs() <= size[third] / 8;
                    if near && a.max(b) >= newest.start {
                        let pair = join(task, style, blocks, [a, b], axis);
                        blocks.extend(pair.filter(|pair| seen.insert((pair.size, pair.print))));
                    }
                }
            }
        }
        newest = newest.end..blocks.len();
    }
}

fn join(
    task: &Task,
    style: &Style,
    all: &[Block],
    parts: [usize; 2],
    axis: usize,
) -> Option<Block> {
    let [a, b] = parts.map(|part| &all[part]);
    let mut size = [0, 1, 2].map(|k| a.size[k].max(b.size[k]));
    size[axis] = a.size[axis] + b.size[axis];
    let (solid, weight) = (a.solid + b.solid, a.weight + b.weight);
    if !fits(size, task.room) || solid < style.fill * volume(size) || weight > task.max_weight {
        return None;
    }
    let (mut top, mut foot) = (b.top, a.foot);
    let mut sound = b.size[0] <= a.top[0] && b.size[1] <= a.top[1];
    if axis < 2 {
        top[axis] += a.size[axis];
        top[1 - axis] = a.top[1 - axis].min(b.top[1 - axis]);
        foot = [0, 1].map(|k| a.foot[k].min(b.foot[k]));
        sound = a.size[2] == b.size[2] && a.top[axis] == a.size[axis];
    }
    if task.support.is_some() && !sound {
        return None;
    }
    let mut contents = [&a.contents[..], &b.contents[..]].concat();
    contents.sort_unstable();
    contents.dedup_by(|next, kept| {
        kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
        next.0 == kept.0
    });
    let mut moment = [0, 1, 2].map(|k| a.moment[k] + b.moment[k]);
    moment[axis] += b.weight * f64::from(a.size[axis]);
    contents.iter().all(|&(sort, count)| count <= task.sorts[sort as usize].count).then(|| Block {
        size,
        build: Build::Pair { parts: parts.map(|part| part as u32), axis },
        contents,
        print: a.print.wrapping_add(b.print),
        value: a.value + b.value,
        weight,
        solid,
        moment,
        top,
        foot,
        spare: f64::INFINITY,
    })
}

/// Calls `visit` with the sort, position and size of each box of a block at `at`.
pub(super) fn unpack(all: &[Block], block: u32, at: Size, visit: &mut impl FnMut(u32, Size, Size)) {
    let block = &all[block as usize];
    match block.build {
        Build::Grid { sort, shape } => {
            let steps = |k: usize| (at[k]..at[k] + block.size[k]).step_by(shape[k] as usize);
            for x in steps(0) {
                for z in steps(2) {
                    steps(1).for_each(|y| visit(sort, [x, y, z], shape));
                }
            }
        }
        Build::Pair { parts: [first, second], axis } => {
            let mut next = at;
            next[axis] += all[first as usize].size[axis];
            unpack(all, first, at, visit);
            unpack(all, second, next, visit);
        }
    }
}
