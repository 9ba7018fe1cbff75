//! The first valid layout: the parts' bounding boxes, stacked in columns.

use std::collections::BTreeMap;

use glam::DVec2;

use crate::catalogue::Catalogue;
use crate::strip::{Part, Strip};

/// Best fit by decreasing width, in O(n log n). Of the layouts with all parts at their narrowest
/// and all at their lowest, returns the shorter.
pub(crate) fn shelves(catalogue: &Catalogue) -> Strip {
    let [upright, flat] = [0, 1].map(|axis| stack(catalogue, axis));
    if flat.length < upright.length { flat } else { upright }
}

fn stack(catalogue: &Catalogue, thin_axis: usize) -> Strip {
    let half = |shape: usize| catalogue.shapes[shape].half;
    let waste =
        |shape: usize| half(shape).element_product() * (1.0 + 1e-3 * half(shape)[thin_axis]);
    let mut shapes = Vec::new();
    for (item, turns) in catalogue.problem.items().iter().zip(&catalogue.turns) {
        let best = turns.clone().min_by(|&a, &b| waste(a).total_cmp(&waste(b)));
        shapes.extend(best.into_iter().flat_map(|shape| std::iter::repeat_n(shape, item.count)));
    }
    shapes.sort_by(|&a, &b| half(b).x.total_cmp(&half(a).x));

    // Each column's left side, keyed by its free height. Positive floats order as their bits.
    let mut columns = BTreeMap::<(u64, usize), f64>::new();
    let mut strip = Strip { length: 0.0, parts: Vec::with_capacity(shapes.len()) };
    let mut next_left = 0.0;
    for (index, shape) in shapes.into_iter().enumerate() {
        let size = 2.0 * half(shape);
        let needed = (size.y * (1.0 - 1e-12)).to_bits();
        let column = columns.range((needed, 0)..).next().map(|(&key, &left)| (key, left));
        let (free, left) = match column {
            Some((key, left)) => {
                columns.remove(&key);
                (f64::from_bits(key.0), left)
            }
            None => {
                let left = next_left;
                next_left += size.x + catalogue.spacing;
                (catalogue.height, left)
            }
        };
        strip
            .parts
            .push(Part { shape, at: DVec2::new(left, catalogue.height - free) + half(shape) });
        let rest = free - size.y - catalogue.spacing;
        if rest > 0.0 {
            columns.insert((rest.to_bits(), index), left);
        }
    }
    strip.trim(catalogue);
    strip
}
