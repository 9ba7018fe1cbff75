mod drawings;
mod options;

use std::path::PathBuf;
use std::time::Duration;

use pack_formats::Solution;
use pack_formats::nest::drawing::Plan;
use pack_nest::Method;
use pack_problems::Outcome;
use pack_problems::nest::{Item, Layout, Problem};
use pack_render::number;
use pack_search::{Budget, Observer};

use super::{Driver, Methods};
use crate::arguments::Common;
use crate::failure::Failure;
use options::Options;

pub(super) struct Nest;

impl Driver for Nest {
    type Problem = Problem;
    type Options = Options;
    type Method = Method;

    const ABOUT: &'static str =
        "Nest parts on sheets or in a strip (DXF, SVG, TOML, jagua-rs, PackingSolver, ESICUP)";
    const EXAMPLE: &'static str = include_str!("nest.toml");
    const FORMATS: &'static [&'static str] = &["dxf", "cut.svg"];
    const METHODS: Methods<Method> = (Method::ALL, Method::name);

    fn read(
        common: &Common,
        options: &Options,
        named: &mut Vec<PathBuf>,
    ) -> Result<Problem, Failure> {
        drawings::read(common, options.overrides(), named)
    }

    fn solve(
        problem: &Problem,
        _: &Options,
        (method, start): (Method, Option<Layout>),
        budget: &Budget,
        observer: Observer,
    ) -> Outcome<Layout> {
        let mut options = pack_nest::Options::default();
        (options.method, options.start) = (method, start);
        pack_nest::solve(problem, &options, budget, observer)
    }

    fn describe(problem: &Problem) -> String {
        let mut text = format!("parts {}", problem.part_count());
        if let Some(height) = problem.strip_height() {
            text += &format!(", height {}", number(height));
        } else {
            text += &format!(", kinds of sheet {}", problem.sheets().len());
        }
        for (name, distance) in [("spacing", problem.spacing()), ("margin", problem.margin())] {
            if distance > 0.0 {
                text += &format!(", {name} {}", number(distance));
            }
        }
        text
    }

    fn details(problem: &Problem, layout: &Layout) -> Vec<String> {
        let mut used = vec![0; problem.sheets().len()];
        layout.sheets.iter().for_each(|&sheet| used[sheet] += 1);
        let mut left: Vec<_> = problem.items().iter().map(|item| item.count).collect();
        layout.placements.iter().for_each(|placement| left[placement.item] -= 1);
        let sheets = tally("sheets", used, problem.sheets().iter().map(|sheet| &sheet.name));
        let parts = tally("left out", left, problem.items().iter().map(|item| &item.name));
        sheets.into_iter().chain(parts).collect()
    }

    fn export(format: &str, solution: &Solution<Problem>) -> Result<Vec<u8>, String> {
        Ok(drawings::export(
            format,
            &Plan::side_by_side(&solution.problem, &solution.outcome.layout),
        ))
    }

    fn export_sheets(format: &str, solution: &Solution<Problem>) -> Result<Vec<Vec<u8>>, String> {
        let plans = Plan::of_each_sheet(&solution.problem, &solution.outcome.layout);
        Ok(plans.iter().map(|plan| drawings::export(format, plan)).collect())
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

/// A line of the names whose count is above 0, if there are any.
fn tally<'a>(
    label: &str,
    counts: Vec<usize>,
    names: impl Iterator<Item = &'a String>,
) -> Option<String> {
    let present = counts.into_iter().zip(names).filter(|&(count, _)| count > 0);
    let entries: Vec<_> = present.map(|(count, name)| format!("{count} x {name:?}")).collect();
    (!entries.is_empty()).then(|| format!("{label}: {}", entries.join(", ")))
}
