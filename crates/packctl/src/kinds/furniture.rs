use std::path::PathBuf;
use std::time::Duration;

use pack_formats::furniture::{self, Overrides};
use pack_formats::{Solution, Source};
use pack_load::furniture::Method;
use pack_problems::Outcome;
use pack_problems::furniture::{Class, Layout, Problem};
use pack_render::number;
use pack_search::{Budget, Observer};

use super::boxes::shortened;
use super::{Driver, Methods};
use crate::arguments::{Common, DecimalMark, non_negative};
use crate::failure::Failure;

pub(super) struct Furniture;

#[derive(clap::Args)]
pub(super) struct Options {
    /// Instead of the catalogue's: a size such as 1185x234x239, or 20ft, 40ft, 40hc or 45hc
    #[arg(long, value_name = "SIZE")]
    container: Option<String>,
    /// The most that the load may weigh
    #[arg(long, value_name = "WEIGHT", value_parser = non_negative)]
    max_weight: Option<f64>,
    /// The most that packing material may fill under each quarter of a piece [default: 15 cm]
    #[arg(long, value_name = "H", value_parser = non_negative)]
    padding: Option<f64>,
    /// The decimal mark of an order, where a number such as 1,250 leaves it open
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
}

impl Driver for Furniture {
    type Problem = Problem;
    type Options = Options;
    type Method = Method;

    const ABOUT: &'static str =
        "Load sofas, chairs and cartons (a TOML catalogue, then an order as CSV or xlsx)";
    const EXAMPLE: &'static str = include_str!("furniture.toml");
    const FORMATS: &'static [&'static str] = &["csv"];
    const METHODS: Methods<Method> = (Method::ALL, Method::name);

    fn read(
        common: &Common,
        options: &Options,
        named: &mut Vec<PathBuf>,
    ) -> Result<Problem, Failure> {
        let (catalogue, order) = match &common.inputs[..] {
            [catalogue, order] if common.instance.get() == 1 => {
                (catalogue.as_path(), Some(order.clone()))
            }
            [_, _, _, ..] => {
                return Err(Failure::Usage(
                    "expected a catalogue and at most one order; outputs need -o".to_owned(),
                ));
            }
            _ => (common.only_path()?, None),
        };
        let extension = catalogue.extension().unwrap_or_default().to_ascii_lowercase();
        let source = Source::open(catalogue);
        let mut overrides = Overrides::default();
        (overrides.order, overrides.container) = (order, options.container.clone());
        (overrides.max_weight, overrides.padding) = (options.max_weight, options.padding);
        overrides.decimal = DecimalMark::of(options.decimal);
        source.and_then(|source| furniture::read(&source, &overrides, named)).map_err(|error| {
            if extension != "csv" && extension != "xlsx" {
                return error.into();
            }
            let cause = "the TOML catalogue comes first, and then the order";
            Failure::Usage(format!("{}: {cause}", catalogue.display()))
        })
    }

    fn solve(
        problem: &Problem,
        _: &Options,
        (method, start): (Method, Option<Layout>),
        budget: &Budget,
        observer: Observer,
    ) -> Outcome<Layout> {
        let mut options = pack_load::furniture::Options::default();
        (options.method, options.start) = (method, start);
        pack_load::furniture::solve(problem, &options, budget, observer)
    }

    fn describe(problem: &Problem) -> String {
        let count = |class: Class| {
            problem.items().iter().filter(|it| it.class == class).map(|it| it.count).sum::<usize>()
        };
        let [large, medium, small] = [Class::Large, Class::Medium, Class::Small].map(count);
        let room = problem.consignment().room.to_array().map(number).join(" x ");
        format!("large {large}, medium {medium}, small {small}, container {room}")
    }

    fn details(problem: &Problem, layout: &Layout) -> Vec<String> {
        let [large, medium, small] = problem.profits(layout).map(number);
        let left = problem.items().iter().zip(problem.left_behind(layout)).filter(|it| it.1 > 0);
        let left = left
            .map(|(item, left)| format!("left behind: {left} of {} x {:?}", item.count, item.name));
        let mut lines =
            vec![format!("profit by class: large {large}, medium {medium}, small {small}")];
        lines.extend(shortened(left.collect()));
        lines
    }

    fn warnings(problem: &Problem, layout: &Layout) -> Vec<String> {
        let left = problem.left_behind(layout).into_iter().enumerate().filter(|it| it.1 > 0);
        left.filter_map(|(item, _)| {
            Some(format!("{:?} {}", problem.items()[item].name, problem.misfit(item)?))
        })
        .collect()
    }

    fn finishing_time(problem: &Problem) -> Duration {
        let faces = |(index, item): (usize, &pack_problems::furniture::Item)| {
            item.count * problem.mesh(index).triangles().len()
        };
        Duration::from_micros(
            60_000 + 3 * problem.items().iter().enumerate().map(faces).sum::<usize>() as u64,
        )
    }

    fn export(_: &str, solution: &Solution<Problem>) -> Result<Vec<u8>, String> {
        Ok(furniture::to_loading_list(&solution.problem, &solution.outcome.layout).into_bytes())
    }
}
