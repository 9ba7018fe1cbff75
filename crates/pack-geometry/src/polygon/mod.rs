//! Polygons with holes, and the questions asked of them.

mod bounds;
mod pose;
mod shape;
mod validate;

pub use bounds::Bounds;
pub use pose::Pose;
pub use shape::Polygon;
pub use validate::PolygonError;
