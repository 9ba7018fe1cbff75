//! The state of a search: which sheets are used, and where each part lies.
//!
//! The sheets, here called bays, lie side by side in one plane. Only the start of the last one is
//! used, so a plan shrinks like a strip; a strip is a plan with one bay that has no end.

use glam::DVec2;
use pack_geometry::polygon::{Bounds, Pose};
use pack_problems::nest::{Layout, Placement};
use pack_search::Random;
use rand::RngExt;

use crate::catalogue::Catalogue;

/// A shape of the catalogue at a position in the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub(crate) shape: usize,
    pub(crate) bay: usize,
    pub(crate) at: DVec2,
}

/// Parts that lie inside their bays' rectangles, and may overlap.
#[derive(Debug, Default)]
pub(crate) struct Plan {
    /// Each bay's index in the catalogue's stock.
    pub(crate) bays: Vec<usize>,
    /// How much of the last bay may be used.
    pub(crate) length: f64,
    pub(crate) parts: Vec<Part>,
}

/// Written out so that `clone_from` keeps its memory.
impl Clone for Plan {
    fn clone(&self) -> Self {
        Self { bays: self.bays.clone(), length: self.length, parts: self.parts.clone() }
    }

    fn clone_from(&mut self, source: &Self) {
        self.bays.clone_from(&source.bays);
        self.length = source.length;
        self.parts.clone_from(&source.parts);
    }
}

impl Plan {
    /// Adds a bay, all of which may be used, and returns its number.
    pub(crate) fn open(&mut self, catalogue: &Catalogue, stock: usize) -> usize {
        self.bays.push(stock);
        self.length = catalogue.stock[stock].size.x;
        self.bays.len() - 1
    }

    /// The usable rectangle of a bay.
    #[inline]
    pub(crate) fn floor(&self, catalogue: &Catalogue, bay: usize) -> Bounds {
        let min = DVec2::new(bay as f64 * catalogue.pitch, 0.0);
        let size = catalogue.stock[self.bays[bay]].size;
        Bounds {
            min,
            max: min + if bay + 1 == self.bays.len() { size.with_x(self.length) } else { size },
        }
    }

    /// The positions at which `shape` lies inside `bay`, if there are any.
    #[inline]
    pub(crate) fn room(&self, catalogue: &Catalogue, shape: usize, bay: usize) -> Option<Bounds> {
        let (half, floor) = (catalogue.shapes[shape].half, self.floor(catalogue, bay));
        let min = floor.min + half;
        let fits = (2.0 * half).cmple(floor.size() * (1.0 + 2e-9)).all();
        fits.then_some(Bounds { min, max: (floor.max - half).max(min) })
    }

    /// The obstacles of all bays.
    pub(crate) fn obstacles(&self, catalogue: &Catalogue) -> impl Iterator<Item = Part> {
        (0..self.bays.len()).flat_map(move |bay| self.obstacles_in(catalogue, bay))
    }

    /// The obstacles of one bay.
    pub(crate) fn obstacles_in(
        &self,
        catalogue: &Catalogue,
        bay: usize,
    ) -> impl Iterator<Item = Part> {
        let corner = self.floor(catalogue, bay).min;
        let obstacles = catalogue.stock[self.bays[bay]].obstacles.iter();
        obstacles.map(move |&(shape, at)| Part { shape, bay, at: corner + at })
    }

    /// `part` moved inside its bay. If it must, it turns, or goes anywhere in another bay.
    pub(crate) fn inside(
        &self,
        catalogue: &Catalogue,
        part: Part,
        random: &mut Random,
    ) -> Option<Part> {
        let item = catalogue.shapes[part.shape].item;
        let fit = |bay: usize| {
            let room = |shape| Some((shape, self.room(catalogue, shape, bay)?));
            room(part.shape).or_else(|| room(catalogue.narrowest(item, self.bays[bay])?))
        };
        if let Some((shape, room)) = (part.bay < self.bays.len()).then(|| fit(part.bay)).flatten() {
            return Some(Part { shape, at: part.at.clamp(room.min, room.max), ..part });
        }
        let first = random.random_range(0..self.bays.len());
        let bays = (first..self.bays.len()).chain(0..first);
        let (bay, (shape, room)) = bays.filter_map(|bay| Some((bay, fit(bay)?))).next()?;
        let at = room.min + room.size() * DVec2::new(random.random(), random.random());
        Some(Part { shape, bay, at })
    }

    /// The lengths of the bays before `bay`.
    pub(crate) fn size_before(&self, catalogue: &Catalogue, bay: usize) -> f64 {
        self.bays[..bay].iter().map(|&stock| catalogue.stock[stock].size.x).sum()
    }

    /// What a search shrinks: the used lengths of all bays.
    pub(crate) fn size(&self, catalogue: &Catalogue) -> f64 {
        self.size_before(catalogue, self.bays.len().saturating_sub(1)) + self.length
    }

