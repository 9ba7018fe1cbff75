//! The overlaps between capsules, over a list of neighbours.

use glam::DVec3;

use super::energy::Segment;
use crate::capsules::model::Rod;

/// The list holds the pairs that are less than this apart, and lasts until a capsule has moved half as far.
const SKIN: f64 = 0.7;

#[derive(Default)]
pub(super) struct Pairs {
    /// The two capsules and the sum of their radii: of two spheres, and of the others.
    round: Vec<(u32, u32, f64)>,
    long: Vec<(u32, u32, f64)>,
    /// The segments when the lists were made.
    listed: Vec<Segment>,
}

/// Where along each of two segments they are nearest, from -1 to 1, and the squared distance.
///
/// Between parallel segments the nearest points jump, which would put a kink into the energy just
/// where dense packings lie. So the points are drawn towards the middles with a stiffness of
/// `softness`, and the distance comes out too small by at most that.
#[inline(always)]
pub(super) fn nearest(p: &Segment, q: &Segment, softness: f64) -> (f64, f64, f64) {
    let (u, v, w) = (p.arm, q.arm, p.centre - q.centre);
    let (uu, vv, uv, uw, vw) = (u.dot(u), v.dot(v), u.dot(v), u.dot(w), v.dot(w));
    let (a, e, clamp) = (uu + softness, vv + softness, |it: f64| it.clamp(-1.0, 1.0));
    let s = clamp((uv * vw - e * uw) / (a * e - uv * uv).max(softness * softness));
    let t = clamp((uv * s + vw) / e);
    let s = clamp((uv * t - uw) / a);
    let ends = f64::from(uu > 0.0) + f64::from(vv > 0.0);
    (s, t, (w + s * u - t * v).length_squared() + softness * (s * s + t * t - ends))
}

/// About the depth of an overlap, and 0 if there is none. It needs no square root.
#[inline(always)]
fn depth(square: f64, reach: f64) -> f64 {
    (reach * reach - square).max(0.0) * (0.5 / reach)
}

impl Pairs {
    /// Returns the sum of the squared depths, and adds its gradient to `slopes`.
    pub(super) fn add(
        &mut self,
        rods: &[Rod],
        segments: &[Segment],
        softness: f64,
        slopes: &mut [Segment],
    ) -> f64 {
        let has_moved = |(now, then): (&Segment, &Segment)| {
            let (shift, turn) = (now.centre - then.centre, now.arm - then.arm);
            shift.length_squared() + turn.length_squared() + 2.0 * shift.dot(turn).abs()
                > SKIN * SKIN / 4.0
        };
        if self.listed.is_empty() || segments.iter().zip(&self.listed).any(has_moved) {
            self.list(rods, segments);
        }
        let mut value = 0.0;
        for &(a, b, reach) in &self.round {
            let apart = segments[a as usize].centre - segments[b as usize].centre;
            let depth = depth(apart.length_squared(), reach);
            let slope = apart * (-2.0 * depth / reach);
            value += depth * depth;
            slopes[a as usize].centre += slope;
            slopes[b as usize].centre -= slope;
        }
        for &(a, b, reach) in &self.long {
            let (p, q) = (&segments[a as usize], &segments[b as usize]);
            let (s, t, square) = nearest(p, q, softness * reach * reach / 8.0);
            let depth = depth(square, reach);
            let slope = (p.at(s) - q.at(t)) * (-2.0 * depth / reach);
            value += depth * depth;
            slopes[a as usize].push(s, slope);
            slopes[b as usize].push(t, -slope);
        }
        value
    }

    /// Adds each squared depth to both capsules. The lists must be up to date.
    pub(super) fn stresses(&self, segments: &[Segment], stresses: &mut [f64]) {
        for &(a, b, reach) in self.round.iter().chain(&self.long) {
            let square = nearest(&segments[a as usize], &segments[b as usize], 1e-6).2;
            [a, b].iter().for_each(|&it| stresses[it as usize] += depth(square, reach).powi(2));
        }
    }

    /// Sweeps along the axis on which the capsules are spread most.
    fn list(&mut self, rods: &[Rod], segments: &[Segment]) {
        self.listed.clear();
        self.listed.extend(segments);
        self.round.clear();
        self.long.clear();
        let axis = segments.iter().map(|it| it.centre.abs()).sum::<DVec3>().max_position();
        let around = |(index, (it, rod)): (u32, (&Segment, &Rod))| {
            let half = it.arm.abs() + rod.radius + SKIN / 2.0;
            (index, it.centre - half, it.centre + half)
        };
        let mut boxes: Vec<_> = (0..).zip(segments.iter().zip(rods)).map(around).collect();
        boxes.sort_unstable_by(|a, b| a.1[axis].total_cmp(&b.1[axis]));
        for (rank, &(a, min, max)) in boxes.iter().enumerate() {
            for &(b, low, high) in boxes[rank + 1..].iter().take_while(|it| it.1[axis] < max[axis])
            {
                if (low - max).max(min - high).max_element() >= 0.0 {
                    continue;
                }
                let ([ours, theirs], [p, q]) =
                    ([a, b].map(|it| &rods[it as usize]), [a, b].map(|it| &segments[it as usize]));
                let (reach, is_round) =
                    (ours.radius + theirs.radius, ours.half + theirs.half == 0.0);
                let square = if is_round {
                    p.centre.distance_squared(q.centre)
                } else {
                    nearest(p, q, 1e-6).2
                };
                if square < (reach + SKIN) * (reach + SKIN) {
                    if is_round { &mut self.round } else { &mut self.long }.push((a, b, reach));
                }
            }
        }
    }
}
