//! Loads rectangles, boxes and furniture into containers.
//!
//! ```
//! use pack_problems::Kind;
//! use pack_search::{Budget, Limit};
//!
//! let problem = pack_load::boxes::generate("ep3-20-C-R-50", 1)?;
//! let budget = Budget::new(Limit::Iterations(100));
//! let outcome = pack_load::boxes::solve(&problem, &Default::default(), &budget, &|_| {});
//! assert!(outcome.status.is_solved() && problem.check(&outcome).is_ok());
//! # Ok::<(), String>(())
//! ```

pub mod boxes;
pub mod furniture;
