use pack_geometry::polygon::{Polygon, Pose};

/// The largest height or spacing, and the inverse of the least height. Areas stay far from overflow.
const MAX_SIZE: f64 = 1e12;

/// The share by which a part may be higher than the strip, to allow for rounding.
const FIT_TOLERANCE: f64 = 1e-9;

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
    /// How many copies must be placed. With 0, the item only keeps its index.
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

    /// The least extent along y at any allowed angle, mirrored or not.
    fn least_height(&self) -> f64 {
        let Rotations::Listed(angles) = &self.rotations else { return self.shape.min_width().0 };
        let height = |rotation, mirror| {
            self.shape.placed(Pose { mirror, rotation, ..Pose::default() }).bounds().size().y
        };
        let heights = angles.iter().map(|&a| height(a, false).min(height(a, self.mirror)));
        heights.fold(f64::INFINITY, f64::min)
    }
}

/// Why a nesting problem is not valid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// The strip's height is not a usable number.
    #[error("the strip's height must be a positive number from 1e-12 to 1e12, not {0:?}")]
    Height(f64),
    /// The spacing is not a usable number.
    #[error("the spacing must be a number from 0 to 1e12, not {0:?}")]
    Spacing(f64),
    /// No item has a count above 0.
    #[error("there are no parts to place")]
    NoParts,
    /// The counts add up to more than [`Problem::MAX_PARTS`].
    #[error("its count takes the job over the limit of {} parts", Problem::MAX_PARTS)]
    TooManyParts {
        /// The item at which the sum passes the limit.
        item: usize,
    },
    /// An item's list of rotations is empty.
    #[error("the list of rotations is empty; write [0] for a part that must not turn")]
    NoRotations {
        /// The item's index.
        item: usize,
    },
    /// An angle is not finite.
    #[error("the rotation {angle} is not a finite number")]
    Rotation {
        /// The item's index.
        item: usize,
        /// The angle.
        angle: f64,
    },
    /// An item is higher than the strip however it lies.
    #[error(
        "it fits in no allowed orientation: it needs a height of {needs}, and the strip has {height}"
    )]
    DoesNotFit {
        /// The item's index.
        item: usize,
        /// The item's least extent along y.
        needs: f64,
        /// The strip's height.
        height: f64,
    },
}

impl ProblemError {
    /// The index of the item at fault, which the message leaves for the caller to name.
    pub fn item(&self) -> Option<usize> {
        match *self {
            Self::Height(_) | Self::Spacing(_) | Self::NoParts => None,
            Self::TooManyParts { item }
            | Self::NoRotations { item }
            | Self::Rotation { item, .. }
            | Self::DoesNotFit { item, .. } => Some(item),
        }
    }
}

/// Parts to place in the strip `0 <= x`, `0 <= y <= height`, using the least length along x.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    items: Vec<Item>,
    height: f64,
    spacing: f64,
}

impl Problem {
    /// The most parts, over all items, that a problem may have.
    pub const MAX_PARTS: usize = 100_000;

    /// Validates a strip problem.
    pub fn strip(height: f64, items: Vec<Item>) -> Result<Self, ProblemError> {
        if !(1.0 / MAX_SIZE..=MAX_SIZE).contains(&height) {
            return Err(ProblemError::Height(height));
        }
        let mut parts = 0_usize;
        for (index, item) in items.iter().enumerate() {
            parts = parts.saturating_add(item.count);
            if parts > Self::MAX_PARTS {
                return Err(ProblemError::TooManyParts { item: index });
            }
            if let Rotations::Listed(angles) = &item.rotations {
                if angles.is_empty() {
                    return Err(ProblemError::NoRotations { item: index });
                }
                if let Some(&angle) = angles.iter().find(|angle| !angle.is_finite()) {
                    return Err(ProblemError::Rotation { item: index, angle });
                }
            }
            let needs = item.least_height();
            if needs > height * (1.0 + FIT_TOLERANCE) {
                return Err(ProblemError::DoesNotFit { item: index, needs, height });
            }
        }
        if parts == 0 {
            return Err(ProblemError::NoParts);
        }
        Ok(Self { items, height, spacing: 0.0 })
    }

    /// The same problem with a least distance between parts.
    pub fn with_spacing(self, spacing: f64) -> Result<Self, ProblemError> {
        if !(0.0..=MAX_SIZE).contains(&spacing) {
            return Err(ProblemError::Spacing(spacing));
        }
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

    /// The number of copies of all items.
    pub fn part_count(&self) -> usize {
        self.items.iter().map(|item| item.count).sum()
    }

    /// The area of all copies of all items.
    pub fn part_area(&self) -> f64 {
        self.items.iter().map(|item| item.shape.area() * item.count as f64).sum()
    }
}