    /// A size below which the parts' area, or the width of one, does not fit these bays.
    pub(crate) fn least_size(&self, catalogue: &Catalogue) -> f64 {
        let mut area: f64 =
            self.parts.iter().map(|part| catalogue.shapes[part.shape].size.powi(2)).sum();
        let mut items: Vec<usize> =
            self.parts.iter().map(|part| catalogue.shapes[part.shape].item).collect();
        items.sort_unstable();
        items.dedup();
        let (mut before, mut least) = (0.0, 0.0_f64);
        for &index in &self.bays {
            let stock = &catalogue.stock[index];
            if area > 1e-9 {
                least = least.max(before + (area / stock.size.y).min(stock.size.x));
            }
            items.retain(|&item| {
                let Some(shape) = catalogue.narrowest(item, index) else { return true };
                least =
                    least.max(before + (2.0 * catalogue.shapes[shape].half.x).min(stock.size.x));
                false
            });
            (area, before) = (area - stock.area, before + stock.size.x);
        }
        least
    }

    /// Sets the size to no less than the least, which may drop bays. The parts of the last bay that
    /// lie beyond the share `cut` of it move with its end.
    pub(crate) fn resize(
        &mut self,
        catalogue: &Catalogue,
        size: f64,
        cut: f64,
        random: &mut Random,
    ) {
        let floor = self.floor(catalogue, self.bays.len() - 1);
        let (cut, change) = (floor.min.x + cut * self.length, size - self.size(catalogue));
        while self.bays.len() > 1 && size <= self.size_before(catalogue, self.bays.len() - 1) {
            self.bays.pop();
        }
        let last = self.bays.len() - 1;
        self.length =
            (size - self.size_before(catalogue, last)).min(catalogue.stock[self.bays[last]].size.x);
        for index in 0..self.parts.len() {
            let mut part = self.parts[index];
            if part.at.x > cut {
                part.at.x += change;
            }
            self.parts[index] =
                self.inside(catalogue, part, random).expect("the least size holds each part");
        }
    }

    /// Drops the empty bays, and shortens the last to what its parts reach.
    pub(crate) fn trim(&mut self, catalogue: &Catalogue) {
        let mut used = vec![false; self.bays.len()];
        self.parts.iter().for_each(|part| used[part.bay] = true);
        if used.contains(&false) {
            self.reorder(catalogue, &(0..used.len()).filter(|&bay| used[bay]).collect::<Vec<_>>());
        }
        let last = self.bays.len().saturating_sub(1);
        let reach = |part: &Part| part.at.x + catalogue.shapes[part.shape].half.x;
        let end = self.parts.iter().filter(|part| part.bay == last).map(reach).fold(0.0, f64::max);
        self.length = end - last as f64 * catalogue.pitch;
    }

    /// Keeps the bays in `order`, in that order and at their full length, and only their parts.
    pub(crate) fn reorder(&mut self, catalogue: &Catalogue, order: &[usize]) {
        let mut numbers = vec![None; self.bays.len()];
        let stock = std::mem::take(&mut self.bays);
        for &bay in order {
            numbers[bay] = Some(self.open(catalogue, stock[bay]));
        }
        self.parts.retain_mut(|part| {
            let Some(bay) = numbers[part.bay] else { return false };
            part.at.x += (bay as f64 - part.bay as f64) * catalogue.pitch;
            part.bay = bay;
            true
        });
    }

    /// The price of the bays.
    pub(crate) fn cost(&self, catalogue: &Catalogue) -> f64 {
        self.bays.iter().map(|&stock| catalogue.stock[stock].cost).sum()
    }

    /// A part as a placement of the input's own shape, in its coordinates.
    pub(crate) fn placement(&self, catalogue: &Catalogue, part: &Part) -> Placement {
        let shape = &catalogue.shapes[part.shape];
        let within = (part.at - self.floor(catalogue, part.bay).min) * catalogue.unit;
        let offset = shape.pose.offset + catalogue.stock[self.bays[part.bay]].corner + within;
        let mut placement = Placement::new(shape.item, Pose { offset, ..shape.pose });
        placement.container = part.bay;
        placement
    }

    /// The placements by container and item.
    pub(crate) fn layout(&self, catalogue: &Catalogue) -> Layout {
        let place = |part: &Part| self.placement(catalogue, part);
        let mut layout = Layout::new(self.parts.iter().map(place).collect());
        layout.placements.sort_by_key(|placement| (placement.container, placement.item));
        if catalogue.problem.strip_height().is_none() {
            layout.sheets.clone_from(&self.bays);
        }
        layout
    }

    /// The plan of a valid layout that `catalogue` was made with.
    pub(crate) fn of_layout(catalogue: &Catalogue, layout: &Layout) -> Option<Self> {
        let mut plan = Self::default();
        for bay in 0..=layout.placements.iter().map(|placement| placement.container).max()? {
            plan.open(catalogue, layout.sheets.get(bay).copied().unwrap_or(0));
        }
        for placement in &layout.placements {
            let (pose, bay) = (placement.pose(), placement.container);
            let key = |pose: Pose| (pose.mirror, pose.rotation.rem_euclid(360.0));
            let mut shapes = catalogue.turns[placement.item].all.clone();
            let shape = shapes.find(|&shape| key(catalogue.shapes[shape].pose) == key(pose))?;
            let within = pose.offset
                - catalogue.shapes[shape].pose.offset
                - catalogue.stock[plan.bays[bay]].corner;
            plan.parts.push(Part {
                shape,
                bay,
                at: plan.floor(catalogue, bay).min + within / catalogue.unit,
            });
        }
        plan.trim(catalogue);
        Some(plan)
    }
}
