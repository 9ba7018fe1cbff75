//! What no layout can achieve, from the parts melted down: the densest liquid goes first.

use std::f64::consts::PI;

use pack_geometry::mesh::Bounds;
use pack_problems::balance::{Cargo, Problem};

use crate::hold::Hold;

/// A part as the bounds see it.
struct Lump {
    weight: f64,
    /// Its area or volume, and one that it is sure to have.
    measure: f64,
    least_measure: f64,
    /// The mean squared distance of its material from its centroid.
    spread: f64,
}

/// The parts of a hold, densest first.
pub(crate) struct Melt {
    lumps: Vec<Lump>,
    axes: usize,
    frame: Bounds,
}

impl Melt {
    pub(crate) fn of(problem: &Problem, hold: &Hold) -> Self {
        let (mut lumps, axes) = (Vec::new(), hold.cargo.axes());
        for ((sort, items), measure) in hold.copies.iter().enumerate().zip(hold.cargo.measures()) {
            let (least_measure, spread) = match &hold.cargo {
                Cargo::Nest(it) => (measure, it.items()[sort].shape.second_moment() / measure),
                Cargo::Solids(it) => {
                    let mesh = &it.items()[sort].mesh;
                    (mesh.least_volume().min(measure), mesh.second_moment() / measure)
                }
                Cargo::Boxes(it) => (
                    measure,
                    it.cargo().notation.point(it.items()[sort].size).length_squared() / 12.0,
                ),
            };
            let weights = items.iter().map(|&item| problem.weights()[item]);
            lumps.extend(weights.map(|weight| Lump { weight, measure, least_measure, spread }));
        }
        // Where a volume is in doubt, the part counts as denser and smaller, which is safe.
        lumps.iter_mut().for_each(|it| it.least_measure = it.least_measure.max(1e-9 * it.measure));
        let density = |lump: &Lump| lump.weight / lump.least_measure;
        lumps.sort_by(|a, b| density(b).total_cmp(&density(a)));
        Self { lumps, axes, frame: hold.frame }
    }

    /// Whether the parts have more area or volume than the container's box.
    pub(crate) fn overflows(&self) -> bool {
        self.lumps.iter().map(|it| it.least_measure).sum::<f64>() > self.room() * (1.0 + 1e-5)
    }

    /// A moment of inertia that no layout beats: that of shells around the target, less what the
    /// parts have about their own centroids.
    pub(crate) fn least_inertia(&self) -> f64 {
        let (dimension, ball) =
            (self.axes as f64, if self.axes == 2 { PI } else { 4.0 * PI / 3.0 });
        let of_ball = |measure: f64| {
            measure * (measure / ball).powf(2.0 / dimension) * dimension / (dimension + 2.0)
        };
        let shell = |filled: &mut f64, lump: &Lump| {
            let inner = std::mem::replace(filled, *filled + lump.least_measure);
            let mean = (of_ball(*filled) - of_ball(inner)) / lump.least_measure;
            Some(lump.weight * (mean - lump.spread))
        };
        (self.lumps.iter().scan(0.0, shell).sum::<f64>() * (1.0 - 1e-5)).max(0.0)
    }

    /// The least and the greatest coordinate along `axis` that the centre of gravity could have.
    /// `None` if the parts weigh nothing.
    pub(crate) fn reach(&self, axis: usize) -> Option<(f64, f64)> {
        let section = self.room() / self.frame.size()[axis];
        let (mut filled, mut moment, mut weight) = (0.0, 0.0, 0.0);
        for lump in &self.lumps {
            moment += lump.weight * (filled + lump.least_measure / 2.0) / section;
            (filled, weight) = (filled + lump.least_measure, weight + lump.weight);
        }
        let inset = moment / weight;
        (weight > 0.0).then(|| (self.frame.min[axis] + inset, self.frame.max[axis] - inset))
    }

    fn room(&self) -> f64 {
        self.frame.size().to_array()[..self.axes].iter().product()
    }
}
