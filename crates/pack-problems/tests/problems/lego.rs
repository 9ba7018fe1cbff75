use pack_problems::Kind;
use pack_problems::lego::{
    Bed, Cell, Colour, ForceModel, Grid, Joints, Layout, Load, Piece, Placement, Problem, Side,
};

fn grid(picture: &[&str]) -> Grid {
    let cell = |x: usize, y: usize| match picture[picture.len() - 1 - y].as_bytes()[x] {
        b'.' => Cell::Empty,
        b'#' => Cell::Support,
        _ => Cell::Colour(0),
    };
    Grid::from_fn(picture[0].len(), picture.len(), false, cell).unwrap()
}

fn problem(picture: &[&str]) -> Problem {
    Problem::new(grid(picture), vec![Colour::with_lengths('W', &[1, 2, 4])], false).unwrap()
}

fn layout(bricks: &[[i32; 3]]) -> Layout {
    Layout::new(bricks.iter().map(|&[x, y, length]| Placement::new(x, y, length, 1)).collect())
}

#[track_caller]
fn refused(problem: &Problem, layout: &Layout, words: &str) {
    let message = problem.check_layout(layout).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn the_cover_is_exact() {
    let wall = problem(&["WWWW", "WWWW", "####"]);
    assert_eq!(wall.check_layout(&layout(&[[0, 1, 4], [0, 2, 2], [2, 2, 2]])), Ok(3.0));
    refused(&wall, &layout(&[[0, 1, 4], [0, 2, 2]]), "bare");
    refused(&wall, &layout(&[[0, 1, 4], [0, 2, 4], [1, 2, 1]]), "overlaps");
    refused(&wall, &layout(&[[0, 1, 4], [1, 2, 4]]), "sticks out");
    refused(&wall, &layout(&[[0, 1, 3]]), "no piece");
    refused(&wall, &layout(&[[i32::MAX, i32::MIN, 4]]), "not on a coloured cell");
    let given = wall.with_design(layout(&[[0, 1, 4], [0, 2, 4]]).placements).unwrap();
    refused(&given, &layout(&[[0, 1, 4], [0, 2, 2], [2, 2, 2]]), "design");
}

#[test]
fn each_joint_rule_is_stricter_than_the_last() {
    let wall = |joints| problem(&["WWWW", "WWWW", "WWWW", "####"]).with_joints(joints);
    let under =
        |top: &[[i32; 3]]| layout(&[&[[0, 1, 2], [2, 1, 2], [0, 2, 2], [2, 2, 2]], top].concat());
    let (split, capped) = (under(&[[0, 3, 2], [2, 3, 2]]), under(&[[0, 3, 4]]));
    assert_eq!(wall(Joints::Any).check_layout(&split), Ok(6.0));
    refused(&wall(Joints::Connected), &split, "not one piece");
    assert_eq!(wall(Joints::Connected).check_layout(&capped), Ok(5.0));
    refused(&wall(Joints::Staggered), &capped, "stands on a joint");
}

#[test]
fn plates_beside_a_brick_make_one_joint() {
    let pieces = vec![Piece::new(1, 1, 0.5), Piece::new(2, 1, 1.0), Piece::new(1, 3, 2.0)];
    let picture = grid(&["WW", "WW", "WW", "WW", "##"]);
    let wall = Problem::new(picture, vec![Colour::new('W', pieces)], true).unwrap();
    let mut built = layout(&[[1, 1, 1], [1, 2, 1], [1, 3, 1], [0, 4, 2]]);
    built.placements.push(Placement::new(0, 1, 1, 3));
    assert_eq!(wall.with_joints(Joints::Staggered).check_layout(&built), Ok(4.5));
}

/// A brick of 2 N on one stud, with 0.4 N on its free end. About the stud's right edge the load
/// turns it by 0.4 x 0.5, which 0.25 N of friction balances at an arm of 0.8.
#[test]
fn a_lever_worked_by_hand_is_confirmed_and_damage_is_not() {
    let lever = problem(&["WW", "#."]).with_loads(vec![Load::new(1, 1, [0.0, -0.4])]).unwrap();
    let mut held = layout(&[[0, 1, 2]]);
    refused(&lever, &held, "no forces");
    held.forces.beds.push(Bed { x: 0, y: 1, shear: 0.0, press: [0.0, 2.65], grip: [0.25, 0.0] });
    refused(&lever, &held, "safety factor");
    held.safety_factor = lever.safety_factor(&held);
    assert!((held.safety_factor.unwrap() - 5.0).abs() < 1e-12);
    assert_eq!(lever.check_layout(&held), Ok(1.0));

    let damaged = |damage: fn(&mut Vec<Bed>), words| {
        let mut layout = held.clone();
        damage(&mut layout.forces.beds);
        refused(&lever, &layout, words);
    };
    damaged(|beds| beds[0].press = [2.65, 0.0], "not in equilibrium");
    damaged(|beds| beds[0].shear = 0.01, "not in equilibrium");
    damaged(|beds| beds[0].press[0] = -1.0, "negative");
    damaged(|beds| beds[0].grip[1] = f64::NAN, "out of range");
    damaged(|beds| beds[0].x = 1, "does not exist");
    damaged(|beds| beds.push(beds[0]), "twice");
    let mut slippery = ForceModel::PAPER;
    slippery.friction = 0.4;
    refused(&lever.with_model(slippery).unwrap(), &held, "times its friction");
}

/// The same lever the other way round: a wall's push of 1 N, 1.2 above the studs, holds 2.4 N.
#[test]
fn a_side_contact_pushes_but_does_not_pull() {
    let lever = problem(&["#WW", "..#"]).with_loads(vec![Load::new(1, 1, [0.0, -2.4])]).unwrap();
    let mut held = layout(&[[1, 1, 2]]);
    held.forces.beds.push(Bed { x: 2, y: 1, shear: -1.0, press: [4.4, 0.0], grip: [0.0; 2] });
    held.forces.sides.push(Side { x: 1, y: 1, press: [0.0, 1.0] });
    assert_eq!(lever.check_layout(&held), Ok(1.0));
    held.forces.sides[0].press[0] = -1.0;
    refused(&lever, &held, "negative");
}
