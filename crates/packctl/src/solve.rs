//! `packctl KIND`: read, search, check, write.

use std::time::Duration;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use pack_formats::{Run, Solution};
use pack_problems::{Kind, Outcome, Status};
use pack_render::{headline, number};
use pack_search::{Budget, Limit};

use crate::arguments::Common;
use crate::failure::Failure;
use crate::kinds::Driver;
use crate::outputs::{self, Outputs};
use crate::{console, interrupt, model, progress};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);

pub(crate) fn command<D: Driver>() -> Command {
    let method = Arg::new("method")
        .long("method")
        .value_name("NAME")
        .help("How to search")
        .default_value("auto")
        .value_parser(D::methods().into_iter().map(|(name, _)| name).collect::<Vec<_>>());
    let command = Command::new(D::Problem::NAME).arg(outputs::argument(D::FORMATS));
    let command =
        Common::augment_args(command).arg(method).args(D::MODEL.map(|_| model::argument()));
    D::Options::augment_args(command).about(D::ABOUT)
}

pub(crate) fn run<D: Driver>(matches: &ArgMatches, clock: Budget) -> Result<(), Failure> {
    let common = Common::from_arg_matches(matches)?;
    let options = D::Options::from_arg_matches(matches)?;
    let chosen =
        |(name, _): &(&str, _)| matches.get_one::<String>("method").is_some_and(|m| m == name);
    let (method_name, method) =
        D::methods().into_iter().find(chosen).expect("clap accepts only known methods");
    let outputs = Outputs::probe::<D>(matches, &common.inputs)?;
    let model_file = model::ModelFile::probe(matches)?;
    let problem = D::read(&common, &options)?;
    interrupt::install(clock.cancel().clone());
    tracing::info!("read {}", D::describe(&problem));

    let kept_back = D::finishing_time(&problem) + outputs.writing_time::<D>(&problem);
    let search_time = |limit: Duration| limit - kept_back.min(limit / 2);
    let (limit, cutoff) = match common.iterations {
        Some(count) => (Limit::Iterations(count), common.time_limit.map(search_time)),
        None => (Limit::Time(search_time(common.time_limit.unwrap_or(DEFAULT_TIME_LIMIT))), None),
    };
    let mut budget = clock.with_limit(limit).with_seed(common.seed);
    if let Some(threads) = common.threads {
        budget = budget.with_threads(threads);
    }
    if let Some((file, make)) = model_file.zip(D::MODEL) {
        file.write(make(&problem, &options, &method, &budget))?;
    }
    let outcome = progress::watch(problem.objective_name(), &budget, cutoff, |observer| {
        D::solve(&problem, &options, method, &budget, observer)
    });

    let mut run = Run::default();
    run.version = env!("CARGO_PKG_VERSION").to_owned();
    run.method = method_name.to_owned();
    (run.seed, run.threads, run.iterations) = (budget.seed(), budget.threads(), common.iterations);
    run.time = budget.elapsed().as_millis() as f64 / 1000.0;
    tracing::info!("searched");
    problem.check(&outcome).map_err(|violation| {
        Failure::Input(format!(
            "the layout failed its check, so nothing was written: {violation}\n\
             This is a bug in packctl. Please report it with the input and the options."
        ))
    })?;
    tracing::info!("checked");

    let solution = Solution::new(problem, outcome, run);
    let written = outputs.write::<D>(&solution, solution.outcome.status.is_solved());
    let printed =
        console::print(&(summary::<D>(&solution) + written.as_deref().unwrap_or_default()));
    written.and(printed)?;
    warn::<D>(&solution);
    require_solved(&solution.outcome)
}

/// Prints the kind's warnings about a valid layout.
pub(crate) fn warn<D: Driver>(Solution { problem, outcome, .. }: &Solution<D::Problem>) {
    if outcome.status.is_solved() {
        for warning in D::warnings(problem, &outcome.layout) {
            console::note(&format!("warning: {warning}"));
        }
    }
}

/// What was solved, how well, and how.
fn summary<D: Driver>(Solution { problem, outcome, run, .. }: &Solution<D::Problem>) -> String {
    let mut text = format!("{}: {}\n", D::Problem::NAME, D::describe(problem));
    if outcome.status.is_solved() {
        text += &format!("{}: {}", outcome.status.name(), headline(problem, outcome));
        text +=
            &outcome.bound.map_or("\n".to_owned(), |bound| format!(", bound {}\n", number(bound)));
        text.extend(D::details(problem, &outcome.layout).into_iter().map(|line| line + "\n"));
    }
    let Run { method, seed, threads, time, .. } = run;
    text + &format!("method {method}, seed {seed}, threads {threads}, {time:.2} s\n")
}

/// The failure of an outcome that has no valid layout.
pub(crate) fn require_solved<L>(outcome: &Outcome<L>) -> Result<(), Failure> {
    let reason = match (&outcome.reason, outcome.status) {
        (_, status) if status.is_solved() => return Ok(()),
        (Some(reason), _) => reason,
        (None, Status::Infeasible) => "it is proved that none exists",
        (None, _) => "none was found before the search stopped; a higher limit may find one",
    };
    Err(Failure::NoSolution(reason.to_owned()))
}
