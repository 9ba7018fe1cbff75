use glam::{DMat3, DMat4, DQuat, DVec3, DVec4};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::End;

/// Where every capsule lies.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Layout {
    /// One for each capsule, in the order of their numbers.
    pub placements: Vec<Placement>,
    /// Other valid placements of all capsules, from the next best on.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub alternatives: Vec<Vec<Placement>>,
}

impl Layout {
    /// A layout without alternatives.
    pub fn new(placements: Vec<Placement>) -> Self {
        Self { placements, alternatives: Vec::new() }
    }

    /// The best placements, and then each alternative.
    pub fn all(&self) -> impl Iterator<Item = &[Placement]> {
        std::iter::once(&self.placements).chain(&self.alternatives).map(Vec::as_slice)
    }
}

/// One capsule.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Placement {
    /// The index of its item.
    pub item: usize,
    /// The first end of its segment.
    #[schemars(with = "[f64; 3]")]
    pub start: DVec3,
    /// The second.
    #[schemars(with = "[f64; 3]")]
    pub end: DVec3,
    /// For a capsule with sites, the rotation of its own axes. It takes x along the segment.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<[f64; 4]>")]
    pub rotation: Option<DQuat>,
}

impl Placement {
    /// A capsule without sites.
    pub fn new(item: usize, [start, end]: [DVec3; 2]) -> Self {
        Self { item, start, end, rotation: None }
    }

    /// The start and the end.
    pub fn ends(&self) -> [DVec3; 2] {
        [self.start, self.end]
    }

    /// One of the two.
    pub fn at(&self, end: End) -> DVec3 {
        if end == End::Start { self.start } else { self.end }
    }

    /// Where a point of the capsule's own coordinates lies.
    pub fn carry(&self, point: DVec3) -> DVec3 {
        self.start.midpoint(self.end) + self.rotation.unwrap_or_default() * point
    }
}

/// The root of the mean squared distance between like ends.
pub fn rmsd(a: &[[DVec3; 2]], b: &[[DVec3; 2]]) -> f64 {
    let (a, b) = (a.as_flattened(), b.as_flattened());
    (a.iter().zip(b).map(|(p, q)| p.distance_squared(*q)).sum::<f64>() / a.len() as f64).sqrt()
}

/// The least [`rmsd`] over all rigid motions of one of the two, by Horn's quaternion method.
pub fn fitted_rmsd(a: &[[DVec3; 2]], b: &[[DVec3; 2]]) -> f64 {
    let (a, b, count) = (a.as_flattened(), b.as_flattened(), 2.0 * a.len() as f64);
    let [from, to] = [a, b].map(|points| points.iter().sum::<DVec3>() / count);
    let (mut products, mut squares) = (DMat3::ZERO, 0.0);
    for (p, q) in a.iter().zip(b).map(|(p, q)| (*p - from, *q - to)) {
        products += DMat3::from_cols(q * p.x, q * p.y, q * p.z);
        squares += p.length_squared() + q.length_squared();
    }
    if squares == 0.0 {
        return 0.0;
    }
    let [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = (products / squares).to_cols_array_2d();
    let horn = DMat4::from_cols_array_2d(&[
        [xx + yy + zz, yz - zy, zx - xz, xy - yx],
        [yz - zy, xx - yy - zz, xy + yx, zx + xz],
        [zx - xz, xy + yx, yy - xx - zz, yz + zy],
        [xy - yx, zx + xz, yz + zy, zz - xx - yy],
    ]);
    // Its eigenvalues lie within a half of 0. Shifted up and squared again and again, it becomes
    // the projection onto the eigenvectors of the greatest.
    let trace = |m: DMat4| m.diagonal().dot(DVec4::ONE);
    let projection = (0..50).fold(horn + DMat4::IDENTITY, |m, _| m * m / trace(m * m));
    ((1.0 - 2.0 * trace(horn * projection)).max(0.0) * squares / count).sqrt()
}
