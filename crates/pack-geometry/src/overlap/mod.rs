//! Exact overlap areas, and the translation along an axis that overlaps least.
//!
//! Both follow Egeblad, Nielsen and Odgaard, "Fast neighborhood search for two- and
//! three-dimensional nesting problems" (2007): the area that two polygons share is a signed sum,
//! over pairs of edges, of the area between the two edges.

mod curve;
mod profile;
mod sweep;

pub use profile::{Axis, OVERLAP_TOLERANCE, Profile, overlap_area};
pub use sweep::{Obstacle, Sweep, Translation};
