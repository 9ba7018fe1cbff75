//! `--checkpoint`: the best solution so far, kept on disk during the search.

use std::path::{Path, PathBuf};
use std::time::Duration;

use pack_formats::{Output, Run, Solution};
use pack_problems::{Kind, Outcome, Status};
use pack_search::{Budget, Latest};

use crate::console;
use crate::failure::Failure;
use crate::kinds::{Driver, Layout};

/// After a save, the next waits this long, and at least this many times as long as that one took.
const PAUSE: Duration = Duration::from_secs(1);
const PAUSE_FACTOR: u32 = 10;

/// Makes sure that `path` can be written, and is none of `inputs`.
pub(crate) fn probe(path: &Path, inputs: &[PathBuf]) -> Result<Output, Failure> {
    let refuse = |cause| Err(Failure::Usage(format!("{}: {cause}", path.display())));
    if !path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json")) {
        return refuse("a checkpoint is a solution file, so its extension must be .json");
    }
    let output = Output::probe(path)?;
    if inputs.iter().any(|input| output.replaces(input)) {
        return refuse("this checkpoint would overwrite the input");
    }
    Ok(output)
}

pub(crate) struct Checkpoint<'a, D: Driver> {
    file: &'a Output,
    latest: Latest<Layout<D>>,
    problem: &'a D::Problem,
    run: Run,
    /// The objective of the start, or of the layout that was last saved.
    best: Option<f64>,
    due: Duration,
    has_warned: bool,
}

impl<'a, D: Driver> Checkpoint<'a, D> {
    /// Saves what a search hands to `latest`, unless it is worse than `start`.
    pub(crate) fn new(
        file: &'a Output,
        latest: Latest<Layout<D>>,
        problem: &'a D::Problem,
        start: Option<&Layout<D>>,
        run: Run,
    ) -> Self {
        let mut this =
            Self { file, latest, problem, run, best: None, due: Duration::ZERO, has_warned: false };
        start.into_iter().for_each(|start| this.save(start.clone()));
        this
    }

    /// Saves the newest layout, if it is time to.
    pub(crate) fn tick(&mut self, budget: &Budget) {
        let began = budget.elapsed();
        let Some(layout) = (began >= self.due).then(|| self.latest.take()).flatten() else {
            return;
        };
        self.run.time = began.as_millis() as f64 / 1000.0;
        self.save(layout);
        let took = budget.elapsed() - began;
        // A save that runs past the end of the search would hold up the result.
        let is_last = budget.time_left().is_some_and(|left| left < (PAUSE_FACTOR + 2) * took);
        self.due = if is_last { Duration::MAX } else { began + PAUSE.max(PAUSE_FACTOR * took) };
    }

    /// A file that cannot be written is no reason to give up the search.
    fn save(&mut self, layout: Layout<D>) {
        let objective = match self.problem.check_layout(&layout) {
            Ok(objective) => objective,
            Err(violation) => return tracing::debug!(%violation, "no checkpoint"),
        };
        if self.best.is_some_and(|best| D::is_better(self.problem, best, objective)) {
            return;
        }
        let outcome = Outcome::new(Status::Feasible, Some(objective), None, layout);
        let solution = Solution::new(self.problem.clone(), outcome, self.run.clone());
        match self.file.write(solution.to_json().as_bytes()) {
            Ok(()) => {
                self.best = Some(objective);
                tracing::info!(objective, "checkpoint");
            }
            Err(_) if self.has_warned => {}
            Err(error) => {
                self.has_warned = true;
                console::note(&format!("warning: {error}; the search goes on"));
            }
        }
    }
}
