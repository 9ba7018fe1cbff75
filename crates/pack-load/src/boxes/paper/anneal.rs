//! Simulated annealing on sequence pairs and triples.

use pack_search::anneal::{Annealing, Cooling};

use super::bounds::Relaxation;
use super::sequences::Sequences;
use super::{Knapsack, Search};

/// The accepted moves after which the temperature has halved.
const HALF_LIFE: f64 = 1e7;

/// Anneals until the search is over. Each better layout removes the kinds that the bound of Dembo
/// and Hammer shows to be in no better one still.
pub(super) fn run(problem: &Knapsack, search: &mut Search) {
    let relaxation = Relaxation::new(problem, [0; 3]);
    let (bound, rate) = relaxation.fractional();
    let start = (relaxation.copies() as f64).powi(2);
    let cooling = Cooling::Reciprocal { start, step: start / HALF_LIFE };
    let mut sequences = Sequences::random(problem, search.random());
    let mut best = sequences.packing.value;
    search.offer(&sequences.packing);
    let mut annealing = Annealing::new(best, cooling);
    while search.tick() {
        if annealing.advance(&mut sequences, search.random()).is_some_and(|value| value > best) {
            best = sequences.packing.value;
            search.offer(&sequences.packing);
            let hopeless = |kind: usize| {
                let kind = &problem.kinds[kind];
                bound + kind.value - kind.volume() * rate <= best
            };
            if sequences.remove(hopeless) {
                annealing.resume(sequences.decode());
            }
        }
    }
}
