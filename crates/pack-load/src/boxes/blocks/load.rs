//! A partly filled container.

use super::bearing::{Bearing, Trial};
use super::catalogue::Catalogue;
use super::cuboid::{Cuboid, Size};
use super::spaces::{Cutter, Space};

/// A block in its place.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) solid: Cuboid,
    pub(super) block: u32,
    /// The height up to which the room above it was free.
    pub(super) ceiling: i32,
}

#[derive(Default)]
pub(super) struct Load {
    /// Each leading part of these keeps every rule but the window for the centre of gravity.
    pub(super) steps: Vec<Step>,
    pub(super) spaces: Vec<Space>,
    /// The boxes of each sort that are not loaded.
    pub(super) left: Vec<u32>,
    /// The entries for which there are enough boxes.
    pub(super) stocked: Vec<u64>,
    pub(super) bearing: Bearing,
    pub(super) sums: Sums,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub(super) value: f64,
    pub(super) weight: f64,
    /// The weight times the height of the centre of gravity.
    pub(super) moment: f64,
    /// A hash of the loaded boxes, wherever they are.
    pub(super) print: u64,
}

impl Load {
    pub(super) fn empty(catalogue: &Catalogue) -> Self {
        Self {
            spaces: vec![Space::new(Cuboid::at([0; 3], catalogue.task.room), catalogue)],
            left: catalogue.task.sorts.iter().map(|sort| sort.count).collect(),
            stocked: catalogue.all(),
            ..Self::default()
        }
    }

    /// Becomes a copy, in the memory that it has.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.steps.clone_from(&other.steps);
        self.spaces.clone_from(&other.spaces);
        self.left.clone_from(&other.left);
        self.stocked.clone_from(&other.stocked);
        self.bearing.copy_from(&other.bearing);
        self.sums = other.sums;
    }

    /// Takes a step that the ranking offered. No box that is left is smaller than `least`.
    pub(super) fn place(
        &mut self,
        step: Step,
        least: Size,
        catalogue: &Catalogue,
        (cutter, trial): (&mut Cutter, &mut Trial),
    ) {
        let (block, solid) = (&catalogue.blocks[step.block as usize], &step.solid);
        catalogue.take(block, &mut self.left, &mut self.stocked);
        cutter.cut(&mut self.spaces, solid, least, &self.stocked, catalogue);
        if catalogue.task.support.is_some() && block.spare >= 0.0 {
            let low = [solid.low[0], solid.low[1], solid.high[2]];
            let top = Cuboid::at(low, [block.top[0], block.top[1], step.ceiling - low[2]]);
            cutter.add_top(&mut self.spaces, top, least, catalogue);
        }
        if catalogue.task.fragile {
            self.bearing.add(block, solid, trial);
        }
        self.steps.push(step);
        self.sums.value += block.value;
        self.sums.weight += block.weight;
        self.sums.moment += block.moment[2] + block.weight * f64::from(solid.low[2]);
        self.sums.print = self.sums.print.wrapping_add(block.print);
    }
}
