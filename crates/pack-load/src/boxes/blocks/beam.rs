//! Beam search with greedy look-ahead for one container, after BSG
//! (github.com/rilianx/Metasolver).

use std::collections::HashSet;

use pack_problems::boxes::Placement;
use pack_search::Meter;

use super::balance::Trim;
use super::block::unpack;
use super::catalogue::Catalogue;
use super::greedy::Greedy;
use super::load::{Load, Step};

/// A greedy completion of this many blocks looks at the clock as it goes on.
const LONG: usize = 512;
/// The most blocks and boxes that all states of a beam may keep track of.
const MEMORY: usize = 500_000;
/// The factor by which the width grows, which squared is the growth of the work.
const GROWTH: f64 = 2.0;

/// What a greedy completion came to.
#[derive(Clone, Copy)]
struct Outlook {
    value: f64,
    print: u64,
}

/// A search that holds the best load that it has seen.
pub(super) struct Beam<'a> {
    catalogue: &'a Catalogue<'a>,
    greedy: Greedy<'a>,
    trial: Load,
    best: (Trim, Vec<Step>),
    /// Whether the best load holds every box.
    complete: bool,
    /// The width of the last search, and the share of the budget that it took.
    last: (usize, f64),
}

impl<'a> Beam<'a> {
    /// Starts with one greedy load, whatever is left of the budget.
    pub(super) fn new(catalogue: &'a Catalogue<'a>, meter: &mut Meter) -> Self {
        let (greedy, trial) = (Greedy::new(catalogue), Load::empty(catalogue));
        let mut beam = Self {
            catalogue,
            greedy,
            trial,
            best: Default::default(),
            complete: false,
            last: (1, 0.0),
        };
        meter.tick();
        beam.greedy.focus(&beam.trial);
        beam.finish_trial(meter);
        beam
    }

    pub(super) fn value(&self) -> f64 {
        self.best.0.value
    }

    pub(super) fn is_complete(&self) -> bool {
        self.complete
    }

    /// The boxes of the best load, as in container 0.
    pub(super) fn placements(&self) -> Vec<Placement> {
        let ((trim, steps), task) = (&self.best, self.catalogue.task);
        let mut placements = Vec::new();
        for step in steps {
            unpack(&self.catalogue.blocks, step.block, step.solid.low, &mut |sort, at, size| {
                let (item, at) = (task.sorts[sort as usize].item, trim.moved(at, size, task.room));
                placements.push(Placement::new(item, 0, at.map(i64::from), size.map(i64::from)));
            });
        }
        placements
    }

    /// Searches once with a wider beam, at most until the share `until` of the budget is used.
    /// False if a wider one is of no use.
    pub(super) fn widen(&mut self, meter: &mut Meter, until: f64) -> bool {
        let (started, (last, cost)) = (meter.used(), self.last);
        let per_state = self.best.1.len() + self.catalogue.task.sorts.len() / 8;
        let widest = (MEMORY / (per_state + self.catalogue.entries.len() / 256 + 100)).max(2);
        if self.complete || started >= until || last >= widest {
            return false;
        }
        // The work goes with the square of the width. The last search takes all that is left.
        let affordable = last as f64 * ((until - started) / cost).sqrt();
        let width = if affordable < 3.5 * last as f64 && last > 4 {
            affordable
        } else {
            (last as f64 * GROWTH).ceil()
        };
        let width = (width as usize).clamp(2, widest);
        let narrowed = self.search(width, meter, until);
        self.last = (width, meter.used() - started);
        tracing::trace!(width, value = self.value(), rollouts = meter.iterations(), "beam");
        narrowed
    }

    /// Whether the width cut anything from the tree.
    fn search(&mut self, width: usize, meter: &mut Meter, until: f64) -> bool {
        let mut states = vec![Load::empty(self.catalogue)];
        let (mut children, mut steps, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        let mut narrowed = false;
        while !states.is_empty() {
            let branches = width * (width / states.len()).clamp(1, 16);
            for (parent, load) in states.iter_mut().enumerate() {
                self.greedy.focus(load);
                self.greedy.rank(load, branches);
                steps.clone_from(&self.greedy.ranked);
                narrowed |= steps.len() == branches;
                for &(_, step) in &steps {
                    if meter.used() >= until || self.complete || !meter.tick() {
                        return false;
                    }
                    self.trial.copy_from(load);
                    self.greedy.place(&mut self.trial, step);
                    children.push((self.finish_trial(meter), parent, step));
                }
            }
            children.sort_by(|a, b| b.0.value.total_cmp(&a.0.value));
            // States that lead to the same boxes are taken for the same.
            seen.clear();
            children.retain(|child| seen.insert(child.0.print));
            narrowed |= children.len() > width;
            let grow = |(_, parent, step): (Outlook, usize, Step)| {
                let mut load = Load::default();
                load.copy_from(&states[parent]);
                self.greedy.focus(&load);
                self.greedy.place(&mut load, step);
                load
            };
            states = children.drain(..).take(width).map(grow).collect();
        }
        narrowed
    }

    /// Completes the trial load greedily, and keeps it if it is the best.
    fn finish_trial(&mut self, meter: &Meter) -> Outlook {
        let load = &mut self.trial;
        while self.greedy.rank(load, 1) {
            self.greedy.place(load, self.greedy.ranked[0].1);
            if load.steps.len() >= LONG && meter.budget().is_over() {
                break;
            }
        }
        let trim = Trim::of(load, self.catalogue);
        if trim.value > self.best.0.value {
            self.complete = trim.steps == load.steps.len() && load.left.iter().all(|&n| n == 0);
            self.best.0 = trim;
            self.best.1.clear();
            self.best.1.extend(&load.steps[..trim.steps]);
        }
        // Loads with the same boxes differ if they cannot be balanced equally well.
        let unloaded = (load.steps.len() - trim.steps) as u64;
        Outlook { value: trim.value, print: load.sums.print.wrapping_add(unloaded) }
    }
}
