//! Capsules, which are all points within a radius of a segment: how near they are to each other
//! and to triangles, and where along a line they come too close.

mod nearest;
mod span;

pub use nearest::{Nearest, depth_in, to_triangle};
pub use span::{Span, along_segment, along_triangle};
