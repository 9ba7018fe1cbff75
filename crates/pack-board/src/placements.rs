//! Every placement of a whole piece, and the set-packing model over them.

use pack_milp::Model;

use crate::catalogue::{Catalogue, Spot};

/// Placements on the lowest `height` rows of the board. Variable `i` of the model is `spots[i]`.
pub(crate) struct Placements {
    pub height: usize,
    pub spots: Vec<Spot>,
}

impl Placements {
    /// The most coefficients that the model can have, known without building it.
    pub(crate) fn size(catalogue: &Catalogue, height: usize) -> usize {
        catalogue.shapes.iter().fold(0, |sum: usize, shape| {
            let columns = (catalogue.width + 1).saturating_sub(shape.width);
            let places = columns.saturating_mul((height + 1).saturating_sub(shape.height));
            sum.saturating_add(places.saturating_mul(shape.cells.len()))
        })
    }

    /// All placements that keep off the blocked cells.
    pub(crate) fn all(catalogue: &Catalogue, height: usize) -> Self {
        let (width, blocked) = (catalogue.width, catalogue.blocked_below(height));
        let mut spots = Vec::new();
        for (index, shape) in catalogue.shapes.iter().enumerate() {
            for y in 0..(height + 1).saturating_sub(shape.height) {
                for x in 0..(width + 1).saturating_sub(shape.width) {
                    if shape.cells.iter().all(|[dx, dy]| !blocked[(y + dy) * width + x + dx]) {
                        spots.push(Spot { shape: index, x, y });
                    }
                }
            }
        }
        Self { height, spots }
    }

    /// Most value, with each cell covered at most once and each item used at most `count` times.
    pub(crate) fn model(&self, catalogue: &Catalogue) -> Model {
        let mut model = Model::maximise();
        let mut by_cell = vec![Vec::new(); catalogue.width * self.height];
        let mut by_item = vec![Vec::new(); catalogue.items.len()];
        for spot in &self.spots {
            let shape = &catalogue.shapes[spot.shape];
            let term = (model.binary(catalogue.items[shape.item].value), 1.0);
            by_item[shape.item].push(term);
            for [x, y] in &shape.cells {
                by_cell[(spot.y + y) * catalogue.width + spot.x + x].push(term);
            }
        }
        for terms in by_cell.into_iter().filter(|terms| terms.len() > 1) {
            model.row(terms, ..=1.0);
        }
        for (terms, item) in by_item.into_iter().zip(&catalogue.items) {
            model.row(terms, ..=f64::from(item.count));
        }
        model
    }

    /// The placements that a solution of the model uses.
    pub(crate) fn chosen(&self, values: &[f64]) -> Vec<Spot> {
        self.spots
            .iter()
            .zip(values)
            .filter(|(_, value)| **value > 0.5)
            .map(|(spot, _)| *spot)
            .collect()
    }
}
