use glam::DVec3;
use pack_geometry::mesh::Turn;

use super::{Layout, Placement, Problem};
use crate::body::{Body, Form, near_pairs};
use crate::kind::require;
use crate::{Figure, Kind, Sense, Violation};

impl Kind for Problem {
    const NAME: &'static str = "furniture";
    type Layout = Layout;

    fn sense(&self) -> Sense {
        Sense::Maximise
    }

    fn objective_name(&self) -> &'static str {
        "profit"
    }

    fn check_layout(&self, layout: &Layout) -> Result<f64, Violation> {
        let (placements, items) = (&layout.placements, self.items());
        for (index, placement) in placements.iter().enumerate() {
            require!(
                placement.item < items.len(),
                "placement {index} is of item {}, which does not exist",
                placement.item
            );
            self.check_piece(placement)
                .map_err(|cause| Violation(format!("{} {cause}", self.label(layout, index))))?;
        }
        let loaded = placements.iter().flat_map(|it| self.products(it.item));
        crate::kind::check_counts(
            loaded,
            items.iter().map(|item| (item.name.as_str(), 0..=item.count)),
        )?;
        let weight: f64 = placements.iter().map(|it| items[it.item].weight).sum();
        let most = self.consignment().max_weight.unwrap_or(f64::INFINITY);
        require!(
            weight <= most * (1.0 + 1e-9),
            "the load weighs {weight}, and the limit is {most}"
        );

        let forms: Vec<_> = (0..items.len()).map(|item| Form::new(self.mesh(item))).collect();
        let bodies: Vec<_> = placements
            .iter()
            .map(|it| Body::new(&forms[it.item], it.rotation, it.position))
            .collect();
        for (a, b) in near_pairs(&bodies, 0.0) {
            require!(
                !bodies[a].overlaps(&bodies[b]),
                "{} and {} overlap",
                self.label(layout, a),
                self.label(layout, b)
            );
        }
        for (index, piece) in placements.iter().enumerate() {
            let others = placements
                .iter()
                .zip(&bodies)
                .enumerate()
                .map(|(other, (it, body))| (other, it, body.bounds));
            self.check_stance(layout, index, piece, others.filter(|it| it.0 != index))?;
        }
        Ok(placements.iter().fold(0.0, |sum, it| sum + items[it.item].profit))
    }

    fn figures(&self, layout: &Layout, _: f64) -> Vec<Figure> {
        self.load_figures(layout)
    }
}

impl Problem {
    fn label(&self, layout: &Layout, index: usize) -> String {
        let item = layout.placements[index].item;
        format!("placement {index} (item {item} {:?})", self.items()[item].name)
    }

    fn check_piece(&self, placement: &Placement) -> Result<(), Violation> {
        let &Placement { item, position, rotation, .. } = placement;
        require!(position.is_finite() && rotation.is_finite(), "has a number that is not finite");
        require!(
            Turn::of(rotation).is_some_and(|turn| self.items()[item].allows(turn)),
            "has the rotation {rotation}, which is not allowed"
        );
        let bounds = self.bounds(placement);
        let beyond =
            (-bounds.min).max(bounds.max - self.consignment().room).max(DVec3::ZERO).max_element();
        require!(beyond <= self.rounding(), "sticks out of the container by {beyond}");
        Ok(())
    }

    /// The piece is stable on the earlier ones, and all that is close under it can bear it.
    fn check_stance<'a>(
        &self,
        layout: &Layout,
        index: usize,
        piece: &Placement,
        others: impl Iterator<Item = (usize, &'a Placement, pack_geometry::mesh::Bounds)> + Clone,
    ) -> Result<(), Violation> {
        let (name, mut footing) =
            (|index| self.label(layout, index), self.footing(piece, others.clone()));
        for &bearer in &footing.bearers {
            let bears =
                self.items()[layout.placements[bearer].item].bears(&self.items()[piece.item]);
            require!(bears, "{} rests on {}, which cannot bear it", name(index), name(bearer));
        }
        let is_stable = self.is_stable(&footing);
        require!(
            is_stable || footing.fall() <= 2.0 * self.rounding(),
            "{} floats {} above what is under it",
            name(index),
            footing.fall()
        );
        require!(
            is_stable,
            "{} is unstable: a quarter of it is {} above what is under it, and the padding is {}",
            name(index),
            footing.gaps.iter().copied().fold(0.0, f64::max),
            self.consignment().padding
        );
        if footing.bearers.iter().any(|&bearer| bearer > index) {
            footing = self.footing(piece, others.take_while(|it| it.0 < index));
            require!(
                self.is_stable(&footing),
                "{} is loaded before a piece that it needs to rest on",
                name(index)
            );
        }
        Ok(())
    }
}
