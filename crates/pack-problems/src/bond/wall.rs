//! A facade that a repeating pattern is laid over.
//!
//! A brick's cell holds the brick, the bed joint under it and the head joint on its right. The cells
//! therefore reach one joint beyond the wall's right end, and one joint into each opening.

use std::collections::HashSet;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Layout, Problem};
use crate::Violation;
use crate::kind::require;

/// A rectangle, by its lowest corner and its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Rect {
    /// The lowest corner.
    pub at: [i64; 2],
    /// The width and the height.
    pub size: [i64; 2],
}

impl Rect {
    /// The highest corner.
    #[inline]
    pub fn end(&self) -> [i64; 2] {
        [0, 1].map(|axis| self.at[axis].saturating_add(self.size[axis]))
    }

    /// The area in common, if there is any.
    #[inline]
    pub fn common(&self, other: &Self) -> Option<Self> {
        let at = [0, 1].map(|axis| self.at[axis].max(other.at[axis]));
        let size =
            [0, 1].map(|axis| self.end()[axis].min(other.end()[axis]).saturating_sub(at[axis]));
        (size[0] > 0 && size[1] > 0).then_some(Self { at, size })
    }

    fn area(&self) -> i64 {
        self.size[0] * self.size[1]
    }
}

/// A wall, in its true dimensions.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Wall {
    /// The width and the height.
    pub size: [u32; 2],
    /// The doors and windows.
    #[serde(default)]
    pub openings: Vec<Rect>,
}

impl Wall {
    /// A wall without openings.
    pub fn new(size: [u32; 2]) -> Self {
        Self { size, openings: Vec::new() }
    }

    /// The rectangle that the bricks' cells fill, and the rectangles in it that they leave free.
    pub fn cells(&self, joint: u32) -> (Rect, Vec<Rect>) {
        let ([width, height], joint) = (self.size.map(i64::from), i64::from(joint));
        let free = |opening: &Rect| {
            let left = if opening.at[0] == 0 { 0 } else { opening.at[0] + joint };
            let right = opening.end()[0] + if opening.end()[0] == width { joint } else { 0 };
            Rect { at: [left, opening.at[1]], size: [right - left, opening.size[1]] }
        };
        (
            Rect { at: [0, 0], size: [width + joint, height] },
            self.openings.iter().map(free).collect(),
        )
    }
}

/// The pattern as it lies on the wall.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Facade {
    /// Where the lowest corner of one copy of the pattern lies.
    pub offset: [i64; 2],
    /// Every brick of the wall.
    pub bricks: Vec<WallBrick>,
}

impl Facade {
    /// A facade from its parts.
    pub fn new(offset: [i64; 2], bricks: Vec<WallBrick>) -> Self {
        Self { offset, bricks }
    }
}

/// One brick of a wall.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct WallBrick {
    /// The type that the pattern has here; `None` where the pattern itself has a cut brick.
    pub item: Option<usize>,
    /// Whether the brick must be cut.
    pub cut: bool,
    /// Its cell, with the joints. A brick notched around the corner of an opening has several.
    pub cells: Vec<Rect>,
}

impl WallBrick {
    /// A brick from its parts.
    pub fn new(item: Option<usize>, cut: bool, cells: Vec<Rect>) -> Self {
        Self { item, cut, cells }
    }

    /// The rectangle around its cells.
    pub fn bounds(&self) -> Rect {
        let at = [0, 1].map(|axis| self.cells.iter().map(|cell| cell.at[axis]).min().unwrap_or(0));
        let end =
            [0, 1].map(|axis| self.cells.iter().map(|cell| cell.end()[axis]).max().unwrap_or(0));
        Rect { at, size: [0, 1].map(|axis| end[axis].saturating_sub(at[axis])) }
    }
}

impl Problem {
    /// Whether a cut cell of this size is too thin to cut: narrower than `min_cut`, or lower than
    /// that and than the lowest course.
    #[inline]
    pub fn is_sliver(&self, [width, height]: [i64; 2]) -> bool {
        let least = self.narrowest_cut();
        width < i64::from(least)
            || (height < i64::from(least)
                && self.design().courses.iter().all(|&course| height < i64::from(course)))
    }

