use pack_geometry::DVec2;
use pack_geometry::mesh::{Mesh, Turn};
use pack_geometry::polygon::Bounds;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Invalid;

/// How a part may be turned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rotations {
    /// Not at all.
    #[default]
    None,
    /// By right angles about z, which keeps the direction of its layers.
    Upright,
    /// By all 24 right-angle turns.
    All,
}

impl Rotations {
    /// The turns that are allowed, starting with [`Turn::NONE`].
    pub fn turns(self) -> impl Iterator<Item = Turn> + Clone {
        Turn::all().filter(move |&turn| match self {
            Self::None => turn == Turn::NONE,
            Self::Upright => turn.is_upright(),
            Self::All => true,
        })
    }
}

/// A part to print.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// What users call it.
    pub name: String,
    /// Its shape.
    pub mesh: Mesh,
    /// How many copies are needed.
    pub count: usize,
    /// How it may be turned.
    pub rotations: Rotations,
}

impl Item {
    /// One copy that is not turned.
    pub fn new(name: impl Into<String>, mesh: Mesh) -> Self {
        Self { name: name.into(), mesh, count: 1, rotations: Rotations::None }
    }
}

/// The shape of the space that parts are printed in.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Bed {
    /// A box from the origin, with this extent along x and y.
    Box(DVec2),
    /// A cylinder of this diameter around the z axis, from z = 0.
    Cylinder(f64),
    /// The inside of a mesh, in its own coordinates. Heights count from its lowest point.
    Mesh(Mesh),
}

impl Bed {
    /// The least rectangle that holds it, seen from above.
    pub fn footprint(&self) -> Bounds {
        let (min, max) = match self {
            Self::Box(size) => (DVec2::ZERO, *size),
            Self::Cylinder(across) => (DVec2::splat(-across / 2.0), DVec2::splat(across / 2.0)),
            Self::Mesh(mesh) => (mesh.bounds().min.truncate(), mesh.bounds().max.truncate()),
        };
        Bounds { min, max }
    }
}

/// What is asked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Goal {
    /// The fewest builds, and the least height of the last.
    #[default]
    MinHeight,
    /// Whether the parts fit at all. The search ends with the first layout that does.
    Fit,
}

/// What a layout must keep to, beside the bed's shape.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Rules {
    /// The least distance between parts.
    pub spacing: f64,
    /// The height of a build. Parts that do not fit go to further builds.
    pub height: Option<f64>,
    /// The most builds. [`Goal::Fit`] has one unless this says otherwise.
    pub builds: Option<usize>,
    /// What is asked.
    pub goal: Goal,
}

/// Parts and a bed. The objective is the height of the last build, plus the full height of a build
/// for each one before it.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    bed: Bed,
    items: Vec<Item>,
    rules: Rules,
}

impl Problem {
    /// The most parts that a problem may have.
    pub const MAX_PARTS: usize = 100_000;

    /// Validates a problem.
    pub fn new(bed: Bed, items: Vec<Item>, rules: Rules) -> Result<Self, Invalid> {
        super::validate::validate(&bed, &items, rules)?;
        Ok(Self { bed, items, rules })
    }

    /// The bed.
    pub fn bed(&self) -> &Bed {
        &self.bed
    }

    /// The items, in input order.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The rules, as they were given.
    pub fn rules(&self) -> Rules {
        self.rules
    }

    /// The z that heights count from.
    pub fn floor(&self) -> f64 {
        if let Bed::Mesh(mesh) = &self.bed { mesh.bounds().min.z } else { 0.0 }
    }

    /// The height of a build, if the rules or a mesh bed limit it.
    pub fn build_height(&self) -> Option<f64> {
        let Bed::Mesh(mesh) = &self.bed else { return self.rules.height };
        Some(mesh.bounds().size().z.min(self.rules.height.unwrap_or(f64::INFINITY)))
    }

    /// The most builds that a layout may have, if that is limited.
    pub fn most_builds(&self) -> Option<usize> {
        if self.build_height().is_none() {
            return Some(1);
        }
        self.rules.builds.or((self.rules.goal == Goal::Fit).then_some(1))
    }

    /// The number of parts.
    pub fn part_count(&self) -> usize {
        self.items.iter().map(|item| item.count).sum()
    }
}
