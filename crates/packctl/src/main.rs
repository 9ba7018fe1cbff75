//! The `packctl` program: arguments, progress display and exit codes. It holds no algorithms.

mod arguments;
mod console;
mod failure;
mod generate;
mod interrupt;
mod kinds;
mod log;
mod model;
mod outputs;
mod progress;
mod saved;
mod solve;
mod start;

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use pack_formats::{Error, Source};
use pack_search::{Budget, Limit};

use failure::Failure;
use kinds::{Entry, KINDS};

fn main() {
    // The time limit counts from here. The limit itself is set once the arguments are known.
    let clock = Budget::new(Limit::Iterations(0));
    let matches = command().get_matches();
    log::install(matches.get_count("verbose"));
    pack_milp::exit(run(&matches, clock).map_or_else(Failure::report, |()| 0));
}

fn command() -> Command {
    let solution = Arg::new("solution")
        .value_name("SOLUTION.json")
        .help("A solution file")
        .required(true)
        .value_parser(value_parser!(PathBuf));
    let kind = Arg::new("kind")
        .value_name("KIND")
        .required(true)
        .value_parser(KINDS.iter().map(|kind| kind.name).collect::<Vec<_>>());
    let verbose = Arg::new("verbose")
        .short('v')
        .long("verbose")
        .help("Log to standard error; repeat for more detail")
        .action(ArgAction::Count)
        .display_order(100)
        .global(true);
    Command::new("packctl")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(
            "To start:\n  packctl example nest > job.toml\n  packctl nest job.toml -o layout.svg",
        )
        .subcommand_required(true)
        .arg_required_else_help(true)
        .arg(verbose)
        .subcommands(KINDS.iter().map(|kind| (kind.command)()))
        .subcommand(Command::new("check").about("Verify a solution file").arg(&solution))
        .subcommand(
            Command::new("render")
                .about("Draw or convert a solution file")
                .args([solution, outputs::argument(&[]).required(true)]),
        )
        .subcommand(
            Command::new("example").about("Print a commented job that runs as it is").arg(kind),
        )
        .subcommand(generate::command())
}

fn run(matches: &ArgMatches, clock: Budget) -> Result<(), Failure> {
    let (name, matches) = matches.subcommand().expect("clap requires a subcommand");
    let entry = |name: &str| Entry::named(name).expect("clap accepts only known kinds");
    match name {
        "example" => {
            let kind: &String = matches.get_one("kind").expect("clap requires a kind");
            console::print(entry(kind).example)
        }
        "check" | "render" => {
            let path: &PathBuf = matches.get_one("solution").expect("clap requires a solution");
            let source = Source::open(path)?;
            let kind = pack_formats::solution_kind(&source)?;
            let unknown =
                || Error::new(path, format!("this packctl does not know the kind {kind:?}"));
            let kind = Entry::named(&kind).ok_or_else(unknown)?;
            if name == "check" { (kind.check)(&source) } else { (kind.render)(&source, matches) }
        }
        generate::NAME => generate::run(matches),
        kind => (entry(kind).solve)(matches, clock),
    }
}
