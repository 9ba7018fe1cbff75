use std::f64::consts::TAU;
use std::num::NonZeroUsize;

use glam::{DVec2, DVec3};
use pack_geometry::mesh::{Bounds, Convex, Mesh, Turn};
use pack_problems::solids::{Bed, Goal, Item, Layout, Placement, Problem, Rotations, Rules};
use pack_problems::{Kind, Outcome, Status};
use pack_search::{Budget, Limit, Random};
use rand::RngExt;

use super::start::tests::block;
use super::*;

/// Three unit cubes in an L.
pub(super) fn ell() -> Mesh {
    let outline = [[1, 1], [1, 2], [0, 2], [0, 0], [2, 0], [2, 1]];
    let level = |z| outline.map(|[x, y]| DVec3::new(x.into(), y.into(), z));
    let caps = (1..5).flat_map(|k| [[0, k + 1, k], [6, 6 + k, 7 + k]]);
    let walls =
        (0..6).map(|k| (k, (k + 1) % 6)).flat_map(|(a, b)| [[a, b, b + 6], [a, b + 6, a + 6]]);
    Mesh::new([level(0.0), level(1.0)].concat(), caps.chain(walls).collect()).unwrap()
}

/// A torus of radii 1.2 and 0.3, with `steps` x 10 corners.
pub(super) fn ring(steps: u32) -> Mesh {
    let corner = |k: u32| {
        let around = DVec2::from_angle(TAU * f64::from(k / 10) / f64::from(steps));
        let tube = 0.3 * DVec2::from_angle(TAU * f64::from(k % 10) / 10.0);
        (around * (1.2 + tube.x)).extend(tube.y)
    };
    let at = |k: u32, i: u32, j: u32| (k / 10 + i) % steps * 10 + (k + j) % 10;
    let quad = |k| [[k, at(k, 1, 0), at(k, 1, 1)], [k, at(k, 1, 1), at(k, 0, 1)]];
    let all = 0..10 * steps;
    Mesh::new(all.clone().map(corner).collect(), all.flat_map(quad).collect()).unwrap()
}

fn item(mesh: Mesh, count: usize, rotations: Rotations) -> Item {
    let mut item = Item::new("part", mesh);
    (item.count, item.rotations) = (count, rotations);
    item
}

/// Solves, and has the checker confirm the layout and its objective.
fn run(problem: &Problem, options: &Options, steps: u64) -> Outcome<Layout> {
    let budget = Budget::new(Limit::Iterations(steps)).with_threads(NonZeroUsize::new(2).unwrap());
    let outcome = solve(problem, options, &budget, &|_| {});
    if let Some(objective) = outcome.objective {
        let measured = problem.check_layout(&outcome.layout).unwrap();
        assert!((measured - objective).abs() < 1e-8 * objective);
        assert!(outcome.bound.unwrap() <= objective);
    }
    outcome
}

fn height(bed: Bed, items: Vec<Item>, rules: Rules, steps: u64) -> f64 {
    run(&Problem::new(bed, items, rules).unwrap(), &Options::default(), steps).objective.unwrap()
}

#[test]
fn a_puzzle_is_put_together_the_same_way_each_time() {
    let problem = puzzle(6, 2).unwrap();
    let outcome = run(&problem, &Options::default(), 30_000);
    assert!(outcome.objective.unwrap() < 100.01, "{:?}", outcome.objective);
    assert_eq!(run(&problem, &Options::default(), 30_000).layout, outcome.layout);
}

#[test]
fn nine_ells_fill_a_cube_of_three() {
    let ells = vec![item(ell(), 9, Rotations::All)];
    let problem = Problem::new(Bed::Box(DVec2::splat(3.0)), ells, Rules::default()).unwrap();
    let outcome = run(&problem, &Options::default(), 60_000);
    assert_eq!(outcome.status, Status::Optimal, "{:?}", outcome.objective);
}

#[test]
fn a_peg_goes_through_rings_which_rest_on_their_true_surfaces() {
    let peg = block(DVec3::new(1.0, 1.0, 1.5), 1, Rotations::None);
    let items = vec![item(ring(24), 3, Rotations::None), peg];
    let stack = 3.0 * ring(24).bounds().size().z;
    let found = height(Bed::Box(DVec2::splat(3.0)), items, Rules::default(), 400);
    assert!(found < stack + 1e-3, "{found} against {stack}");
}

