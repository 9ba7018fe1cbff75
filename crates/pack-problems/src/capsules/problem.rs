use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use pack_geometry::mesh::Mesh;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Invalid;

/// What the capsules lie in.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Container {
    /// A box from the origin with this extent along x and y, and the least height.
    Strip(DVec2),
    /// A cube from the origin, of the least side.
    Cube,
    /// A sphere about the origin, of the least radius.
    Sphere,
    /// The inside of a mesh. The objective is how far the sites miss their places.
    Envelope(Mesh),
}

/// A kind of capsule: all points within `radius` of a segment of `length`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// What users call it.
    pub name: String,
    /// Above 0.
    pub radius: f64,
    /// 0 for a sphere.
    pub length: f64,
    /// How many there are.
    pub count: usize,
}

impl Item {
    /// `count` capsules without a name.
    pub fn new(radius: f64, length: f64, count: usize) -> Self {
        Self { name: String::new(), radius, length, count }
    }

    /// The volume of one.
    pub fn volume(&self) -> f64 {
        PI * self.radius * self.radius * (self.length + 4.0 * self.radius / 3.0)
    }
}

/// An end of a capsule's segment.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub enum End {
    /// The first.
    Start,
    /// The second.
    End,
}

/// A limit on the distance between two ends. Capsules are numbered in the order of their items.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The two capsules, each with its end.
    pub ends: [(usize, End); 2],
    /// The most that the ends may be apart.
    pub max_distance: f64,
    /// The least and the most degrees between the capsules' directions from start to end.
    pub angle: Option<[f64; 2]>,
}

impl Link {
    /// A link from the end of `from` to the start of `to`, at any angle.
    pub fn new(from: usize, to: usize, max_distance: f64) -> Self {
        Self { ends: [(from, End::End), (to, End::Start)], max_distance, angle: None }
    }
}

/// A ball that is fixed to a capsule, and should reach the envelope's surface or stay clear of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// The capsule's number.
    pub capsule: usize,
    /// Its centre, from the middle of the capsule, with x towards the capsule's end.
    pub at: DVec3,
    /// Its radius.
    pub radius: f64,
    /// What a unit of distance from its place costs.
    pub weight: f64,
    /// Whether it should reach the surface. If not, it should lie wholly inside.
    pub exposed: bool,
}

impl Site {
    /// A site of weight 1.
    pub fn new(capsule: usize, at: DVec3, radius: f64, exposed: bool) -> Self {
        Self { capsule, at, radius, weight: 1.0, exposed }
    }
}

/// A problem that is not yet validated.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assembly {
    /// What the capsules lie in.
    pub container: Container,
    /// The kinds of capsule.
    pub items: Vec<Item>,
    /// The links.
    pub links: Vec<Link>,
    /// The sites, which need an envelope.
    pub sites: Vec<Site>,
    /// The start and end of each capsule in a placement to compare with. It steers no search.
    pub reference: Option<Vec<[DVec3; 2]>>,
}

impl Assembly {
    /// Capsules without links or sites.
    pub fn new(container: Container, items: Vec<Item>) -> Self {
        Self { container, items, links: Vec::new(), sites: Vec::new(), reference: None }
    }
}

/// A valid assembly.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    assembly: Assembly,
    capsules: Vec<usize>,
}

impl Problem {
    /// The most capsules, and the most links or sites.
    pub const MAX_CAPSULES: usize = 20_000;

    /// Validates an assembly. A fault in a link or a site has the key `links` or `sites`, and
    /// that one's index as its item.
    pub fn new(assembly: Assembly) -> Result<Self, Invalid> {
        let capsules = super::validate::capsules(&assembly)?;
        Ok(Self { assembly, capsules })
    }

    /// What was asked for.
    pub fn assembly(&self) -> &Assembly {
        &self.assembly
    }

    /// The index of each capsule's item.
    pub fn capsules(&self) -> &[usize] {
        &self.capsules
    }

    /// The item of a capsule.
    pub fn item_of(&self, capsule: usize) -> &Item {
        &self.assembly.items[self.capsules[capsule]]
    }

    /// The volume of all capsules.
    pub fn volume(&self) -> f64 {
        self.assembly.items.iter().map(|item| item.count as f64 * item.volume()).sum()
    }

    /// The container's volume at this objective.
    pub fn room(&self, size: f64) -> f64 {
        match &self.assembly.container {
            Container::Strip(base) => base.element_product() * size,
            Container::Cube => size.powi(3),
            Container::Sphere => 4.0 / 3.0 * PI * size.powi(3),
            Container::Envelope(mesh) => mesh.volume(),
        }
    }

    /// How messages name a link.
    pub fn link_name(&self, link: usize) -> String {
        let [from, to] = self.assembly.links[link].ends.map(|(capsule, end)| {
            format!("the {} of capsule {capsule}", if end == End::Start { "start" } else { "end" })
        });
        format!("link {link} (from {from} to {to})")
    }
}
