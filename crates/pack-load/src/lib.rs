//! Loads rectangles and boxes into containers.

pub mod boxes;
