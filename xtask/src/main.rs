//! Set-up, demonstration, tests, benchmark suites and releases: `cargo xtask --help`.

mod bench;
mod cargo;
mod demo;
mod dist;
mod setup;
mod solve;
mod workspace;

use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::workspace::Workspace;

/// Development tasks for packctl.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Install the missing build tools with the system's package manager
    Setup,
    /// Build packctl, solve the jobs in data/ and draw them
    Demo(demo::Options),
    /// Run every test, optimised but with debug assertions and overflow checks
    Test {
        /// Passed on to `cargo test`
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        args: Vec<OsString>,
    },
    /// Run the suites in benches/ and compare the results with reference values
    Bench(bench::Options),
    /// Compare two campaigns of one suite, and fail on a regression or an invalid solution
    Compare(bench::compare::Options),
    /// Make an archive with the program, its manual, man pages and shell completions
    Dist(dist::Options),
    /// Carry out one element of a Slurm job array
    #[command(hide = true)]
    Element(bench::slurm::Element),
}

fn run(task: Task) -> Result<()> {
    let workspace = Workspace::locate();
    match task {
        Task::Setup => setup::ensure().map(|()| println!("All build tools are installed.")),
        Task::Demo(options) => demo::run(&workspace, &options),
        Task::Test { args } => cargo::test(&workspace, &args),
        Task::Bench(options) => bench::run(&workspace, &options),
        Task::Compare(options) => bench::compare::run(&options),
        Task::Dist(options) => dist::run(&workspace, &options),
        Task::Element(element) => bench::slurm::element(&element),
    }
}

fn main() -> ExitCode {
    match run(Task::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
