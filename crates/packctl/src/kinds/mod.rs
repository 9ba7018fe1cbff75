//! The kinds of problem. A new one is a module that implements [`Driver`], and a line in [`KINDS`].

mod balance;
mod board;
mod bond;
mod boxes;
mod capsules;
mod cut;
mod furniture;
mod lego;
mod nest;
mod solids;

use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgMatches, Command};
use pack_formats::{Described, Solution, Source};
use pack_problems::{Kind, Outcome};
use pack_render::Draw;
use pack_search::{Budget, Observer};

use crate::arguments::Common;
use crate::failure::Failure;
use crate::{saved, solve};

/// Every kind, in the order of the help.
pub(crate) const KINDS: &[Entry] = &[
    // One line for each kind.
    Entry::of::<nest::Nest>(),
    Entry::of::<lego::Lego>(),
    Entry::of::<bond::Bond>(),
    Entry::of::<board::Board>(),
    Entry::of::<cut::Cut>(),
    Entry::of::<boxes::Boxes>(),
    Entry::of::<furniture::Furniture>(),
    Entry::of::<solids::Solids>(),
    Entry::of::<balance::Balance>(),
    Entry::of::<capsules::Capsules>(),
];

/// The layout of a driver's kind.
pub(crate) type Layout<D> = <<D as Driver>::Problem as Kind>::Layout;

/// Builds the integer model of a method, or says why it cannot.
pub(crate) type ModelMaker<D> = fn(
    &<D as Driver>::Problem,
    &<D as Driver>::Options,
    &<D as Driver>::Method,
    &Budget,
) -> Result<pack_milp::Model, String>;

/// All the methods of a kind, and the function that names one.
pub(crate) type Methods<M> = (&'static [M], fn(M) -> &'static str);

/// What the program needs to know about a kind.
pub(crate) trait Driver: 'static {
    type Problem: Described + Kind<Layout: Clone + Send> + Draw + Clone + Sync + 'static;
    /// The options that the kind adds to the [`Common`] ones.
    type Options: clap::Args;
    type Method: Copy + 'static;

    /// One line for the help.
    const ABOUT: &'static str;
    /// A commented job that runs as it is.
    const EXAMPLE: &'static str;
    /// The endings, without their first dots, that [`Driver::export`] writes.
    const FORMATS: &'static [&'static str] = &[];
    /// With this, the kind has `--export-model`.
    const MODEL: Option<ModelMaker<Self>> = None;

    /// The methods, one of which is `auto`, and what names them.
    const METHODS: Methods<Self::Method>;

    /// Reads the inputs, and applies the options that override them. Adds the other files that
    /// it reads to `named`.
    fn read(
        common: &Common,
        options: &Self::Options,
        named: &mut Vec<PathBuf>,
    ) -> Result<Self::Problem, Failure>;

    /// Calls the solver. An outcome without a valid layout is still saved and drawn.
    fn solve(
        problem: &Self::Problem,
        options: &Self::Options,
        method_and_start: (Self::Method, Option<Layout<Self>>),
        budget: &Budget,
        observer: Observer,
    ) -> Outcome<Layout<Self>>;

    /// Whether a layout with this objective is sure to be better than one with `other`.
    fn is_better(problem: &Self::Problem, objective: f64, other: f64) -> bool {
        problem.sense().is_better(objective, other)
    }

    /// The problem in a few words, for the summary.
    fn describe(problem: &Self::Problem) -> String;

    /// Lines for the summary of a valid layout, beyond its objective and figures.
    fn details(_problem: &Self::Problem, _layout: &Layout<Self>) -> Vec<String> {
        Vec::new()
    }

    /// What is doubtful about a valid layout, for standard error.
    fn warnings(_problem: &Self::Problem, _layout: &Layout<Self>) -> Vec<String> {
        Vec::new()
    }

    /// How much of the time limit to keep back for checking and writing.
    fn finishing_time(_problem: &Self::Problem) -> Duration {
        Duration::from_millis(30)
    }

    /// How much more to keep back for each output in this format.
    fn writing_time(_format: &str, _problem: &Self::Problem) -> Duration {
        Duration::ZERO
    }

    /// A valid solution in one of [`Driver::FORMATS`], or why that format cannot hold it.
    fn export(format: &str, _solution: &Solution<Self::Problem>) -> Result<Vec<u8>, String> {
        Err(format!("{} has no .{format} output", Self::Problem::NAME))
    }

    /// The same with a file for each sheet.
    fn export_sheets(
        format: &str,
        _solution: &Solution<Self::Problem>,
    ) -> Result<Vec<Vec<u8>>, String> {
        Err(format!("{} writes no .{format} file for each sheet", Self::Problem::NAME))
    }
}

/// A kind's commands, with its types erased.
pub(crate) struct Entry {
    pub(crate) name: &'static str,
    pub(crate) example: &'static str,
    pub(crate) job_schema: fn() -> String,
    pub(crate) solution_schema: fn() -> String,
    pub(crate) command: fn() -> Command,
    pub(crate) solve: fn(&ArgMatches, Budget) -> Result<(), Failure>,
    pub(crate) check: fn(&Source) -> Result<(), Failure>,
    pub(crate) render: fn(&Source, &ArgMatches) -> Result<(), Failure>,
}

impl Entry {
    const fn of<D: Driver>() -> Self {
        Self {
            name: D::Problem::NAME,
            example: D::EXAMPLE,
            job_schema: D::Problem::job_schema,
            solution_schema: D::Problem::solution_schema,
            command: solve::command::<D>,
            solve: solve::run::<D>,
            check: saved::check::<D>,
            render: saved::render::<D>,
        }
    }

    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.name == name)
    }
}
