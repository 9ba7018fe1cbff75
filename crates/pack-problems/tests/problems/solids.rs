use pack_geometry::mesh::{Bounds, Mesh, Turn};
use pack_geometry::{DQuat, DVec2, DVec3};
use pack_problems::Kind;
use pack_problems::solids::{Bed, Goal, Item, Layout, Placement, Problem, Rotations, Rules};

const BED: Bed = Bed::Box(DVec2::splat(10.0));

fn block(size: [f64; 3]) -> Mesh {
    Mesh::cuboid(Bounds { min: DVec3::ZERO, max: size.into() })
}

/// The solid that these unit cubes make. No two may share only an edge or a corner.
fn cubes(cells: &[[i32; 3]]) -> Mesh {
    let (mut vertices, mut triangles, cube) = (Vec::new(), Vec::new(), block([1.0; 3]));
    for cell in cells {
        let low = DVec3::from(cell.map(f64::from));
        for face in cube.faces() {
            let beyond = low + (face[1] - face[0]).cross(face[2] - face[0]);
            if !cells.contains(&beyond.to_array().map(|v| v as i32)) {
                triangles.push([0, 1, 2].map(|k| vertices.len() as u32 + k));
                vertices.extend(face.map(|corner| corner + low));
            }
        }
    }
    Mesh::new(vertices, triangles).unwrap()
}

/// Eight cubes around a hole along `axis`.
fn ring(axis: usize) -> Mesh {
    let cell = |index: i32| std::array::from_fn(|k| [0, index / 3, index % 3][(k + 3 - axis) % 3]);
    cubes(&(0..9).filter(|&index| index != 4).map(cell).collect::<Vec<_>>())
}

fn rules(spacing: f64, height: Option<f64>, builds: Option<usize>) -> Rules {
    let mut rules = Rules::default();
    (rules.spacing, rules.height, rules.builds) = (spacing, height, builds);
    rules
}

/// One item for each of `parts`, and the layout that has them at their places.
fn job(bed: Bed, rules: Rules, parts: &[(Mesh, [f64; 3])]) -> (Problem, Layout) {
    let items = parts.iter().map(|part| Item::new("part", part.0.clone())).collect();
    let place = |item: usize| Placement::new(item, 0, parts[item].1.into(), Turn::NONE);
    (Problem::new(bed, items, rules).unwrap(), Layout::new((0..parts.len()).map(place).collect()))
}

fn two_cubes(bed: Bed, rules: Rules, second: [f64; 3]) -> (Problem, Layout) {
    job(bed, rules, &[(block([2.0; 3]), [0.0; 3]), (block([2.0; 3]), second)])
}

#[track_caller]
fn refused((problem, layout): &(Problem, Layout), cause: &str) {
    let violation = problem.check_layout(layout).unwrap_err().to_string();
    assert!(violation.contains(cause), "{violation}");
}

fn figures((problem, layout): &(Problem, Layout)) -> Vec<f64> {
    let objective = problem.check_layout(layout).unwrap();
    let figures = problem.figures(layout, objective).into_iter().map(|figure| figure.value);
    [objective].into_iter().chain(figures).map(|value| (value * 1e4).round() / 1e4).collect()
}

#[test]
fn invalid_problems_name_their_key() {
    let key = |bed, count, rules| {
        let mut item = Item::new("cube", block([1.0; 3]));
        item.count = count;
        Problem::new(bed, vec![item.clone(), item], rules).unwrap_err().key
    };
    let (plain, mut fit) = (Rules::default(), Rules::default());
    fit.goal = Goal::Fit;
    assert_eq!(key(Bed::Box(DVec2::new(1.0, f64::NAN)), 1, plain), "bed");
    assert_eq!(key(Bed::Cylinder(0.0), 1, plain), "bed");
    assert_eq!(key(BED, 0, plain), "items");
    assert_eq!(key(BED, usize::MAX, plain), "count");
    assert_eq!(key(BED, 1, fit), "goal");
    assert_eq!(key(BED, 1, rules(-1.0, None, None)), "spacing");
    assert_eq!(key(BED, 1, rules(0.0, Some(f64::INFINITY), None)), "height");
    assert_eq!(key(BED, 1, rules(0.0, None, Some(2))), "builds");
    assert_eq!(key(BED, 1, rules(0.0, Some(1.0), Some(0))), "builds");
}

