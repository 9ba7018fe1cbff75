//! A tiling under annealing, and its one move: refill a few neighbouring pieces of a run.

use pack_search::Random;
use rand::RngExt;

use super::faults::Faults;
use super::fill::Filler;
use super::shear::Shear;
use super::studs::Studs;
use crate::wall::Wall;

/// The most pieces that a move refills.
const WIDEST: usize = 12;

/// The weights of the annealed energy, in typical prices.
#[derive(Clone, Copy)]
pub(super) struct Climate {
    pub(super) temperature: f64,
    /// For each cell's weight that the overhangs cannot carry.
    pub(super) deficit: f64,
    /// For a joint on a joint in an overhang.
    pub(super) aligned: f64,
}

pub(super) struct Tiling<'a> {
    wall: &'a Wall,
    studs: &'a Studs,
    pub(super) cuts: Vec<bool>,
    pub(super) price: f64,
    pub(super) faults: Faults,
    /// For each zone, the weight that it cannot carry and the pieces that fall.
    shortfalls: Vec<(f64, Vec<usize>)>,
    /// The zones that cannot carry their weight.
    pub(super) failing: Vec<usize>,
    shear: Option<Shear>,
    filler: Filler,
    costs: Vec<f64>,
    changed: Vec<usize>,
}

impl<'a> Tiling<'a> {
    pub(super) fn new(wall: &'a Wall, studs: &'a Studs, cuts: &[bool]) -> Self {
        let mut tiling = Self {
            wall,
            studs,
            cuts: cuts.to_vec(),
            price: 0.0,
            faults: Faults::new(studs.len()),
            shortfalls: vec![(0.0, Vec::new()); studs.zones.len()],
            failing: Vec::new(),
            shear: Shear::new(studs),
            filler: Filler::default(),
            costs: Vec::new(),
            changed: Vec::new(),
        };
        tiling.restore(cuts);
        tiling
    }

    /// Becomes the tiling `cuts`.
    pub(super) fn restore(&mut self, cuts: &[bool]) {
        for (stud, &cut) in cuts.iter().enumerate() {
            if self.cuts[stud] != cut {
                self.toggle(stud);
            }
        }
        self.price = (0..self.wall.runs.len()).map(|run| self.run_price(run)).sum();
        for zone in 0..self.shortfalls.len() {
            if let Some(shear) = &mut self.shear {
                let deficit = shear.deficit(self.studs, &self.cuts, zone, f64::INFINITY);
                let falling = shear.falling().collect();
                self.record(zone, deficit, falling);
            }
        }
    }

    pub(super) fn run_price(&self, run: usize) -> f64 {
        let first = self.studs.first[run];
        self.price_of(first, first + self.wall.runs[run].length)
    }

    /// How far the tiling is from passing the quick tests; 0 if it does.
    pub(super) fn trouble(&self) -> f64 {
        let deficits = self.failing.iter().map(|&zone| self.shortfalls[zone].0);
        self.faults.present() as f64 + deficits.sum::<f64>()
    }

    /// The first studs of the pieces that fall from a failing zone.
    pub(super) fn falling(&self, zone: usize) -> &[usize] {
        &self.shortfalls[zone].1
    }

