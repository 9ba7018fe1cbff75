//! The overlap kernels, on a crowded strip of irregular parts.
#![allow(missing_docs, reason = "criterion's macros make undocumented functions")]

use std::f64::consts::TAU;
use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use pack_geometry::DVec2;
use pack_geometry::overlap::{Axis, Obstacle, Profile, Sweep};
use pack_geometry::polygon::Polygon;
use rand::{RngExt, SeedableRng, rngs::SmallRng};

/// Twelve columns of four lobed parts, each overlapping its neighbours a little.
fn strip(vertices: u32) -> Vec<(Profile, DVec2)> {
    let mut rng = SmallRng::seed_from_u64(1);
    let part = |slot: u32| {
        let phase = rng.random_range(0.0..TAU);
        let angles = (0..vertices).map(|i| TAU * f64::from(i) / f64::from(vertices));
        let outline =
            angles.map(|a| DVec2::from_angle(a + phase) * (1.0 + 0.25 * (3.0 * a).sin())).collect();
        let at = DVec2::new(f64::from(slot / 4), f64::from(slot % 4)) * 1.8
            + DVec2::new(rng.random(), rng.random()) * 0.2;
        (Profile::new(&Polygon::new(outline, vec![]).expect("a star-shaped outline")), at)
    };
    (0..48).map(part).collect()
}

fn kernels(criterion: &mut Criterion) {
    for vertices in [8, 32, 128] {
        let parts = strip(vertices);
        let mut turn = 0;
        criterion.bench_function(&format!("overlap/{vertices}"), |bencher| {
            bencher.iter(|| {
                turn = (turn + 1) % 44;
                let ((a, a_at), (b, b_at)) = (&parts[turn], &parts[turn + 4]);
                a.overlap(black_box(*a_at), b, *b_at)
            });
        });
        let mut sweep = Sweep::default();
        criterion.bench_with_input(
            BenchmarkId::new("sweep", vertices),
            &parts,
            |bencher, parts| {
                bencher.iter(|| {
                    turn = (turn + 1) % 96;
                    let (moving, at) = &parts[turn / 2];
                    let (axis, end) = if turn % 2 == 0 { (Axis::X, 20.0) } else { (Axis::Y, 5.6) };
                    let others = parts.iter().enumerate().filter(|&(i, _)| i != turn / 2);
                    let obstacles = others.map(|(i, (profile, at))| Obstacle {
                        profile,
                        at: *at,
                        penalty: 0.05 * (i % 3) as f64,
                    });
                    sweep.least_overlap(moving, black_box(*at), axis, 0.0..=end, obstacles)
                });
            },
        );
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
