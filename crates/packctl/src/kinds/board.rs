use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use pack_board::Method;
use pack_problems::Outcome;
use pack_problems::board::{Item, Layout, Problem};
use pack_search::{Budget, Observer};

use super::{Driver, Methods, ModelMaker};
use crate::arguments::Common;
use crate::failure::Failure;

pub(super) struct Board;

#[derive(clap::Args)]
pub(super) struct Options {
    /// For the MILP methods: place pieces on the adapted normal patterns, not on the full grid
    #[arg(long)]
    normal_patterns: bool,

    /// For relax-and-fix: the rows fixed at a time [default: an eighth of the board]
    #[arg(long, value_name = "ROWS")]
    fix: Option<NonZeroUsize>,

    /// For relax-and-fix: the rows above those that stay binary [default: an eighth]
    #[arg(long, value_name = "ROWS")]
    look_ahead: Option<usize>,

    /// For fix-and-optimize: the rows freed at a time [default: an eighth]
    #[arg(long, value_name = "ROWS")]
    window: Option<NonZeroUsize>,
}

impl Options {
    fn for_solver(&self, method: Method) -> pack_board::Options {
        let mut options = pack_board::Options::default();
        (options.method, options.normal_patterns) = (method, self.normal_patterns);
        (options.fix, options.window) = (self.fix.map(usize::from), self.window.map(usize::from));
        options.look_ahead = self.look_ahead;
        options
    }
}

impl Driver for Board {
    type Problem = Problem;
    type Options = Options;
    type Method = Method;

    const ABOUT: &'static str =
        "Pack tetris-like pieces on a board, for most value or least height (TOML)";
    const EXAMPLE: &'static str = include_str!("board.toml");
    const MODEL: Option<ModelMaker<Self>> = Some(|problem, options, method, budget| {
        pack_board::model(problem, &options.for_solver(*method), budget)
    });
    const METHODS: Methods<Method> = (Method::ALL, Method::name);

    fn read(common: &Common, _: &Options, _: &mut Vec<PathBuf>) -> Result<Problem, Failure> {
        Ok(pack_formats::board::read(&common.only_input()?)?)
    }

    fn solve(
        problem: &Problem,
        options: &Options,
        (method, start): (Method, Option<Layout>),
        budget: &Budget,
        observer: Observer,
    ) -> Outcome<Layout> {
        let mut options = options.for_solver(method);
        options.start = start;
        pack_board::solve(problem, &options, budget, observer)
    }

    fn describe(problem: &Problem) -> String {
        let height =
            problem.height().map(|height| format!(", height {height}")).unwrap_or_default();
        format!("width {}{height}, types {}", problem.width(), problem.items().len())
    }

    fn details(problem: &Problem, layout: &Layout) -> Vec<String> {
        pack_render::board::text(problem, layout).unwrap_or_default()
    }

    fn finishing_time(problem: &Problem) -> Duration {
        let room = problem.height().map_or(usize::MAX, |height| height * problem.width());
        let pieces = |item: &Item| (item.count as usize).min(room / item.piece.area());
        Duration::from_micros(
            40_000 + 4 * problem.items().iter().map(pieces).sum::<usize>().min(room) as u64,
        )
    }
}
