//! Packs solids in space.

pub mod solids;
