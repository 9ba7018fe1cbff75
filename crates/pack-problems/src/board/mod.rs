//! Polyominoes on a board of square cells: the most value, or the least height.

mod check;
mod layout;
mod piece;
mod problem;

pub use layout::{Layout, Placement};
pub use piece::{Form, Letter, Piece};
pub use problem::{Item, Problem};
