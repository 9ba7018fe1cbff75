//! The cut cubes of section 6.2 of Egeblad, Nielsen and Brazil (2009), whose optimum is known.

use pack_geometry::mesh::{Bounds, Convex, Mesh};
use pack_geometry::{DVec2, DVec3};
use pack_problems::solids::{Bed, Item, Problem, Rules};
use pack_search::Random;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

/// The side of the cube, and so the least height.
const SIDE: f64 = 100.0;
const MOST_PIECES: usize = 1000;
/// A cut leaves at least this share of a piece's volume on each side.
const LEAST_SHARE: f64 = 0.2;

/// A cube of side 100 that random planes cut into convex `pieces`, in a bed of the cube's base.
///
/// The pieces are shuffled, and each has the lowest corner of its bounds at the origin.
pub fn puzzle(pieces: usize, seed: u64) -> Result<Problem, String> {
    if !(1..=MOST_PIECES).contains(&pieces) {
        return Err(format!("a puzzle has 1 to {MOST_PIECES} pieces, not {pieces}"));
    }
    let mut random = Random::seed_from_u64(seed);
    let mut all = vec![Convex::cuboid(Bounds { min: DVec3::ZERO, max: DVec3::splat(SIDE) })];
    while all.len() < pieces {
        // The paper cuts the piece with the fewest half-spaces, and a cut adds one to both halves.
        // That is the oldest piece.
        let oldest = all.remove(0);
        all.extend(halves(&oldest, &mut random));
    }
    all.shuffle(&mut random);
    let item = |(piece, number): (&Convex, usize)| {
        let mesh = piece.to_mesh()?;
        let shifted = mesh.vertices().iter().map(|vertex| vertex - mesh.bounds().min).collect();
        let mesh = Mesh::new(shifted, mesh.triangles().to_vec());
        mesh.map(|mesh| Item::new(format!("piece-{number}"), mesh))
    };
    let items = all.iter().zip(1..).map(item).collect::<Result<_, _>>();
    let items = items.map_err(|error| error.to_string())?;
    Problem::new(Bed::Box(DVec2::splat(SIDE)), items, Rules::default()).map_err(|e| e.to_string())
}

/// Both sides of a random plane that cuts off no sliver.
fn halves(piece: &Convex, random: &mut Random) -> [Convex; 2] {
    let bounds = piece.bounds();
    loop {
        let mut in_unit_cube = || DVec3::from_array([(); 3].map(|()| random.random()));
        let (normal, point) = (in_unit_cube() - 0.5, bounds.min + in_unit_cube() * bounds.size());
        // Points of a ball, unlike those of a cube, lie in every direction equally often.
        if !(0.05..0.5).contains(&normal.length()) {
            continue;
        }
        let halves = [normal, -normal].map(|normal| piece.clipped(normal, normal.dot(point)));
        if halves.iter().all(|half| half.volume() >= LEAST_SHARE * piece.volume()) {
            return halves;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pieces_add_up_to_the_cube_and_hide_their_places() {
        for pieces in [1, 2, 5, 10, 40, 300] {
            let problem = puzzle(pieces, 7).unwrap();
            assert_eq!(problem.part_count(), pieces);
            let volume: f64 = problem.items().iter().map(|item| item.mesh.volume()).sum();
            assert!((volume / SIDE.powi(3) - 1.0).abs() < 1e-9);
            assert!(problem.items().iter().all(|item| item.mesh.bounds().min == DVec3::ZERO));
        }
    }

    #[test]
    fn the_seed_decides_and_odd_counts_are_refused() {
        assert_eq!(puzzle(10, 1), puzzle(10, 1));
        assert_ne!(puzzle(10, 1), puzzle(10, 2));
        assert!(puzzle(0, 1).is_err() && puzzle(MOST_PIECES + 1, 1).is_err());
    }
}
