//! Placed meshes as the checkers measure them, in any rigid pose.
//!
//! Surfaces that stay apart need one containment test for each shell. Where they meet, space is cut
//! into convex cells that no face passes through, so contact needs no special case: a cell that
//! rounding puts on the wrong side is as thin as the rounding.

mod cell;
mod common;
pub(crate) mod distance;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;
use std::sync::OnceLock;

use glam::{DAffine3, DMat3, DQuat, DVec3};
use pack_geometry::mesh::{Bounds, Mesh, Turn};

use crate::region::OVERLAP;
use common::Side;

/// Surfaces meet if they come within this share of the larger mesh's size.
const CONTACT: f64 = 1e-9;

/// A mesh with what its copies share.
pub(crate) struct Form<'a> {
    mesh: &'a Mesh,
    seeds: OnceLock<Vec<DVec3>>,
}

impl<'a> Form<'a> {
    pub(crate) fn new(mesh: &'a Mesh) -> Self {
        Self { mesh, seeds: OnceLock::new() }
    }

    /// A vertex of each connected piece of the surface.
    fn seeds(&self) -> &[DVec3] {
        self.seeds.get_or_init(|| {
            let vertices = self.mesh.vertices();
            let mut parents: Vec<usize> = (0..vertices.len()).collect();
            for triangle in self.mesh.triangles() {
                let roots = triangle.map(|vertex| {
                    let mut at = vertex as usize;
                    while parents[at] != at {
                        parents[at] = parents[parents[at]];
                        at = parents[at];
                    }
                    at
                });
                let least = roots[0].min(roots[1]).min(roots[2]);
                roots.into_iter().for_each(|root| parents[root] = least);
            }
            (0..vertices.len()).filter(|&at| parents[at] == at).map(|at| vertices[at]).collect()
        })
    }
}

/// A mesh at its place.
pub(crate) struct Body<'a> {
    form: &'a Form<'a>,
    pub(crate) pose: DAffine3,
    pub(crate) bounds: Bounds,
}

impl<'a> Body<'a> {
    /// `form` rotated about the origin, and then translated. All numbers must be finite.
    pub(crate) fn new(form: &'a Form<'a>, rotation: DQuat, position: DVec3) -> Self {
        let (matrix, bounds) = if let Some(turn) = Turn::of(rotation) {
            let [x, y, z] = DVec3::AXES.map(|axis| turn.apply(axis));
            (DMat3::from_cols(x, y, z), turn.apply_to(form.mesh.bounds()))
        } else {
            let matrix = DMat3::from_quat(rotation.normalize());
            (matrix, Bounds::of(form.mesh.vertices().iter().map(|&vertex| matrix * vertex)))
        };
        let pose = DAffine3::from_mat3_translation(matrix, position);
        Self { form, pose, bounds: bounds.translated(position) }
    }

