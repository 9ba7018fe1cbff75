//! Readers and writers for cutting and packing files.
//!
//! A [`Source`] is a decoded file. Each kind's module turns one into a validated problem, or into an
//! [`Error`] that names the file, the place and the cause. Warnings go to `tracing`.

pub mod balance;
pub mod board;
pub mod bond;
pub mod boxes;
pub mod capsules;
mod csv;
mod curve;
pub mod cut;
mod dxf;
mod error;
pub mod furniture;
mod job;
mod json;
pub mod lego;
pub mod mesh;
pub mod nest;
mod output;
mod point;
pub mod solids;
mod solution;
mod source;
mod spelling;
mod table;
mod xml;

pub use error::{Error, Fault};
pub use output::Output;
pub use solution::{FORMAT_VERSION, Run, Solution, Stored, solution_kind};
pub use source::Source;
pub use table::Decimal;
