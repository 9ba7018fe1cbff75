//! The objective, kept up to date as parts move.

use glam::DVec3;

use super::Task;

/// The penalty for leaving the region is this many times as stiff as the objective.
const REGION_STIFFNESS: f64 = 8.0;
/// The penalty aims inside the region by this share of the container, or a third of the region.
const INSET: f64 = 5e-4;

/// What it costs one part to have its centroid at a point, while the others stay.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pull {
    /// The factor on the squared distance from `rest` along each axis. A negative one repels.
    pub stiffness: DVec3,
    /// Where the cost is 0.
    pub rest: DVec3,
}

impl Pull {
    /// The cost at `point`.
    #[inline]
    pub fn at(&self, point: DVec3) -> f64 {
        self.stiffness.dot((point - self.rest) * (point - self.rest))
    }
}

/// The weights and centroids of the parts.
///
/// A region for the centre of gravity is kept by an augmented Lagrangian: the *merit* is the
/// objective plus a penalty, whose onset moves inwards while results fall outside.
#[derive(Clone, Debug)]
pub struct Scales<'a> {
    pub(super) task: &'a Task,
    weights: Vec<f64>,
    /// Each centroid less the target.
    arms: Vec<DVec3>,
    total: f64,
    /// The sums of weight times arm, and of weight times squared arm.
    moment: DVec3,
    inertia: f64,
    /// The factor on the squared distance from the inner region.
    stiffness: f64,
    inner: [DVec3; 2],
    lead: DVec3,
}

impl<'a> Scales<'a> {
    /// Scales for parts of these weights, all at the target.
    pub fn new(task: &'a Task, weights: Vec<f64>) -> Self {
        let total: f64 = weights.iter().sum();
        let inner = task.region.map_or([DVec3::NEG_INFINITY, DVec3::INFINITY], |[min, max]| {
            let inset = ((max - min) / 3.0).min(INSET * (task.frame[1] - task.frame[0]));
            [min + inset - task.target, max - inset - task.target]
        });
        let own = task.inertia * total + task.offset.max_element();
        Self {
            task,
            arms: vec![DVec3::ZERO; weights.len()],
            weights,
            total,
            moment: DVec3::ZERO,
            inertia: 0.0,
            stiffness: if own > 0.0 { REGION_STIFFNESS * own } else { 1.0 },
            inner,
            lead: DVec3::ZERO,
        }
    }

    /// Moves one part's centroid.
    #[inline]
    pub fn set(&mut self, part: usize, centroid: DVec3) {
        let (old, new) = (self.arms[part], centroid - self.task.target);
        self.moment += self.weights[part] * (new - old);
        self.inertia += self.weights[part] * (new.length_squared() - old.length_squared());
        self.arms[part] = new;
    }

    /// Sets every centroid, which also clears the rounding of single moves.
    pub fn set_all(&mut self, centroid: impl Fn(usize) -> DVec3) {
        self.arms.fill(DVec3::ZERO);
        (self.moment, self.inertia) = (DVec3::ZERO, 0.0);
        (0..self.arms.len()).for_each(|part| self.set(part, centroid(part)));
    }

    /// The objective.
    pub fn value(&self) -> f64 {
        let centre = self.centre();
        self.task.inertia * self.inertia + self.task.offset.dot(centre * centre)
    }

    /// How far the centre of gravity lies outside the region.
    pub fn excess(&self) -> f64 {
        let centre = self.task.target + self.centre();
        self.task.region.map_or(0.0, |[min, max]| centre.distance(centre.clamp(min, max)))
    }

    /// The objective, and for a centre outside the region more than any objective.
    pub fn rank(&self) -> f64 {
        let [min, max] = self.task.frame;
        let far = (min - self.task.target).abs().max((max - self.task.target).abs()).length();
        match self.excess() {
            0.0 => self.value(),
            excess => self.stiffness * far * (far + excess),
        }
    }

    /// The objective plus the penalty for the region.
    pub fn merit(&self) -> f64 {
        self.merit_of(self.inertia, self.centre())
    }

    /// Moves the onset of the penalty by what the present state shows.
    pub fn steer(&mut self) {
        let size = self.task.frame[1] - self.task.frame[0];
        self.lead = self.beyond(self.centre()).clamp(-4.0 * size, 4.0 * size);
    }

