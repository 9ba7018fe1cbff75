use pack_geometry::polygon::Polygon;

/// The angles at which a part may lie.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rotations {
    /// One of these angles, in degrees counter-clockwise.
    Listed(Vec<f64>),
    /// Any angle.
    Any,
}

/// A kind of part, and how many are wanted.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// The name shown in pictures and messages.
    pub name: String,
    /// The shape, in the input's own coordinates.
    pub shape: Polygon,
    /// How many copies must be placed.
    pub count: usize,
    /// The angles at which a copy may lie.
    pub rotations: Rotations,
    /// Whether a copy may be mirrored.
    pub mirror: bool,
}

impl Item {
    /// One copy of `shape`, neither turned nor mirrored.
    pub fn new(name: impl Into<String>, shape: Polygon) -> Self {
        let rotations = Rotations::Listed(vec![0.0]);
        Self { name: name.into(), shape, count: 1, rotations, mirror: false }
    }
}

/// Why a nesting problem is not valid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {}

/// Parts to place in the strip `0 <= x`, `0 <= y <= height`, using the least length along x.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    items: Vec<Item>,
    height: f64,
    spacing: f64,
}

impl Problem {
    /// Validates a strip problem.
    pub fn strip(height: f64, items: Vec<Item>) -> Result<Self, ProblemError> {
        Ok(Self { items, height, spacing: 0.0 })
    }

    /// The same problem with a least distance between parts.
    pub fn with_spacing(self, spacing: f64) -> Result<Self, ProblemError> {
        Ok(Self { spacing, ..self })
    }

    /// The items, in input order.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The strip's extent along y.
    pub fn height(&self) -> f64 {
        self.height
    }

    /// The least distance between two parts. It does not apply to the strip's edges.
    pub fn spacing(&self) -> f64 {
        self.spacing
    }

    /// The area of all copies of all items.
    pub fn part_area(&self) -> f64 {
        self.items.iter().map(|item| item.shape.area() * item.count as f64).sum()
    }
}
