use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Grid, Placement};

/// The largest price, force or constant of the force model.
const MAX_NUMBER: f64 = 1e9;

/// A size in which a colour can be had.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// In studs, from 1 to [`Piece::MAX_LENGTH`].
    pub length: i32,
    /// In rows: 3 for a brick in a job with plates, and otherwise 1.
    pub height: i32,
    /// What one adds to the objective; above 0.
    pub price: f64,
}

impl Piece {
    /// The most studs of a piece.
    pub const MAX_LENGTH: i32 = 64;

    /// A piece from its parts.
    pub fn new(length: i32, height: i32, price: f64) -> Self {
        Self { length, height, price }
    }
}

/// A colour and its pieces.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Colour {
    /// Its letter in a job's picture.
    pub key: char,
    /// Its name in lists and messages.
    pub name: String,
    /// How it is drawn, in sRGB.
    pub rgb: [u8; 3],
    /// In a problem they are sorted by height, then length, and no size comes twice.
    pub pieces: Vec<Piece>,
}

impl Colour {
    /// A grey colour named by its key.
    pub fn new(key: char, pieces: Vec<Piece>) -> Self {
        Self { key, name: key.to_string(), rgb: [160; 3], pieces }
    }

    /// A colour with pieces of these lengths, one row high, at the price 1.
    pub fn with_lengths(key: char, lengths: &[i32]) -> Self {
        Self::new(key, lengths.iter().map(|&length| Piece::new(length, 1, 1.0)).collect())
    }
}

/// How the pieces must be bonded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Joints {
    /// In any way.
    Any,
    /// Studs join all pieces into one, even when the wall is lifted off its supports.
    #[default]
    Connected,
    /// Connected, and no joint between two pieces of one colour stands on another such joint. The
    /// rows along the side of one tall piece count as one joint.
    Staggered,
}

/// The constants of the static analysis. Lengths are in studs and forces in newtons.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ForceModel {
    /// The weight of a brick for each stud of its length. A plate weighs a third.
    pub weight: f64,
    /// The pull that one stud resists.
    pub friction: f64,
    /// How far within the ends of a contact its friction acts.
    pub stud_inset: f64,
    /// The height of a brick. A plate has a third.
    pub brick_height: f64,
}

impl ForceModel {
    /// The constants of Kollsker and Malaguti (2021), whose bricks are far heavier than real ones.
    pub const PAPER: Self = Self { weight: 1.0, friction: 2.5, stud_inset: 0.2, brick_height: 1.2 };
    /// The same with the weight of real bricks, about 0.43 g for each stud.
    pub const REAL: Self = Self { weight: 0.0042, ..Self::PAPER };

    /// The most that each of the two friction forces of a contact over `studs` studs can be.
    #[inline]
    pub fn grip(&self, studs: i32) -> f64 {
        f64::from(studs) * self.friction / 2.0
    }
}

/// An external force at the centre of a coloured cell, on the piece that covers it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Load {
    /// The cell's stud.
    pub x: i32,
    /// The cell's row.
    pub y: i32,
    /// Newtons to the right and upwards.
    pub force: [f64; 2],
}

impl Load {
    /// A load from its parts.
    pub fn new(x: i32, y: i32, force: [f64; 2]) -> Self {
        Self { x, y, force }
    }
}

/// Why a wall problem is not valid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// The grid is empty or too large.
    #[error("a wall must have from 1 to {} cells, not {width} x {height}", Grid::MAX_CELLS)]
    Size {
        /// In studs.
        width: usize,
        /// In rows.
        height: usize,
    },
    /// No cell has a colour.
    #[error("there is nothing to build: no cell has a colour")]
    Blank,
    /// A cell has a colour index beyond the list.
    #[error("the colour with the index {0} does not exist")]
    NoSuchColour(u8),
    /// The colour with this key is not usable, for this cause.
    #[error("colour {0}: {1}")]
    Colour(char, String),
    /// The constant with this name is not within this range.
    #[error("`{0}` must be a number {1}")]
    Constant(&'static str, &'static str),
    /// The load with this index is not usable.
    #[error("load {0} must act on a coloured cell, with forces of at most 1e9")]
    Load(usize),
    /// The given design does not build the picture, for this cause.
    #[error("the design does not fit the picture: {0}")]
    Design(String),
}

/// A picture to build at the least total price.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    grid: Grid,
    colours: Vec<Colour>,
    plates: bool,
    joints: Joints,
    model: ForceModel,
    loads: Vec<Load>,
    design: Option<Vec<Placement>>,
}

impl Problem {
    /// A connected wall under the paper's force model. With `plates`, rows are as high as a plate.
    pub fn new(grid: Grid, mut colours: Vec<Colour>, plates: bool) -> Result<Self, ProblemError> {
        let highest = grid.highest_colour().ok_or(ProblemError::Blank)?;
        if usize::from(highest) >= colours.len() {
            return Err(ProblemError::NoSuchColour(highest));
        }
        for index in 0..colours.len() {
            let key = colours[index].key;
            let taken = colours[..index].iter().any(|other| other.key == key);
            let pieces = &mut colours[index].pieces;
            pieces.sort_by_key(|piece| (piece.height, piece.length));
            let cause = if taken || matches!(key, '.' | '#') || key.is_whitespace() {
                Some("its key must be unique, and not `.`, `#` or a space".to_owned())
            } else {
                fault_of(pieces, plates)
            };
            if let Some(cause) = cause {
                return Err(ProblemError::Colour(key, cause));
            }
        }
        let (joints, model) = (Joints::default(), ForceModel::PAPER);
        Ok(Self { grid, colours, plates, joints, model, loads: Vec::new(), design: None })
    }

