//! Metaheuristics that know no geometry, and what every solver shares: the budget, cancellation
//! and progress events.

mod budget;
mod progress;

pub use budget::{Budget, Cancel, Limit, Meter, Random};
pub use progress::{Observer, Progress};
