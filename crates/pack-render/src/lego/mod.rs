//! A wall in its colours beside its stress view, and instructions to build it.

mod instructions;
mod wall;

use pack_problems::lego::{Layout, Piece, Problem};
use pack_problems::{Kind, Outcome};

use crate::{Draw, headline, html};

impl Draw for Problem {
    fn svg(&self, outcome: &Outcome<Layout>) -> String {
        wall::svg(self, outcome)
    }

    fn html(&self, outcome: &Outcome<Layout>) -> String {
        let mut body = self.svg(outcome);
        if outcome.status.is_solved() {
            body += &instructions::html(self, &outcome.layout);
        }
        html::page(Self::NAME, &headline(self, outcome), &body)
    }
}

fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn piece_name(problem: &Problem, piece: Piece) -> String {
    let kind = if piece.height < problem.brick_rows() { "plate" } else { "brick" };
    format!("{kind} 1 x {}", piece.length)
}
