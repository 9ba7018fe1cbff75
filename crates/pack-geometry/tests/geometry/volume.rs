//! Overlap volumes against convex clipping, and sweeps against dense sampling.

use pack_geometry::mesh::{Bounds, Convex, Mesh, Turn};
use pack_geometry::volume::{Placed, Slide, Solid, Sweep};
use pack_geometry::{DQuat, DVec3};
use rand::{RngExt, SeedableRng, rngs::SmallRng};

/// Half-spaces, as normals and offsets.
type Planes = Vec<(DVec3, f64)>;

/// A solid that is centred on the origin, and the convex pieces that it is the signed sum of.
struct Sample {
    solid: Solid,
    pieces: Vec<(f64, Planes)>,
}

fn vector(rng: &mut SmallRng) -> DVec3 {
    DVec3::from_array([(); 3].map(|()| rng.random_range(-1.0..1.0)))
}

fn convex(planes: impl IntoIterator<Item = (DVec3, f64)>) -> Convex {
    let all = Convex::cuboid(Bounds { min: DVec3::splat(-9.0), max: DVec3::splat(9.0) });
    planes.into_iter().fold(all, |rest, (normal, offset)| rest.clipped(normal, offset))
}

fn block(centre: DVec3, half: DVec3, tilt: DQuat) -> Planes {
    let sides = (0..6).map(|k| (tilt * DVec3::AXES[k / 2] * [1.0, -1.0][k % 2], half[k / 2]));
    sides.map(|(normal, half)| (normal, half + normal.dot(centre))).collect()
}

fn rock(rng: &mut SmallRng, centre: DVec3, radius: f64) -> Planes {
    let cuts = (0..9).map(|_| vector(rng).normalize()).map(|n| (n, 0.7 * radius + n.dot(centre)));
    cuts.chain(block(centre, DVec3::splat(radius), DQuat::IDENTITY)).collect()
}

impl Sample {
    fn new(mut pieces: Vec<(f64, Planes)>) -> Self {
        let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
        for (sign, planes) in &pieces {
            let (mesh, first) = (convex(planes.clone()).to_mesh().unwrap(), vertices.len() as u32);
            let wound = |&[a, b, c]: &[u32; 3]| if *sign > 0.0 { [a, b, c] } else { [a, c, b] };
            triangles.extend(mesh.triangles().iter().map(|it| wound(it).map(|v| v + first)));
            vertices.extend(mesh.vertices());
        }
        let mesh = Mesh::new(vertices, triangles).unwrap();
        for (normal, offset) in pieces.iter_mut().flat_map(|piece| &mut piece.1) {
            *offset -= normal.dot(mesh.bounds().centre());
        }
        Self { solid: Solid::new(&mesh), pieces }
    }

    /// A rock, a rock with a void, two rocks, or a box that is askew by a hair.
    fn random(rng: &mut SmallRng) -> Self {
        let tilt = DQuat::from_scaled_axis(vector(rng) * 0.1_f64.powi(rng.random_range(1..18)));
        Self::new(match rng.random_range(0..4) {
            0 => vec![(1.0, rock(rng, DVec3::ZERO, 1.0))],
            1 => vec![(1.0, rock(rng, DVec3::ZERO, 1.5)), (-1.0, rock(rng, DVec3::ZERO, 0.6))],
            2 => vec![(1.0, rock(rng, DVec3::ZERO, 0.6)), (1.0, rock(rng, DVec3::X * 1.5, 0.6))],
            _ => vec![(1.0, block(DVec3::ZERO, DVec3::new(1.0, 0.5, 0.75), tilt))],
        })
    }
}

type Pose<'a> = (&'a Sample, Turn, DVec3);

fn pose<'a>(sample: &'a Sample, rng: &mut SmallRng) -> Pose<'a> {
    // Places on a grid give exact contacts.
    let at = if rng.random() { vector(rng) } else { (vector(rng) * 4.0).round() / 4.0 };
    (sample, Turn::all().nth(rng.random_range(0..Turn::COUNT)).unwrap(), at)
}

