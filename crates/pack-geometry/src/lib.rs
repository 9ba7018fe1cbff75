//! Geometry kernels for cutting and packing, on `glam`'s `f64` vectors.
//!
//! This crate knows nothing of optimisation or of files.

pub mod polygon;

pub use glam::DVec2;
