use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use pack_formats::Solution;
use pack_formats::solids::{self, BedSpec, Overrides};
use pack_problems::Outcome;
use pack_problems::solids::{Bed, Goal, Layout, Problem};
use pack_render::number;
use pack_search::{Budget, Observer};
use pack_solids::solids::Method;

use super::{Driver, Methods};
use crate::arguments::{Common, counted, non_negative, positive};
use crate::failure::Failure;

/// The warnings list no more groups than this, and no more parts of each.
const MOST_NAMED: usize = 8;

pub(super) struct Solids;

#[derive(clap::Args)]
pub(super) struct Options {
    /// The bed, instead of the input's: a box (200x200), a cylinder (d120), either with the height
    /// of a build (200x200x300, d120x300), or a mesh file
    #[arg(long, value_name = "BED")]
    bed: Option<BedSpec>,

    /// The height of a build. Parts that do not fit go to further builds
    #[arg(long, value_name = "H", value_parser = positive, allow_negative_numbers = true)]
    height: Option<f64>,

    /// The most builds [default: as many as it takes, and 1 for --goal fit]
    #[arg(long, value_name = "N")]
    builds: Option<NonZeroUsize>,

    /// min-height packs as low as it can; fit stops at the first layout within the height
    #[arg(long, value_name = "NAME", value_parser = goal)]
    goal: Option<Goal>,

    /// The least distance between parts
    #[arg(long, value_name = "D", value_parser = non_negative, allow_negative_numbers = true)]
    spacing: Option<f64>,

    /// Allow all right-angle turns where the input does not say
    #[arg(long)]
    rotate: bool,

    /// Print N sets: multiply the count of every part
    #[arg(long, value_name = "N")]
    count: Option<NonZeroUsize>,
}

fn goal(text: &str) -> Result<Goal, &'static str> {
    match text {
        "min-height" => Ok(Goal::MinHeight),
        "fit" => Ok(Goal::Fit),
        _ => Err("expected min-height or fit"),
    }
}

/// The faces of all items, and of all their copies.
fn faces(problem: &Problem) -> (u64, u64) {
    problem.items().iter().fold((0, 0), |(distinct, all), item| {
        let faces = item.mesh.triangles().len() as u64;
        (distinct + faces, all + faces * item.count as u64)
    })
}

impl Driver for Solids {
    type Problem = Problem;
    type Options = Options;
    type Method = Method;

    const ABOUT: &'static str = "Pack 3D meshes into a print bed (STL, OBJ, 3MF, TOML, ESICUP)";
    const EXAMPLE: &'static str = include_str!("solids.toml");
    const FORMATS: &'static [&'static str] = &["3mf", "stl"];
    const METHODS: Methods<Method> = (Method::ALL, Method::name);

    fn read(
        common: &Common,
        options: &Options,
        named: &mut Vec<PathBuf>,
    ) -> Result<Problem, Failure> {
        if common.instance.get() > 1 {
            common.only_path()?;
        }
        let mut overrides = Overrides::default();
        (overrides.bed, overrides.height) = (options.bed.clone(), options.height);
        (overrides.builds, overrides.goal) = (options.builds.map(usize::from), options.goal);
        (overrides.spacing, overrides.rotate) = (options.spacing, options.rotate);
        overrides.count = options.count.map(usize::from);
        let files: Vec<_> = common.inputs.iter().map(|input| counted(input)).collect();
        if files.iter().any(|file| file.1 == 0) {
            return Err(Failure::Usage("FILE:COUNT needs a count above 0".to_owned()));
        }
        named.extend(options.bed.as_ref().and_then(BedSpec::path).map(PathBuf::from));
        Ok(solids::open_and_list(&files, &overrides, named)?)
    }

    fn solve(
        problem: &Problem,
        _: &Options,
        (method, start): (Method, Option<Layout>),
        budget: &Budget,
        observer: Observer,
    ) -> Outcome<Layout> {
        let mut options = pack_solids::solids::Options::default();
        (options.method, options.start) = (method, start);
        pack_solids::solids::solve(problem, &options, budget, observer)
    }

    fn describe(problem: &Problem) -> String {
        let [x, y] = problem.bed().footprint().size().to_array().map(number);
        let bed = match problem.bed() {
            Bed::Box(_) => format!("{x} x {y}"),
            Bed::Cylinder(_) => format!("of diameter {x}"),
            _ => format!("a mesh within {x} x {y}"),
        };
        let mut text =
            format!("parts {}, faces {}, bed {bed}", problem.part_count(), faces(problem).1);
        text.extend(problem.build_height().map(|it| format!(", build height {}", number(it))));
        if problem.rules().spacing > 0.0 {
            text += &format!(", spacing {}", number(problem.rules().spacing));
        }
        text
    }

    fn warnings(problem: &Problem, layout: &Layout) -> Vec<String> {
        let name = |&index: &usize| {
            format!("{:?} (placement {index})", problem.items()[layout.placements[index].item].name)
        };
        let line = |group: &Vec<usize>| {
            let mut names: Vec<_> = group.iter().take(MOST_NAMED).map(name).collect();
            let more = group.len() - names.len();
            names.extend((more > 0).then(|| format!("and {more} more")));
            format!("these parts cannot be pulled apart along any axis: {}", names.join(", "))
        };
        let groups = problem.interlocked(layout);
        let mut lines: Vec<_> = groups.iter().take(MOST_NAMED).map(line).collect();
        let more = groups.len() - lines.len();
        lines
            .extend((more > 0).then(|| format!("more groups that cannot be pulled apart: {more}")));
        lines
    }

    fn finishing_time(problem: &Problem) -> Duration {
        // Each mesh is indexed and weighed; each copy is checked, and searched for catches.
        let ((distinct, all), parts) = (faces(problem), problem.part_count() as u64);
        let rays = 6_000 * parts.min(32);
        Duration::from_micros(50_000 + rays + 100 * parts + distinct / 5 + all / 5)
    }

    fn writing_time(format: &str, problem: &Problem) -> Duration {
        let (distinct, all) = faces(problem);
        Duration::from_micros(match format {
            "json" => distinct / 8,
            "3mf" => distinct * 7 / 10,
            "stl" => all / 5,
            "svg" => 100_000 + distinct / 20 + all / 20,
            _ => distinct / 10,
        })
    }

    fn export(
        format: &str,
        Solution { problem, outcome, .. }: &Solution<Problem>,
    ) -> Result<Vec<u8>, String> {
        let write = if format == "stl" { solids::to_stl } else { solids::to_3mf };
        write(problem, &outcome.layout)
    }

    fn export_sheets(
        format: &str,
        Solution { problem, outcome, .. }: &Solution<Problem>,
    ) -> Result<Vec<Vec<u8>>, String> {
        let write = if format == "stl" { solids::builds_to_stl } else { solids::builds_to_3mf };
        write(problem, &outcome.layout)
    }
}
