//! Capsules and spheres with links between their ends, in the smallest container or in an envelope.

mod check;
mod layout;
mod problem;
mod validate;

pub use layout::{Layout, Placement, fitted_rmsd, rmsd};
pub use problem::{Assembly, Container, End, Item, Link, Problem, Site};
