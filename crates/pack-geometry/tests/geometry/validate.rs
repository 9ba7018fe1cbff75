use geo::{Contains, Intersects, Line};
use pack_geometry::DVec2;
use pack_geometry::polygon::Polygon;

use crate::shapes::*;

/// Validity by trying every pair of edges.
fn is_valid(rings: &[Vec<DVec2>]) -> bool {
    let mut edges = Vec::new();
    for (index, ring) in rings.iter().enumerate() {
        let mut ring = ring.clone();
        ring.push(ring[0]);
        ring.dedup();
        let n = ring.len() - 1;
        if n < 3 {
            return false;
        }
        edges.extend((0..n).map(|i| (index, i, n, ring[i], ring[i + 1])));
    }
    let clash = edges.iter().any(|&(r, i, n, a, b)| {
        edges.iter().any(|&(s, j, _, c, d)| {
            if r == s && (i + 1) % n == j {
                (b - a).perp_dot(d - c) == 0.0 && (b - a).dot(d - c) < 0.0
            } else {
                let line = |p: DVec2, q: DVec2| Line::new((p.x, p.y), (q.x, q.y));
                !(r == s && (i == j || (j + 1) % n == i)) && line(a, b).intersects(&line(c, d))
            }
        })
    });
    let inside = |k: usize, r: usize| {
        geo_rings(&rings[r..=r]).contains(&geo::Point::new(rings[k][0].x, rings[k][0].y))
    };
    !clash && (1..rings.len()).all(|k| (0..rings.len()).all(|r| r == k || inside(k, r) == (r == 0)))
}

#[test]
fn agrees_with_trying_every_pair() {
    let mut valid = [0; 3];
    for (seed, mut rng) in seeds(90_000) {
        let holes = seed as usize % 3;
        let mut rings = vec![match holes {
            0 => scribble(&mut rng, 9, 0, 4),
            1 => scribble(&mut rng, 5, -6, 10),
            _ => rectangle(-4, -4, 12, 13),
        }];
        rings.extend((0..holes as i32).map(|k| scribble(&mut rng, 4, 1 - 4 * k, 3 + 5 * k)));
        let result = Polygon::new(rings[0].clone(), rings[1..].to_vec());
        assert_eq!(result.is_ok(), is_valid(&rings), "{rings:?}: {result:?}");
        valid[holes] += usize::from(result.is_ok());
    }
    assert!(valid.iter().all(|&count| count > 100), "{valid:?}");
}

#[test]
fn errors_name_the_ring_and_the_place() {
    let frame = || rectangle(0, 0, 10, 10);
    let with = |x| vec![DVec2::ZERO, DVec2::X, DVec2::new(x, 1.0)];
    let cases = [
        (
            with(f64::NAN),
            vec![],
            0,
            "the outline has a coordinate that is not a finite number: (NaN, 1.0)",
        ),
        (frame(), vec![with(1e300)], 1, "hole 1 has a coordinate beyond ±1e12: (1e300, 1.0)"),
        (vec![], vec![], 0, "the outline needs at least 3 distinct points, but has 0"),
        (ring(&[(0, 0), (1, 1), (2, 2)]), vec![], 0, "the outline has no area"),
        (
            ring(&[(0, 0), (2, 2), (2, 0), (0, 2)]),
            vec![],
            0,
            "the outline intersects itself at (1, 1)",
        ),
        (ring(&[(0, 0), (5, 0), (2, 0), (0, 2)]), vec![], 0, "spike at (5, 0)"),
        (frame(), vec![rectangle(20, 0, 1, 1)], 1, "hole 1 lies outside the outline, at (20, 0)"),
        (frame(), vec![rectangle(8, 2, 4, 1)], 1, "hole 1 crosses or touches the outline at (10, "),
        (
            frame(),
            vec![rectangle(1, 1, 8, 8), rectangle(2, 2, 1, 1)],
            2,
            "hole 2 lies inside hole 1, at (2, 2)",
        ),
    ];
    for (outline, holes, ring, message) in cases {
        let error = Polygon::new(outline, holes).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
        assert_eq!(error.ring(), ring);
    }
}

#[test]
fn accepts_either_winding_and_repeated_and_collinear_points() {
    let outline = ring(&[(0, 0), (0, 2), (0, 4), (0, 4), (4, 4), (4, 0), (0, 0)]);
    assert_eq!(Polygon::new(outline, vec![rectangle(1, 1, 1, 1)]).unwrap().area(), 15.0);
}
