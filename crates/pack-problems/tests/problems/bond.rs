use pack_problems::Kind;
use pack_problems::bond::{
    Design, Facade, Item, Layout, Placement, Problem, Rect, Repeat, Wall, WallBrick,
};

/// Four by four, in which eight dominoes break every joint.
fn dominoes() -> (Design, Layout) {
    let mut item = Item::new("domino", [2, 1]);
    (item.rotate, item.max_touching) = (true, Some(1));
    let mut design = Design::default();
    (design.width, design.courses, design.items) = (4, vec![1; 4], vec![item]);
    (design.repeat, design.break_joints) = (Repeat::Cyclic, true);
    let herringbone = |k: u32| {
        let lying = Placement::new(Some((0, false)), k, k as usize, 2, 1);
        [lying, Placement::new(Some((0, true)), (k + 3) % 4, k as usize, 1, 2)]
    };
    (design, Layout::new(0, (0..4).flat_map(herringbone).collect()))
}

fn fault(change: impl Fn(&mut Design, &mut Layout)) -> String {
    let (mut design, mut layout) = dominoes();
    change(&mut design, &mut layout);
    Problem::new(design).unwrap().check_layout(&layout).unwrap_err().to_string()
}

#[test]
fn a_herringbone_has_the_figures_that_can_be_counted_on_paper() {
    let (design, layout) = dominoes();
    let problem = Problem::new(design).unwrap();
    assert_eq!(problem.check_layout(&layout), Ok(16.0));
    let figures = problem.figures(&layout, 16.0);
    let figure = |name| figures.iter().find(|figure| figure.name == name).unwrap().value;
    // Each domino touches the like one before it and after it on its diagonal.
    assert_eq!(
        [figure("touch_excess"), figure("longest_joint"), figure("spread")],
        [8.0, 3.0, 1.0]
    );
}

#[test]
fn every_rule_is_checked() {
    assert!(fault(|_, layout| layout.placements[0].x = 1).contains("overlaps"));
    assert!(fault(|_, layout| layout.placements.truncate(7)).contains("hole"));
    assert!(fault(|_, layout| layout.placements[0].rotated = true).contains("size"));
    assert!(fault(|_, layout| layout.placements[0].course = 9).contains("outside"));
    assert!(fault(|_, layout| layout.shift = 1).contains("shifted"));
    assert!(fault(|design, _| design.repeat = Repeat::None).contains("does not fit"));
    assert!(fault(|design, _| design.items[0].rotate = false).contains("rotated"));
    assert!(fault(|design, _| design.items[0].count.max = Some(7)).contains("8 times"));
    assert!(fault(|design, _| design.joint_margin = 2).contains("head joint"));
    assert!(fault(|design, _| design.max_joint = Some(2)).contains("longer than 2"));
    assert!(fault(|_, layout| layout.placements[1].item = None).contains("too tall"));
    let narrow = |design: &mut Design, layout: &mut Layout| {
        (design.min_cut, layout.placements[0].item) = (3, None)
    };
    assert!(fault(narrow).contains("too narrow"));
    let stretchers = (0..8)
        .map(|k| Placement::new(Some((0, false)), k % 2 * 2 + k / 2 % 2, k as usize / 2, 2, 1));
    assert!(
        fault(|_, layout| layout.placements = stretchers.clone().collect()).contains("bed joint")
    );
}

#[test]
fn a_wall_must_be_covered_once_by_the_patterns_bricks() {
    let on_wall = |cells: &'static [(bool, [i64; 2], [i64; 2])]| {
        let (mut design, mut layout) = dominoes();
        design.wall = Some(Wall::new([3, 1]));
        let bricks = cells
            .iter()
            .map(|&(cut, at, size)| WallBrick::new(Some(0), cut, vec![Rect { at, size }]));
        layout.wall = Some(Facade::new([0, 0], bricks.collect()));
        Problem::new(design).unwrap().check_layout(&layout).map_err(|fault| fault.to_string())
    };
    assert_eq!(on_wall(&[(false, [0, 0], [2, 1]), (true, [2, 0], [1, 1])]), Ok(16.0));
    assert!(on_wall(&[(false, [0, 0], [2, 1])]).unwrap_err().contains("hole"));
    assert!(
        on_wall(&[(false, [0, 0], [2, 1]), (true, [1, 0], [1, 1])])
            .unwrap_err()
            .contains("overlaps")
    );
    assert!(
        on_wall(&[(true, [0, 0], [1, 1]), (false, [1, 0], [2, 1])])
            .unwrap_err()
            .contains("not a whole")
    );
    assert!(on_wall(&[(true, [0, 0], [4, 1])]).unwrap_err().contains("sticks out"));
}
