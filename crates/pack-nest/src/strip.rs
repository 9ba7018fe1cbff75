//! The state of a search: where each part lies, in a strip of some length.

use glam::DVec2;
use pack_geometry::polygon::{Bounds, Pose};
use pack_problems::nest::{Layout, Placement};
use pack_search::Random;
use rand::RngExt;

use crate::catalogue::Catalogue;

/// A shape of the catalogue at a position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Part {
    pub(crate) shape: usize,
    pub(crate) at: DVec2,
}

/// Parts that lie inside a strip, and may overlap.
#[derive(Debug)]
pub(crate) struct Strip {
    pub(crate) length: f64,
    pub(crate) parts: Vec<Part>,
}

/// Written out so that `clone_from` keeps its memory.
impl Clone for Strip {
    fn clone(&self) -> Self {
        Self { length: self.length, parts: self.parts.clone() }
    }

    fn clone_from(&mut self, source: &Self) {
        self.length = source.length;
        self.parts.clone_from(&source.parts);
    }
}

impl Strip {
    /// The positions at which `shape` lies inside the strip, if it is long enough.
    pub(crate) fn room(&self, catalogue: &Catalogue, shape: usize) -> Option<Bounds> {
        let half = catalogue.shapes[shape].half;
        let max = (DVec2::new(self.length, catalogue.height) - half).max(half);
        (2.0 * half.x <= self.length).then_some(Bounds { min: half, max })
    }

    /// `part` moved inside the strip, and turned if it must be.
    pub(crate) fn inside(&self, catalogue: &Catalogue, part: Part) -> Part {
        let shape = match self.room(catalogue, part.shape) {
            Some(_) => part.shape,
            None => catalogue.narrowest(catalogue.shapes[part.shape].item),
        };
        let room = self.room(catalogue, shape).expect("no strip is shorter than the least length");
        Part { shape, at: part.at.clamp(room.min, room.max) }
    }

    /// Changes the length at a random place: the parts beyond it move with the strip's end.
    pub(crate) fn resize(&mut self, catalogue: &Catalogue, length: f64, random: &mut Random) {
        let cut = random.random::<f64>() * self.length;
        let change = length - std::mem::replace(&mut self.length, length);
        for index in 0..self.parts.len() {
            let mut part = self.parts[index];
            if part.at.x > cut {
                part.at.x += change;
            }
            self.parts[index] = self.inside(catalogue, part);
        }
    }

    /// Shortens the strip to what its parts reach.
    pub(crate) fn trim(&mut self, catalogue: &Catalogue) {
        let reach = |part: &Part| part.at.x + catalogue.shapes[part.shape].half.x;
        self.length = self.parts.iter().map(reach).fold(0.0, f64::max);
    }

    /// The placements of the input's own shapes, in its units.
    pub(crate) fn layout(&self, catalogue: &Catalogue) -> Layout {
        let place = |part: &Part| {
            let shape = &catalogue.shapes[part.shape];
            let offset = shape.pose.offset + part.at * catalogue.unit;
            Placement::new(shape.item, Pose { offset, ..shape.pose })
        };
        let mut placements: Vec<_> = self.parts.iter().map(place).collect();
        placements.sort_by_key(|placement| placement.item);
        Layout::new(placements)
    }
}
