//! For each kind of problem: the validated problem, its layout and its checker.
//!
//! This crate depends on no solver, so a checker cannot share a solver's mistake.

pub mod balance;
pub mod board;
mod body;
pub mod bond;
pub mod boxes;
pub mod capsules;
pub mod cut;
pub mod furniture;
mod invalid;
mod kind;
pub mod lego;
pub mod nest;
mod outcome;
mod region;
pub mod solids;

pub use invalid::Invalid;
pub use kind::{Figure, Kind, Sense, Violation};
pub use outcome::{Outcome, Status};
