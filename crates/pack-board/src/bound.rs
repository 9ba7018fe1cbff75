//! What area alone says about a problem.

use pack_search::gcd;

use crate::catalogue::Item;

/// The most steps spent on the exact knapsack bound.
const KNAPSACK_STEPS: usize = 20_000_000;

/// The items as things with an area and a value but no shape.
pub(crate) struct Knapsack<'a> {
    pub items: &'a [Item],
    /// The items with a value, by falling value for each cell.
    order: Vec<usize>,
    /// Two packings whose values differ by less than this are equally good.
    pub grain: f64,
}

impl<'a> Knapsack<'a> {
    pub(crate) fn new(items: &'a [Item]) -> Self {
        let mut order: Vec<_> = (0..items.len()).filter(|&i| items[i].count > 0).collect();
        order.sort_by(|&a, &b| items[b].density().total_cmp(&items[a].density()));
        let values = || order.iter().map(|&i| items[i].value);
        let grain = if values().all(|value| value.fract() == 0.0 && value < 1e9) {
            values().fold(0, |grain, value| gcd(grain, value as usize)).max(1) as f64
        } else {
            1e-9 * values().fold(0.0, f64::max)
        };
        Self { items, order, grain }
    }

    /// The items that have pieces, by falling value for each cell.
    pub(crate) fn order(&self) -> &[usize] {
        &self.order
    }

    /// No pieces out of `left` that are worth `value` together cover fewer cells than this.
    pub(crate) fn least_area(&self, left: &[u32], value: f64) -> f64 {
        let (mut value, mut area) = (value - 0.25 * self.grain, 0.0);
        for &index in &self.order {
            let (item, count) = (&self.items[index], f64::from(left[index]));
            if value <= count * item.value {
                return area + value.max(0.0) / item.density();
            }
            value -= count * item.value;
            area += count * item.area as f64;
        }
        if value > 0.0 { f64::INFINITY } else { area }
    }

    /// The most value on `cells` cells if pieces could be cut, and the density of the last piece.
    pub(crate) fn fractional(&self, cells: usize) -> (f64, f64) {
        let (mut room, mut value, mut density) = (cells as f64, 0.0, 1.0);
        for item in self.order.iter().map(|&index| &self.items[index]) {
            if room > 0.0 {
                let area = room.min(f64::from(item.count) * item.area as f64);
                density = item.density();
                (room, value) = (room - area, value + area * density);
            }
        }
        (value, density)
    }

    /// No pieces that cover at most `cells` cells are worth more than this.
    pub(crate) fn most_value(&self, cells: usize) -> f64 {
        let mut bundles = Vec::new();
        for item in self.order.iter().map(|&index| &self.items[index]) {
            let (mut rest, mut size) = (item.count as usize, 1);
            while rest > 0 {
                size = size.min(rest);
                bundles.push((size * item.area, size as f64 * item.value));
                (rest, size) = (rest - size, 2 * size);
            }
        }
        if bundles.len().max(8).saturating_mul(cells) > KNAPSACK_STEPS {
            return self.round_down(self.fractional(cells).0);
        }
        let mut best = vec![0.0_f64; cells + 1];
        for (area, value) in bundles {
            for room in (area..=cells).rev() {
                best[room] = best[room].max(best[room - area] + value);
            }
        }
        best[cells]
    }

    /// Tightens an upper bound on value to one that a packing can have.
    pub(crate) fn round_down(&self, bound: f64) -> f64 {
        let whole = self.order.iter().all(|&index| self.items[index].value % self.grain == 0.0);
        if whole {
            (bound / self.grain + 0.01).floor() * self.grain
        } else {
            bound + 0.25 * self.grain
        }
    }
}
