//! The neighbourhood of Egeblad, Nielsen and Odgaard (2007): the horizontal or vertical translation
//! of least overlap area, and a horizontal one for each other orientation.

use pack_geometry::overlap::{Axis, Obstacle, Profile, Sweep};
use pack_geometry::polygon::Pose;
use pack_search::guided::{Arrangement, PairTable, Shrinkable};
use pack_search::{Budget, Random};

use crate::catalogue::Catalogue;
use crate::strip::{Part, Strip};

/// The paper's lambda: one penalty weighs this share of the largest part's area.
const PENALTY: f64 = 0.02;
/// Two parts conflict when they share more than this of the smaller one's area.
const CONFLICT: f64 = 1e-10;
/// A move must lower its part's cost by this share.
const LEAST_GAIN: f64 = 1e-4;
/// Outlines with more vertices are simplified.
const MOST_VERTICES: usize = 64;

/// Each shape of the catalogue, prepared for sweeps in the input's units. `None` if time ran out.
pub(crate) fn profiles(catalogue: &Catalogue, budget: &Budget) -> Option<Vec<Profile>> {
    let mut profiles = Vec::with_capacity(catalogue.shapes.len());
    for (item, turns) in catalogue.turns.iter().enumerate() {
        if budget.is_over() {
            return None;
        }
        // An overlap that is too small to count can still be this deep at a sharp corner.
        let margin = 10.0 * CONFLICT.sqrt() * catalogue.shapes[turns.start].size;
        let outline = catalogue.outline(item, MOST_VERTICES, 0.0, margin);
        let profile = |pose: Pose| Profile::new(&outline.placed(pose));
        profiles.extend(catalogue.shapes[turns.clone()].iter().map(|shape| profile(shape.pose)));
    }
    Some(profiles)
}

/// A strip whose conflicts are overlap areas.
pub(crate) struct Nest<'a> {
    catalogue: &'a Catalogue<'a>,
    profiles: &'a [Profile],
    budget: &'a Budget,
    strip: Strip,
    conflicts: PairTable,
    lambda: f64,
    sweep: Sweep,
}

impl<'a> Nest<'a> {
    pub(crate) fn new(
        catalogue: &'a Catalogue,
        profiles: &'a [Profile],
        start: &Strip,
        budget: &'a Budget,
    ) -> Self {
        let largest = catalogue.shapes.iter().map(|shape| shape.size).fold(0.0, f64::max);
        Self {
            catalogue,
            profiles,
            budget,
            strip: start.clone(),
            conflicts: PairTable::new(start.parts.len()),
            lambda: PENALTY * (largest * catalogue.unit).powi(2),
            sweep: Sweep::default(),
        }
    }

    /// Records the conflicts of `index` with the parts from `first` on.
    fn measure(&mut self, index: usize, first: usize) {
        let (part, unit) = (self.strip.parts[index], self.catalogue.unit);
        let size = |part: &Part| self.catalogue.shapes[part.shape].size * unit;
        let profile = &self.profiles[part.shape];
        for (other, fixed) in self.strip.parts.iter().enumerate().skip(first) {
            if other != index {
                let area =
                    profile.overlap(part.at * unit, &self.profiles[fixed.shape], fixed.at * unit);
                if area > CONFLICT * size(&part).min(size(fixed)).powi(2) {
                    self.conflicts.set(index, other, area);
                }
            }
        }
    }

    fn put(&mut self, index: usize, part: Part) {
        self.strip.parts[index] = part;
        self.conflicts.clear_item(index);
        self.measure(index, 0);
    }

    /// The share of part `index` in the augmented objective.
    fn cost(&self, index: usize, penalties: &PairTable) -> f64 {
        let conflicts = self.conflicts.row(index).iter();
        conflicts.map(|&(other, area)| area + self.lambda * penalties.get(index, other)).sum()
    }

    /// Stops early when the time is up; `confirm` then trusts nothing.
    fn measure_all(&mut self) {
        self.conflicts.clear();
        for index in (0..self.strip.parts.len()).take_while(|_| !self.budget.is_over()) {
            self.measure(index, index + 1);
        }
    }

    /// Algorithm 2 for part `index` as `shape`: its best place along `axis`, and the cost there.
    fn translate(
        &mut self,
        index: usize,
        shape: usize,
        axis: Axis,
        penalties: &PairTable,
    ) -> Option<(f64, Part)> {
        let unit = self.catalogue.unit;
        let room = self.strip.room(self.catalogue, shape)?;
        let mut at = self.strip.parts[index].at.clamp(room.min, room.max);
        let others = self.strip.parts.iter().enumerate().filter(|(other, _)| *other != index);
        let obstacles = others.map(|(other, part)| Obstacle {
            profile: &self.profiles[part.shape],
            at: part.at * unit,
            penalty: self.lambda * penalties.get(index, other),
        });
        let along = usize::from(axis == Axis::Y);
        let range = room.min[along] * unit..=room.max[along] * unit;
        let best =
            self.sweep.least_overlap(&self.profiles[shape], at * unit, axis, range, obstacles);
        at[along] = best.coordinate / unit;
        Some((best.cost, Part { shape, at }))
    }
}

impl Arrangement for Nest<'_> {
    type Snapshot = Strip;

    fn conflicts(&self) -> &PairTable {
        &self.conflicts
    }

    fn improve(&mut self, index: usize, penalties: &PairTable, _: &mut Random) -> bool {
        let part = self.strip.parts[index];
        // A gain must exceed rounding, or two places could seem better than each other for ever.
        let wanted = self.cost(index, penalties) * (1.0 - LEAST_GAIN);
        let horizontal = self.catalogue.turns_of(part.shape).map(|shape| (shape, Axis::X));
        let budget = self.budget;
        let best = [(part.shape, Axis::Y)]
            .into_iter()
            .chain(horizontal)
            .take_while(|_| !budget.is_over())
            .filter_map(|(shape, axis)| self.translate(index, shape, axis, penalties))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, moved)) = best.filter(|best| best.0 < wanted) else { return false };
        self.put(index, moved);
        let gained = self.cost(index, penalties) < wanted;
        if !gained {
            self.put(index, part);
        }
        gained
    }

    fn snapshot(&self) -> &Strip {
        &self.strip
    }

    fn restore(&mut self, snapshot: &Strip) {
        self.strip.clone_from(snapshot);
        self.measure_all();
    }
}

impl Shrinkable for Nest<'_> {
    fn least_size(&self) -> f64 {
        self.catalogue.least_length()
    }

    fn resize(&mut self, length: f64, _: &mut Random) {
        self.strip.length = length;
        for index in 0..self.strip.parts.len() {
            self.strip.parts[index] = self.strip.inside(self.catalogue, self.strip.parts[index]);
        }
        self.measure_all();
    }

    fn confirm(&mut self, limit: f64, _: &mut Random) -> Option<(f64, Strip)> {
        let mut strip = self.strip.clone();
        strip.trim(self.catalogue);
        let valid = !self.budget.is_over() && self.conflicts.total() == 0.0;
        (valid && strip.length < limit).then_some((strip.length, strip))
    }
}
