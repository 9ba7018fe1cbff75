//! Loading by blocks of boxes in maximal free spaces.

use pack_problems::boxes::{Layout, Objective, Problem};
use pack_search::{Budget, Observer};

/// The empty plan, where it is valid.
pub(super) fn search(problem: &Problem, _: f64, _: &Budget, _: Observer) -> Option<Layout> {
    (problem.objective() == Objective::MaxProfit).then(|| Layout::new(problem, vec![], vec![]))
}