#[test]
fn a_spacing_is_kept_exactly_and_builds_overflow() {
    let mut rules = Rules::default();
    (rules.spacing, rules.height) = (0.25, Some(2.5));
    // A build holds two layers of four, and the second build the other five.
    let cubes = vec![block(DVec3::ONE, 13, Rotations::None)];
    let found = height(Bed::Box(DVec2::splat(2.3)), cubes, rules, 3000);
    assert!((found - (2.5 + 2.25)).abs() < 1e-3, "{found}");
}

#[test]
fn what_cannot_fit_is_proved_and_what_is_not_found_is_unknown() {
    let mut rules = Rules::default();
    (rules.height, rules.goal) = (Some(1.5), Goal::Fit);
    let status = |size: DVec3, count| {
        let items = vec![block(size, count, Rotations::All)];
        let problem = Problem::new(Bed::Box(DVec2::splat(1.5)), items, rules).unwrap();
        run(&problem, &Options::default(), 500).status
    };
    assert_eq!(status(DVec3::new(1.0, 1.0, 1.6), 1), Status::Infeasible);
    assert_eq!(status(DVec3::ONE, 4), Status::Infeasible);
    assert_eq!(status(DVec3::ONE, 2), Status::Unknown);
}

#[test]
fn a_start_in_a_turn_that_changes_nothing_is_kept() {
    let items = vec![item(ell(), 2, Rotations::All)];
    let problem = Problem::new(Bed::Box(DVec2::new(3.0, 2.0)), items, Rules::default()).unwrap();
    // An L is its own image when it is turned over about its diagonal.
    let over =
        Turn::all().find(|t| t.apply(DVec3::new(1.0, 2.0, 3.0)) == DVec3::new(2.0, 1.0, -3.0));
    let half =
        Turn::all().find(|t| t.apply(DVec3::new(1.0, 2.0, 3.0)) == DVec3::new(-1.0, -2.0, 3.0));
    let start = Layout::new(vec![
        Placement::new(0, 0, DVec3::Z, over.unwrap()),
        Placement::new(0, 0, DVec3::new(3.0, 2.0, 0.0), half.unwrap()),
    ]);
    let options = Options { start: Some(start), ..Options::default() };
    assert_eq!(run(&problem, &options, 0).objective, Some(1.0));
}

fn random_problem(random: &mut Random) -> Problem {
    let mut vector = || DVec3::from(random.random::<[f64; 3]>());
    let cube = Convex::cuboid(Bounds { min: -0.3 - vector(), max: 0.3 + vector() });
    let rock = (0..3).fold(cube, |rest, _| rest.clipped((vector() - 0.5).normalize(), 0.3));
    let funnel = Convex::cuboid(Bounds { min: DVec3::splat(-3.0), max: DVec3::splat(4.0) })
        .clipped(DVec3::new(1.0, 0.5, -1.0), 3.0);
    let bed = match random.random_range(0..3) {
        0 => Bed::Box(DVec2::new(3.5, 4.5)),
        1 => Bed::Cylinder(4.7),
        _ => Bed::Mesh(funnel.to_mesh().unwrap()),
    };
    let turns = [Rotations::None, Rotations::Upright, Rotations::All];
    let items = [rock.to_mesh().unwrap(), ell(), ring(16)]
        .map(|mesh| item(mesh, random.random_range(1..4), turns[random.random_range(0..3)]));
    let mut rules = Rules::default();
    rules.spacing = if random.random() { 0.0 } else { 0.1 };
    rules.height = random.random::<bool>().then_some(3.2);
    Problem::new(bed, items.to_vec(), rules).unwrap()
}

#[test]
fn random_problems_get_valid_layouts_from_both_methods() {
    let mut random = Budget::new(Limit::Iterations(0)).random(0);
    for case in 0..16 {
        let problem = random_problem(&mut random);
        assert!(run(&problem, &Options::default(), 300).objective.is_some(), "case {case}");
        let options = Options { method: Method::Egeblad, ..Options::default() };
        let solved = run(&problem, &options, 20).objective.is_some();
        assert_eq!(solved, problem.rules().spacing == 0.0, "case {case}");
    }
}
