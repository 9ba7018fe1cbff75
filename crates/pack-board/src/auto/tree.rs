//! The tree of all packings of a region, built in scan order on bitboards.
//!
//! A move places a piece whose lowest row is the lowest row with a free cell, and gives up the free
//! cells before the piece's first; or it gives up that whole row. Every packing is reached by
//! placing its pieces in the order of their first cells.

use std::hash::{Hash, Hasher};

use pack_search::Meter;
use pack_search::beam::{self, Offers, Tree};

use super::lane::{GROUP, Lane};
use super::reach::Reach;
use super::stencil::Stencils;
use crate::bound::Knapsack;

/// What makes a partial packing promising, in cells. It never decides what is possible.
pub(super) struct Taste {
    /// The reward for placing one piece of each item, against a cost of 1 for each cell it covers.
    pub prices: Vec<f32>,
    /// The cost of one unit of half the free area's outline.
    pub outline: f32,
}

/// What to look for in a region.
pub(super) struct Request<'a> {
    pub knapsack: &'a Knapsack<'a>,
    pub taste: &'a Taste,
    /// The pieces at hand, for each item.
    pub left: &'a [u32],
    /// Packings of less value are of no interest.
    pub wanted: f64,
    pub beam_width: usize,
}

/// A stencil with the lowest corner of its bounding box, or none for a row that is given up.
pub(super) type Move = Option<(u32, u8, u32)>;

/// Searches the packings of the cells in `free`. No stencil may be wider than `L`.
pub(super) fn search<L: Lane + TryFrom<u128>>(
    stencils: &Stencils,
    free: &[u128],
    request: &Request,
    meter: &mut Meter,
) -> beam::Found<Move> {
    let narrow = |rows: &[u128]| -> Vec<L> {
        rows.iter().map(|&row| L::try_from(row).unwrap_or(L::ZERO)).collect()
    };
    let mut board = narrow(free);
    board.resize(free.len() + 3 * (stencils.height + GROUP), L::ZERO);
    let root = State {
        y: 0,
        free: board[..=stencils.height].into(),
        left: request.left.into(),
        open: board.iter().map(|row| row.count()).sum(),
        value: 0.0,
        score: 0.0,
    };
    let mut tree = Packings {
        stencils,
        masks: stencils.stencils.iter().map(|stencil| narrow(&stencil.rows)).collect(),
        reach: Reach::new(stencils),
        board,
        height: free.len(),
        request,
        wanted: request.wanted,
        flaws: Vec::new(),
    };
    beam::search(&mut tree, root, request.beam_width, meter)
}

struct State<L> {
    /// All rows below are settled.
    y: usize,
    /// The free cells from row `y` up. No piece reaches the last of these rows.
    free: Box<[L]>,
    left: Box<[u32]>,
    /// The number of free cells on the whole board.
    open: i32,
    value: f64,
    score: f32,
}

impl<L: Lane> PartialEq for State<L> {
    fn eq(&self, other: &Self) -> bool {
        (self.y, &self.free, &self.left) == (other.y, &other.free, &other.left)
    }
}

impl<L: Lane> Eq for State<L> {}

impl<L: Lane> Hash for State<L> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.y, &self.free, &self.left).hash(hasher);
    }
}

struct Packings<'a, L> {
    stencils: &'a Stencils,
    masks: Vec<Vec<L>>,
    reach: Reach<'a, L>,
    /// The free cells before any move, with full rows on top.
    board: Vec<L>,
    height: usize,
    request: &'a Request<'a>,
    /// The least value that is still of interest.
    wanted: f64,
    /// For the state being expanded, the outline within its lowest rows.
    flaws: Vec<i32>,
}

/// The left and lower edges of the free cells in `row`: half of the outline, summed over all rows.
fn edges<L: Lane>(below: L, row: L) -> i32 {
    (row & !(row << 1)).count() + (row & !below).count()
}

fn outline<L: Lane>(rows: &[L]) -> i32 {
    edges(L::ZERO, rows[0]) + rows.windows(2).map(|pair| edges(pair[0], pair[1])).sum::<i32>()
}

