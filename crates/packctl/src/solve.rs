//! `packctl KIND`: read, search, check, write.

use std::time::Duration;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use pack_formats::{Run, Solution};
use pack_problems::{Kind, Outcome, Status};
use pack_render::{headline, number};
use pack_search::{Budget, Latest, Limit};

use crate::arguments::Common;
use crate::checkpoint::{self, Checkpoint};
use crate::failure::Failure;
use crate::kinds::Driver;
use crate::outputs::{self, Outputs};
use crate::{console, interrupt, model, progress, start};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);

pub(crate) fn command<D: Driver>() -> Command {
    let method = Arg::new("method")
        .long("method")
        .value_name("NAME")
        .help("How to search")
        .default_value("auto")
        .value_parser(methods::<D>().map(|(name, _)| name).collect::<Vec<_>>());
    let command = Command::new(D::Problem::NAME).arg(outputs::argument(D::FORMATS));
    let command =
        Common::augment_args(command).arg(method).args(D::MODEL.map(|_| model::argument()));
    D::Options::augment_args(command).about(D::ABOUT)
}

fn methods<D: Driver>() -> impl Iterator<Item = (&'static str, D::Method)> {
    let (all, name) = D::METHODS;
    all.iter().map(move |&method| (name(method), method))
}

pub(crate) fn run<D: Driver>(matches: &ArgMatches, clock: Budget) -> Result<(), Failure> {
    let common = Common::from_arg_matches(matches)?;
    let options = D::Options::from_arg_matches(matches)?;
    let chosen =
        |(name, _): &(&str, _)| matches.get_one::<String>("method").is_some_and(|m| m == name);
    let (method_name, method) =
        methods::<D>().find(chosen).expect("clap accepts only known methods");
    // Bad outputs are refused before a long read, and again when all the inputs are known.
    let mut inputs = common.inputs.clone();
    Outputs::probe::<D>(matches, &inputs)?;
    let model_file = model::ModelFile::probe(matches)?;
    let problem = D::read(&common, &options, &mut inputs)?;
    let mut outputs = Outputs::probe::<D>(matches, &inputs)?;
    let checkpoint_file =
        common.checkpoint.as_ref().map(|path| checkpoint::probe(path, &inputs)).transpose()?;
    let start = common.start.as_ref().map(|path| start::load(path, &problem)).transpose()?;
    interrupt::install(clock.cancel().clone());
    tracing::info!("read {}", D::describe(&problem));

    let kept_back = D::finishing_time(&problem)
        + outputs.writing_time::<D>(&problem)
        + checkpoint_file.as_ref().map_or(Duration::ZERO, |_| D::writing_time("json", &problem));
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
    let mut run = Run::default();
    run.version = env!("CARGO_PKG_VERSION").to_owned();
    run.method = method_name.to_owned();
    (run.seed, run.threads, run.iterations) = (budget.seed(), budget.threads(), common.iterations);
    let mut checkpoint = None;
    if let Some(file) = &checkpoint_file {
        let latest = Latest::default();
        budget = budget.with_latest(&latest);
        checkpoint =
            Some(Checkpoint::<D>::new(file, latest, &problem, start.as_ref(), run.clone()));
    }
    let tick = || checkpoint.iter_mut().for_each(|checkpoint| checkpoint.tick(&budget));
    let outcome = progress::watch(problem.objective_name(), &budget, cutoff, tick, |observer| {
        D::solve(&problem, &options, (method, start), &budget, observer)
    });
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
    outputs.add_json(checkpoint_file.filter(|_| solution.outcome.status.is_solved()));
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
