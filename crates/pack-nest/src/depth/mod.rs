//! The neighbourhood of `auto`: conflicts are penetration depths between convex pieces.
//!
//! A move looks for promising places with a coarse [`scan`] of a whole bay, and then lets the part
//! [`descend`] from each to an exact contact.

mod bodies;
mod body;
mod contacts;
mod descend;
mod fill;
mod nest;
mod raster;
mod relocate;
mod scan;
mod tuning;

pub(crate) use bodies::Bodies;
pub(crate) use fill::Refusals;
pub(crate) use nest::Nest;
