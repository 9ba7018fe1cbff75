//! Solids that are bounded by triangles.

mod bounds;
mod convex;
mod repair;
mod shape;
mod tree;
mod turn;
mod weld;

pub use bounds::Bounds;
pub use convex::{Convex, Face};
pub use repair::MeshError;
pub use shape::Mesh;
pub use tree::Tree;
pub use turn::Turn;
