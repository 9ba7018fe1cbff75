use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use pack_formats::Solution;
use pack_formats::capsules::{self, Overrides};
use pack_problems::capsules::{Container, Layout, Placement, Problem};
use pack_problems::{Kind, Outcome};
use pack_render::number;
use pack_search::{Budget, Observer};
use pack_solids::capsules::Method;

use super::{Driver, Methods};
use crate::arguments::{Common, positive};
use crate::failure::Failure;

pub(super) struct Capsules;

#[derive(clap::Args)]
pub(super) struct Options {
    /// Instead of the input's: cube, sphere, a strip's base (20x20), or a mesh file as the envelope
    #[arg(long, value_name = "SHAPE")]
    container: Option<String>,
    /// How many distinct placements to find, up to 1000
    #[arg(long, value_name = "N", default_value = "1")]
    placements: NonZeroUsize,
    /// The RMSD from which two placements are distinct [default: the mean radius]
    #[arg(long, value_name = "D", value_parser = positive, allow_negative_numbers = true)]
    distinct: Option<f64>,
    /// Report the RMSD to the placements of this solution
    #[arg(long, value_name = "SOLUTION.json")]
    reference: Option<PathBuf>,
}

impl Driver for Capsules {
    type Problem = Problem;
    type Options = Options;
    type Method = Method;

    const ABOUT: &'static str =
        "Pack linked capsules and spheres (TOML, RNA in dot-bracket notation)";
    const EXAMPLE: &'static str = include_str!("capsules.toml");
    const FORMATS: &'static [&'static str] = &["pdb"];
    const METHODS: Methods<Method> = (Method::ALL, Method::name);

    fn read(
        common: &Common,
        options: &Options,
        named: &mut Vec<PathBuf>,
    ) -> Result<Problem, Failure> {
        let mut overrides = Overrides::default();
        (overrides.container, overrides.reference) =
            (options.container.clone(), options.reference.clone());
        Ok(capsules::read(&common.only_input()?, &overrides, named)?)
    }

    fn solve(
        problem: &Problem,
        given: &Options,
        (method, start): (Method, Option<Layout>),
        budget: &Budget,
        observer: Observer,
    ) -> Outcome<Layout> {
        let mut options = pack_solids::capsules::Options::default();
        (options.method, options.start) = (method, start);
        (options.alternatives, options.distinct) = (given.placements.get() - 1, given.distinct);
        let outcome = pack_solids::capsules::solve(problem, &options, budget, observer);
        let found = outcome.layout.all().count();
        if outcome.status.is_solved() && found < given.placements.get() {
            crate::console::note(&format!(
                "warning: only {found} of the distinct placements were found"
            ));
        }
        outcome
    }

    fn describe(problem: &Problem) -> String {
        let assembly = problem.assembly();
        let container = match &assembly.container {
            Container::Strip(base) => format!("a strip of {} x {}", number(base.x), number(base.y)),
            Container::Cube => "a cube".to_owned(),
            Container::Envelope(mesh) => format!("an envelope of {} faces", mesh.triangles().len()),
            _ => "a sphere".to_owned(),
        };
        let (capsules, links, sites) =
            (problem.capsules().len(), assembly.links.len(), assembly.sites.len());
        format!("capsules {capsules}, links {links}, sites {sites}, in {container}")
    }

    fn details(problem: &Problem, layout: &Layout) -> Vec<String> {
        let line = |(index, placements): (usize, &[Placement])| {
            let objective = number(problem.check_placements(placements).unwrap_or(f64::NAN));
            let deviation = problem.deviation(placements).map(|it| it.map(number));
            let deviation =
                deviation.map(|[plain, fitted]| format!(", rmsd {plain}, fitted rmsd {fitted}"));
            format!(
                "placement {}: {} {objective}{}",
                index + 1,
                problem.objective_name(),
                deviation.unwrap_or_default()
            )
        };
        layout.all().enumerate().skip(1).map(line).collect()
    }

    fn finishing_time(problem: &Problem) -> Duration {
        Duration::from_micros(30_000 + 60 * problem.capsules().len() as u64)
    }

    fn writing_time(format: &str, _: &Problem) -> Duration {
        Duration::from_millis(if format == "svg" { 150 } else { 0 })
    }

    fn export(_: &str, solution: &Solution<Problem>) -> Result<Vec<u8>, String> {
        capsules::to_pdb(&solution.problem, &solution.outcome.layout).map(String::into_bytes)
    }
}
