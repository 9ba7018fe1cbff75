//! For each kind of problem: the validated problem, its layout and its checker.
//!
//! This crate depends on no solver, so a checker cannot share a solver's mistake.

pub mod nest;
mod outcome;

pub use outcome::{Outcome, Status};
