//! The filling of one container, as the search sees it.

use pack_problems::boxes::Problem;

use super::cuboid::{Size, fits};

/// The support that is kept when the problem asks for none, but loads must be traced to the floor.
const PRUDENT_SUPPORT: f64 = 0.5;

/// An item that fits the container.
pub(super) struct Sort {
    pub(super) item: usize,
    pub(super) shapes: Vec<Size>,
    pub(super) count: u32,
    pub(super) value: f64,
    pub(super) weight: f64,
    /// What one can bear: negative if it is unstackable.
    pub(super) strength: f64,
}

/// One container and the boxes to choose from.
pub(super) struct Task {
    pub(super) room: Size,
    pub(super) sorts: Vec<Sort>,
    pub(super) max_weight: f64,
    pub(super) balance: Option<[[f64; 2]; 3]>,
    /// The supported share of each base, unless boxes may float.
    pub(super) support: Option<f64>,
    /// Whether some box cannot bear all the others.
    pub(super) fragile: bool,
}

impl Task {
    /// `offered` holds items with their counts and values.
    pub(super) fn new(
        problem: &Problem,
        container: usize,
        offered: impl Iterator<Item = (usize, usize, f64)>,
    ) -> Self {
        let container = &problem.containers()[container];
        let room = container.size.map(|side| side as i32);
        let sort = |(index, count, value): (usize, usize, f64)| {
            let item = &problem.items()[index];
            let shapes = item.orientations().into_iter().map(|size| size.map(|side| side as i32));
            item.fits(container).then(|| Sort {
                item: index,
                shapes: shapes.filter(|&size| fits(size, room)).collect(),
                count: count as u32,
                value,
                weight: item.weight,
                strength: if item.stackable {
                    item.max_load.unwrap_or(f64::INFINITY)
                } else {
                    -1.0
                },
            })
        };
        let sorts: Vec<_> = offered.filter_map(sort).collect();
        let weight: f64 = sorts.iter().map(|sort| sort.weight * f64::from(sort.count)).sum();
        // Sums of weights are rounded. This is within the checker's allowance.
        let limit = container.max_weight.map_or(f64::INFINITY, |most| most * (1.0 + 1e-10));
        let max_weight = sorts.iter().map(|sort| sort.weight).fold(limit, f64::max);
        let fragile = sorts.iter().any(|sort| sort.strength < weight.min(max_weight));
        let level = container.balance.is_some_and(|window| window[2] != [0.0, 1.0]);
        let support = if problem.support() > 0.0 {
            Some(problem.support())
        } else {
            (fragile || level).then_some(PRUDENT_SUPPORT)
        };
        Self { room, sorts, max_weight, balance: container.balance, support, fragile }
    }

    /// The sum of `amount` over all boxes.
    pub(super) fn total(&self, amount: impl Fn(&Sort) -> f64) -> f64 {
        self.sorts.iter().map(|sort| amount(sort) * f64::from(sort.count)).sum()
    }
}

/// The choices in which one search differs from another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Style {
    /// How many blocks to make by joining others.
    pub(super) joined: usize,
    /// The share of a joined block that its boxes must fill.
    pub(super) fill: f64,
    /// Whether the load grows from one bottom corner at the back wall, not from all corners.
    pub(super) from_back: bool,
    /// The power of a block's value per resource used, in its merit.
    pub(super) thrift: f64,
    /// The power of a block's number of boxes, by which its merit is divided.
    pub(super) fewness: f64,
    /// The share of a block's side within which a neighbour counts as touching.
    pub(super) nearness: f32,
}

impl Style {
    /// A style that is quick to set up and gives tidy loads.
    pub(super) const PLAIN: Self =
        Self { joined: 0, fill: 0.98, from_back: true, thrift: 1.0, fewness: 0.2, nearness: 0.03 };
}
