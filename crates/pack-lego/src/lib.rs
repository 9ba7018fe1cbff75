//! Designs walls of LEGO bricks that show a picture, hold together and stand.
//!
//! ```
//! use pack_problems::Status;
//! use pack_problems::lego::{Cell, Colour, Grid, Joints, Problem};
//! use pack_search::{Budget, Limit};
//!
//! let grid = Grid::from_fn(20, 6, true, |_, _| Cell::Colour(0))?;
//! let white = Colour::with_lengths('W', &[1, 2, 3, 4, 6, 8, 10]);
//! let problem = Problem::new(grid, vec![white], false)?.with_joints(Joints::Staggered);
//!
//! let budget = Budget::new(Limit::Iterations(100));
//! let outcome = pack_lego::solve(&problem, &Default::default(), &budget, &|_| {});
//! assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(15.0)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod auto;
mod certify;
mod contacts;
mod options;
mod paper;
mod solve;
mod statics;
mod wall;

pub use options::{Method, Options};
pub use paper::model;
pub use solve::solve;
