use std::time::Duration;

use pack_formats::nest::Overrides;
use pack_nest::Method;
use pack_problems::Outcome;
use pack_problems::nest::{Item, Layout, Problem};
use pack_render::number;
use pack_search::{Budget, Observer};

use super::Driver;
use crate::arguments::{Common, non_negative, positive};
use crate::failure::Failure;

pub(super) struct Nest;

#[derive(clap::Args)]
pub(super) struct Options {
    /// The least distance between parts
    #[arg(long, value_name = "D", value_parser = non_negative, allow_negative_numbers = true)]
    spacing: Option<f64>,

    /// The strip's extent along y, instead of the input's
    #[arg(long, value_name = "H", value_parser = positive, allow_negative_numbers = true)]
    height: Option<f64>,
}

impl Driver for Nest {
    type Problem = Problem;
    type Options = Options;
    type Method = Method;

    const ABOUT: &'static str =
        "Nest polygons in the shortest strip (TOML, jagua-rs JSON, ESICUP XML)";
    const EXAMPLE: &'static str = include_str!("nest.toml");

    fn methods() -> Vec<(&'static str, Method)> {
        Method::ALL.iter().map(|&method| (method.name(), method)).collect()
    }

    fn read(common: &Common, options: &Options) -> Result<Problem, Failure> {
        let mut overrides = Overrides::default();
        (overrides.height, overrides.spacing) = (options.height, options.spacing);
        Ok(pack_formats::nest::read(&common.only_input()?, overrides)?)
    }

    fn solve(
        problem: &Problem,
        _: &Options,
        method: Method,
        budget: &Budget,
        observer: Observer,
    ) -> Outcome<Layout> {
        let mut options = pack_nest::Options::default();
        options.method = method;
        pack_nest::solve(problem, &options, budget, observer)
    }

    fn describe(problem: &Problem) -> String {
        let mut text =
            format!("parts {}, height {}", problem.part_count(), number(problem.height()));
        if problem.spacing() > 0.0 {
            text += &format!(", spacing {}", number(problem.spacing()));
        }
        text
    }

    fn finishing_time(problem: &Problem) -> Duration {
        // Checking costs a few overlays for each part, and as many distances if there is spacing.
        let work = |item: &Item| item.count as u64 * (10 + item.shape.edges().count() as u64);
        let microseconds_each = if problem.spacing() > 0.0 { 3 } else { 2 };
        Duration::from_micros(
            20_000 + microseconds_each * problem.items().iter().map(work).sum::<u64>(),
        )
    }
}
