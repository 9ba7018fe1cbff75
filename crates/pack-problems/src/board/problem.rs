use super::Piece;
use crate::Invalid;

/// A kind of piece.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// The name shown in pictures and messages.
    pub name: String,
    /// The shape.
    pub piece: Piece,
    /// For most value a limit, and for least height a demand.
    pub count: u32,
    /// What one is worth.
    pub value: f64,
    /// Whether it may be turned by right angles.
    pub rotate: bool,
    /// Whether it may be mirrored.
    pub mirror: bool,
}

impl Item {
    /// One piece that may be turned, and is worth its area.
    pub fn new(name: impl Into<String>, piece: Piece) -> Self {
        Self {
            name: name.into(),
            value: piece.area() as f64,
            piece,
            count: 1,
            rotate: true,
            mirror: false,
        }
    }

    /// Each allowed rotation and mirroring.
    pub fn orientations(&self) -> impl Iterator<Item = (u16, bool)> + use<> {
        let (turns, sides) = (if self.rotate { 4 } else { 1 }, 1 + u16::from(self.mirror));
        (0..sides).flat_map(move |side| (0..turns).map(move |turn| (90 * turn, side == 1)))
    }
}

/// A board and pieces to place on it.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    width: usize,
    height: Option<usize>,
    blocked: Vec<[usize; 2]>,
    items: Vec<Item>,
}

impl Problem {
    /// The most cells of a board. For least height, that is a board that holds the pieces' bounding
    /// boxes in rows.
    pub const MAX_CELLS: usize = 25_000_000;
    /// The most cells of one piece of each item together.
    pub const MAX_PIECE_CELLS: usize = 2_000_000;

    /// Validates a problem of most value on a board of `height`, or of least height if that is
    /// `None`. No piece may cover a `blocked` cell.
    pub fn new(
        width: usize,
        height: Option<usize>,
        blocked: Vec<[usize; 2]>,
        items: Vec<Item>,
    ) -> Result<Self, Invalid> {
        let fault = |key, item, cause: String| Err(Invalid { key, item, cause });
        let cells = width.saturating_mul(height.unwrap_or(1));
        if !(1..=Self::MAX_CELLS).contains(&cells) {
            return fault(
                "width",
                None,
                format!("the board must have from 1 to {} cells", Self::MAX_CELLS),
            );
        }
        let rows = height.unwrap_or(Self::MAX_CELLS / width);
        if let Some([x, y]) = blocked.iter().find(|[x, y]| *x >= width || *y >= rows) {
            return fault(
                "blocked",
                None,
                format!("the blocked cell at x = {x}, y = {y} is not on the board"),
            );
        }
        if items.iter().all(|item| item.count == 0) {
            return fault("items", None, "there are no pieces to place".to_owned());
        }
        if items.iter().map(|item| item.piece.area()).sum::<usize>() > Self::MAX_PIECE_CELLS {
            return fault(
                "items",
                None,
                format!("one of each piece may have up to {} cells in all", Self::MAX_PIECE_CELLS),
            );
        }
        let mut needed = blocked.iter().map(|[_, y]| y + 1).max().unwrap_or(0);
        for (index, item) in items.iter().enumerate() {
            if !(0.0..=1e12).contains(&item.value) {
                return fault(
                    "value",
                    Some(index),
                    format!("its value must be from 0 to 1e12, not {}", item.value),
                );
            }
            if height.is_some() || item.count == 0 {
                continue;
            }
            let sizes = item.orientations().map(|(rotation, _)| item.piece.size(rotation));
            let Some([across, up]) =
                sizes.filter(|size| size[0] <= width).min_by_key(|size| size[1])
            else {
                return fault(
                    "",
                    Some(index),
                    format!("it is wider than the board's {width} in every allowed orientation"),
                );
            };
            needed = needed
                .saturating_add((item.count as usize).div_ceil(width / across).saturating_mul(up));
            if needed > rows {
                return fault(
                    "count",
                    Some(index),
                    format!(
                        "its count takes the board over the limit of {} cells",
                        Self::MAX_CELLS
                    ),
                );
            }
        }
        Ok(Self { width, height, blocked, items })
    }

    /// The board's extent along x.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The board's extent along y; `None` if it is to be as low as it can be.
    pub fn height(&self) -> Option<usize> {
        self.height
    }

    /// The cells that no piece may cover.
    pub fn blocked(&self) -> &[[usize; 2]] {
        &self.blocked
    }

    /// The items, in input order.
    pub fn items(&self) -> &[Item] {
        &self.items
    }
}
