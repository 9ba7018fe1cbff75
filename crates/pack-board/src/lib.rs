//! Packs polyominoes on a board, for most value or least height.

mod auto;
mod bound;
mod catalogue;
mod division;
mod options;
mod placements;

pub use options::{Method, Options};
