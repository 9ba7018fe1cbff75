use pack_geometry::{DVec2, polygon::Bounds};

use super::{Layout, Placement, Problem, Rotations};
use crate::kind::require;
use crate::region::{OVERLAP, Region, near_pairs};
use crate::{Figure, Kind, Sense, Violation};

/// Degrees by which a rotation may differ from a listed one.
const ANGLE_TOLERANCE: f64 = 1e-6;

/// The share of the spacing, and of the strip's height, that a distance may be off by.
const DISTANCE_TOLERANCE: f64 = 1e-6;

impl Kind for Problem {
    const NAME: &'static str = "nest";

    type Layout = Layout;

    fn sense(&self) -> Sense {
        Sense::Minimise
    }

    fn objective_name(&self) -> &'static str {
        "length"
    }

    fn check_layout(&self, layout: &Layout) -> Result<f64, Violation> {
        self.check_counts(layout)?;
        let name = |index: usize| {
            let item = layout.placements[index].item;
            format!("placement {index} (item {item} {:?})", self.items()[item].name)
        };
        let place = |(index, placement)| {
            self.place(placement).map_err(|cause| Violation(format!("{} {cause}", name(index))))
        };
        let regions: Vec<_> =
            layout.placements.iter().enumerate().map(place).collect::<Result<_, _>>()?;
        let spacing = self.spacing();
        for (a, b) in near_pairs(&regions, spacing) {
            let share = regions[a].share_in_common(&regions[b]);
            require!(
                share < OVERLAP,
                "{} and {} overlap by {:.4}% of the smaller one's area",
                name(a),
                name(b),
                100.0 * share
            );
            if spacing > 0.0 {
                let distance = regions[a].distance_up_to(&regions[b], spacing);
                require!(
                    distance >= spacing * (1.0 - DISTANCE_TOLERANCE),
                    "{} and {} are {distance} apart, and the spacing is {spacing}",
                    name(a),
                    name(b)
                );
            }
        }
        Ok(regions.iter().map(|region| region.bounds.max.x).fold(0.0, f64::max))
    }

    fn figures(&self, _: &Layout, length: f64) -> Vec<Figure> {
        vec![Figure::new("density", 100.0 * self.part_area() / (length * self.height()), "%")]
    }
}

impl Problem {
    fn check_counts(&self, layout: &Layout) -> Result<(), Violation> {
        let mut counts = vec![0; self.items().len()];
        for (index, &Placement { item, .. }) in layout.placements.iter().enumerate() {
            require!(
                item < counts.len(),
                "placement {index} is of item {item}, which does not exist"
            );
            counts[item] += 1;
        }
        for (index, (item, placed)) in self.items().iter().zip(counts).enumerate() {
            let (name, count) = (&item.name, item.count);
            require!(
                placed == count,
                "item {index} {name:?} has a count of {count}, but {placed} placed"
            );
        }
        Ok(())
    }

    /// The region that a placement covers, if it keeps the rules that concern it alone.
    fn place(&self, placement: &Placement) -> Result<Region, Violation> {
        let &Placement { item, container, x, y, rotation, mirror } = placement;
        let item = &self.items()[item];
        require!([x, y, rotation].iter().all(|v| v.is_finite()), "has a number that is not finite");
        require!(container == 0, "is in container {container}, but a strip is container 0");
        require!(item.mirror || !mirror, "is mirrored, which is not allowed");
        if let Rotations::Listed(angles) = &item.rotations {
            let matches = |angle: &f64| {
                let apart = (rotation.rem_euclid(360.0) - angle.rem_euclid(360.0)).abs();
                apart.min(360.0 - apart) <= ANGLE_TOLERANCE
            };
            require!(
                angles.iter().any(matches),
                "has the rotation {rotation}, which is not allowed"
            );
        }
        let region = Region::new(&item.shape, placement.pose());
        let strip = Bounds { min: DVec2::ZERO, max: DVec2::new(f64::INFINITY, self.height()) };
        let beyond =
            (strip.min - region.bounds.min).max(region.bounds.max - strip.max).max_element();
        require!(
            beyond <= DISTANCE_TOLERANCE * self.height() && region.share_outside(strip) < OVERLAP,
            "sticks out of the strip by {beyond}"
        );
        Ok(region)
    }
}
