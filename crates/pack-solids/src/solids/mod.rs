//! Packs meshes into a print bed of least height.

mod bound;
mod catalogue;
mod options;
mod plan;
mod room;
mod solve;

pub use options::{Method, Options};
pub use solve::solve;
