//! Polygons with holes, and the questions asked of them.

mod bounds;
mod box_tree;
mod circle;
mod crossings;
mod enclose;
mod hull;
mod inflate;
mod pieces;
mod pose;
mod predicates;
mod shape;
mod validate;

pub use bounds::Bounds;
pub use circle::enclosing_circle;
pub use hull::convex_hull;
pub use pose::Pose;
pub use shape::Polygon;
pub use validate::PolygonError;
