use pack_geometry::DVec2;
use pack_geometry::polygon::{Polygon, Pose};
use pack_problems::nest::{Item, Layout, Placement, Problem, ProblemError, Rotations};
use pack_problems::{Kind, Outcome, Status};

fn ring(x: f64, y: f64, width: f64, height: f64) -> Vec<DVec2> {
    let corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)];
    corners.map(DVec2::from).to_vec()
}

fn item(outline: Vec<DVec2>, holes: Vec<Vec<DVec2>>, count: usize) -> Item {
    let mut item = Item::new("part", Polygon::new(outline, holes).unwrap());
    item.count = count;
    item
}

fn rectangles(width: f64, height: f64, count: usize) -> Item {
    item(ring(0.0, 0.0, width, height), vec![], count)
}

fn at(item: usize, x: f64, y: f64) -> Placement {
    Placement::new(item, Pose { offset: DVec2::new(x, y), ..Pose::default() })
}

fn length(problem: &Problem, placements: &[Placement]) -> Result<f64, String> {
    problem.check_layout(&Layout::new(placements.to_vec())).map_err(|error| error.to_string())
}

#[test]
fn bad_problems_are_refused_with_their_item() {
    let with = |change: fn(&mut Item)| {
        let mut second = rectangles(1.0, 5.0, 1);
        change(&mut second);
        Problem::strip(2.0, vec![rectangles(1.0, 1.0, 1), second])
    };
    assert_eq!(with(|_| {}), Err(ProblemError::DoesNotFit { item: 1, needs: 5.0, height: 2.0 }));
    assert_eq!(with(|i| i.count = usize::MAX), Err(ProblemError::TooManyParts { item: 1 }));
    assert_eq!(
        with(|i| i.rotations = Rotations::Listed(vec![])),
        Err(ProblemError::NoRotations { item: 1 })
    );
    assert_eq!(
        with(|i| i.rotations = Rotations::Listed(vec![90.0, f64::NAN])).unwrap_err().item(),
        Some(1)
    );
    assert!(with(|i| i.rotations = Rotations::Listed(vec![0.0, 90.0])).is_ok());
    let valid = with(|i| i.rotations = Rotations::Any).unwrap();
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Problem::strip(bad, vec![]), Err(ProblemError::Height(_))));
        assert!(valid.clone().with_spacing(bad).is_err());
    }
    assert_eq!(Problem::strip(1.0, vec![rectangles(1.0, 1.0, 0)]), Err(ProblemError::NoParts));
}

#[test]
fn a_part_may_fit_only_when_mirrored() {
    let diagonal = [(0.0, 0.0), (10.0, 10.0), (9.0, 10.0)].map(DVec2::from).to_vec();
    let mut part = item(diagonal, vec![], 1);
    part.rotations = Rotations::Listed(vec![45.0]);
    assert!(Problem::strip(2.0, vec![part.clone()]).is_err());
    part.mirror = true;
    assert!(Problem::strip(2.0, vec![part]).is_ok());
}

#[test]
fn every_damage_is_found() {
    type Damage = fn(&mut Outcome<Layout>);
    let problem = Problem::strip(2.0, vec![rectangles(3.0, 1.0, 2)]).unwrap();
    let layout = Layout::new(vec![at(0, 0.0, 0.0), at(0, 0.0, 1.0)]);
    let valid = Outcome::new(Status::Optimal, Some(3.0), Some(3.0), layout);
    assert_eq!(problem.check(&valid), Ok(()));
    assert_eq!(problem.figures(&valid.layout, 3.0)[0].value, 100.0);
    let damages: [(&str, Damage); 19] = [
        ("1 placed", |o| o.layout.placements.truncate(1)),
        ("3 placed", |o| o.layout.placements.push(at(0, 5.0, 0.0))),
        ("does not exist", |o| o.layout.placements[0].item = 1),
        ("container", |o| o.layout.placements[0].container = 1),
        ("mirrored", |o| o.layout.placements[0].mirror = true),
        ("rotation", |o| o.layout.placements[0].rotation = 180.0),
        ("not finite", |o| o.layout.placements[0].x = f64::NAN),
        ("sticks out", |o| o.layout.placements[0].x = -1e-4),
        ("sticks out", |o| o.layout.placements[0].y = -1e-4),
        ("sticks out", |o| o.layout.placements[1].y += 1e-4),
        ("overlap", |o| o.layout.placements[1].y = 0.0),
        ("length is 3", |o| o.objective = Some(2.99)),
        ("length is 3", |o| o.objective = Some(3.01)),
        ("length is 3", |o| o.objective = Some(f64::NAN)),
        ("without an objective", |o| o.objective = None),
        ("beats the bound", |o| o.bound = Some(3.1)),
        ("optimal", |o| o.bound = Some(2.9)),
        ("optimal", |o| o.bound = None),
        ("yet there is", |o| o.status = Status::Infeasible),
    ];
    for (expected, damage) in damages {
        let mut outcome = valid.clone();
        damage(&mut outcome);
        let message = problem.check(&outcome).unwrap_err().to_string();
        assert!(message.contains(expected), "{message} lacks {expected}");
    }
}

