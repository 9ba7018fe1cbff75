//! `packctl generate`: random jobs of the classes in the literature.

use clap::{ArgMatches, Args, Command, FromArgMatches};

use crate::console;
use crate::failure::Failure;

pub(crate) const NAME: &str = "generate";

/// Jobs whose names start alike.
struct Family {
    /// In lower case.
    prefix: &'static str,
    /// An example of a name, and what its parts mean.
    help: &'static str,
    /// The job of a name and a seed, or what is wrong with the name.
    job: fn(&str, u64) -> Result<String, String>,
}

const FAMILIES: &[Family] = &[
    Family {
        prefix: "ep",
        help: "ep2-50-D-R-75: a boxes job of Egeblad and Pisinger's classes. ep2 (rectangles) or \
               ep3 (boxes); the number of items; their class (ep2: T, W, S, U, D; ep3: F, L, C, U, \
               D); C (clustered) or R (random); and the container's percentage of their volume",
        job: |name, seed| Ok(pack_formats::boxes::to_job(&pack_load::boxes::generate(name, seed)?)),
    },
    Family {
        prefix: "puzzle",
        help: "puzzle-10: a solids job. A cube of side 100, cut into this many convex pieces",
        job: |name, seed| {
            Ok(pack_formats::solids::to_job(&pack_solids::solids::puzzle(count(name)?, seed)?))
        },
    },
    Family {
        prefix: "capsules",
        help: "capsules-50-mixed-cube-closed: a capsules job. Their number; their length, or mixed \
               for 0, 2, 8 and 32; strip, cube or sphere; and for a chain: open, closed, open-t or \
               closed-t (with branches)",
        job: capsules,
    },
    Family {
        prefix: "furniture",
        help: "furniture-B-12: a furniture job. A (large items), B (also medium) or C (also small), \
               and the number of large products. With -boxes at the end, the boxes job of their \
               bounding boxes",
        job: |name, seed| {
            let problem = pack_load::furniture::generate(name.trim_end_matches("-boxes"), seed)?;
            if !name.ends_with("-boxes") {
                return Ok(pack_formats::furniture::to_job(&problem));
            }
            Ok(pack_formats::boxes::to_job(&pack_load::furniture::as_boxes(&problem)?))
        },
    },
    Family {
        prefix: "helices",
        help: "helices-7: a capsules job. A chain of helices that fills 30% of a lumpy envelope",
        job: capsules,
    },
];

fn capsules(name: &str, seed: u64) -> Result<String, String> {
    Ok(pack_formats::capsules::to_job(&pack_solids::capsules::generate(name, seed)?))
}

/// The number in a name such as `puzzle-10`.
fn count(name: &str) -> Result<usize, String> {
    let number = name.split_once('-').and_then(|(_, number)| number.parse().ok());
    number.ok_or_else(|| format!("`{name}` must end in a dash and a whole number"))
}

/// A line for each family.
fn families() -> String {
    FAMILIES.iter().fold("Families:".to_owned(), |text, family| text + "\n  " + family.help)
}

#[derive(Args)]
struct Options {
    /// A name of one of the families below, such as ep3-40-C-C-90 or puzzle-10
    #[arg(value_name = "NAME")]
    name: String,

    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

pub(crate) fn command() -> Command {
    Options::augment_args(Command::new(NAME))
        .about("Print a random job of a family from the literature")
        .after_help(families())
}

pub(crate) fn run(matches: &ArgMatches) -> Result<(), Failure> {
    let Options { name, seed } = Options::from_arg_matches(matches)?;
    let family = FAMILIES.iter().find(|it| name.to_ascii_lowercase().starts_with(it.prefix));
    let family = family.ok_or_else(|| format!("`{name}` is of no known family\n{}", families()));
    let job = family.and_then(|family| (family.job)(&name, seed)).map_err(Failure::Usage)?;
    console::print(&format!("# packctl generate {name} --seed {seed}\n{job}"))
}
