//! Walls of LEGO bricks, one stud thick, that show a picture and stand.
//!
//! `x` counts studs from the left and `y` rows from the bottom, both from 0. The cell (x, y) is the
//! square from (x, y) to (x + 1, y + 1). Rows are as high as a brick, or as a plate in a job with
//! [plates](Problem::plates). The model is that of Kollsker and Malaguti (2021), section 2.2.

mod check;
mod equilibrium;
mod grid;
mod layout;
mod problem;

pub use grid::{Cell, Grid};
pub use layout::{Bed, Forces, Layout, Part, Placement, Side, WeakPlace, Weakness};
pub use problem::{Colour, ForceModel, Joints, Load, Piece, Problem, ProblemError};