#[test]
fn placements_mirror_then_turn_then_move() {
    // x in 1..4 and y in 0..1, mirrored and turned by 90, becomes x in -1..0 and y in -4..-1.
    let mut part = item(ring(1.0, 0.0, 3.0, 1.0), vec![], 1);
    (part.mirror, part.rotations) = (true, Rotations::Listed(vec![-270.0]));
    let pose = Pose { mirror: true, rotation: 90.0, offset: DVec2::new(1.0, 4.0) };
    assert_eq!(
        length(&Problem::strip(3.0, vec![part]).unwrap(), &[Placement::new(0, pose)]),
        Ok(1.0)
    );
}

#[test]
fn the_millionth_rule_holds_for_a_speck_in_a_huge_frame_far_away() {
    for far in [0.0, 1e9] {
        let frame = item(ring(far, far, 1e5, 1e5), vec![ring(far + 1e4, far + 1e4, 1e4, 1e4)], 1);
        let problem = Problem::strip(1e5, vec![frame, rectangles(0.01, 0.01, 1)]).unwrap();
        let speck_at = |x| length(&problem, &[at(0, -far, -far), at(1, x, 15e3)]);
        assert_eq!(speck_at(1e4), Ok(1e5));
        assert!(speck_at(1e4 - 0.9e-8).is_ok());
        assert!(speck_at(1e4 - 1.1e-8).is_err());
        assert!(speck_at(5e4).unwrap_err().contains("100.0000%"));
    }
}

#[test]
fn the_millionth_rule_holds_for_slanted_slivers() {
    let mut sliver = rectangles(1e4, 0.1, 2);
    sliver.rotations = Rotations::Any;
    let problem = Problem::strip(1e4, vec![sliver]).unwrap();
    let across = DVec2::from_angle(37_f64.to_radians()).perp();
    let place =
        |by| Placement::new(0, Pose { mirror: false, rotation: 37.0, offset: 1.0 + across * by });
    assert!(length(&problem, &[place(0.0), place(0.1 - 0.9e-7)]).is_ok());
    assert!(length(&problem, &[place(0.0), place(0.1 - 1.1e-7)]).is_err());
}

#[test]
fn spacing_is_euclidean_and_holds_in_holes_but_not_at_the_edges() {
    let frame = item(ring(0.0, 0.0, 20.0, 20.0), vec![ring(1.0, 1.0, 18.0, 18.0)], 1);
    let problem = Problem::strip(25.0, vec![frame, rectangles(1.0, 1.0, 1)]).unwrap();
    let problem = problem.with_spacing(5.0).unwrap();
    for (x, y, valid) in
        [(23.0, 24.0, true), (22.99, 24.0, false), (6.0, 6.0, true), (6.0, 5.99, false)]
    {
        assert_eq!(length(&problem, &[at(0, 0.0, 0.0), at(1, x, y)]).is_ok(), valid, "{x} {y}");
    }
}

#[test]
fn one_overlap_among_thousands_is_found() {
    let problem = Problem::strip(50.0, vec![rectangles(1.0, 1.0, 3000)]).unwrap();
    let mut grid: Vec<_> = (0..3000).map(|i| at(0, f64::from(i / 50), f64::from(i % 50))).collect();
    assert_eq!(length(&problem, &grid), Ok(60.0));
    grid[2025].x += 0.001;
    assert!(length(&problem, &grid).unwrap_err().contains("placement 2075"));
}
