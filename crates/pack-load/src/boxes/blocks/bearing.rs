//! What each stack of boxes can still bear, with loads passed down as the checker does.

use super::block::Block;
use super::cuboid::Cuboid;

/// A grid in its place. Its stacks are numbered from `first`, row by row.
#[derive(Clone, Copy)]
struct Grid {
    solid: Cuboid,
    foot: [i32; 2],
    first: usize,
}

#[derive(Clone, Copy)]
struct Stack {
    spare: f64,
    /// Its range in the list of rests.
    rests: [usize; 2],
}

/// The stacks of a load, each after those that it rests on.
#[derive(Default)]
pub(super) struct Bearing {
    grids: Vec<Grid>,
    stacks: Vec<Stack>,
    /// A stack that carries another, and its share of that one's load.
    rests: Vec<(usize, f64)>,
}

/// The effect of one more grid.
#[derive(Default)]
pub(super) struct Trial {
    under: Vec<Grid>,
    new: Bearing,
    extra: Vec<f64>,
}

impl Bearing {
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.grids.clone_from(&other.grids);
        self.stacks.clone_from(&other.stacks);
        self.rests.clone_from(&other.rests);
    }

    /// Whether the load can bear the grid `block` at `solid`.
    pub(super) fn bears(&self, block: &Block, solid: &Cuboid, trial: &mut Trial) -> bool {
        let Trial { under, new, extra } = trial;
        let is_under = |grid: &&Grid| {
            let [x, y, _] = grid.solid.shared(solid);
            grid.solid.high[2] == solid.low[2] && x > 0 && y > 0
        };
        under.clear();
        under.extend(self.grids.iter().filter(is_under));
        new.stacks.clear();
        new.rests.clear();
        extra.clear();
        extra.resize(if under.is_empty() { 0 } else { self.stacks.len() }, 0.0);
        let [length, width] = block.foot;
        let weight = block.weight / f64::from((block.size[0] / length) * (block.size[1] / width));
        for x in (solid.low[0]..solid.high[0]).step_by(length as usize) {
            for y in (solid.low[1]..solid.high[1]).step_by(width as usize) {
                let start = new.rests.len();
                under.iter().for_each(|grid| grid.contacts([x, y], block.foot, &mut new.rests));
                let area: f64 = new.rests[start..].iter().map(|rest| rest.1).sum();
                for (lower, share) in &mut new.rests[start..] {
                    *share /= area;
                    extra[*lower] += weight * *share;
                    if extra[*lower] > self.stacks[*lower].spare {
                        return false;
                    }
                }
                let rests = [start, new.rests.len()].map(|at| self.rests.len() + at);
                new.stacks.push(Stack { spare: block.spare, rests });
            }
        }
        for index in (0..extra.len()).rev() {
            let (load, Stack { spare, rests: [start, end] }) = (extra[index], self.stacks[index]);
            if load > 0.0 {
                if load > spare {
                    return false;
                }
                self.rests[start..end].iter().for_each(|&(to, share)| extra[to] += load * share);
            }
        }
        true
    }

    /// Adds a grid that the load [`bears`](Self::bears).
    pub(super) fn add(&mut self, block: &Block, solid: &Cuboid, trial: &mut Trial) {
        self.bears(block, solid, trial);
        self.stacks.iter_mut().zip(&trial.extra).for_each(|(stack, load)| stack.spare -= load);
        self.grids.push(Grid { solid: *solid, foot: block.foot, first: self.stacks.len() });
        self.stacks.extend(&trial.new.stacks);
        self.rests.extend(&trial.new.rests);
    }
}

impl Grid {
    /// Lists the stacks under a base, with the areas that they share with it.
    fn contacts(&self, low: [i32; 2], base: [i32; 2], contacts: &mut Vec<(usize, f64)>) {
        let size = self.solid.size();
        let crossed = |k: usize| {
            let from = low[k] - self.solid.low[k];
            let (from, to, step) = (from.max(0), (from + base[k]).min(size[k]), self.foot[k]);
            let cells = if from < to { from / step..(to - 1) / step + 1 } else { 0..0 };
            cells.map(move |at| (at, f64::from(to.min((at + 1) * step) - from.max(at * step))))
        };
        for (row, length) in crossed(0) {
            let first = self.first + (row * (size[1] / self.foot[1])) as usize;
            contacts.extend(crossed(1).map(|(at, width)| (first + at as usize, length * width)));
        }
    }
}