    /// The merit as a function of one part's centroid, but for a constant.
    pub fn pull(&self, part: usize) -> Pull {
        let (weight, arm, centre) = (self.weights[part], self.arms[part], self.centre());
        let (share, beyond) = (weight / self.total, self.beyond(centre));
        let held =
            DVec3::select(beyond.cmpne(DVec3::ZERO), DVec3::splat(self.stiffness), DVec3::ZERO);
        let stiffness = self.task.inertia * weight + (self.task.offset + held) * share * share;
        let step = self.slope(part) / (2.0 * stiffness.max(DVec3::splat(f64::MIN_POSITIVE)));
        Pull { stiffness, rest: self.task.target + arm - step }
    }

    /// The weight of a part.
    pub(super) fn weight(&self, part: usize) -> f64 {
        self.weights[part]
    }

    /// The gradient of the merit at one part's centroid.
    pub(super) fn slope(&self, part: usize) -> DVec3 {
        let centre = self.centre();
        let shared = self.task.offset * centre + self.stiffness * self.beyond(centre);
        2.0 * self.weights[part] * (self.task.inertia * self.arms[part] + shared / self.total)
    }

    /// The share of these steps, from 0 to 1, after which the merit is least.
    pub(super) fn best_share(&self, steps: &[DVec3]) -> f64 {
        let (mut linear, mut square, mut drift) = (0.0, 0.0, DVec3::ZERO);
        for ((weight, arm), &step) in self.weights.iter().zip(&self.arms).zip(steps) {
            linear += weight * arm.dot(step);
            square += weight * step.length_squared();
            drift += step * (weight / self.total);
        }
        let falls = |share: f64| {
            let centre = self.centre() + share * drift;
            let shared = self.task.offset * centre + self.stiffness * self.beyond(centre);
            self.task.inertia * (linear + share * square) + shared.dot(drift) < 0.0
        };
        (1..50)
            .map(|bit| 0.5_f64.powi(bit))
            .fold(0.0, |share, more| if falls(share + more) { share + more } else { share })
    }

    /// Lets two parts trade weights, if that lowers the merit.
    pub(super) fn trade(&mut self, a: usize, b: usize) -> bool {
        let (gain, [p, q]) = (self.weights[b] - self.weights[a], [self.arms[a], self.arms[b]]);
        let moment = self.moment + gain * (p - q);
        let inertia = self.inertia + gain * (p.length_squared() - q.length_squared());
        let pays = self.merit_of(inertia, moment / self.total) < self.merit() * (1.0 - 1e-12);
        if pays {
            self.weights.swap(a, b);
            (self.moment, self.inertia) = (moment, inertia);
        }
        pays
    }

    /// Gives the parts other weights of the same sum. The centroids must then be set again.
    pub(super) fn reweigh(&mut self, order: &[usize]) {
        for (&part, &weight) in order.iter().zip(self.task.weights.iter().flatten()) {
            self.weights[part] = weight;
        }
    }

    fn centre(&self) -> DVec3 {
        self.moment / self.total
    }

    fn beyond(&self, centre: DVec3) -> DVec3 {
        centre + self.lead - (centre + self.lead).max(self.inner[0]).min(self.inner[1])
    }

    fn merit_of(&self, inertia: f64, centre: DVec3) -> f64 {
        let penalty = self.stiffness * self.beyond(centre).length_squared();
        self.task.inertia * inertia + self.task.offset.dot(centre * centre) + penalty
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pull_foretells_what_a_move_does_to_the_merit() {
        let task = Task {
            frame: [DVec3::ZERO, DVec3::splat(20.0)],
            target: DVec3::new(3.0, 4.0, 5.0),
            inertia: 0.5,
            offset: DVec3::new(7.0, 0.0, 30.0),
            region: Some([DVec3::new(15.0, -50.0, -50.0), DVec3::splat(50.0)]),
            ..Task::default()
        };
        let mut scales = Scales::new(&task, vec![2.0, 3.0, 5.0]);
        let points = [DVec3::X, DVec3::new(2.0, 9.0, 1.0), DVec3::splat(6.0)];
        scales.set_all(|part| points[part]);
        // Arms (-2, -4, -5), (-1, 5, -4) and (3, 2, 1) put the centre at (0.8, 1.7, -1.7).
        let by_hand = 0.5 * (2.0 * 45.0 + 3.0 * 42.0 + 5.0 * 14.0) + 7.0 * 0.64 + 30.0 * 2.89;
        assert!((scales.value() - by_hand).abs() < 1e-9);
        assert!((scales.excess() - 11.2).abs() < 1e-9);

        let (pull, before, to) = (scales.pull(1), scales.merit(), DVec3::new(5.0, -1.0, 8.0));
        scales.set(1, to);
        assert!((scales.merit() - before - (pull.at(to) - pull.at(points[1]))).abs() < 1e-8);
    }
}
