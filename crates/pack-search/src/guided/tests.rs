//! The searches on rods in a line, where the least length is the sum of the rods.

use std::num::NonZeroUsize;

use rand::RngExt;

use super::*;
use crate::{Budget, Limit, Worker, portfolio};

const RODS: [i32; 7] = [9, 2, 7, 3, 5, 1, 4];
const TOTAL: f64 = 31.0;

#[derive(Clone, Debug)]
struct Line {
    length: i32,
    starts: Vec<i32>,
}

struct Rods {
    line: Line,
    conflicts: PairTable,
    /// How much a rod pays for each unit of distance from the line's start.
    pull: f64,
}

impl Rods {
    fn spread(pull: f64) -> Self {
        let line = Line { length: 70, starts: (0..7).map(|rod| 10 * rod).collect() };
        Self { line, conflicts: PairTable::new(RODS.len()), pull }
    }

    fn overlap(&self, rod: usize, start: i32, other: usize) -> f64 {
        let theirs = self.line.starts[other];
        let shared = (start + RODS[rod]).min(theirs + RODS[other]) - start.max(theirs);
        if rod == other { 0.0 } else { f64::from(shared.max(0)) }
    }

    fn put(&mut self, rod: usize, start: i32) {
        self.line.starts[rod] = start.min(self.line.length - RODS[rod]);
        self.conflicts.clear_item(rod);
        for other in 0..RODS.len() {
            let overlap = self.overlap(rod, self.line.starts[rod], other);
            if overlap > 0.0 {
                self.conflicts.set(rod, other, overlap);
            }
        }
    }
}

impl Arrangement for Rods {
    type Snapshot = Line;

    fn conflicts(&self) -> &PairTable {
        &self.conflicts
    }

    fn improve(&mut self, rod: usize, penalties: &PairTable, random: &mut Random) -> bool {
        let cost = |start: i32| {
            let weighted =
                |other| self.overlap(rod, start, other) * (1.0 + penalties.get(rod, other));
            (0..RODS.len()).map(weighted).sum::<f64>() + self.pull * f64::from(start)
        };
        let starts =
            (0..=self.line.length - RODS[rod]).map(|start| (cost(start), random.random(), start));
        let best: (f64, u8, i32) = starts.min_by(|a, b| a.partial_cmp(b).unwrap()).unwrap();
        let better = best.0 < cost(self.line.starts[rod]);
        if better {
            self.put(rod, best.2);
        }
        better
    }

    fn has_own_term(&self) -> bool {
        self.pull > 0.0
    }

    fn snapshot(&self) -> &Line {
        &self.line
    }

    fn restore(&mut self, line: &Line) {
        self.line.clone_from(line);
        (0..RODS.len()).for_each(|rod| self.put(rod, line.starts[rod]));
    }
}

impl Shrinkable for Rods {
    fn least_size(&self) -> f64 {
        TOTAL
    }

    fn resize(&mut self, size: f64, _: &mut Random) {
        self.restore(&Line { length: size as i32, starts: self.line.starts.clone() });
    }

    fn confirm(&mut self, limit: f64, _: &mut Random) -> Option<(f64, Line)> {
        let size = f64::from(self.line.length);
        (self.conflicts.total() == 0.0 && size < limit).then(|| (size, self.line.clone()))
    }
}

fn budget() -> Budget {
    Budget::new(Limit::Iterations(100_000)).with_threads(NonZeroUsize::new(2).unwrap())
}

fn assert_covers_the_line(search: fn(&mut Rods, f64, &mut Worker<'_, Line>)) {
    let found =
        portfolio(&budget(), &|_, _| {}, |worker| search(&mut Rods::spread(0.0), 70.0, worker));
    let (size, line) = found.unwrap();
    let mut covered: Vec<i32> =
        line.starts.iter().zip(RODS).flat_map(|(&at, rod)| at..at + rod).collect();
    covered.sort_unstable();
    assert_eq!((size, covered), (TOTAL, (0..31).collect()));
}

#[test]
fn stepwise_shrinking_leaves_no_gap() {
    assert_covers_the_line(shrink_stepwise);
}

#[test]
fn exploring_leaves_no_gap() {
    assert_covers_the_line(shrink_exploring);
}

#[test]
fn an_own_term_moves_items_that_have_no_conflict() {
    let (mut meter, mut random) = (budget().meter(), budget().random(0));
    let mut rods = Rods::spread(0.001);
    assert!(Additive::new(RODS.len()).separate(&mut rods, 200, &mut meter, &mut random));
    assert!(rods.line.starts.iter().sum::<i32>() < 120);

    let mut rods = Rods::spread(0.001);
    let mut least = rods.line.clone();
    assert_eq!(
        Weighted::new(RODS.len()).separate(&mut rods, 5, &mut least, &mut meter, &mut random),
        0.0
    );
    assert!(rods.line.starts.iter().sum::<i32>() < 210);
}
