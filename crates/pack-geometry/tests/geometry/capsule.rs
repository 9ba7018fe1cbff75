use pack_geometry::DVec3;
use pack_geometry::capsule::{along_segment, along_triangle, depth_in, to_triangle};
use pack_geometry::mesh::{Bounds, Mesh};
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

/// Whole coordinates make parallel and degenerate cases common.
fn point(rng: &mut SmallRng, whole: bool) -> DVec3 {
    let point = DVec3::from_array([(); 3].map(|()| rng.random_range(-1.5..1.5)));
    if whole { point.round() } else { point }
}

/// The least distance between points of a grid on each, which is at most 0.2 too much.
fn sampled([p, q]: [DVec3; 2], [a, b, c]: [DVec3; 3]) -> f64 {
    let shares = || (0..=30).map(|k| f64::from(k) / 30.0);
    let on_face = shares().flat_map(|s| shares().map(move |t| a.lerp(b, s).lerp(c, t)));
    on_face.flat_map(|x| shares().map(move |s| p.lerp(q, s).distance(x))).fold(f64::MAX, f64::min)
}

#[test]
fn distances_match_sampling_and_spans_match_distances() {
    let mut rng = SmallRng::seed_from_u64(1);
    for round in 0..400 {
        let [p, q, a, b, c] = [(); 5].map(|()| point(&mut rng, round % 2 == 0));
        let distance = to_triangle([p, q], [a, b, c]).apart.length();
        assert!((-1e-12..0.2).contains(&(sampled([p, q], [a, b, c]) - distance)), "round {round}");

        let direction = point(&mut rng, round % 2 == 0).normalize_or(DVec3::X);
        let spans = [
            (along_triangle([p, q], direction, [a, b, c], 0.61), [a, b, c]),
            (along_segment([p, q], direction, [a, b], 0.61), [a, b, b]),
        ];
        for (span, face) in spans {
            for t in (-120..120).map(|k| f64::from(k) / 19.3) {
                let distance =
                    to_triangle([p, q].map(|end| end + t * direction), face).apart.length();
                let is_within = span.is_some_and(|[low, high]| low < t && t < high);
                assert_eq!(is_within, distance < 0.61, "round {round} at {t}");
            }
        }
    }
}

#[test]
fn depth_is_signed() {
    let cube = Mesh::cuboid(Bounds { min: DVec3::ZERO, max: DVec3::splat(10.0) });
    assert_eq!(depth_in(&cube, DVec3::new(2.0, 4.0, 7.0)), (2.0, DVec3::X));
    assert_eq!(depth_in(&cube, DVec3::new(13.0, 14.0, 7.0)).0, -5.0);
}
