//! Pictures of cutting and packing solutions, as SVG and as self-contained HTML.

mod balance;
pub mod board;
pub mod bond;
pub mod boxes;
mod canvas;
mod capsules;
pub mod cut;
mod furniture;
mod html;
mod lego;
mod nest;
mod palette;
mod solids;
mod text;
mod viewer;

use pack_problems::{Kind, Outcome};

pub use text::{headline, number};

/// A problem whose solutions can be drawn. Drawing must cope with a layout that fails its check.
pub trait Draw: Kind {
    /// An SVG document.
    fn svg(&self, outcome: &Outcome<Self::Layout>) -> String;

    /// A web page that needs no other file.
    fn html(&self, outcome: &Outcome<Self::Layout>) -> String {
        html::page(Self::NAME, &headline(self, outcome), &self.svg(outcome))
    }
}
