//! Nesting problems from TOML jobs, jagua-rs JSON, ESICUP XML and solution files.

mod esicup;
mod jagua;
mod job;

use pack_problems::Kind;
use pack_problems::nest::{Item, Problem, ProblemError};

use crate::source::Syntax;
use crate::{Error, Fault, Source, json, solution};

/// Values that replace the file's own before the problem is validated.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// The strip's extent along y.
    pub height: Option<f64>,
    /// The least distance between parts.
    pub spacing: Option<f64>,
}

/// Reads a problem in whichever format the content shows.
pub fn read(source: &Source, overrides: Overrides) -> Result<Problem, Error> {
    let validate = |job: job::Job| job.validate(overrides);
    match source.syntax() {
        Syntax::Plain => crate::job::read(source, Problem::NAME, validate),
        Syntax::Xml => esicup::read(source, overrides),
        Syntax::Json if json::parse::<json::Object>(source)?.contains_key("format_version") => {
            solution::held_problem(source, validate)
        }
        Syntax::Json => jagua::read(source, overrides),
    }
}

/// What a format calls the values that validation can find fault with.
struct Keys {
    height: &'static str,
    spacing: &'static str,
    count: &'static str,
    rotations: &'static str,
}

impl Overrides {
    /// The problem of a file that gives these values.
    fn problem(
        self,
        height: f64,
        spacing: f64,
        items: Vec<Item>,
        keys: &Keys,
    ) -> Result<Problem, Fault> {
        let names: Vec<_> = items.iter().map(|item| item.name.clone()).collect();
        let problem = Problem::strip(self.height.unwrap_or(height), items)
            .and_then(|problem| problem.with_spacing(self.spacing.unwrap_or(spacing)));
        problem.map_err(|error| {
            let key = match error {
                ProblemError::Height(_) => keys.height,
                ProblemError::Spacing(_) => keys.spacing,
                ProblemError::NoParts => "items",
                ProblemError::TooManyParts { .. } => keys.count,
                ProblemError::NoRotations { .. } | ProblemError::Rotation { .. } => keys.rotations,
                _ => "",
            };
            match error.item() {
                Some(index) => Fault::in_item(index, &names[index], key, error),
                None => Fault::new(key, error),
            }
        })
    }
}
