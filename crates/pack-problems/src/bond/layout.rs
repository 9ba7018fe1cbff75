use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Facade;

/// A pattern.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Layout {
    /// What leaves the top at x enters the bottom at x + `shift`.
    #[serde(default)]
    pub shift: u32,
    /// The bricks, whole and cut.
    pub placements: Vec<Placement>,
    /// The pattern on the wall, if the problem has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wall: Option<Facade>,
}

impl Layout {
    /// A pattern of `placements`.
    pub fn new(shift: u32, placements: Vec<Placement>) -> Self {
        Self { shift, placements, wall: None }
    }
}

/// One brick of a pattern. In a repeating one, it may run over the right side and the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Placement {
    /// The item's index; `None` for a cut brick.
    pub item: Option<usize>,
    /// Whether the item stands on its end.
    #[serde(default)]
    pub rotated: bool,
    /// The left side.
    pub x: u32,
    /// The lowest course, from 0.
    pub course: usize,
    /// The width, with its joint.
    pub width: u32,
    /// How many courses it spans.
    pub courses: usize,
}

impl Placement {
    /// A whole brick of `(item, rotated)`, or else a cut one.
    pub fn new(
        whole: Option<(usize, bool)>,
        x: u32,
        course: usize,
        width: u32,
        courses: usize,
    ) -> Self {
        let (item, rotated) = (whole.map(|whole| whole.0), whole.is_some_and(|whole| whole.1));
        Self { item, rotated, x, course, width, courses }
    }
}
