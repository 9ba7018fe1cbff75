//! Validation of problems, and the checkers against damaged solutions.

mod board;
mod bond;
mod cut;
mod lego;
mod nest;
mod nest_sheets;
