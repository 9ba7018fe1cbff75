use pack_geometry::mesh::Turn;
use pack_geometry::{DQuat, DVec3};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Where every part lies.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Layout {
    /// One for each copy of each item.
    pub placements: Vec<Placement>,
}

/// One part: its item's mesh is rotated about the origin, and then translated.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Placement {
    /// The index of the item.
    pub item: usize,
    /// The build, from 0.
    #[serde(default)]
    pub container: usize,
    /// The translation.
    #[schemars(with = "[f64; 3]")]
    pub position: DVec3,
    /// The rotation.
    #[serde(default)]
    #[schemars(with = "[f64; 4]")]
    pub rotation: DQuat,
}

impl Layout {
    /// A layout of these parts.
    pub fn new(placements: Vec<Placement>) -> Self {
        Self { placements }
    }
}

impl Placement {
    /// A copy of `item` in the build `container`.
    pub fn new(item: usize, container: usize, position: DVec3, turn: Turn) -> Self {
        Self { item, container, position, rotation: turn.quaternion() }
    }
}
