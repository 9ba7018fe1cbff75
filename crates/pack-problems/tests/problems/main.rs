//! Validation of problems, and the checkers against damaged solutions.

mod bond;
mod lego;
mod nest;
