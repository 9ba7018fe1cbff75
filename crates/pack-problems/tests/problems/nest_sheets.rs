use pack_geometry::DVec2;
use pack_geometry::polygon::{Polygon, Pose};
use pack_problems::nest::{
    Grain, Item, Layout, Placement, Problem, ProblemError, Rotations, Sheet, Zone,
};
use pack_problems::{Kind, Sense};

fn ring(x: f64, y: f64, width: f64, height: f64) -> Vec<DVec2> {
    [(x, y), (x + width, y), (x + width, y + height), (x, y + height)].map(DVec2::from).to_vec()
}

fn block(x: f64, y: f64, width: f64, height: f64) -> Polygon {
    Polygon::new(ring(x, y, width, height), Vec::new()).unwrap()
}

fn at(item: usize, container: usize, x: f64, y: f64) -> Placement {
    let mut placement = Placement::new(item, Pose { offset: DVec2::new(x, y), ..Pose::default() });
    placement.container = container;
    placement
}

/// A plain sheet, and an L with a hole, a defect and a poor zone. Item 1 needs good material.
fn workshop() -> (Problem, Layout) {
    let corners = [(100, 0), (140, 0), (140, 10), (120, 10), (120, 20), (100, 20)];
    let outline = corners.map(|(x, y)| DVec2::new(x.into(), y.into())).to_vec();
    let mut remnant =
        Sheet::new("L", Polygon::new(outline, vec![ring(104.0, 14.0, 1.0, 1.0)]).unwrap());
    (remnant.count, remnant.cost) = (Some(1), 0.25);
    remnant.zones = vec![
        Zone { shape: block(112.0, 14.0, 1.0, 1.0), quality: None },
        Zone { shape: block(130.0, 0.0, 10.0, 10.0), quality: Some(1) },
    ];
    let mut items = vec![Item::new("square", block(0.0, 0.0, 4.0, 4.0)); 2];
    (items[0].count, items[0].quality, items[1].quality) = (2, 1, 2);
    let problem = Problem::on_sheets(vec![Sheet::rectangle(20.0, 10.0).unwrap(), remnant], items);
    let placements = vec![at(0, 0, 135.0, 1.0), at(1, 0, 126.0, 1.0), at(0, 1, 1.0, 1.0)];
    (problem.unwrap().with_margin(1.0).unwrap(), Layout::on_sheets(placements, vec![1, 0]))
}

#[test]
fn cost_and_figures() {
    let (problem, layout) = workshop();
    assert_eq!(problem.check_layout(&layout), Ok(1.25));
    let expected = [2.0, 1.25, 100.0 * 48.0 / (599.0 + 50.0), 15.0];
    let figures = problem.figures(&layout, 1.25);
    assert_eq!(figures.len(), expected.len());
    for (figure, expected) in figures.iter().zip(expected) {
        assert!((figure.value - expected).abs() < 1e-9, "{figure:?}");
    }
}

#[test]
fn every_damage_is_found() {
    let (problem, valid) = workshop();
    for (placement, words) in [
        (at(1, 0, 126.1, 1.0), "has quality 1 where it needs 2"),
        (at(1, 0, 110.0, 12.0), "a defect"),
        (at(1, 0, 102.0, 12.0), "sticks out"),
        (at(1, 0, 125.0, 13.0), "sticks out"),
        (at(1, 0, 1.0, 1.0), "sticks out"),
        (at(1, 0, 105.5, 12.0), "is 0.5 from the edge"),
        (at(1, 0, 122.0, 5.5), "is 0.5 from the edge"),
        (at(1, 1, 4.0, 1.0), "overlap"),
        (at(1, 2, 1.0, 1.0), "`sheets` does not list it"),
        (at(0, 1, 9.0, 1.0), "count of 2, but 3 placed"),
    ] {
        let mut layout = valid.clone();
        layout.placements[1] = placement;
        let message = problem.check_layout(&layout).expect_err(words).to_string();
        assert!(message.contains(words), "{words}: {message}");
    }
    for (sheets, words) in [(vec![1, 1], "count of 1, but 2 used"), (vec![1, 2], "does not exist")]
    {
        let layout = Layout::on_sheets(valid.placements.clone(), sheets);
        assert!(problem.check_layout(&layout).unwrap_err().to_string().contains(words));
    }
}

