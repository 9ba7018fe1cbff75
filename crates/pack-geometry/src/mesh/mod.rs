//! Solids that are bounded by triangles.

mod bounds;
mod concavity;
mod convex;
mod cover;
mod duplicates;
mod edges;
mod gaps;
mod headroom;
mod impact;
mod mass;
mod orient;
mod probes;
mod repair;
mod shape;
mod shells;
mod tree;
mod turn;
mod union;
mod weld;

pub use bounds::Bounds;
pub use convex::{Convex, Face};
pub use cover::Piece;
pub use headroom::{Posed, gap_above};
pub use impact::Impact;
pub use repair::MeshError;
pub use shape::Mesh;
pub use tree::Tree;
pub use turn::Turn;
