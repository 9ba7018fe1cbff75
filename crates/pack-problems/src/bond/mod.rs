//! Polymetric brick bonds: a pattern of bricks of several sizes that fills a rectangle of courses.
//!
//! All lengths are whole numbers. A brick's width and height include one joint each.

mod bricks;
mod check;
mod cover;
mod layout;
mod problem;
mod wall;

pub use layout::{Layout, Placement};
pub use problem::{Count, Design, Item, Problem, Repeat};
pub use wall::{Facade, Rect, Wall, WallBrick};
