//! Meshes in a print bed of least height.

mod check;
mod interlock;
mod layout;
mod problem;
mod validate;

pub use layout::{Layout, Placement};
pub use problem::{Bed, Goal, Item, Problem, Rotations, Rules};
