//! Brick bonds: TOML jobs in; DXF drawings and CSV lists out.

mod drawing;
mod job;
mod lists;

pub use drawing::to_dxf;
pub use lists::{to_cut_list, to_quantities};
use pack_problems::bond::Problem;

use crate::{Error, Source};

/// Reads a TOML job.
pub fn read(source: &Source) -> Result<Problem, Error> {
    crate::job::read(source, "bond", job::Job::validate)
}

crate::schema::describe!(Problem, job::Job);
