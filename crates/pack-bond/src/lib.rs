//! Designs polymetric brick bonds.
//!
//! ```
//! use pack_problems::bond::{Design, Item, Problem, Repeat};
//! use pack_search::{Budget, Limit};
//!
//! let mut brick = Item::new("domino", [2, 1]);
//! brick.rotate = true;
//! let mut design = Design::default();
//! (design.width, design.courses, design.items) = (6, vec![1; 6], vec![brick]);
//! (design.repeat, design.break_joints) = (Repeat::Shifted, true);
//!
//! let budget = Budget::new(Limit::Iterations(10_000));
//! let outcome = pack_bond::solve(&Problem::new(design)?, &Default::default(), &budget, &|_| {});
//! assert_eq!(outcome.objective, Some(36.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod auto;
mod frame;
mod options;
mod paper;
mod score;
mod solve;
mod wall;

pub use options::{Method, Options};
pub use solve::{model, solve};