    /// Refills the pieces around `stud`, and keeps the result by the Metropolis rule.
    pub(super) fn step(&mut self, stud: usize, climate: Climate, random: &mut Random) {
        let (studs, wall) = (self.studs, self.wall);
        let (start, end) = self.window(stud, random);
        let bond = |cuts: &[bool], stud| {
            let aligned = if studs.is_plain(stud) { 0.02 } else { climate.aligned };
            studs.bond_cost(cuts, stud, aligned, aligned)
        };
        let noise = [0.1, 0.6, 1.5, 3.0][random.random_range(0..4)];
        self.costs.clear();
        for stud in start..end {
            let threat = self.faults.threat[stud];
            // Centred a little below zero, so that more pieces are tried too.
            let jitter = noise * (random.random::<f64>() - 0.3);
            self.costs.push((bond(&self.cuts, stud) + threat + jitter) * studs.unit);
        }
        if random.random_bool(0.7) {
            let old = (start + 1..end).filter(|&stud| self.cuts[stud]);
            let count = old.clone().count();
            if let Some(stud) = old.into_iter().nth(random.random_range(0..count.max(1))) {
                self.costs[stud - start] += 2.0 * studs.unit;
            }
        }
        if self.filler.fill(wall.parts(&wall.runs[studs.run(stud)]), &self.costs).is_none() {
            return;
        }
        let mut changed = std::mem::take(&mut self.changed);
        changed.clear();
        let mut starts = self.filler.starts.iter().rev().map(|at| start + at).peekable();
        changed
            .extend((start..end).filter(|&at| starts.next_if_eq(&at).is_some() != self.cuts[at]));
        if !changed.is_empty() {
            let mut price = -self.price_of(start, end);
            let mut rise = 0.0;
            for &stud in &changed {
                rise += self.toggle(stud);
                rise += bond(&self.cuts, stud) * if self.cuts[stud] { 1.0 } else { -1.0 };
            }
            price += self.price_of(start, end);
            let allowed = -climate.temperature * (1.0 - random.random::<f64>()).ln();
            let slack = allowed - rise - price / studs.unit;
            if self.carries(start..end, slack / climate.deficit) {
                self.price += price;
            } else {
                for &stud in &changed {
                    self.toggle(stud);
                }
            }
        }
        self.changed = changed;
    }

    /// The piece at `stud` and some of its neighbours.
    fn window(&self, stud: usize, random: &mut Random) -> (usize, usize) {
        let run = self.studs.run(stud);
        let first = self.studs.first[run];
        let last = first + self.wall.runs[run].length;
        let left = |from: usize| (first..from).rfind(|&at| self.cuts[at]).unwrap_or(first);
        let right = |from: usize| (from + 1..last).find(|&at| self.cuts[at]).unwrap_or(last);
        let (mut start, mut end) = (left(stud + 1), right(stud));
        let most = if random.random_bool(0.15) { WIDEST } else { 3 };
        for _ in 0..random.random_range(1..=most) {
            if end == last || (start > first && random.random()) {
                start = left(start);
            } else {
                end = right(end);
            }
        }
        (start, end)
    }

    /// Whether the deficit of the zones in `window` has grown by at most `slack`. If so, records it.
    fn carries(&mut self, window: std::ops::Range<usize>, slack: f64) -> bool {
        let Some(shear) = &mut self.shear else { return slack >= 0.0 };
        let mut zones: Vec<_> = window.filter_map(|stud| self.studs.zone(stud)).collect();
        zones.sort_unstable();
        zones.dedup();
        let mut limit = slack + zones.iter().map(|&zone| self.shortfalls[zone].0).sum::<f64>();
        let mut found = Vec::new();
        for zone in zones {
            if limit >= 0.0 {
                let deficit = shear.deficit(self.studs, &self.cuts, zone, limit);
                limit -= deficit;
                found.push((zone, deficit, shear.falling().filter(|_| limit >= 0.0).collect()));
            }
        }
        if limit >= 0.0 {
            for (zone, deficit, falling) in found {
                self.record(zone, deficit, falling);
            }
        }
        limit >= 0.0
    }

    fn record(&mut self, zone: usize, deficit: f64, falling: Vec<usize>) {
        self.shortfalls[zone] = (deficit, falling);
        self.failing.retain(|&other| other != zone);
        if deficit > 0.0 {
            self.failing.push(zone);
        }
    }

    fn toggle(&mut self, stud: usize) -> f64 {
        self.cuts[stud] ^= true;
        self.faults.toggle(stud, self.cuts[stud])
    }

    /// The price of the whole pieces from `start` up to `end`, within one run.
    fn price_of(&self, mut start: usize, end: usize) -> f64 {
        let parts = self.wall.parts(&self.wall.runs[self.studs.run(start)]);
        let mut price = 0.0;
        for stop in (start + 1..=end).filter(|&at| at == end || self.cuts[at]) {
            let part = parts.iter().find(|part| part.length == stop - start);
            price += part.map_or(f64::INFINITY, |part| part.price);
            start = stop;
        }
        price
    }
}