#[test]
fn only_parts_with_a_value_may_be_left_out() {
    let mut items = vec![Item::new("square", block(0.0, 0.0, 4.0, 4.0)); 2];
    (items[1].count, items[1].value) = (3, Some(2.5));
    assert_eq!(Problem::strip(9.0, items.clone()), Err(ProblemError::ValueInStrip { item: 1 }));
    let mut sheet = Sheet::rectangle(8.0, 4.0).unwrap();
    let unlimited = Problem::on_sheets(vec![sheet.clone()], items.clone());
    assert_eq!(unlimited, Err(ProblemError::UnlimitedSheet { sheet: 0 }));
    sheet.count = Some(1);
    let problem = Problem::on_sheets(vec![sheet], items).unwrap();
    assert_eq!(problem.sense(), Sense::Maximise);
    let check = |first| {
        problem.check_layout(&Layout::on_sheets(
            vec![at(first, 0, 0.0, 0.0), at(1, 0, 4.0, 0.0)],
            vec![0],
        ))
    };
    assert_eq!(check(0), Ok(2.5));
    assert!(check(1).is_err());
}

#[test]
fn a_strip_has_its_margin_on_four_sides() {
    let strip = Problem::strip(6.0, vec![Item::new("square", block(0.0, 0.0, 4.0, 4.0))]).unwrap();
    assert!(strip.clone().with_margin(1.1).is_err());
    let problem = strip.with_margin(1.0).unwrap();
    let check = |x, y| problem.check_layout(&Layout::new(vec![at(0, 0, x, y)]));
    assert_eq!(check(1.0, 1.0), Ok(6.0));
    assert!(check(0.9, 1.0).is_err() && check(1.0, 0.9).is_err() && check(1.0, 1.1).is_err());
}

#[test]
fn a_rod_fits_only_along_the_diagonal() {
    let fits = |length, rotations| {
        let mut rod = Item::new("rod", block(0.0, 0.0, length, 1.0));
        rod.rotations = rotations;
        Problem::on_sheets(vec![Sheet::rectangle(10.0, 10.0).unwrap()], vec![rod]).map(|_| ())
    };
    // The longest is 10 * sqrt(2) - 1 = 13.142.
    assert_eq!(fits(13.14, Rotations::Any), Ok(()));
    assert_eq!(fits(13.14, Rotations::Ranges(vec![(-50.0, 3.0)])), Ok(()));
    assert!(matches!(fits(13.15, Rotations::Any), Err(ProblemError::FitsNoSheet { item: 0, .. })));
    assert!(fits(13.14, Rotations::Ranges(vec![(-44.0, 44.0)])).is_err());
}

#[test]
fn angles_agree_with_the_checker() {
    let ranges = Rotations::Ranges(vec![(-400.0, -200.0), (20.0, 33.0)]);
    for rotations in [Rotations::Any, Rotations::Listed(vec![0.0, 30.0, 150.0, -30.0]), ranges] {
        for (direction, tolerance) in [(0.0, 0.0), (30.0, 0.0), (-155.0, 7.0), (90.0, 90.0)] {
            let mut item = Item::new("square", block(0.0, 0.0, 1.0, 1.0));
            (item.rotations, item.mirror) = (rotations.clone(), true);
            item.grain = Some(Grain { direction, tolerance });
            let problem = Problem::strip(10.0, vec![item.clone()]).unwrap();
            for (mirror, degrees) in (0..720).map(|step| (step >= 360, f64::from(step % 360))) {
                let mut placement = at(0, 0, 5.0, 5.0);
                (placement.mirror, placement.rotation) = (mirror, degrees);
                let holds =
                    |&(from, to): &(f64, f64)| (degrees - from).rem_euclid(360.0) <= to - from;
                assert_eq!(
                    item.angles(mirror).iter().any(holds),
                    problem.check_layout(&Layout::new(vec![placement])).is_ok(),
                    "{rotations:?}, grain {direction}, {placement:?}"
                );
            }
        }
    }
}
