use super::ProblemError;

const EMPTY: u8 = 255;
const SUPPORT: u8 = 254;

/// What a place in the picture holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    /// Nothing.
    Empty,
    /// An immovable body with studs on top and cavities below.
    Support,
    /// To be covered by a piece of the colour with this index, which is below [`Grid::MAX_COLOURS`].
    Colour(u8),
}

/// The picture, at one byte for each cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid {
    width: i32,
    height: i32,
    ground: bool,
    cells: Vec<u8>,
}

impl Grid {
    /// The most cells of a grid.
    pub const MAX_CELLS: usize = 50_000_000;
    /// The most colours of a grid.
    pub const MAX_COLOURS: usize = 250;

    /// A grid whose cell (x, y) is `cell(x, y)`. With `ground`, the row y = -1 is all supports.
    pub fn from_fn(
        width: usize,
        height: usize,
        ground: bool,
        mut cell: impl FnMut(usize, usize) -> Cell,
    ) -> Result<Self, ProblemError> {
        if !(1..=Self::MAX_CELLS).contains(&width.saturating_mul(height)) {
            return Err(ProblemError::Size { width, height });
        }
        let mut cells = Vec::with_capacity(width * height);
        for y in 0..height {
            for x in 0..width {
                cells.push(match cell(x, y) {
                    Cell::Empty => EMPTY,
                    Cell::Support => SUPPORT,
                    Cell::Colour(index) if usize::from(index) < Self::MAX_COLOURS => index,
                    Cell::Colour(index) => return Err(ProblemError::NoSuchColour(index)),
                });
            }
        }
        Ok(Self { width: width as i32, height: height as i32, ground, cells })
    }

    /// The number of studs.
    #[inline]
    pub fn width(&self) -> i32 {
        self.width
    }

    /// The number of rows, without the ground.
    #[inline]
    pub fn height(&self) -> i32 {
        self.height
    }

    /// Whether the row y = -1 is all supports.
    pub fn has_ground(&self) -> bool {
        self.ground
    }

    /// The cell at any position. Beyond the grid and its ground all is empty.
    #[inline]
    pub fn cell(&self, x: i32, y: i32) -> Cell {
        match self.index(x, y).map(|index| self.cells[index]) {
            None if self.ground && y == -1 && (0..self.width).contains(&x) => Cell::Support,
            None | Some(EMPTY) => Cell::Empty,
            Some(SUPPORT) => Cell::Support,
            Some(colour) => Cell::Colour(colour),
        }
    }

    /// The colour index of a cell that is to be covered.
    #[inline]
    pub fn colour(&self, x: i32, y: i32) -> Option<usize> {
        if let Cell::Colour(index) = self.cell(x, y) { Some(index.into()) } else { None }
    }

    /// `y * width + x`, for a cell within the grid.
    #[inline]
    pub fn index(&self, x: i32, y: i32) -> Option<usize> {
        ((0..self.width).contains(&x) && (0..self.height).contains(&y))
            .then(|| (y * self.width + x) as usize)
    }

    /// The longest stretches of equal cells in a row, from the left, as (x, length, cell).
    pub fn runs(&self, y: i32) -> impl Iterator<Item = (i32, i32, Cell)> {
        let mut x = 0;
        std::iter::from_fn(move || {
            let (start, cell) = (x, self.cell(x, y));
            while x < self.width && self.cell(x, y) == cell {
                x += 1;
            }
            (x > start).then_some((start, x - start, cell))
        })
    }

    /// How many cells are to be covered.
    pub fn area(&self) -> usize {
        self.cells.iter().filter(|&&cell| cell < SUPPORT).count()
    }

    pub(super) fn highest_colour(&self) -> Option<u8> {
        self.cells.iter().copied().filter(|&cell| cell < SUPPORT).max()
    }
}
