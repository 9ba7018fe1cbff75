//! For each load, the pieces of most value that have exactly that load.

use crate::lot::Lot;

/// Loads are rounded up to a coarser step where the table would have more entries than this, or
/// more loads than the second number.
const MOST_ENTRIES: u64 = 12_000_000;
const MOST_LOADS: u64 = 200_000;

pub(super) struct Knapsack {
    /// One entry of the table, in steps of the lot's load. Above 1, some patterns are missed.
    pub(super) step: u64,
    loads: Vec<usize>,
    /// The most value at each load; minus infinity where no pieces add up to it.
    pub(super) best: Vec<f64>,
    previous: Vec<f64>,
    /// Each round's length and number of pieces.
    rounds: Vec<(usize, u64)>,
    /// For each round and load, whether the best took that round's pieces.
    taken: Vec<bool>,
}

impl Knapsack {
    pub(super) fn new(lot: &Lot) -> Self {
        let longest = lot.bars.iter().map(|bar| bar.capacity).max().unwrap_or(0);
        let step =
            longest.div_ceil(MOST_LOADS.min(MOST_ENTRIES / lot.loads.len() as u64).max(1)).max(1);
        let loads = lot.loads.iter().map(|load| load.div_ceil(step) as usize).collect();
        let best = vec![0.0; (longest / step) as usize + 1];
        Self { step, loads, previous: best.clone(), best, rounds: Vec::new(), taken: Vec::new() }
    }

    /// Fills the table for pieces of `values`, at most `demands` of each. With `all`, worthless
    /// pieces are tried too, since they can complete a load.
    pub(super) fn fill(&mut self, values: &[f64], demands: &[u64], all: bool) {
        let size = self.best.len();
        self.rounds.clear();
        for (length, &load) in
            self.loads.iter().enumerate().filter(|(length, _)| all || values[*length] > 1e-9)
        {
            let (mut rest, mut count) = (demands[length].min(((size - 1) / load) as u64), 1);
            while rest > 0 {
                self.rounds.push((length, count.min(rest)));
                (rest, count) = (rest - count.min(rest), 2 * count);
            }
        }
        self.taken.resize(self.taken.len().max(self.rounds.len() * size), false);
        self.best.fill(f64::NEG_INFINITY);
        self.best[0] = 0.0;
        for (&(length, count), taken) in self.rounds.iter().zip(self.taken.chunks_exact_mut(size)) {
            let (load, value) =
                (self.loads[length] * count as usize, values[length] * count as f64);
            self.previous[..size - load].copy_from_slice(&self.best[..size - load]);
            taken[..load].fill(false);
            for ((best, taken), without) in
                self.best[load..].iter_mut().zip(&mut taken[load..]).zip(&self.previous)
            {
                *taken = without + value > *best;
                *best = if *taken { without + value } else { *best };
            }
        }
    }

    /// The table's load of one piece of `length`.
    pub(super) fn load(&self, length: usize) -> usize {
        self.loads[length]
    }

    /// A length for each piece of the best at `load`.
    pub(super) fn pieces(&self, mut load: usize) -> Vec<usize> {
        let mut pieces = Vec::new();
        for (round, &(length, count)) in self.rounds.iter().enumerate().rev() {
            if self.taken[round * self.best.len() + load] {
                pieces.extend(std::iter::repeat_n(length, count as usize));
                load -= self.loads[length] * count as usize;
            }
        }
        pieces
    }
}