#[test]
fn parts_touch_keep_their_spacing_and_stay_in_a_box() {
    let pair = |spacing, second| two_cubes(BED, rules(spacing, Some(5.0), None), second);
    assert_eq!(figures(&pair(0.0, [0.0, 0.0, 2.0])), [4.0, 4.0, 1.0]);
    assert_eq!(figures(&pair(5.0, [5.0, 6.0, 0.0])), [2.0, 8.0, 1.0]);
    refused(&pair(5.0, [5.0, 5.9999, 0.0]), "apart, and the spacing is 5");
    refused(&pair(0.0, [0.0; 3]), "overlap");
    refused(&pair(0.0, [0.0, 0.0, 1.99999]), "overlap");
    refused(&pair(0.0, [8.001, 0.0, 0.0]), "sticks out");
    refused(&pair(0.0, [8.0, 0.0, -0.001]), "below the floor");
    refused(&pair(0.0, [8.0, 0.0, 3.001]), "a build has 5");
    refused(&pair(0.0, [8.0, f64::NAN, 0.0]), "not finite");
    let nested = [(block([9.0; 3]), [0.0; 3]), (block([1.0; 3]), [4.0; 3])];
    refused(&job(BED, rules(1.0, None, None), &nested), "overlap");
    refused(&two_cubes(BED, Rules::default(), [0.0, 0.0, 1e20]), "too far");
}

#[test]
fn counts_turns_and_builds_are_checked() {
    let sound = two_cubes(BED, rules(0.0, Some(6.0), Some(3)), [4.0, 4.0, 2.0]);
    let changed = |change: fn(&mut Placement)| {
        let mut job = sound.clone();
        change(&mut job.1.placements[1]);
        job
    };
    refused(&changed(|it| it.item = 0), "has a count of 1, but 2 placed");
    refused(&changed(|it| it.item = 2), "does not exist");
    refused(&changed(|it| it.container = 2), "container 1 is empty");
    refused(&changed(|it| it.container = usize::MAX), "the most builds are 3");
    refused(&changed(|it| it.rotation = DQuat::from_xyzw(0.0, 0.0, 0.0, 2.0)), "not allowed");
    assert_eq!(figures(&changed(|it| it.container = 1)), [10.0, 1.6, 2.0, 4.0]);
    for (rotations, count) in [(Rotations::None, 1), (Rotations::Upright, 4), (Rotations::All, 24)]
    {
        let mut item = Item::new("brick", block([1.0, 2.0, 3.0]));
        item.rotations = rotations;
        let problem = Problem::new(BED, vec![item], Rules::default()).unwrap();
        let layout = |turn| Layout::new(vec![Placement::new(0, 0, DVec3::splat(5.0), turn)]);
        assert_eq!(
            Turn::all().filter(|&it| problem.check_layout(&layout(it)).is_ok()).count(),
            count
        );
    }
}

#[test]
fn parts_stay_in_a_cylinder_and_in_a_mesh() {
    let round = |second| two_cubes(Bed::Cylinder(10.0), Rules::default(), second);
    assert_eq!(figures(&round([-3.0, -4.0, 0.0])), [2.0, 10.1859, 1.0]);
    refused(&round([-3.001, -4.0, 0.0]), "sticks out");
    let upright = |at| job(Bed::Mesh(ring(0)), Rules::default(), &[(block([1.0; 3]), at)]);
    assert_eq!(figures(&upright([0.0, 2.0, 0.5])), [1.5, 25.0, 1.0]);
    refused(&upright([0.0, 1.0, 1.0]), "sticks out");
    refused(&upright([0.0, 1.999, 0.5]), "sticks out");
}

#[test]
fn linked_and_enclosed_parts_are_interlocked_but_sliding_ones_are_not() {
    let locked = |parts: &[(Mesh, [f64; 3])]| {
        let (problem, layout) = job(BED, Rules::default(), parts);
        problem.check_layout(&layout).unwrap();
        problem.interlocked(&layout)
    };
    let (cube, hollow) = (block([1.0; 3]), block([1.0; 3]).surroundings(1.0));
    let chain = [(ring(2), [0.0, 0.0, 1.0]), (ring(1), [1.0, 1.0, 0.0])];
    let caged = [(cube.clone(), [7.0; 3]), (hollow, [7.0; 3]), (cube, [0.0, 0.0, 2.0])];
    assert_eq!(locked(&[&chain[..], &caged[..]].concat()), [[0, 1], [2, 3]]);
    // The pin slides out of both rings, and only then do they part.
    let pinned = [(ring(0), [1.0, 0.0, 0.0]), (ring(0), [2.0, 0.0, 0.0])];
    assert!(
        locked(&[&pinned[..], &[(block([4.0, 1.0, 1.0]), [0.0, 1.0, 1.0])]].concat()).is_empty()
    );
    // No part is free alone, but the two chains part.
    let second = chain.clone().map(|(mesh, [x, y, z])| (mesh, [x, y, z + 3.0]));
    assert_eq!(locked(&[chain, second].concat()), [[0, 1], [2, 3]]);
}
