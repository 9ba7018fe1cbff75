//! Packs solids in space.
//!
//! ```
//! use pack_geometry::mesh::{Bounds, Mesh};
//! use pack_geometry::{DVec2, DVec3};
//! use pack_problems::Status;
//! use pack_problems::solids::{Bed, Item, Problem, Rotations, Rules};
//! use pack_search::{Budget, Limit};
//!
//! let block = Bounds { min: DVec3::ZERO, max: DVec3::new(1.0, 2.0, 4.0) };
//! let mut item = Item::new("block", Mesh::cuboid(block));
//! (item.count, item.rotations) = (4, Rotations::All);
//! let problem = Problem::new(Bed::Box(DVec2::splat(4.0)), vec![item], Rules::default())?;
//!
//! let budget = Budget::new(Limit::Iterations(10_000));
//! let outcome = pack_solids::solids::solve(&problem, &Default::default(), &budget, &|_| {});
//! assert_eq!(outcome.status, Status::Optimal);
//! assert!((outcome.objective.unwrap() - 2.0).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod capsules;
pub mod solids;
