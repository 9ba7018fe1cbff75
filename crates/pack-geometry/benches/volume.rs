//! The overlap volume kernels, on a crowded box of convex parts.
#![allow(missing_docs, reason = "criterion's macros make undocumented functions")]

use criterion::{Criterion, criterion_group, criterion_main};
use pack_geometry::DVec3;
use pack_geometry::mesh::{Bounds, Convex, Turn};
use pack_geometry::volume::{Slide, Solid, Sweep};
use rand::{RngExt, SeedableRng, rngs::SmallRng};

fn direction(rng: &mut SmallRng) -> DVec3 {
    (DVec3::new(rng.random(), rng.random(), rng.random()) - 0.5).normalize()
}

/// A cube that `cuts` planes have rounded towards the unit ball.
fn rock(cuts: usize, rng: &mut SmallRng) -> Solid {
    let cube = Convex::cuboid(Bounds { min: DVec3::NEG_ONE, max: DVec3::ONE });
    let rock = (0..cuts).fold(cube, |rock, _| rock.clipped(direction(rng), 1.0));
    Solid::new(&rock.to_mesh().expect("it holds the ball"))
}

fn kernels(criterion: &mut Criterion) {
    for faces in [12, 50, 200] {
        let (rng, mut sweep) = (&mut SmallRng::seed_from_u64(1), Sweep::default());
        let solid = rock(faces - 6, rng);
        let slot = |k: u32| DVec3::from_array([k % 4, k / 4 % 4, k / 16].map(f64::from)) * 1.9;
        let others: Vec<_> = (0..64)
            .zip(Turn::all().cycle())
            .map(|(k, turn)| (solid.placed(turn, slot(k) + 0.2 * direction(rng)), 0.0))
            .collect();
        // Each call has a new place, so that no curve is remembered.
        let mut moving = || solid.placed(Turn::NONE, slot(21) + 0.5 * direction(rng));
        criterion.bench_function(&format!("volume/{faces}"), |bencher| {
            bencher.iter(|| sweep.overlap(moving(), others[22].0));
        });
        criterion.bench_function(&format!("translation/{faces}"), |bencher| {
            bencher.iter(|| {
                sweep.least_cost(moving(), Slide::new(0, 0.0..=5.7), others.iter().copied())
            });
        });
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
