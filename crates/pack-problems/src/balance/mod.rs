//! Weighted parts that should lie close around a target, under the rules of another kind.

mod cargo;
mod check;
mod problem;

pub use cargo::{Cargo, Layout};
pub use check::{Mass, Tally};
pub use problem::{Problem, Rules};
