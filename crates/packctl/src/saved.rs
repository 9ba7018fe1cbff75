//! `packctl check` and `packctl render`, which work on a solution file.

use clap::ArgMatches;
use pack_formats::{Error, Solution, Source};
use pack_problems::Kind;
use pack_render::headline;

use crate::failure::Failure;
use crate::kinds::Driver;
use crate::outputs::Outputs;
use crate::{console, solve};

pub(crate) fn check<D: Driver>(source: &Source) -> Result<(), Failure> {
    let solution = Solution::<D::Problem>::read(source)?;
    verify(source, &solution)?;
    let Solution { problem, outcome, .. } = &solution;
    solve::require_solved(outcome)?;
    solve::warn::<D>(&solution);
    let (kind, about) = (D::Problem::NAME, D::describe(problem));
    console::print(&format!("{kind}: {about}\nvalid: {}\n", headline(problem, outcome)))
}

/// Draws even a layout that fails its check, since the picture shows why, and then fails.
pub(crate) fn render<D: Driver>(source: &Source, matches: &ArgMatches) -> Result<(), Failure> {
    let outputs = Outputs::probe::<D>(matches, &[source.path()])?;
    let mut solution = Solution::<D::Problem>::read(source)?;
    let verdict = verify(source, &solution);
    if verdict.is_err() {
        solution.outcome.status = pack_problems::Status::Unknown;
        solution.outcome.objective = None;
        solution.outcome.reason = Some("this layout fails its check".to_owned());
    }
    console::print(&outputs.write::<D>(&solution, solution.outcome.status.is_solved())?)?;
    Ok(verdict?)
}

fn verify<P: Kind>(source: &Source, solution: &Solution<P>) -> Result<(), Error> {
    let invalid =
        |violation| Error::new(source.path(), format!("not a valid solution: {violation}"));
    solution.problem.check(&solution.outcome).map_err(invalid)
}
