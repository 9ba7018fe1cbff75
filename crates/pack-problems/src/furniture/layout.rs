use glam::{DQuat, DVec3};
use pack_geometry::mesh::{Bounds, Posed, Turn};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Problem;

/// A load.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Layout {
    /// In loading order: each comes after all that it rests on.
    pub placements: Vec<Placement>,
}

impl Layout {
    /// A load in the order given.
    pub fn new(placements: Vec<Placement>) -> Self {
        Self { placements }
    }
}

/// One piece: its item's solid is rotated about the origin, and then translated.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Placement {
    /// The index of the item.
    pub item: usize,
    /// The translation.
    #[schemars(with = "[f64; 3]")]
    pub position: DVec3,
    /// The rotation, by right angles.
    #[serde(default)]
    #[schemars(with = "[f64; 4]")]
    pub rotation: DQuat,
}

impl Placement {
    /// The rotation, or none at all if it is not by right angles.
    pub fn turn(&self) -> Turn {
        Turn::of(self.rotation).unwrap_or(Turn::NONE)
    }
}

impl Problem {
    /// A piece in this turn, with the lowest corner of its bounds at `corner`.
    pub fn place(&self, item: usize, turn: Turn, corner: DVec3) -> Placement {
        let position = corner - turn.apply_to(self.mesh(item).bounds()).min;
        Placement { item, position, rotation: turn.quaternion() }
    }

    /// The solid of a placement whose item exists.
    pub fn posed(&self, placement: &Placement) -> Posed<'_> {
        (self.mesh(placement.item), placement.turn(), placement.position)
    }

    /// The box around it.
    pub fn bounds(&self, placement: &Placement) -> Bounds {
        placement.turn().apply_to(self.mesh(placement.item).bounds()).translated(placement.position)
    }

    /// Its centre of gravity at an even density.
    pub fn centroid(&self, placement: &Placement) -> DVec3 {
        placement.turn().apply(self.mesh(placement.item).centroid()) + placement.position
    }

    /// For each item, how many that are ordered the layout leaves behind.
    pub fn left_behind(&self, layout: &Layout) -> Vec<usize> {
        let mut left: Vec<_> = self.items().iter().map(|item| item.count).collect();
        let known = layout.placements.iter().filter(|it| it.item < self.items().len());
        known
            .flat_map(|it| self.products(it.item))
            .for_each(|it| left[it] = left[it].saturating_sub(1));
        left
    }
}