    pub(crate) fn mesh(&self) -> &'a Mesh {
        self.form.mesh
    }

    /// Whether the two share a millionth of the smaller one's volume.
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        let limit = OVERLAP * self.mesh().volume().min(other.mesh().volume());
        let room = intersection(self.bounds, other.bounds).size().max(DVec3::ZERO);
        room.element_product() >= limit
            && (self.meets(other) || self.holds_a_shell_of(other) || other.holds_a_shell_of(self))
            && self.shared_volume_up_to(other, limit) >= limit
    }

    /// The volume that the two share. Measuring stops once it has reached `enough`.
    pub(crate) fn shared_volume_up_to(&self, other: &Self, enough: f64) -> f64 {
        let mut volume = 0.0;
        let _ = common::cells(self.mesh(), other.mesh(), self.view_of(other), Side::In, |cell| {
            volume += cell.volume();
            if volume >= enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        volume
    }

    /// The distance between two faces of the two surfaces that are less than `reach` apart, if there
    /// are any. It need not be the least.
    pub(crate) fn gap_below(&self, other: &Self, reach: f64) -> Option<f64> {
        distance::below(self.mesh(), other.mesh(), self.view_of(other), reach, reach)
    }

    /// The least distance between the two surfaces, or `reach` if that is less.
    pub(crate) fn distance_up_to(&self, other: &Self, reach: f64) -> f64 {
        let view = self.view_of(other);
        distance::below(self.mesh(), other.mesh(), view, reach, 0.0).unwrap_or(reach)
    }

    /// Whether it reaches more than `tolerance` out of `container`.
    pub(crate) fn sticks_out_of(&self, container: &Self, tolerance: f64) -> bool {
        let inwards = container.view_of(self);
        let is_held = |&seed: &DVec3| container.mesh().contains(inwards.transform_point3(seed));
        if !self.meets(container)
            && self.form.seeds().iter().all(is_held)
            && !self.holds_a_shell_of(container)
        {
            return false;
        }
        let is_far = |point| {
            !distance::is_near(container.mesh(), inwards.transform_point3(point), tolerance)
        };
        // A cell's corners and centre may all be near the walls while the rest of it is not. A skin
        // as thick as the tolerance cannot have more than this volume.
        let mut allowance = tolerance * self.mesh().faces().map(area).sum::<f64>();
        let view = self.view_of(container);
        let visit = |cell: &cell::Cell| {
            allowance -= cell.volume();
            let is_out = allowance < 0.0 || is_far(cell.centre()) || cell.corners().any(is_far);
            if is_out { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        common::cells(self.mesh(), container.mesh(), view, Side::Out, visit).is_break()
    }

    /// Its greatest distance from the z axis, or `radius` if that is more.
    pub(crate) fn radius_from(&self, radius: f64) -> f64 {
        let mut most = radius;
        let wanted = |bounds| {
            let Bounds { min, max } = image(&self.pose, bounds);
            min.abs().max(max.abs()).truncate().length_squared() > radius * radius
        };
        self.mesh().tree().search(wanted, |face| {
            for corner in self.mesh().face(face) {
                most = most.max(self.pose.transform_point3(corner).truncate().length());
            }
        });
        most
    }

    /// The map from the coordinates of `other`'s mesh to those of this one's.
    fn view_of(&self, other: &Self) -> DAffine3 {
        let back = self.pose.matrix3.transpose();
        let shift = back * (other.pose.translation - self.pose.translation);
        DAffine3::from_mat3_translation(back * other.pose.matrix3, shift)
    }

    fn meets(&self, other: &Self) -> bool {
        let size = self.bounds.size().max(other.bounds.size()).max_element();
        let [a, b] = [self, other].map(|body| magnitude(body.mesh().bounds()));
        self.gap_below(other, CONTACT * size + 1e-14 * (a + b)).is_some()
    }

    /// Whether a shell of `other` lies inside this body, given that the surfaces do not meet.
    fn holds_a_shell_of(&self, other: &Self) -> bool {
        let view = self.view_of(other);
        other.form.seeds().iter().any(|&seed| self.mesh().contains(view.transform_point3(seed)))
    }
}

/// The pairs of bodies whose bounding boxes come within `reach`, the lower index first.
pub(crate) fn near_pairs(bodies: &[Body], reach: f64) -> impl Iterator<Item = (usize, usize)> {
    let mut order: Vec<_> = bodies.iter().map(|body| body.bounds).enumerate().collect();
    let all = order.iter().fold(Bounds::EMPTY, |all, it| all.union(it.1));
    let extents: DVec3 = order.iter().map(|it| it.1.size() + reach).sum();
    let axis = (all.size() / extents).max_position();
    order.sort_by(|a, b| a.1.min[axis].total_cmp(&b.1.min[axis]));
    (0..order.len()).flat_map(move |rank| {
        let (a, around) = (order[rank].0, order[rank].1.grown(reach));
        let later = order[rank + 1..].iter().take_while(|(_, b)| b.min[axis] <= around.max[axis]);
        let near = later.filter(|(_, bounds)| bounds.meets(around));
        near.map(|&(b, _)| (a.min(b), a.max(b))).collect::<Vec<_>>()
    })
}

/// A box around the image of a box.
#[inline]
fn image(map: &DAffine3, bounds: Bounds) -> Bounds {
    let centre = map.transform_point3(bounds.centre());
    let half = map.matrix3.abs() * (bounds.size() / 2.0);
    Bounds { min: centre - half, max: centre + half }
}

/// What two boxes share. Its size is negative along an axis that separates them.
fn intersection(a: Bounds, b: Bounds) -> Bounds {
    Bounds { min: a.min.max(b.min), max: a.max.min(b.max) }
}

/// The largest coordinate in a box, which rounding errors are in proportion to.
fn magnitude(bounds: Bounds) -> f64 {
    bounds.min.abs().max(bounds.max.abs()).max_element()
}

fn area([a, b, c]: [DVec3; 3]) -> f64 {
    (b - a).cross(c - a).length() / 2.0
}
