//! Validation of problems, and the checkers against damaged solutions.

mod lego;
mod nest;
