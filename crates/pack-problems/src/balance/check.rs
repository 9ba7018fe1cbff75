use glam::DVec3;

use super::{Layout, Problem};
use crate::kind::require;
use crate::{Figure, Kind, Sense, Violation};

/// The share of the container's size or of the extent that a distance may be off by.
const TOLERANCE: f64 = 1e-6;

/// A part as a weight at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mass {
    /// The container's index.
    pub container: usize,
    /// The part's weight.
    pub weight: f64,
    /// Its centroid.
    pub at: DVec3,
}

/// The balance of one container.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tally {
    /// The point that distances count from.
    pub target: DVec3,
    /// The weight of all parts.
    pub weight: f64,
    /// Their centre of gravity, or the target if they weigh nothing.
    pub centre: DVec3,
    /// The sum of weight times squared distance from centroid to target.
    pub inertia: f64,
    /// The container's share of the objective.
    pub objective: f64,
}

impl Problem {
    /// Each placement's mass, or none if the placements are of another kind.
    pub fn masses(&self, layout: &Layout) -> Vec<Mass> {
        let mass = |((container, item), at): ((usize, usize), DVec3)| Mass {
            container,
            weight: self.weights().get(item).copied().unwrap_or(0.0),
            at,
        };
        layout.members().into_iter().zip(self.cargo().centroids(layout)).map(mass).collect()
    }

    /// The tally of each container.
    pub fn tallies(&self, layout: &Layout) -> Vec<Tally> {
        let rules = self.rules();
        let targets = self.frames().into_iter().map(|it| rules.target.unwrap_or(it.centre()));
        let mut tallies: Vec<_> =
            targets.map(|target| Tally { target, ..Tally::default() }).collect();
        for Mass { container, weight, at } in self.masses(layout) {
            if let Some(tally) = tallies.get_mut(container) {
                tally.weight += weight;
                tally.centre += weight * (at - tally.target);
                tally.inertia += weight * at.distance_squared(tally.target);
            }
        }
        for tally in &mut tallies {
            let offset = if tally.weight > 0.0 { tally.centre / tally.weight } else { DVec3::ZERO };
            tally.centre = tally.target + offset;
            tally.objective = rules.inertia * tally.inertia + rules.offset.dot(offset * offset);
        }
        tallies
    }

    /// How far each container's centre of gravity lies outside the region; 0 within the tolerance.
    pub fn excesses(&self, layout: &Layout) -> Vec<f64> {
        let excess = |(tally, frame): (Tally, pack_geometry::mesh::Bounds)| {
            let region = self.rules().region.filter(|_| tally.weight > 0.0)?;
            let excess = tally.centre.distance(tally.centre.clamp(region.min, region.max));
            (excess > TOLERANCE * frame.size().max_element()).then_some(excess)
        };
        let containers = self.tallies(layout).into_iter().zip(self.frames());
        containers.map(|container| excess(container).unwrap_or(0.0)).collect()
    }
}

impl Kind for Problem {
    const NAME: &'static str = "balance";
    type Layout = Layout;

    fn sense(&self) -> Sense {
        Sense::Minimise
    }

    fn objective_name(&self) -> &'static str {
        "imbalance"
    }

    fn check_layout(&self, layout: &Layout) -> Result<f64, Violation> {
        let reached = self.cargo().check(layout)?;
        let extent = self.rules().extent.unwrap_or(f64::INFINITY);
        require!(
            reached <= extent * (1.0 + TOLERANCE),
            "the parts reach {reached}, and the extent is {extent}"
        );
        let [wanted, found] = [self.members(), layout.members()].map(|mut members| {
            members.sort_unstable();
            members
        });
        require!(
            wanted == found && self.start().is_none_or(|start| start.stock() == layout.stock()),
            "the containers do not hold the parts that they held at the start"
        );
        for (container, excess) in self.excesses(layout).into_iter().enumerate() {
            require!(
                excess == 0.0,
                "the centre of gravity of container {container} lies {excess} outside the region"
            );
        }
        Ok(self.tallies(layout).iter().map(|tally| tally.objective).sum())
    }

    fn figures(&self, layout: &Layout, _: f64) -> Vec<Figure> {
        let tallies = self.tallies(layout);
        let inertia = |tallies: &[Tally]| tallies.iter().map(|tally| tally.inertia).sum::<f64>();
        let offset = tallies.iter().map(|it| it.centre.distance(it.target)).fold(0.0, f64::max);
        let mut figures =
            vec![Figure::new("inertia", inertia(&tallies), ""), Figure::new("offset", offset, "")];
        let before = self.start().map(|start| inertia(&self.tallies(start)));
        let saved = |before: f64| 100.0 * (1.0 - inertia(&tallies) / before);
        figures
            .extend(before.filter(|&it| it > 0.0).map(|it| Figure::new("saved", saved(it), "%")));
        figures
    }
}
