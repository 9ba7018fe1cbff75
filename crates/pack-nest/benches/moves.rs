//! The cost of each method's move, as the time of a fixed number of them on one thread.

use std::num::NonZeroUsize;

use criterion::{Criterion, Throughput};
use pack_geometry::{DVec2, polygon::Polygon};
use pack_nest::{Method, Options};
use pack_problems::nest::{Item, Problem, Rotations};
use pack_search::{Budget, Limit};

const MOVES: u64 = 5_000;

/// Forty parts of four lobed shapes with `corners` corners each.
fn lobed(corners: u32) -> Problem {
    let items = (2..6).map(|lobes| {
        let corner = |k: u32| {
            let angle = std::f64::consts::TAU * f64::from(k) / f64::from(corners);
            (1.0 + 0.3 * (f64::from(lobes) * angle).sin()) * DVec2::from_angle(angle)
        };
        let shape = Polygon::new((0..corners).map(corner).collect(), vec![]).unwrap();
        let mut item = Item::new("lobed", shape);
        (item.count, item.rotations) = (10, Rotations::Listed(vec![0.0, 180.0]));
        item
    });
    Problem::strip(10.0, items.collect()).unwrap()
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for &method in Method::ALL {
        let mut group = criterion.benchmark_group(method.name());
        group.throughput(Throughput::Elements(MOVES));
        let mut options = Options::default();
        options.method = method;
        for corners in [8, 32] {
            let problem = lobed(corners);
            let budget = Budget::new(Limit::Iterations(MOVES)).with_threads(NonZeroUsize::MIN);
            group.bench_function(format!("{corners} corners"), |bencher| {
                bencher.iter(|| pack_nest::solve(&problem, &options, &budget, &|_| {}));
            });
        }
        group.finish();
    }
    criterion.final_summary();
}
