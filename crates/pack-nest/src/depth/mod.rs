//! The neighbourhood of `auto`: conflicts are penetration depths between convex pieces.
//!
//! A move looks for promising places with a coarse [`scan`] of the whole strip, and then lets the
//! part [`descend`] from each to an exact contact.

mod body;
mod contacts;
mod descend;
mod nest;
mod raster;
mod scan;
mod tuning;

pub(crate) use body::{Body, bodies};
pub(crate) use nest::Nest;
