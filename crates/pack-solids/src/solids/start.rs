//! A first layout, from the parts' bounding boxes: section 5.2 of Egeblad, Nielsen and Brazil (2009).

use pack_geometry::DVec3;
use pack_geometry::mesh::Bounds;
use pack_search::Budget;

use super::catalogue::Catalogue;
use super::plan::{Part, Plan};
use super::room::Room;

/// After looking at this many spaces, the remaining parts go on shelves.
const MOST_WORK: usize = 30_000_000;
/// This much work is done even when the time is up.
const LEAST_WORK: usize = 300_000;
/// A box may be too large for a space by this share of its size, which is rounding.
const ROUNDING: f64 = 1e-12;
/// In a cylinder, a space is tried at this many values of y.
const ROWS: usize = 8;

/// A valid plan with as many bays as it takes. `None` if the bed is a mesh or a part cannot fit.
pub(super) fn stacked(catalogue: &Catalogue, budget: &Budget) -> Option<Plan> {
    let copies = catalogue.copies();
    let misfit = copies.iter().any(|&item| catalogue.turns[item].is_empty());
    if misfit || catalogue.surroundings.is_some() {
        return None;
    }
    let mut spaces = Spaces::new(catalogue);
    let mut parts = Vec::with_capacity(copies.len());
    for &item in &copies {
        if spaces.work > MOST_WORK || (spaces.work > LEAST_WORK && budget.is_over()) {
            break;
        }
        parts.push(spaces.place(item)?);
    }
    let rest = &copies[parts.len()..];
    shelve(catalogue, Plan::around(catalogue, parts), rest)
}

fn room<'a>(catalogue: &'a Catalogue, shape: usize) -> Room<'a> {
    let shape = &catalogue.shapes[shape];
    shape.footing.between(shape.half.z, (catalogue.bay_height - shape.half.z).max(shape.half.z))
}

/// A centre for `shape` within both the bed and `space`, with low z, then y, then x.
fn corner(catalogue: &Catalogue, shape: usize, space: Bounds) -> Option<DVec3> {
    let (half, room) = (catalogue.shapes[shape].half, room(catalogue, shape));
    let low = (space.min + half).max(room.bounds.min);
    let high = (space.max - half).min(room.bounds.max) + half * ROUNDING;
    if low.cmpgt(high).any() {
        return None;
    }
    let in_row = |row: usize| {
        let at = low.with_y(low.y + (high.y - low.y) * row as f64 / ROWS as f64);
        let span = room.span(at, 0)?;
        let x = low.x.max(*span.start());
        (x <= high.x.min(span.end() + half.x * ROUNDING)).then_some(at.with_x(x))
    };
    let nearby = || Some(room.clamp(low)).filter(|&at| (at.cmpge(low) & at.cmple(high)).all());
    (0..ROWS).find_map(in_row).or_else(nearby)
}

/// The largest empty boxes of each bay.
struct Spaces<'a> {
    catalogue: &'a Catalogue<'a>,
    bays: Vec<Vec<Bounds>>,
    /// The space of an empty bay.
    whole: Bounds,
    /// A space that is thinner than this holds nothing.
    thinnest: DVec3,
    work: usize,
}

impl<'a> Spaces<'a> {
    fn new(catalogue: &'a Catalogue) -> Self {
        let (mut whole, mut thinnest) = (Bounds::EMPTY, DVec3::INFINITY);
        for (index, shape) in catalogue.shapes.iter().enumerate() {
            let Bounds { min, max } = room(catalogue, index).bounds;
            whole = whole.union(Bounds { min: min - shape.half, max: max + shape.half });
            thinnest = thinnest.min(shape.half * (2.0 - 4.0 * ROUNDING));
        }
        // The rooms keep parts within the walls; the margin only keeps rounding from shutting one out.
        let whole = whole.grown(1e-3 * thinnest.min_element());
        Self { catalogue, bays: Vec::new(), whole, thinnest, work: 0 }
    }

