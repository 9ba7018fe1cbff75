use pack_problems::solids::{Layout, Problem};
use pack_problems::{Outcome, Status};
use pack_search::{Budget, Observer};

use super::Options;

/// Packs `problem` within `budget`.
pub fn solve(_: &Problem, _: &Options, _: &Budget, _: Observer) -> Outcome<Layout> {
    Outcome::new(Status::Unknown, None, None, Layout::default())
}