impl<L: Lane> Packings<'_, L> {
    /// The outline in the rows that a piece changes, and the cells it leaves in slits one cell wide.
    fn survey(&self, free: &[L], mask: &[L], x: usize, skipped: L) -> (i32, i32) {
        let (mut length, mut slits) = (0, 0);
        let (mut below, mut row) = (L::ZERO, free[0] & !skipped & !(mask[0] << x));
        for (y, &next) in free[1..=mask.len()].iter().enumerate() {
            let above = next & !mask.get(y + 1).map_or(L::ZERO, |&cells| cells << x);
            length += edges(below, row);
            let slit = row & !((row << 1 | row >> 1) & (below | above));
            if slit != L::ZERO && self.stencils.thick {
                slits += slit.count();
            }
            (below, row) = (row, above);
        }
        (length + edges(below, row), slits)
    }
}

impl<L: Lane> Tree for Packings<'_, L> {
    type State = State<L>;
    type Move = Move;

    fn moves(&mut self, state: &State<L>, offers: &mut Offers<Move>) {
        let Request { knapsack, taste, .. } = self.request;
        let spare =
            f64::from(state.open) - knapsack.least_area(&state.left, self.wanted - state.value);
        if state.y >= self.height || spare < 0.0 {
            return;
        }
        let (spare, free) = (spare as i32, &state.free);
        if free[0].count() <= spare {
            offers.push(state.score + free[0].count() as f32, None);
        }
        self.reach.load(free, &self.board[state.y + free.len()..], 1);
        self.flaws.clear();
        self.flaws.extend(free.iter().scan((L::ZERO, 0), |(below, sum), &row| {
            (*sum, *below) = (*sum + edges(*below, row), row);
            Some(*sum)
        }));
        for (index, (stencil, mask)) in self.stencils.stencils.iter().zip(&self.masks).enumerate() {
            if state.left[stencil.item] == 0 {
                continue;
            }
            let area = knapsack.items[stencil.item].area as f32;
            let base = state.score + area - taste.prices[stencil.item];
            let mut places = self.reach.lowest(stencil);
            while places != L::ZERO {
                let x = places.first();
                places = places & !(L::ONE << x);
                let skipped = free[0] & L::before(x + mask[0].first());
                let lost = skipped.count();
                if lost > spare || (lost > 0 && !offers.wants(base + lost as f32)) {
                    break;
                }
                let (length, slits) = self.survey(free, mask, x, skipped);
                if lost + slits <= spare {
                    let growth = (length - self.flaws[mask.len()]) as f32;
                    let estimate = base + (lost + slits) as f32 + taste.outline * growth;
                    offers.push(estimate, Some((index as u32, x as u8, state.y as u32)));
                }
            }
        }
    }

    fn child(&mut self, state: &State<L>, step: Move) -> Option<(State<L>, f32)> {
        let Request { knapsack, taste, .. } = self.request;
        let (mut free, mut left) = (state.free.clone(), state.left.clone());
        let (mut value, mut score) = (state.value, state.score);
        if let Some((index, x, _)) = step {
            let (mask, x) = (&self.masks[index as usize], usize::from(x));
            free[0] = free[0] & !L::before(x + mask[0].first());
            free.iter_mut().zip(mask).for_each(|(row, &cells)| *row = *row & !(cells << x));
            let item = self.stencils.stencils[index as usize].item;
            left[item] -= 1;
            value += knapsack.items[item].value;
            score -= taste.prices[item];
        } else {
            free[0] = L::ZERO;
        }

        let reach = self.stencils.height.min(self.height - state.y);
        self.reach.load(&free, &self.board[state.y + free.len()..], reach);
        free[..reach].copy_from_slice(self.reach.coverable(&left, reach));
        let closed: i32 = state.free.iter().zip(&free).map(|(&a, &b)| (a & !b).count()).sum();
        let open = state.open - closed;
        if knapsack.least_area(&left, self.wanted - value) > f64::from(open) {
            return None;
        }
        self.wanted = self.wanted.max(value + knapsack.grain);
        score += closed as f32 + taste.outline * (outline(&free) - outline(&state.free)) as f32;

        let rows = free.len();
        let full = free.iter().take_while(|&&row| row == L::ZERO).count();
        free.copy_within(full.., 0);
        free[rows - full..].copy_from_slice(&self.board[state.y + rows..][..full]);
        Some((State { y: state.y + full, free, left, open, value, score }, score))
    }

    fn value(&self, state: &State<L>) -> f64 {
        state.value
    }
}
