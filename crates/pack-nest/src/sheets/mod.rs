//! The decisions that sheets add to nesting: which sheets to use, and which parts to cut.

mod cheapest;
mod choices;
mod knapsack;

pub(crate) use cheapest::{cheapen, order_for_remnant};
pub(crate) use choices::least_cost;
pub(crate) use knapsack::{most_value, pick, stacked, value};
