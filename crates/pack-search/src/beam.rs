//! Beam search: a breadth-first search that keeps only the most promising states of each depth.
//!
//! States are judged twice. Every move gets a cheap estimate, and only the moves with the best
//! estimates are made and scored in earnest.

use std::collections::HashSet;
use std::hash::Hash;

use crate::Meter;

/// How many moves are remembered for each place in the beam.
const OFFERED: usize = 6;
/// How many states are scored for each place in the beam.
const SCORED: usize = 2;

/// A finite tree of partial solutions. Lower estimates and scores are more promising.
pub trait Tree {
    /// A partial solution. Equal states must have equal futures and values.
    type State: Hash + Eq;
    /// A step from a state to one of its children.
    type Move: Copy;

    /// Offers the moves that lead on from `state`.
    fn moves(&mut self, state: &Self::State, offers: &mut Offers<Self::Move>);

    /// The child and its score, or `None` if nothing that is wanted can come of it.
    fn child(&mut self, state: &Self::State, step: Self::Move) -> Option<(Self::State, f32)>;

    /// What `state` is worth as it stands. The search returns the state of most value.
    fn value(&self, state: &Self::State) -> f64;
}

/// The most promising moves from the states of one depth.
pub struct Offers<M> {
    moves: Vec<(f32, u32, M)>,
    parent: u32,
    room: usize,
    threshold: f32,
}

impl<M> Offers<M> {
    /// Whether a move with this estimate may still be kept. Never false before a move was dropped.
    #[inline]
    pub fn wants(&self, estimate: f32) -> bool {
        estimate < self.threshold
    }

    /// Offers a move with a finite estimate of its child's score.
    #[inline]
    pub fn push(&mut self, estimate: f32, step: M) {
        if self.wants(estimate) {
            self.moves.push((estimate, self.parent, step));
            if self.moves.len() >= 2 * self.room {
                let (_, first_out, _) =
                    self.moves.select_nth_unstable_by(self.room, |a, b| a.0.total_cmp(&b.0));
                self.threshold = first_out.0;
                self.moves.truncate(self.room);
            }
        }
    }
}

/// What a beam search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found<M> {
    /// The moves from the root to the state of most value.
    pub path: Vec<M>,
    /// That state's value.
    pub value: f64,
    /// Whether nothing was cut from the tree, so that no state has more value.
    pub exhaustive: bool,
}

/// Searches `tree` from `root`, keeping `width` states of each depth. Each child is one iteration.
pub fn search<T: Tree>(
    tree: &mut T,
    root: T::State,
    width: usize,
    meter: &mut Meter,
) -> Found<T::Move> {
    let width = width.max(1);
    let mut found = Found { path: Vec::new(), value: tree.value(&root), exhaustive: true };
    // For each depth and state, its parent and the move from there.
    let mut history: Vec<Vec<(u32, T::Move)>> = Vec::new();
    let mut best = None;
    let mut states = vec![root];
    while !states.is_empty() {
        let (room, threshold) = (OFFERED * width, f32::INFINITY);
        let mut offers = Offers { moves: Vec::new(), parent: 0, room, threshold };
        for (parent, state) in states.iter().enumerate() {
            if parent % 64 == 63 && meter.is_spent() {
                found.exhaustive = false;
                break;
            }
            offers.parent = parent as u32;
            tree.moves(state, &mut offers);
        }
        found.exhaustive &= offers.threshold == f32::INFINITY;
        offers.moves.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        let mut children = Vec::new();
        for (_, parent, step) in offers.moves {
            if children.len() >= SCORED * width || !meter.tick() {
                found.exhaustive = false;
                break;
            }
            let Some((child, score)) = tree.child(&states[parent as usize], step) else { continue };
            if tree.value(&child) > found.value {
                found.value = tree.value(&child);
                best = Some((history.len(), parent, step));
            }
            children.push((score, parent, step, child));
        }
        children.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        let mut seen = HashSet::with_capacity(children.len().min(width));
        let mut keep = vec![false; children.len()];
        for (keep, (.., child)) in keep.iter_mut().zip(&children) {
            if seen.len() == width {
                found.exhaustive = false;
                break;
            }
            *keep = seen.insert(child);
        }
        let kept = children.into_iter().zip(keep).filter(|(_, keep)| *keep);
        let links;
        (links, states) = kept.map(|((_, parent, step, child), _)| ((parent, step), child)).unzip();
        history.push(links);
    }

    if let Some((depth, mut parent, mut step)) = best {
        found.path.push(step);
        for links in history[..depth].iter().rev() {
            (parent, step) = links[parent as usize];
            found.path.push(step);
        }
        found.path.reverse();
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Budget, Limit};

    const SIZES: [u32; 8] = [31, 27, 23, 19, 14, 11, 7, 5];

    /// The subset of `SIZES` with the largest sum up to a limit. A state is (decided, sum).
    struct SubsetSum(u32);

    impl Tree for SubsetSum {
        type State = (usize, u32);
        type Move = u32;

        fn moves(&mut self, &(decided, sum): &Self::State, offers: &mut Offers<u32>) {
            for size in SIZES.get(decided).into_iter().flat_map(|&size| [size, 0]) {
                offers.push(-((sum + size) as f32), size);
            }
        }

        fn child(&mut self, state: &Self::State, size: u32) -> Option<(Self::State, f32)> {
            let sum = state.1 + size;
            (sum <= self.0).then_some(((state.0 + 1, sum), -(sum as f32)))
        }

        fn value(&self, state: &Self::State) -> f64 {
            state.1.into()
        }
    }

    #[test]
    fn a_search_that_calls_itself_exhaustive_agrees_with_brute_force() {
        let sum = |set: u32| (0..8).map(|i| SIZES[i] * (set >> i & 1)).sum::<u32>();
        for limit in 0..140 {
            let most = (0..256).map(sum).filter(|&sum| sum <= limit).max().unwrap();
            for (width, iterations) in [(1, 9999), (4, 9999), (256, 10), (256, 9999)] {
                let mut meter = Budget::new(Limit::Iterations(iterations)).meter();
                let found = search(&mut SubsetSum(limit), (0, 0), width, &mut meter);
                assert_eq!(f64::from(found.path.iter().sum::<u32>()), found.value);
                assert!(!found.exhaustive || found.value == f64::from(most));
                assert!(found.exhaustive || (width, iterations) != (256, 9999));
            }
        }
    }
}
