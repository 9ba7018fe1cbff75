//! Geometry kernels for cutting and packing, on `glam`'s `f64` vectors.
//!
//! This crate knows nothing of optimisation or of files.
//!
//! ```
//! use pack_geometry::DVec2;
//! use pack_geometry::overlap::{Axis, Obstacle, Profile, Sweep};
//! use pack_geometry::polygon::Polygon;
//!
//! let corners = [(0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0)];
//! let square = Profile::new(&Polygon::new(corners.map(DVec2::from).to_vec(), vec![])?);
//!
//! // A second square lies on a corner of the first.
//! let at = DVec2::new(1.0, 1.0);
//! assert_eq!(square.overlap(at, &square, DVec2::ZERO), 1.0);
//!
//! // Sliding it right until they only touch is the shortest way out.
//! let first = Obstacle { profile: &square, at: DVec2::ZERO, penalty: 0.0 };
//! let best = Sweep::default().least_overlap(&square, at, Axis::X, -10.0..=10.0, [first]);
//! assert_eq!((best.coordinate, best.cost), (2.0, 0.0));
//! # Ok::<(), pack_geometry::polygon::PolygonError>(())
//! ```

pub mod capsule;
pub mod mesh;
pub mod overlap;
pub mod polygon;
pub mod segment;
#[doc(hidden)]
pub mod sieve;
pub mod volume;

pub use glam::{DQuat, DVec2, DVec3};
