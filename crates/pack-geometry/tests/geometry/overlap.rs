use geo::{Area, BooleanOps};
use pack_geometry::DVec2;
use pack_geometry::overlap::{Axis, Obstacle, Profile, Sweep, Translation, overlap_area};
use pack_geometry::polygon::Pose;
use rand::{RngExt, rngs::SmallRng};

use crate::shapes::*;

/// A position, on the grid half of the time so that edges touch.
fn position(rng: &mut SmallRng, reach: DVec2) -> DVec2 {
    let p = reach.map(|r| r * 2.0) * DVec2::new(rng.random(), rng.random()) - reach;
    if rng.random() { p.round() } else { p }
}

#[test]
fn area_agrees_with_geo_at_any_scale_and_place() {
    for (seed, mut rng) in seeds(3000) {
        let (a, b, offset) =
            (tilted(&mut rng), tilted(&mut rng), position(&mut rng, DVec2::splat(6.0)));
        let moved = b.placed(Pose { offset, ..Pose::default() });
        let expected = to_geo(&a).intersection(&to_geo(&moved)).unsigned_area();
        let area = Profile::new(&a).overlap(DVec2::ZERO, &Profile::new(&b), offset);
        assert!((area - expected).abs() < 1e-5, "seed {seed}: {area} against {expected}");
        assert!((overlap_area(&moved, &a) - area).abs() < 1e-11, "seed {seed}");
        assert!((overlap_area(&a, &a) - a.area()).abs() < 1e-11, "seed {seed}");
        for (scale, far, error) in [(1e-9, 0.0, 1e-11), (1.0, 1e9, 1e-4)] {
            let [a, b] = [&a, &moved].map(|polygon| mapped(polygon, |p| p * scale + far));
            assert!((overlap_area(&a, &b) / (scale * scale) - area).abs() < error, "seed {seed}");
        }
    }
}

#[test]
fn pieces_of_one_shape_only_touch() {
    for (seed, mut rng) in seeds(200) {
        let pieces: Vec<_> =
            shape(&mut rng).convex_pieces(5).into_iter().map(|p| Profile::new(&solid(p))).collect();
        for (i, a) in pieces.iter().enumerate() {
            assert!(
                pieces[..i]
                    .iter()
                    .all(|b| a.overlap(DVec2::ZERO, b, DVec2::ZERO) <= a.tolerance(b)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn sweep_is_no_worse_than_dense_sampling() {
    let mut sweep = Sweep::default();
    for (seed, mut rng) in seeds(2500) {
        let (axis, along) = if rng.random() { (Axis::X, DVec2::X) } else { (Axis::Y, DVec2::Y) };
        let (reach, far) = (along * 9.0 + 3.0, DVec2::splat([0.0, 0.0, 1000.0][seed as usize % 3]));
        let moving = Profile::new(&tilted(&mut rng));
        let profiles: Vec<_> =
            (0..rng.random_range(1..8)).map(|_| Profile::new(&tilted(&mut rng))).collect();
        let obstacles: Vec<_> = profiles
            .iter()
            .map(|profile| {
                let penalty = [0.0, 0.5, 20.0][rng.random_range(0..3)];
                Obstacle { profile, at: far + position(&mut rng, reach), penalty }
            })
            .collect();
        let at = far + position(&mut rng, reach);
        let (low, high) = (
            far.x - f64::from(rng.random_range(0..14)),
            far.x + f64::from(rng.random_range(0..14)),
        );
        // Near the tolerance, rounding decides, so the cost is bracketed.
        let cost = |t: f64, slack: f64| -> f64 {
            let each = obstacles.iter().map(|o| {
                let area = moving.overlap(at * (1.0 - along) + along * t, o.profile, o.at);
                if area > slack * moving.tolerance(o.profile) { area + o.penalty } else { area }
            });
            each.sum()
        };

        let best = sweep.least_overlap(&moving, at, axis, low..=high, obstacles.iter().copied());
        assert!((low..=high).contains(&best.coordinate), "seed {seed}");
        let bracket = cost(best.coordinate, 1.5) - 1e-8..=cost(best.coordinate, 0.5) + 1e-8;
        assert!(bracket.contains(&best.cost), "seed {seed}: {best:?} against {bracket:?}");
        let grid = (0..=((high - low) * 12.0) as i32).map(|i| low + f64::from(i) / 12.0);
        let beside = [-1e-3, 1e-3].map(|step| (best.coordinate + step).clamp(low, high));
        for t in grid.chain(beside) {
            assert!(best.cost <= cost(t, 0.001) + 1e-8, "seed {seed}: {best:?} loses to {t}");
            let nearer = (t - at.dot(along)).abs() < (best.coordinate - at.dot(along)).abs() - 1e-4;
            assert!(!nearer || cost(t, 0.001) > 1e-12, "seed {seed}: {best:?} is farther than {t}");
        }
    }
}

#[test]
fn sweep_finds_a_slot_that_fits_exactly() {
    for (seed, mut rng) in seeds(500) {
        let (scale, shear) =
            (10_f64.powf(rng.random_range(-6.0..6.0)), rng.random_range(-1.0..1.0));
        let far = rng.random_range(-50.0..50.0);
        let block = |x, width| {
            let skew = |p: DVec2| DVec2::new(p.x + shear * p.y + far, p.y) * scale;
            Profile::new(&mapped(&solid(rectangle(x, 0, width, 3)), skew))
        };
        let walls = [block(-20, 27), block(9, 20)];
        let obstacles = walls.iter().map(|profile| Obstacle {
            profile,
            at: DVec2::ZERO,
            penalty: scale * scale,
        });
        let best = Sweep::default().least_overlap(
            &block(0, 2),
            DVec2::ZERO,
            Axis::X,
            0.0..=15.0 * scale,
            obstacles,
        );
        assert_eq!(best.cost, 0.0, "seed {seed}");
        assert!((best.coordinate / scale - 7.0).abs() < 1e-12, "seed {seed}");
    }
}

#[test]
fn sweep_stays_put_on_a_plateau() {
    let [part, wall] =
        [rectangle(0, 0, 1, 1), rectangle(-9, -9, 30, 30)].map(|ring| Profile::new(&solid(ring)));
    let wall = Obstacle { profile: &wall, at: DVec2::ZERO, penalty: 2.0 };
    let best =
        Sweep::default().least_overlap(&part, DVec2::splat(0.5), Axis::Y, -5.0..=5.0, [wall]);
    assert_eq!(best, Translation { coordinate: 0.5, cost: 3.0 });
}
