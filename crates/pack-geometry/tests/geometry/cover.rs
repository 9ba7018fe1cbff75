//! Convex covers and impacts against sampling.

use pack_geometry::DVec3;
use pack_geometry::mesh::{Mesh, Turn};
use pack_geometry::volume::{Solid, Sweep};
use rand::{RngExt, SeedableRng, rngs::SmallRng};

fn vector(rng: &mut SmallRng) -> DVec3 {
    DVec3::from_array([(); 3].map(|()| rng.random_range(-1.0..1.0)))
}

/// A ball of `rows` x `rows` corners at random radii, so with many dents.
fn lump(rng: &mut SmallRng, rows: u32) -> Mesh {
    let mut vertices = vec![DVec3::Z, -DVec3::Z];
    for k in 0..rows * rows {
        let down = std::f64::consts::PI * f64::from(k / rows + 1) / f64::from(rows + 1);
        let around = std::f64::consts::TAU * f64::from(k % rows) / f64::from(rows);
        let unit = DVec3::new(down.sin() * around.cos(), down.sin() * around.sin(), down.cos());
        vertices.push(unit * rng.random_range(0.4..1.0));
    }
    let at = |row: u32, column: u32| 2 + row * rows + column % rows;
    let mut triangles = Vec::new();
    for k in 0..rows {
        triangles.extend([[0, at(0, k), at(0, k + 1)], [1, at(rows - 1, k + 1), at(rows - 1, k)]]);
        for row in 1..rows {
            triangles.push([at(row - 1, k), at(row, k), at(row, k + 1)]);
            triangles.push([at(row - 1, k), at(row, k + 1), at(row - 1, k + 1)]);
        }
    }
    Mesh::new(vertices, triangles).unwrap()
}

#[test]
fn a_cover_holds_every_point_of_the_solid_however_few_its_pieces() {
    let mut rng = SmallRng::seed_from_u64(1);
    for most in [1, 2, 5, 12, 40] {
        let mesh = lump(&mut rng, 6);
        let pieces = mesh.convex_cover(most, 0.0, &|| false);
        assert!(pieces.len() <= most);
        let directions: Vec<_> = (0..300).map(|_| vector(&mut rng)).collect();
        let reach = |points: &[DVec3]| -> Vec<f64> {
            let along = |d: &DVec3| points.iter().map(|p| p.dot(*d)).fold(f64::MIN, f64::max);
            directions.iter().map(along).collect()
        };
        let reaches: Vec<_> = pieces.iter().map(|piece| reach(&piece.points)).collect();
        for point in (0..2000).map(|_| vector(&mut rng)).filter(|&point| mesh.contains(point)) {
            let holds = |reach: &Vec<f64>| {
                directions.iter().zip(reach).all(|(d, reach)| d.dot(point) <= reach + 1e-5)
            };
            assert!(reaches.iter().any(holds), "{point} with {most} pieces");
        }
    }
}

#[test]
fn meshes_are_apart_up_to_their_first_impact_and_overlap_soon_after() {
    let (mut rng, mut sweep, mut hits) = (SmallRng::seed_from_u64(2), Sweep::default(), 0);
    for turn in Turn::all() {
        let (fixed, sliding) = (lump(&mut rng, 4), lump(&mut rng, 4));
        let from = 2.2 * vector(&mut rng).normalize();
        let step = vector(&mut rng) - from;
        let solids = [&fixed, &sliding].map(Solid::new);
        let mut volume = |share: f64| {
            let at = from + share * step + turn.apply(sliding.bounds().centre());
            let ours = solids[0].placed(Turn::NONE, fixed.bounds().centre());
            sweep.overlap(ours, solids[1].placed(turn, at))
        };
        let impact = fixed.first_impact(&sliding, (turn, from), step, 1e-6);
        let free = impact.map_or(1.0, |impact| impact.share);
        assert!((0..=40).all(|k| volume(free * f64::from(k) / 40.0) < 1e-12));
        if impact.is_some() {
            hits += 1;
            assert!((1..=10).any(|k| volume(free + f64::from(k) / 500.0) > 1e-13));
        }
    }
    assert!(hits >= 12, "{hits}");
}
