//! Nesting problems from TOML jobs, jagua-rs and PackingSolver JSON, ESICUP XML and solution files.

mod angles;
mod draft;
mod esicup;
mod jagua;
mod job;
mod packingsolver;
mod stock;

use pack_problems::Kind;
use pack_problems::nest::Problem;

use crate::source::Syntax;
use crate::{Error, Source, json, solution};

pub use draft::Overrides;
use draft::{Draft, Keys};

/// Reads a problem in whichever format the content shows.
pub fn read(source: &Source, overrides: Overrides) -> Result<Problem, Error> {
    match source.syntax() {
        Syntax::Plain => {
            crate::job::read(source, Problem::NAME, |job: job::Job| job.validate(overrides))
        }
        Syntax::Xml => esicup::read(source, overrides),
        Syntax::Json => {
            let keys = json::parse::<json::Object>(source)?;
            if keys.contains_key("format_version") {
                solution::held_problem(source, |job: job::Job| job.validate(overrides))
            } else if keys.contains_key("item_types") || keys.contains_key("bin_types") {
                packingsolver::read(source, overrides)
            } else {
                jagua::read(source, overrides)
            }
        }
    }
}
