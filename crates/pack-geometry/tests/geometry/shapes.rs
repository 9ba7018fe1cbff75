//! Random shapes, and their counterparts in `geo`.

use std::f64::consts::TAU;

use pack_geometry::DVec2;
use pack_geometry::polygon::{Polygon, Pose};
use rand::{RngExt, SeedableRng, rngs::SmallRng};

pub(crate) fn seeds(count: u64) -> impl Iterator<Item = (u64, SmallRng)> {
    (0..count).map(|seed| (seed, SmallRng::seed_from_u64(seed)))
}

pub(crate) fn ring(points: &[(i32, i32)]) -> Vec<DVec2> {
    points.iter().map(|&(x, y)| DVec2::new(x.into(), y.into())).collect()
}

pub(crate) fn rectangle(x: i32, y: i32, width: i32, height: i32) -> Vec<DVec2> {
    ring(&[(x, y), (x + width, y), (x + width, y + height), (x, y + height)])
}

pub(crate) fn solid(outline: Vec<DVec2>) -> Polygon {
    Polygon::new(outline, vec![]).unwrap()
}

/// Points of a small grid in any order, so rich in touching and collinear edges.
pub(crate) fn scribble(rng: &mut SmallRng, most: usize, from: i32, to: i32) -> Vec<DVec2> {
    let count = rng.random_range(3..=most);
    ring(
        &(0..count)
            .map(|_| (rng.random_range(from..=to), rng.random_range(from..=to)))
            .collect::<Vec<_>>(),
    )
}

pub(crate) fn star(rng: &mut SmallRng, count: u32, radii: std::ops::Range<f64>) -> Vec<DVec2> {
    let point = |i| {
        DVec2::from_angle(TAU * f64::from(i) / f64::from(count)) * rng.random_range(radii.clone())
    };
    (0..count).map(point).collect()
}

/// A grid shape, a grid shape in a frame, a star or a star with a hole, within 10 of the origin.
pub(crate) fn shape(rng: &mut SmallRng) -> Polygon {
    let kind = rng.random_range(0..4);
    loop {
        let count = rng.random_range(5..40);
        let (outline, holes) = match kind {
            0 => (scribble(rng, 10, -3, 3), vec![]),
            1 => (rectangle(-5, -5, 10, 10), vec![scribble(rng, 8, -4, 1), scribble(rng, 4, 0, 4)]),
            2 => (star(rng, count, 0.5..5.0), vec![]),
            _ => (star(rng, count, 4.0..7.0), vec![star(rng, count / 2 + 1, 1.0..4.0)]),
        };
        if let Ok(polygon) = Polygon::new(outline, holes) {
            return polygon;
        }
    }
}

/// A shape, often turned so slightly that its edges are nearly level or nearly parallel to others.
pub(crate) fn tilted(rng: &mut SmallRng) -> Polygon {
    let rotation = match rng.random_range(0..4) {
        0 => 10_f64.powf(rng.random_range(-16.0..-3.0)),
        1 => rng.random_range(0.0..360.0),
        _ => 0.0,
    };
    shape(rng).placed(Pose { rotation, ..Pose::default() })
}

pub(crate) fn mapped(polygon: &Polygon, map: impl Fn(DVec2) -> DVec2) -> Polygon {
    let mut rings = polygon.rings().iter().map(|ring| ring.iter().map(|&p| map(p)).collect());
    Polygon::new(rings.next().unwrap(), rings.collect()).unwrap()
}

pub(crate) fn geo_rings(rings: &[Vec<DVec2>]) -> geo::Polygon {
    let mut rings = rings.iter().map(|ring| ring.iter().map(|p| (p.x, p.y)).collect());
    geo::Polygon::new(rings.next().unwrap(), rings.collect())
}

pub(crate) fn to_geo(polygon: &Polygon) -> geo::Polygon {
    geo_rings(polygon.rings())
}
