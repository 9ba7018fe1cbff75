//! Saw plans: pieces of given lengths, cut from blocks or bars.

mod check;
mod layout;
mod length;
mod problem;

pub use layout::{Layout, Pattern, Step, Tally, TradeOff};
pub use length::Length;
pub use problem::{Criterion, Goals, Item, Order, Problem, Stock};
