use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Problem;

/// The pieces of a wall, and the forces that hold them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Layout {
    /// The pieces, in any order.
    pub placements: Vec<Placement>,
    /// The proof that the wall stands.
    #[serde(default)]
    pub forces: Forces,
    /// The factor by which friction could shrink with these forces; `None` if they use none.
    /// [`Problem::safety_factor`] computes it.
    #[serde(default)]
    pub safety_factor: Option<f64>,
    /// Where a failed attempt fails. Empty in a valid layout.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub weak_places: Vec<WeakPlace>,
}

impl Layout {
    /// A layout of `placements`, with no forces.
    pub fn new(placements: Vec<Placement>) -> Self {
        Self { placements, ..Self::default() }
    }
}

/// A piece. Its colour is that of the cells that it covers.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[non_exhaustive]
pub struct Placement {
    /// Its leftmost stud.
    pub x: i32,
    /// Its lowest row.
    pub y: i32,
    /// In studs.
    pub length: i32,
    /// In rows: 3 for a brick in a job with plates, and otherwise 1, which files leave out.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub height: i32,
}

fn one() -> i32 {
    1
}

fn is_one(height: &i32) -> bool {
    *height == 1
}

impl Placement {
    /// A placement from its parts.
    #[inline]
    pub fn new(x: i32, y: i32, length: i32, height: i32) -> Self {
        Self { x, y, length, height }
    }
}

/// The forces between bodies, in newtons. A body is a piece, or a row's run of supports.
///
/// A contact that is not listed carries nothing. Each piece must be in equilibrium to a millionth of
/// its weight. A wall that [stands plainly](Problem::stands_plainly) needs no list at all.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Forces {
    /// Contacts of one body on another, each at most once, in any order.
    pub beds: Vec<Bed>,
    /// Contacts of one body beside another, in any order.
    pub sides: Vec<Side>,
}

impl Forces {
    /// Whether no contact is listed.
    pub fn is_empty(&self) -> bool {
        self.beds.is_empty() && self.sides.is_empty()
    }
}

/// The forces on a body from the one below it, over all the studs that they share. The lower body
/// feels the opposite. Files hold the seven numbers as a list.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "BedRow", into = "BedRow")]
pub struct Bed {
    /// The leftmost stud that the two share.
    pub x: i32,
    /// The upper body's lowest row. The forces act along the bottom of this row.
    pub y: i32,
    /// To the right, of any sign and size.
    pub shear: f64,
    /// Upwards at the contact's left and right ends, 0 or more.
    pub press: [f64; 2],
    /// Friction, downwards, a [stud inset](super::ForceModel::stud_inset) within the left and right
    /// ends. Each is from 0 to [`ForceModel::grip`](super::ForceModel::grip).
    pub grip: [f64; 2],
}

type BedRow = (i32, i32, f64, f64, f64, f64, f64);

impl From<BedRow> for Bed {
    fn from((x, y, shear, a, b, c, d): BedRow) -> Self {
        Self { x, y, shear, press: [a, b], grip: [c, d] }
    }
}

impl From<Bed> for BedRow {
    fn from(Bed { x, y, shear, press: [a, b], grip: [c, d] }: Bed) -> Self {
        (x, y, shear, a, b, c, d)
    }
}

/// The forces on the body at the cell (x, y) from another at (x - 1, y), which feels the opposite.
/// Files hold the four numbers as a list.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(from = "SideRow", into = "SideRow")]
pub struct Side {
    /// The right body's leftmost stud.
    pub x: i32,
    /// The row. Bodies that touch in several rows may have an entry for each.
    pub y: i32,
    /// To the right, at the bottom and at the top of the row, 0 or more.
    pub press: [f64; 2],
}

type SideRow = (i32, i32, f64, f64);

impl From<SideRow> for Side {
    fn from((x, y, bottom, top): SideRow) -> Self {
        Self { x, y, press: [bottom, top] }
    }
}

impl From<Side> for SideRow {
    fn from(Side { x, y, press: [bottom, top] }: Side) -> Self {
        (x, y, bottom, top)
    }
}

/// Why a place is weak.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Weakness {
    /// The colour's pieces cannot fill these cells.
    Unfillable,
    /// These cells are not joined to the rest.
    Loose,
    /// A joint stands on a joint.
    Joint,
    /// The wall breaks here.
    Overloaded,
}

/// Cells of one row where an attempt fails. With a length of 0, the joint to the left of (x, y).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct WeakPlace {
    /// The leftmost stud.
    pub x: i32,
    /// The row.
    pub y: i32,
    /// In studs.
    pub length: i32,
    /// What is wrong.
    pub cause: Weakness,
    /// The newtons that are missing where the wall is overloaded, and otherwise 0.
    #[serde(default)]
    pub force: f64,
}

impl WeakPlace {
    /// A weak place from its parts.
    pub fn new(x: i32, y: i32, length: i32, cause: Weakness, force: f64) -> Self {
        Self { x, y, length, cause, force }
    }
}

/// A line of the parts list.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// The colour's index.
    pub colour: usize,
    /// Which of the colour's pieces.
    pub piece: super::Piece,
    /// How many are needed.
    pub count: usize,
}

impl Problem {
    /// The parts list of `placements`, by colour, height and length. Pieces that the problem does not
    /// offer are left out.
    pub fn parts(&self, placements: &[Placement]) -> Vec<Part> {
        let mut parts = BTreeMap::new();
        for (colour, piece) in placements.iter().filter_map(|placement| self.piece(placement)) {
            let key = (colour, -piece.height, piece.length);
            parts.entry(key).or_insert(Part { colour, piece, count: 0 }).count += 1;
        }
        parts.into_values().collect()
    }
}
