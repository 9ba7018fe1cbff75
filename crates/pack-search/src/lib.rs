//! Metaheuristics that know no geometry, and what every solver shares: the budget, cancellation
//! and progress events.

mod budget;
pub mod guided;
mod portfolio;
mod progress;

pub use budget::{Budget, Cancel, Limit, Meter, Random};
pub use portfolio::{Worker, portfolio};
pub use progress::{Observer, Progress};

/// tmp
pub fn tune(name: &str, default: f64) -> f64 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}
