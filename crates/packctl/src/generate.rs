//! `packctl generate`: random jobs of the classes in the literature.

use clap::{ArgMatches, Args, Command, FromArgMatches};

use crate::console;
use crate::failure::Failure;

pub(crate) const NAME: &str = "generate";

#[derive(Args)]
struct Options {
    /// Such as ep2-50-D-R-75 or ep3-40-C-C-90: ep2 (rectangles) or ep3 (boxes); the number of
    /// items; their class (ep2: T, W, S, U, D; ep3: F, L, C, U, D); C (clustered) or R (random);
    /// and the container's percentage of their volume
    #[arg(value_name = "NAME")]
    name: String,

    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

pub(crate) fn command() -> Command {
    Options::augment_args(Command::new(NAME))
        .about("Print a random boxes job of one of Egeblad and Pisinger's classes")
}

pub(crate) fn run(matches: &ArgMatches) -> Result<(), Failure> {
    let Options { name, seed } = Options::from_arg_matches(matches)?;
    let problem = pack_load::boxes::generate(&name, seed).map_err(Failure::Usage)?;
    let job = pack_formats::boxes::to_job(&problem);
    console::print(&format!("# packctl generate {name} --seed {seed}\n{job}"))
}