fn placed((sample, turn, at): Pose<'_>) -> Placed<'_> {
    sample.solid.placed(turn, at)
}

fn slid(mut pose: Pose<'_>, axis: usize, coordinate: f64) -> Pose<'_> {
    pose.2[axis] = coordinate;
    pose
}

fn by_clipping(a: Pose, b: Pose) -> f64 {
    let moved = |planes: &Planes, (_, turn, at): Pose| -> Planes {
        planes.iter().map(|&(n, d)| (turn.apply(n), d + turn.apply(n).dot(at))).collect()
    };
    let pairs = a.0.pieces.iter().flat_map(|p| b.0.pieces.iter().map(move |q| (p, q)));
    pairs.map(|(p, q)| p.0 * q.0 * convex([moved(&p.1, a), moved(&q.1, b)].concat()).volume()).sum()
}

#[test]
fn volumes_and_curves_agree_with_clipping() {
    let (mut rng, mut sweep) = (SmallRng::seed_from_u64(1), Sweep::default());
    let mut overlapping = 0;
    for case in 0..900 {
        let samples = [(); 2].map(|()| Sample::random(&mut rng));
        let ([a, b], axis) = (samples.each_ref().map(|it| pose(it, &mut rng)), case % 3);
        let (volume, expected) = (sweep.overlap(placed(a), placed(b)), by_clipping(a, b));
        assert!((volume - expected).abs() < 1e-8, "{case}: {volume} is not {expected}");
        overlapping += usize::from(expected > 0.01);

        let (curve, mut direct) = (sweep.curve(placed(a), placed(b), axis), Sweep::default());
        let most = curve.volume(curve.peak());
        for t in curve.breakpoints().step_by(17).chain((-16..=16).map(|k| f64::from(k) / 4.0)) {
            let expected = direct.overlap(placed(slid(a, axis, t)), placed(b));
            assert!((curve.volume(t) - expected).abs() < 1e-11, "{case} at {t}");
            assert!(expected <= most + 1e-11);
        }
    }
    assert!(overlapping > 450);
}

#[test]
fn no_sampled_position_beats_the_sweep() {
    let (mut rng, mut sweep) = (SmallRng::seed_from_u64(2), Sweep::default());
    for case in 0..150 {
        let samples = [(); 5].map(|()| Sample::random(&mut rng));
        let (moving, axis) = (pose(&samples[0], &mut rng), case % 3);
        let mut obstacles = Vec::new();
        for sample in &samples[1..] {
            let (_, turn, at) = pose(sample, &mut rng);
            let at = at * (1.0 + 3.0 * DVec3::AXES[axis]);
            obstacles.push((sample.solid.placed(turn, at), [0.0, 0.3][rng.random_range(0..2)]));
        }
        let mut slide = Slide::new(axis, -3.0..=3.0);
        slide.pull = [[0.0, 0.0], [0.2, -0.3], [0.0, 0.1], [-0.05, 0.0]][case % 4];
        let mut direct = Sweep::default();
        let mut cost = |t: f64| {
            let moving = placed(slid(moving, axis, t));
            let charges = obstacles.iter().map(|&(fixed, penalty)| {
                let volume = direct.overlap(moving, fixed);
                if volume > moving.tolerance(fixed) { volume + penalty } else { 0.0 }
            });
            charges.sum::<f64>() + slide.pull[0] * t * t + slide.pull[1] * t
        };
        let best = sweep.least_cost(placed(moving), slide.clone(), obstacles.clone()).unwrap();
        assert!(slide.range.contains(&best.coordinate));
        assert!((cost(best.coordinate) - best.cost).abs() < 1e-9, "{case}");
        let sampled = (-150..=150).map(|k| cost(f64::from(k) / 50.0)).fold(f64::INFINITY, f64::min);
        assert!(best.cost <= sampled + 1e-8, "{case}: {} > {sampled}", best.cost);

        // The second time the curves are remembered, and a limit only cuts off what is above it.
        for (margin, found) in [(1e-6, true), (-1e-6, false)] {
            slide.limit = best.cost + margin;
            let again = sweep.least_cost(placed(moving), slide.clone(), obstacles.clone());
            assert_eq!(again.is_some_and(|again| (again.cost - best.cost).abs() < 1e-9), found);
        }
    }
}

#[test]
fn a_cube_finds_the_void_that_it_just_fits_even_far_from_the_origin() {
    let cube = |half: f64, centre| block(centre, DVec3::splat(half), DQuat::IDENTITY);
    let hollow =
        Sample::new(vec![(1.0, cube(3.0, DVec3::ZERO)), (-1.0, cube(0.5, DVec3::X * 0.7))]);
    let small = Sample::new(vec![(1.0, cube(0.5, DVec3::ZERO))]);
    assert_eq!((small.solid.face_count(), hollow.solid.face_count()), (6, 12));
    for far in [0.0, 1e3, 1e9].map(DVec3::splat) {
        let [moving, fixed] = [&small, &hollow].map(|it| it.solid.placed(Turn::NONE, far));
        let mut sweep = Sweep::default();
        assert!((sweep.overlap(moving, fixed) - 0.7).abs() < 1e-12);
        let slide = Slide::new(0, far.x - 9.0..=far.x + 9.0);
        let best = sweep.least_cost(moving, slide, [(fixed, f64::INFINITY)]).unwrap();
        assert!(best.cost == 0.0 && (best.coordinate - far.x - 0.7).abs() < 1e-6, "{best:?}");
    }
}

/// A ring around z with 2 n² faces.
fn torus(n: u32) -> Mesh {
    let point = |k: u32| {
        let [u, v] = [k / n, k % n].map(|i| std::f64::consts::TAU * f64::from(i) / f64::from(n));
        DQuat::from_rotation_z(u) * DVec3::new(2.0 + 0.5 * v.cos(), 0.0, 0.5 * v.sin())
    };
    let quad = |k: u32| {
        let [a, b, c, d] =
            [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| (k / n + i) % n * n + (k + j) % n);
        [[a, b, c], [a, c, d]]
    };
    Mesh::new((0..n * n).map(point).collect(), (0..n * n).flat_map(quad).collect()).unwrap()
}

#[test]
fn fine_rings_link_without_overlap_and_lie_within_their_enclosure() {
    let mesh = torus(60);
    let (ring, hull, mut sweep) = (Solid::new(&mesh), Solid::enclosing(&mesh), Sweep::default());
    let upright = Turn::all().find(|turn| turn.apply(DVec3::Z) == DVec3::Y).unwrap();
    let (flat, link) = (ring.placed(Turn::NONE, DVec3::ZERO), ring.placed(upright, DVec3::X * 2.0));
    for other in [flat, hull.placed(Turn::NONE, DVec3::ZERO)] {
        assert!((sweep.overlap(flat, other) - mesh.volume()).abs() < 1e-9);
    }
    let curve = sweep.curve(link, flat, 0);
    assert!(curve.volume(-2.0).max(curve.volume(2.0)) < 1e-11 && curve.volume(4.0) > 0.5);
    // A sweep that gives up never claims that there is room.
    let mut stopped = Sweep::until(|| true);
    assert!(stopped.curve(link, flat, 0).volume(2.0) > 1.0);
}
