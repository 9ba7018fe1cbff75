use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Where the pieces lie.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Layout {
    /// One entry for each piece on the board.
    pub placements: Vec<Placement>,
}

impl Layout {
    /// A layout of `placements`.
    pub fn new(placements: Vec<Placement>) -> Self {
        Self { placements }
    }
}

/// One piece: mirrored left to right, then turned, then moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Placement {
    /// The item's index in the problem.
    pub item: usize,
    /// 0, 90, 180 or 270 degrees counter-clockwise.
    pub rotation: u16,
    /// Whether the piece is mirrored.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub mirror: bool,
    /// The left side of the turned bounding box.
    pub x: usize,
    /// Its bottom.
    pub y: usize,
}

impl Placement {
    /// A piece of `item` at `[x, y]`.
    pub fn new(item: usize, rotation: u16, mirror: bool, [x, y]: [usize; 2]) -> Self {
        Self { item, rotation, mirror, x, y }
    }
}