    pub(super) fn validate_wall(&self, wall: &Wall) -> Result<(), String> {
        let design = self.design();
        if !self.repeats() {
            return Err(
                "a wall needs a pattern that repeats; set repeat to \"cyclic\" or \"shifted\""
                    .to_owned(),
            );
        }
        if wall.size.iter().any(|side| !(1..=Self::MAX_LENGTH).contains(side)) {
            return Err(format!("the wall's sides must be from 1 to {}", Self::MAX_LENGTH));
        }
        let areas = (0..design.items.len())
            .map(|item| self.size(item, false).map(u64::from).iter().product::<u64>());
        let smallest = areas
            .chain(design.courses.iter().map(|&height| u64::from(height) * u64::from(design.width)))
            .min();
        if u64::from(wall.size[0]) * u64::from(wall.size[1]) / smallest.unwrap_or(1)
            > Self::MAX_BRICKS
            || wall.openings.len() > 200
        {
            return Err(format!(
                "a wall may have up to {} bricks and 200 openings",
                Self::MAX_BRICKS
            ));
        }
        let whole = Rect { at: [0, 0], size: wall.size.map(i64::from) };
        for (index, opening) in wall.openings.iter().enumerate() {
            if opening.common(&whole) != Some(*opening)
                || opening.size[0] <= i64::from(design.joint)
            {
                return Err(format!("opening {index} is empty, or not inside the wall"));
            }
            if let Some(other) =
                wall.openings[..index].iter().position(|other| other.common(opening).is_some())
            {
                return Err(format!("openings {other} and {index} overlap"));
            }
        }
        Ok(())
    }

    /// Verifies that the bricks cover the wall exactly, and that the whole ones are the pattern's.
    pub(super) fn check_facade(
        &self,
        wall: &Wall,
        layout: &Layout,
        facade: &Facade,
    ) -> Result<(), Violation> {
        let (whole, free) = wall.cells(self.design().joint);
        require!(
            facade.offset.iter().all(|side| side.unsigned_abs() < 1 << 40),
            "the pattern lies far from the wall"
        );
        let (width, height) =
            (i64::from(self.design().width), self.height(0, self.design().courses.len()) as i64);
        let pattern: HashSet<_> =
            layout.placements.iter().map(|brick| (brick.item, self.cell(brick))).collect();
        let mut cells = Vec::new();
        for (index, brick) in facade.bricks.iter().enumerate() {
            let inside = |cell: &Rect| {
                cell.common(&whole) == Some(*cell)
                    && free.iter().all(|free| free.common(cell).is_none())
            };
            require!(
                !brick.cells.is_empty() && brick.cells.iter().all(inside),
                "wall brick {index} is empty or sticks out"
            );
            require!(
                brick.item.is_none_or(|item| item < self.design().items.len()),
                "wall brick {index} is of no known item"
            );
            let [x, y] = [0, 1].map(|axis| brick.cells[0].at[axis] - facade.offset[axis]);
            let at = [
                (x + y.div_euclid(height) * i64::from(layout.shift)).rem_euclid(width),
                y.rem_euclid(height),
            ];
            let is_whole = brick.item.is_some()
                && brick.cells.len() == 1
                && pattern.contains(&(brick.item, Some(Rect { at, ..brick.cells[0] })));
            require!(
                brick.cut || is_whole,
                "wall brick {index} is not a whole brick of the pattern"
            );
            cells.extend(brick.cells.iter().map(|cell| (*cell, index)));
        }
        cells.sort_unstable_by_key(|(cell, _)| cell.at);
        for (position, (cell, index)) in cells.iter().enumerate() {
            let mut near =
                cells[position + 1..].iter().take_while(|(other, _)| other.at[0] < cell.end()[0]);
            require!(
                near.all(|(other, _)| other.common(cell).is_none()),
                "wall brick {index} overlaps another"
            );
        }
        let covered: i64 = cells.iter().map(|(cell, _)| cell).chain(&free).map(Rect::area).sum();
        require!(covered == whole.area(), "the wall has a hole");
        Ok(())
    }
}
