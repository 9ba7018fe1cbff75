use std::num::{NonZeroU16, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use pack_formats::Solution;
use pack_formats::lego::{self, Overrides};
use pack_lego::Method;
use pack_problems::Outcome;
use pack_problems::lego::{ForceModel, Joints, Layout, Problem};
use pack_search::{Budget, Observer};

use super::{Driver, Methods, ModelMaker};
use crate::arguments::Common;
use crate::failure::Failure;

pub(super) struct Lego;

#[derive(clap::Args)]
pub(super) struct Options {
    /// How the pieces must be bonded [default: the job's, or connected]
    #[arg(long, value_name = "RULE")]
    joints: Option<Rule>,

    /// The weights and the friction [default: the job's, or paper]
    #[arg(long, value_name = "PRESET")]
    forces: Option<Preset>,

    /// For an image: the wall's width in studs
    #[arg(long, value_name = "STUDS")]
    width: Option<NonZeroU16>,

    /// For an image: use at most this many colours
    #[arg(long, alias = "colors", value_name = "N")]
    colours: Option<NonZeroUsize>,

    /// For an image: use plates as well as bricks, for three times as many rows
    #[arg(long)]
    plates: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Rule {
    /// In any way
    Any,
    /// One piece when lifted off its supports
    Connected,
    /// Connected, and no joint within a colour stands on another
    Staggered,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Preset {
    /// The heavy bricks of Kollsker and Malaguti: 1 N for each stud
    Paper,
    /// Real bricks: 0.43 g for each stud
    Real,
}

impl Driver for Lego {
    type Problem = Problem;
    type Options = Options;
    type Method = Method;

    const ABOUT: &'static str =
        "Build a picture as a LEGO wall that stands (TOML, PNG, JPEG, LDraw)";
    const EXAMPLE: &'static str = include_str!("lego.toml");
    const FORMATS: &'static [&'static str] = &["csv", "xml", "ldr"];
    const MODEL: Option<ModelMaker<Self>> =
        Some(|problem, _, method, budget| pack_lego::model(problem, *method, budget));
    const METHODS: Methods<Method> = (Method::ALL, Method::name);

    fn read(common: &Common, options: &Options, _: &mut Vec<PathBuf>) -> Result<Problem, Failure> {
        let mut overrides = Overrides::default();
        overrides.joints = options.joints.map(|rule| match rule {
            Rule::Any => Joints::Any,
            Rule::Connected => Joints::Connected,
            Rule::Staggered => Joints::Staggered,
        });
        overrides.model = options.forces.map(|preset| match preset {
            Preset::Paper => ForceModel::PAPER,
            Preset::Real => ForceModel::REAL,
        });
        (overrides.width, overrides.colours) = (options.width, options.colours);
        overrides.plates = options.plates;
        Ok(lego::open(common.only_path()?, overrides)?)
    }

    fn solve(
        problem: &Problem,
        _: &Options,
        (method, start): (Method, Option<Layout>),
        budget: &Budget,
        observer: Observer,
    ) -> Outcome<Layout> {
        let mut options = pack_lego::Options::default();
        (options.method, options.start) = (method, start);
        pack_lego::solve(problem, &options, budget, observer)
    }

    fn describe(problem: &Problem) -> String {
        let (grid, colours) = (problem.grid(), problem.colours().len());
        let rows = if problem.plates() { "plate rows" } else { "rows" };
        let given = if problem.design().is_some() { ", a given design" } else { "" };
        format!("studs {}, {rows} {}, colours {colours}{given}", grid.width(), grid.height())
    }

    fn details(_: &Problem, layout: &Layout) -> Vec<String> {
        let plain = || "the wall stands without friction: all is in compression".to_owned();
        layout.safety_factor.is_none().then(plain).into_iter().collect()
    }

    fn finishing_time(problem: &Problem) -> Duration {
        Duration::from_micros(30_000 + problem.grid().area() as u64 / 2)
    }

    fn export(format: &str, solution: &Solution<Problem>) -> Result<Vec<u8>, String> {
        let (problem, layout) = (&solution.problem, &solution.outcome.layout);
        let text = match format {
            "csv" => lego::to_parts_csv(problem, layout),
            "xml" => lego::to_wanted_list(problem, layout)?,
            _ => lego::to_ldraw(problem, layout)?,
        };
        Ok(text.into_bytes())
    }
}
