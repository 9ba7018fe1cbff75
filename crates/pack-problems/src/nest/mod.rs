//! Nesting of polygons in a strip of fixed height and least length.

mod check;
mod layout;
mod problem;

pub use layout::{Layout, Placement};
pub use problem::{Item, Problem, ProblemError, Rotations};