    /// The same problem under this joint rule.
    pub fn with_joints(self, joints: Joints) -> Self {
        Self { joints, ..self }
    }

    /// The same problem under this force model.
    pub fn with_model(self, model: ForceModel) -> Result<Self, ProblemError> {
        for (name, value, low, high, range) in [
            ("weight", model.weight, 1e-9, MAX_NUMBER, "from 1e-9 to 1e9"),
            ("friction", model.friction, 0.0, MAX_NUMBER, "from 0 to 1e9"),
            ("stud_inset", model.stud_inset, 0.0, 0.5, "from 0 to 0.5"),
            ("brick_height", model.brick_height, 0.01, 100.0, "from 0.01 to 100"),
        ] {
            if !(low..=high).contains(&value) {
                return Err(ProblemError::Constant(name, range));
            }
        }
        Ok(Self { model, ..self })
    }

    /// The same problem with these external loads.
    pub fn with_loads(self, loads: Vec<Load>) -> Result<Self, ProblemError> {
        let usable = |load: &Load| {
            self.grid.colour(load.x, load.y).is_some()
                && load.force.iter().all(|force| force.abs() <= MAX_NUMBER)
        };
        match loads.iter().position(|load| !usable(load)) {
            Some(index) => Err(ProblemError::Load(index)),
            None => Ok(Self { loads, ..self }),
        }
    }

    /// The problem of analysing `design`, which must cover the picture with the colours' pieces.
    pub fn with_design(self, design: Vec<Placement>) -> Result<Self, ProblemError> {
        self.cover(&design).map_err(|violation| ProblemError::Design(violation.0))?;
        Ok(Self { design: Some(design), ..self })
    }

    /// The picture.
    #[inline]
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The colours that the cells index.
    #[inline]
    pub fn colours(&self) -> &[Colour] {
        &self.colours
    }

    /// Whether rows are as high as a plate, so that a brick spans three.
    pub fn plates(&self) -> bool {
        self.plates
    }

    /// The joint rule.
    pub fn joints(&self) -> Joints {
        self.joints
    }

    /// The force model.
    pub fn model(&self) -> &ForceModel {
        &self.model
    }

    /// The external loads.
    pub fn loads(&self) -> &[Load] {
        &self.loads
    }

    /// The only placements allowed, if a design is to be analysed rather than searched for.
    pub fn design(&self) -> Option<&[Placement]> {
        self.design.as_deref()
    }

    /// How many rows a brick spans: 1 or 3.
    pub fn brick_rows(&self) -> i32 {
        if self.plates { 3 } else { 1 }
    }

    /// The height of a row, in studs.
    pub fn row_height(&self) -> f64 {
        self.model.brick_height / f64::from(self.brick_rows())
    }

    /// The weight of one cell. A piece weighs as much as its cells, at its centre.
    pub fn cell_weight(&self) -> f64 {
        self.model.weight / f64::from(self.brick_rows())
    }

    /// The colour index of a placement's first cell, and that colour's piece of its size.
    #[inline]
    pub fn piece(&self, placement: &Placement) -> Option<(usize, Piece)> {
        let colour = self.grid.colour(placement.x, placement.y)?;
        let size = (placement.length, placement.height);
        let piece = self.colours[colour].pieces.iter().find(|p| (p.length, p.height) == size)?;
        Some((colour, *piece))
    }

    /// The objective of `placements`; infinite if one is not on offer.
    pub fn price(&self, placements: &[Placement]) -> f64 {
        placements
            .iter()
            .map(|p| self.piece(p).map_or(f64::INFINITY, |(_, piece)| piece.price))
            .sum()
    }

    /// Whether some piece has a price other than 1.
    pub fn is_priced(&self) -> bool {
        self.colours.iter().flat_map(|colour| &colour.pieces).any(|piece| piece.price != 1.0)
    }
}

/// What is wrong with a colour's sorted pieces.
fn fault_of(pieces: &[Piece], plates: bool) -> Option<String> {
    if pieces.is_empty() {
        return Some("it has no pieces".to_owned());
    }
    pieces.iter().enumerate().find_map(|(index, &Piece { length, height, price })| {
        if !(1..=Piece::MAX_LENGTH).contains(&length) {
            Some(format!("a length must be from 1 to {}, not {length}", Piece::MAX_LENGTH))
        } else if height != 1 && !(plates && height == 3) {
            Some(format!("no piece is {height} rows high"))
        } else if !(1.0 / MAX_NUMBER..=MAX_NUMBER).contains(&price) {
            Some(format!("a price must be a number from 1e-9 to 1e9, not {price}"))
        } else {
            let twice =
                pieces[..index].last().is_some_and(|p| (p.length, p.height) == (length, height));
            twice.then(|| format!("the length {length} is listed twice"))
        }
    })
}
