//! The first valid layout: the parts' bounding boxes, stacked in columns.

use std::collections::BTreeMap;

use glam::DVec2;

use crate::catalogue::Catalogue;
use crate::plan::{Part, Plan};

/// A new column looks for room in this many of the latest bays.
const OPEN_BAYS: usize = 8;

/// Best fit by decreasing width, in O(n log n), of one part for each entry of `items`. Of the
/// layouts with all parts upright and all flat, returns the better. `None` if the plain
/// rectangular stock does not hold them so.
pub(crate) fn shelves(catalogue: &Catalogue, items: &[usize]) -> Option<Plan> {
    let rank = |plan: &Plan| (plan.cost(catalogue).to_bits(), plan.size(catalogue).to_bits());
    [0, 1].into_iter().filter_map(|axis| stack(catalogue, items, axis)).min_by_key(rank)
}

fn stack(catalogue: &Catalogue, items: &[usize], thin_axis: usize) -> Option<Plan> {
    let size = |shape: usize| 2.0 * catalogue.shapes[shape].half;
    let waste =
        |shape: usize| size(shape).element_product() * (1.0 + 1e-3 * size(shape)[thin_axis]);
    let best_shape = |item: &usize| {
        catalogue.turns[*item].main.iter().copied().min_by(|&a, &b| waste(a).total_cmp(&waste(b)))
    };
    let mut shapes: Vec<usize> = items.iter().map(best_shape).collect::<Option<_>>()?;
    shapes.sort_by(|&a, &b| size(b).x.total_cmp(&size(a).x));

    // Each column's bay and left side, keyed by its free height. Positive floats order as their bits.
    let mut columns = BTreeMap::<(u64, usize), (usize, f64)>::new();
    let mut floor =
        Floor { plan: Plan::default(), used: Vec::new(), taken: vec![0; catalogue.stock.len()] };
    for (index, shape) in shapes.into_iter().enumerate() {
        let needed = (size(shape).y * (1.0 - 1e-12)).to_bits();
        let found = columns.range((needed, 0)..).next().map(|(&key, _)| key);
        let (bay, left) = match found {
            Some(key) => columns.remove(&key)?,
            None => floor.column(catalogue, size(shape))?,
        };
        let bounds = floor.plan.floor(catalogue, bay);
        let free = found.map_or(bounds.max.y, |key| f64::from_bits(key.0));
        let corner = DVec2::new(bounds.min.x + left, bounds.max.y - free);
        floor.plan.parts.push(Part { shape, bay, at: corner + size(shape) / 2.0 });
        let rest = free - size(shape).y - catalogue.spacing;
        if rest > 0.0 {
            columns.insert((rest.to_bits(), index), (bay, left));
        }
    }
    floor.plan.trim(catalogue);
    Some(floor.plan)
}

struct Floor {
    plan: Plan,
    /// The length of each bay that its columns take.
    used: Vec<f64>,
    /// How many sheets of each kind are open.
    taken: Vec<usize>,
}

impl Floor {
    /// The bay and left side of a new column for a box of `size`.
    fn column(&mut self, catalogue: &Catalogue, size: DVec2) -> Option<(usize, f64)> {
        let mut latest = self.used.len().saturating_sub(OPEN_BAYS)..self.used.len();
        let holds = |&bay: &usize| {
            catalogue.stock[self.plan.bays[bay]].holds(size + DVec2::X * self.used[bay])
        };
        let bay = match latest.find(holds) {
            Some(bay) => bay,
            None => {
                let usable = catalogue.stock.iter().enumerate().filter(|(index, stock)| {
                    stock.obstacles.is_empty()
                        && self.taken[*index] < stock.count
                        && stock.holds(size)
                });
                let (stock, _) = usable
                    .min_by(|a, b| (a.1.cost / a.1.area).total_cmp(&(b.1.cost / b.1.area)))?;
                self.taken[stock] += 1;
                self.used.push(0.0);
                self.plan.open(catalogue, stock)
            }
        };
        let left = self.used[bay];
        self.used[bay] += size.x + catalogue.spacing;
        Some((bay, left))
    }
}
