//! Metaheuristics that know no geometry, and what every solver shares: the budget, cancellation
//! and progress events.

pub mod anneal;
pub mod balance;
pub mod beam;
mod budget;
pub mod guided;
mod portfolio;
mod progress;
pub mod quasi_newton;
pub mod simplex;

pub use budget::{Budget, Cancel, Limit, Meter, Random};
pub use portfolio::{Worker, in_pool, portfolio};
pub use progress::{Observer, Progress};

/// KNOB
pub fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|it| it.parse().ok()).unwrap_or(default)
}
