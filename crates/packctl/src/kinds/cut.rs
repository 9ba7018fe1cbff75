use std::path::PathBuf;
use std::time::Duration;

use pack_cut::Method;
use pack_formats::Solution;
use pack_formats::cut::{self, Overrides};
use pack_problems::cut::{Criterion, Goals, Layout, Length, Problem, Stock};
use pack_problems::{Outcome, Sense};
use pack_render::number;
use pack_search::{Budget, Observer};

use super::{Driver, Methods, ModelMaker};
use crate::arguments::{Common, DecimalMark, non_negative};
use crate::failure::Failure;

/// The summary lists no more patterns than this.
const MOST_LINES: usize = 40;

pub(super) struct Cut;

#[derive(clap::Args)]
pub(super) struct Options {
    /// Stock instead of the input's, such as 6000 or oak=2400:5:12.50; repeatable
    #[arg(long, value_name = "[MATERIAL=]LENGTH[:COUNT[:COST]]", value_parser = stock)]
    stock: Vec<Stock>,

    /// What the blade takes between two pieces
    #[arg(long, value_name = "LENGTH")]
    kerf: Option<Length>,

    /// What is cut off each end of the stock, its kerf included
    #[arg(long, value_name = "LENGTH")]
    trim: Option<Length>,

    /// The shortest piece that the saw can cut
    #[arg(long, value_name = "LENGTH")]
    min_length: Option<Length>,

    /// A rest this long is kept, and is no waste
    #[arg(long, value_name = "LENGTH")]
    min_offcut: Option<Length>,

    /// What to minimise: an order such as cuts,cost or weights such as cost=2,waste=0.01
    /// [default: cost,cuts,patterns]
    #[arg(long, value_name = "GOALS", value_parser = goals)]
    goals: Option<Goals>,

    /// Also list how more stock buys fewer cuts
    #[arg(long)]
    trade_off: bool,

    /// For nbpa: how many pieces it looks at for each block [default: 11]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=24))]
    sample: Option<u8>,

    /// The decimal mark of a list, where a number such as 1,250 leaves it open
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
}

fn stock(text: &str) -> Result<Stock, String> {
    let (material, rest) = text.rsplit_once('=').unwrap_or(("", text));
    let mut fields = rest.splitn(3, ':');
    let mut stock = Stock::new(fields.next().unwrap_or("").parse()?);
    stock.material = material.to_owned();
    if let Some(count) = fields.next().filter(|count| !count.is_empty()) {
        stock.count =
            Some(count.parse().map_err(|_| format!("the count {count:?} is not a whole number"))?);
    }
    stock.cost = fields.next().map_or(Ok(1.0), non_negative)?;
    Ok(stock)
}

fn goals(text: &str) -> Result<Goals, String> {
    let criterion = |name: &str| {
        let named =
            |criterion: &Criterion| criterion.name() == name.trim().replace("blocks", "cost");
        Criterion::ALL
            .into_iter()
            .find(named)
            .ok_or(format!("{name:?} is none of cost, cuts, patterns and waste"))
    };
    if !text.contains('=') {
        return text.split(',').map(criterion).collect::<Result<_, _>>().map(Goals::Order);
    }
    let mut weights = [0.0; 4];
    for term in text.split(',') {
        let (name, weight) = term.split_once('=').ok_or(format!("{term:?} has no weight"))?;
        weights[criterion(name)? as usize] = non_negative(weight)?;
    }
    Ok(Goals::Weights(weights))
}

impl Driver for Cut {
    type Problem = Problem;
    type Options = Options;
    type Method = Method;

    const ABOUT: &'static str =
        "Plan the sawing of blocks and bars (TOML, CSV, xlsx, OR-Library, hard28)";
    const EXAMPLE: &'static str = include_str!("cut.toml");
    const FORMATS: &'static [&'static str] = &["csv"];
    const MODEL: Option<ModelMaker<Self>> = Some(|problem, _, _, _| pack_cut::model(problem));
    const METHODS: Methods<Method> = (Method::ALL, Method::name);

    fn read(common: &Common, options: &Options, _: &mut Vec<PathBuf>) -> Result<Problem, Failure> {
        let [path] = &common.inputs[..] else { return Err(common.too_many_inputs()) };
        let mut overrides = Overrides::default();
        (overrides.stock, overrides.goals) = (options.stock.clone(), options.goals.clone());
        (overrides.kerf, overrides.trim) = (options.kerf, options.trim);
        (overrides.min_length, overrides.min_offcut) = (options.min_length, options.min_offcut);
        (overrides.decimal, overrides.instance) =
            (DecimalMark::of(options.decimal), Some(common.instance));
        Ok(cut::open(path, &overrides)?)
    }

    fn solve(
        problem: &Problem,
        given: &Options,
        (method, start): (Method, Option<Layout>),
        budget: &Budget,
        observer: Observer,
    ) -> Outcome<Layout> {
        let mut options = pack_cut::Options::default();
        (options.method, options.sample, options.trade_off) =
            (method, given.sample.map(usize::from), given.trade_off);
        options.start = start;
        pack_cut::solve(problem, &options, budget, observer)
    }

    fn is_better(problem: &Problem, cost: f64, other: f64) -> bool {
        let is_first = matches!(&problem.order().goals, Goals::Order(order) if order.first() == Some(&Criterion::Cost));
        is_first && Sense::Minimise.is_better(cost, other)
    }

    fn describe(problem: &Problem) -> String {
        let order = problem.order();
        format!(
            "pieces {}, items {}, kinds of stock {}, kerf {}",
            problem.piece_count(),
            order.items.len(),
            order.stock.len(),
            order.kerf
        )
    }

    fn details(problem: &Problem, layout: &Layout) -> Vec<String> {
        let mut lines: Vec<String> =
            pack_render::cut::text(problem, layout).take(MOST_LINES).collect();
        if let more @ 1.. = layout.patterns.len() - lines.len() {
            lines.push(format!("  and {more} more; -o FILE.html or -o FILE.csv has them all"));
        }
        let goals = match &problem.order().goals {
            Goals::Order(order) => order.iter().map(|goal| goal.name()).collect(),
            _ => vec!["the weighted sum"],
        };
        if layout.proved_goals > 0 {
            lines.push(format!("proved least: {}", goals[..layout.proved_goals].join(", then ")));
        }
        lines.extend(
            layout.trade_off.iter().map(|point| {
                format!("trade-off: cost {}, cuts {}", number(point.cost), point.cuts)
            }),
        );
        lines
    }

    fn finishing_time(problem: &Problem) -> Duration {
        Duration::from_micros(50_000 + 2 * problem.piece_count())
    }

    fn export(_: &str, solution: &Solution<Problem>) -> Result<Vec<u8>, String> {
        Ok(cut::to_positions(&solution.problem, &solution.outcome.layout).into_bytes())
    }
}