    /// Puts `item` in the first bay that has room, where its top is lowest.
    fn place(&mut self, item: usize) -> Option<Part> {
        let part = (0..self.bays.len()).find_map(|bay| self.lowest(item, bay)).or_else(|| {
            self.bays.push(vec![self.whole]);
            self.lowest(item, self.bays.len() - 1)
        })?;
        let spacing = self.catalogue.problem.rules().spacing;
        self.occupy(part.bay, part.bounds(self.catalogue).grown(spacing));
        Some(part)
    }

    fn lowest(&mut self, item: usize, bay: usize) -> Option<Part> {
        let mut best = ([f64::INFINITY; 3], None);
        for shape in self.catalogue.turns[item].clone() {
            let half = self.catalogue.shapes[shape].half;
            self.work += 1 + self.bays[bay].len();
            for &space in &self.bays[bay] {
                let small = space.size().cmplt(half * (2.0 - 4.0 * ROUNDING)).any();
                if small || space.min.z + half.z + half.z > best.0[0] {
                    continue;
                }
                self.work += room(self.catalogue, shape).walls.len();
                let Some(at) = corner(self.catalogue, shape, space) else { continue };
                let rank = [at.z + half.z, at.y - half.y, at.x - half.x];
                if rank < best.0 {
                    best = (rank, Some(Part { shape, bay, at }));
                }
            }
        }
        best.1
    }

    /// Replaces each space that `taken` cuts by what is left of it on the six sides.
    fn occupy(&mut self, bay: usize, taken: Bounds) {
        let (spaces, mut pieces) = (&mut self.bays[bay], Vec::new());
        spaces.retain(|&space| {
            let cut = (space.min.cmplt(taken.max) & taken.min.cmplt(space.max)).all();
            for axis in (0..3).filter(|_| cut) {
                let (mut before, mut after) = (space, space);
                (before.max[axis], after.min[axis]) = (taken.min[axis], taken.max[axis]);
                pieces.extend([before, after]);
            }
            !cut
        });
        pieces.retain(|piece| piece.size().cmpge(self.thinnest).all());
        while let Some(piece) = pieces.pop() {
            self.work += spaces.len() + pieces.len();
            if !spaces.iter().chain(&pieces).any(|&space| space.union(piece) == space) {
                spaces.push(piece);
            }
        }
    }
}

/// Adds `items` on top of `plan`, lying flat, in rows and layers of falling height.
fn shelve(catalogue: &Catalogue, plan: Plan, items: &[usize]) -> Option<Plan> {
    let half = |shape: usize| catalogue.shapes[shape].half;
    let rank = |shape: &usize| (half(*shape).z.to_bits(), half(*shape).y.to_bits());
    let flattest = |&item: &usize| catalogue.turns[item].clone().min_by_key(rank);
    let mut shapes: Vec<usize> = items.iter().map(flattest).collect::<Option<_>>()?;
    shapes.sort_by_key(|shape| std::cmp::Reverse(rank(shape)));

    let (spacing, far) = (catalogue.problem.rules().spacing, DVec3::NEG_INFINITY);
    let (mut parts, mut bay) = (plan.parts, plan.last);
    // Where the row goes on, and where the next row and the next layer start.
    let (mut cursor, mut next) = (DVec3::INFINITY, DVec3::INFINITY.with_z(plan.height + spacing));
    for shape in shapes {
        let starts = [cursor, cursor.with_x(far.x).with_y(next.y), far.with_z(next.z), far];
        let (step, at) = starts.into_iter().enumerate().find_map(|(step, min)| {
            // A row may bend along a round wall, but only so far.
            let end = if step == 0 { next.y.max(min.y + 2.0 * half(shape).y) } else { -far.y };
            let space = Bounds { min, max: DVec3::INFINITY.with_y(end) };
            Some((step, corner(catalogue, shape, space).filter(|at| at.is_finite())?))
        })?;
        let (low, high) = (at - half(shape), at + half(shape) + spacing);
        bay += usize::from(step == 3);
        next = if step < 2 { next.max(high) } else { high };
        cursor = if step == 0 { cursor } else { low }.with_x(high.x);
        parts.push(Part { shape, bay, at });
    }
    Some(Plan::around(catalogue, parts))
}

#[cfg(test)]
pub(super) mod tests;
