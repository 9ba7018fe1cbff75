//! Metaheuristics that know no geometry, and what every solver shares: the budget, cancellation
//! and progress events.

pub mod anneal;
pub mod beam;
mod budget;
pub mod guided;
mod portfolio;
mod progress;

pub use budget::{Budget, Cancel, Limit, Meter, Random};
pub use portfolio::{Worker, portfolio};
pub use progress::{Observer, Progress};
