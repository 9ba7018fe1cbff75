use std::path::PathBuf;
use std::time::Duration;

use pack_balance::Method;
use pack_formats::balance::{self, Overrides};
use pack_formats::{Error, Solution};
use pack_problems::balance::{Cargo, Layout, Problem};
use pack_problems::{Outcome, Status};
use pack_render::number;
use pack_search::{Budget, Observer};

use super::{Driver, Methods};
use super::{boxes::Boxes, nest::Nest, solids::Solids};
use crate::arguments::{Common, non_negative, positive};
use crate::failure::Failure;

/// The summary lists no more containers than this.
const MOST_LINES: usize = 12;

pub(super) struct Balance;

#[derive(clap::Args)]
pub(super) struct Options {
    /// The point that distances count from [default: the middle of each container]
    #[arg(long, value_name = "X,Y[,Z]", value_delimiter = ',', allow_hyphen_values = true)]
    target: Option<Vec<f64>>,
    /// The lowest and the highest corner of where the centre of gravity must lie
    #[arg(long, value_name = "X,Y[,Z]:X,Y[,Z]", value_parser = corners, allow_hyphen_values = true)]
    region: Option<[Vec<f64>; 2]>,
    /// The factors on the inertia, and on the squared offsets along x, y and z [default: 1 each]
    #[arg(long, value_name = "A,B,G[,D]", value_delimiter = ',', value_parser = non_negative)]
    factors: Vec<f64>,
    /// The length of a strip, or the height of solids [default: that of the solution]
    #[arg(long, value_name = "L", value_parser = positive, allow_negative_numbers = true)]
    extent: Option<f64>,
    /// The weight of each item, or one for all [default: as stated, or else by area or volume]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = non_negative)]
    weights: Option<Vec<f64>>,
    /// The density of each item, or one for all
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = non_negative, conflicts_with = "weights")]
    densities: Option<Vec<f64>>,
    /// Give each part a random density from 0.5 to 2, for experiments
    #[arg(long, value_name = "SEED", conflicts_with_all = ["weights", "densities"])]
    random_densities: Option<u64>,
}

fn corners(text: &str) -> Result<[Vec<f64>; 2], &'static str> {
    let point =
        |text: &str| text.split(',').map(|it| it.trim().parse().ok()).collect::<Option<_>>();
    let corners = text.split_once(':').and_then(|(min, max)| Some([point(min)?, point(max)?]));
    corners.ok_or("expected two corners, such as 35,35:45,45")
}

/// The layout as a solution of its own kind, in one of that kind's formats.
fn convert<D: Driver>(
    format: &str,
    (problem, layout): (&D::Problem, super::Layout<D>),
    solution: &Solution<Problem>,
) -> Result<Vec<u8>, String> {
    let objective =
        solution.problem.cargo().check(&solution.outcome.layout).map_err(|it| it.to_string())?;
    let outcome = Outcome::new(Status::Feasible, Some(objective), None, layout);
    let plain = Solution::new(problem.clone(), outcome, solution.run.clone());
    match format {
        "plain.json" => Ok(plain.to_json().into_bytes()),
        format if D::FORMATS.contains(&format) => D::export(format, &plain),
        _ => Err(format!("these parts go to .plain.json and .{}", D::FORMATS.join(", ."))),
    }
}

impl Driver for Balance {
    type Problem = Problem;
    type Options = Options;
    type Method = Method;

    const ABOUT: &'static str =
        "Balance weighted parts around a target (TOML, or a nest, solids or boxes solution)";
    const EXAMPLE: &'static str = include_str!("balance.toml");
    const FORMATS: &'static [&'static str] = &["plain.json", "dxf", "cut.svg", "3mf", "stl", "csv"];
    const METHODS: Methods<Method> = (Method::ALL, Method::name);

    fn read(
        common: &Common,
        options: &Options,
        named: &mut Vec<PathBuf>,
    ) -> Result<Problem, Failure> {
        if ![0, 3, 4].contains(&options.factors.len()) {
            return Err(Failure::Usage("--factors needs three or four numbers".to_owned()));
        }
        let mut overrides = Overrides::default();
        (overrides.weights, overrides.densities) =
            (options.weights.clone(), options.densities.clone());
        (overrides.aim.target, overrides.aim.extent) = (options.target.clone(), options.extent);
        overrides.aim.region = options.region.clone().map(Vec::from);
        overrides.aim.factors = std::array::from_fn(|k| options.factors.get(k).copied());
        let source = common.only_input()?;
        let mut problem = balance::read(&source, &overrides, named)?;
        if let Some(seed) = options.random_densities {
            problem = pack_balance::random_densities(&problem, seed)
                .map_err(|it| Error::new(source.path(), it))?;
        }
        Ok(problem)
    }

    fn solve(
        problem: &Problem,
        _: &Options,
        (method, start): (Method, Option<Layout>),
        budget: &Budget,
        observer: Observer,
    ) -> Outcome<Layout> {
        let mut options = pack_balance::Options::default();
        (options.method, options.start) = (method, start);
        pack_balance::solve(problem, &options, budget, observer)
    }

    fn describe(problem: &Problem) -> String {
        let members = problem.members();
        let weight = number(members.iter().map(|&(_, item)| problem.weights()[item]).sum());
        let (axes, containers) = (problem.cargo().axes(), problem.frames().len());
        format!("parts {} in {axes}D, weight {weight}, containers {containers}", members.len())
    }

    fn details(problem: &Problem, layout: &Layout) -> Vec<String> {
        let point = |point: [f64; 3]| point.map(number)[..problem.cargo().axes()].join(", ");
        let line = |(index, tally): (usize, pack_problems::balance::Tally)| {
            let [centre, target] = [tally.centre, tally.target].map(|it| point(it.into()));
            format!("container {index}: centre of gravity ({centre}), target ({target})")
        };
        problem.tallies(layout).into_iter().enumerate().take(MOST_LINES).map(line).collect()
    }

    fn finishing_time(problem: &Problem) -> Duration {
        match problem.cargo() {
            Cargo::Nest(problem) => Nest::finishing_time(problem),
            Cargo::Solids(problem) => Solids::finishing_time(problem),
            Cargo::Boxes(problem) => Boxes::finishing_time(problem),
        }
    }

    fn export(format: &str, solution: &Solution<Problem>) -> Result<Vec<u8>, String> {
        match (solution.problem.cargo(), solution.outcome.layout.clone()) {
            (Cargo::Nest(it), Layout::Nest(layout)) => {
                convert::<Nest>(format, (it, layout), solution)
            }
            (Cargo::Solids(it), Layout::Solids(layout)) => {
                convert::<Solids>(format, (it, layout), solution)
            }
            (Cargo::Boxes(it), Layout::Boxes(layout)) => {
                convert::<Boxes>(format, (it, layout), solution)
            }
            _ => Err("the placements are of another kind than the parts".to_owned()),
        }
    }
}
