//! Meshes in a print bed of least height.

mod check;
mod layout;
mod problem;

pub use layout::{Layout, Placement};
pub use problem::{Bed, Goal, Item, Problem, Rotations, Rules};
