//! `--start`: the layout of an earlier solution, to continue from.

use std::path::Path;

use pack_formats::{Solution, Source, Stored};

use crate::failure::Failure;

/// Reads the layout of the solution file at `path`, and checks it against `problem`.
pub(crate) fn load<P: Stored>(path: &Path, problem: &P) -> Result<P::Layout, Failure> {
    let outcome = Solution::<P>::read(&Source::open(path)?)?.outcome;
    let refuse = |cause: &str| {
        Failure::Input(format!("{}: --start cannot continue from it: {cause}", path.display()))
    };
    if !outcome.status.is_solved() {
        return Err(refuse("it holds no layout"));
    }
    problem.check_layout(&outcome.layout).map_err(|violation| {
        refuse(&format!("its layout is not valid for this problem: {violation}"))
    })?;
    Ok(outcome.layout)
}
