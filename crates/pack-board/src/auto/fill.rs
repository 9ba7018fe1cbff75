//! Beam searches on parts of a packing: the whole board, bands of it, and windows.

use std::sync::OnceLock;

use pack_search::{Meter, Random};
use rand::RngExt;

use super::lane::WIDEST;
use super::packing::{Packing, Window};
use super::stencil::{Stencils, View};
use super::tree::{self, Request, Taste};
use crate::bound::Knapsack;
use crate::catalogue::{Catalogue, Spot};

/// What all searches of one problem share.
pub(super) struct Filler<'a> {
    pub catalogue: &'a Catalogue,
    pub knapsack: &'a Knapsack<'a>,
    /// The longest side of any shape that the searches can place.
    span: usize,
    views: [OnceLock<Stencils>; View::COUNT],
}

/// How one search is run.
pub(super) struct Effort<'a> {
    pub taste: &'a Taste,
    pub view: View,
    pub beam_width: usize,
}

impl<'a> Filler<'a> {
    pub(super) fn new(catalogue: &'a Catalogue, knapsack: &'a Knapsack<'a>) -> Self {
        let spans = catalogue.shapes.iter().map(|shape| shape.width.max(shape.height));
        let span = spans.filter(|&span| span <= WIDEST).max().unwrap_or(1);
        Self { catalogue, knapsack, span, views: Default::default() }
    }

    /// A view that scans along the board's shorter side, or either side if they are alike.
    pub(super) fn view(&self, [width, height]: [usize; 2], random: &mut Random) -> View {
        let across = match (width.max(height) <= WIDEST, width, height) {
            (true, w, h) if 4 * w < 5 * h && 4 * h < 5 * w => random.random(),
            (_, w, h) => h < w,
        };
        View(random.random_range(0..4) + 4 * usize::from(across))
    }

    /// Whether one search can take in a board of this size.
    pub(super) fn is_narrow(&self, size: [usize; 2]) -> bool {
        size[0].min(size[1]) <= (6 * self.span).clamp(32, WIDEST)
    }

    /// About how many bytes a search needs for each place in its beam.
    pub(super) fn bytes_per_state(&self, packing: &Packing, pieces: usize) -> usize {
        let depth = pieces + packing.size[0].max(packing.size[1]);
        20 * depth + 3 * (16 * self.span + 4 * packing.left.len() + 200)
    }

    /// Adds pieces inside `window`, aiming at a value of `wanted` or more. Returns true if the
    /// search was exhaustive: nothing is both worth `wanted` and better than what it added.
    pub(super) fn fill(
        &self,
        packing: &mut Packing,
        window: Window,
        wanted: f64,
        effort: &Effort,
        meter: &mut Meter,
    ) -> bool {
        let Effort { taste, view, beam_width } = *effort;
        let stencils = self.views[view.0].get_or_init(|| Stencils::new(self.catalogue, view));
        let locate = |at, size| {
            let [x, y] = view.locate(at, size, window.size);
            [window.low[0] + x, window.low[1] + y]
        };
        let [width, height] = view.size(window.size);
        let row =
            |y| (0..width).map(|x| u128::from(packing.is_free(locate([x, y], [1, 1]))) << x).sum();
        let free: Vec<u128> = (0..height).map(row).collect();
        let request =
            Request { knapsack: self.knapsack, taste, left: &packing.left, wanted, beam_width };
        let found = match width.max(self.span) {
            0..=32 => tree::search::<u32>(stencils, &free, &request, meter),
            33..=64 => tree::search::<u64>(stencils, &free, &request, meter),
            _ => tree::search::<u128>(stencils, &free, &request, meter),
        };
        for (stencil, x, y) in found.path.into_iter().flatten() {
            let index = stencils.stencils[stencil as usize].shape;
            let shape = &self.catalogue.shapes[index];
            let [x, y] = locate([x.into(), y as usize], [shape.width, shape.height]);
            packing.place(Spot { shape: index, x, y });
        }
        found.exhaustive && stencils.complete
    }

    /// Fills a wide board band by band. Each band's far edge is left ragged for the next.
    pub(super) fn sweep(&self, packing: &mut Packing, effort: &Effort, meter: &mut Meter) {
        let axis = usize::from(effort.view.0 & 4 != 0);
        // Each scan starts at the ragged side.
        let effort = Effort { view: View(effort.view.0 & !(1 << axis)), ..*effort };
        let breadth = (5 * self.span / 2).next_power_of_two().clamp(32, WIDEST);
        let mut band = packing.whole();
        while !meter.is_spent() {
            band.size[axis] = breadth.min(packing.size[axis] - band.low[axis]);
            self.fill(packing, band, self.knapsack.grain, &effort, meter);
            if band.end(axis) == packing.size[axis] {
                break;
            }
            packing.lift(|piece| piece.end(axis) + self.span / 3 > band.end(axis));
            band.low[axis] += breadth.saturating_sub(4 * self.span / 3).max(breadth / 4);
        }
    }

    /// Empties a random window around a free cell and fills it again, never for less value.
    pub(super) fn rework(
        &self,
        packing: &mut Packing,
        taste: &Taste,
        random: &mut Random,
        meter: &mut Meter,
    ) {
        let board = packing.size;
        let cells = std::iter::repeat_with(|| board.map(|side| random.random_range(0..side)));
        let centre = cells.take(64).find(|&cell| packing.is_free(cell)).unwrap_or([0, 0]);
        let size = board.map(|side| {
            random.random_range(3 * self.span / 2..=3 * self.span + 2).min(side).min(WIDEST)
        });
        let low = [0, 1].map(|i| centre[i].saturating_sub(size[i] / 2).min(board[i] - size[i]));
        let window = Window { low, size };
        let lifted = packing.lift(|piece| window.holds(piece));
        let (kept, wanted) = (packing.spots.len(), self.catalogue.value(&lifted));
        let beam_width = 4 << random.random_range(0..5);
        let effort = Effort { taste, view: self.view(size, random), beam_width };
        self.fill(packing, window, wanted, &effort, meter);
        if self.catalogue.value(&packing.spots[kept..]) < wanted {
            packing.lift(|piece| window.holds(piece));
            lifted.into_iter().for_each(|spot| packing.place(spot));
        }
    }
}
