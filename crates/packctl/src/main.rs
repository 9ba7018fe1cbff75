//! The `packctl` program: arguments, progress display and exit codes. It holds no algorithms.

mod arguments;
mod checkpoint;
mod console;
mod failure;
mod generate;
mod interrupt;
mod kinds;
mod log;
mod model;
mod outputs;
mod progress;
mod reference;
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
    interrupt::survive_file_size_limit();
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
        .subcommand(generate::command())
        .subcommands(reference::commands())
}

fn run(matches: &ArgMatches, clock: Budget) -> Result<(), Failure> {
    let (name, matches) = matches.subcommand().expect("clap requires a subcommand");
    match name {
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
        _ => match Entry::named(name) {
            Some(kind) => (kind.solve)(matches, clock),
            None => reference::run(name, matches),
        },
    }
}
