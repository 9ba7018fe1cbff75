//! Loads rectangles, boxes and furniture into containers.

pub mod boxes;
pub mod furniture;
