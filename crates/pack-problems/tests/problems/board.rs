use pack_problems::Kind;
use pack_problems::board::{Form, Item, Layout, Letter, Piece, Placement, Problem};

fn picture(piece: &Piece, rotation: u16, mirror: bool) -> String {
    let [width, height] = piece.size(rotation);
    let cell =
        |x, y| if piece.cells(rotation, mirror).any(|cell| cell == [x, y]) { '#' } else { '.' };
    (0..height)
        .rev()
        .map(|y| (0..width).map(|x| cell(x, y)).collect::<String>())
        .collect::<Vec<_>>()
        .join("/")
}

#[test]
fn letters_look_like_their_names_and_turn_counter_clockwise() {
    let letter = |letter, upper, lower| Piece::new(Form::Letter(letter, upper, lower)).unwrap();
    let l = letter(Letter::L, [1, 2], [2, 1]);
    assert_eq!(
        [0, 90, 180, 270].map(|turn| picture(&l, turn, false)),
        ["#./#./##", "..#/###", "##/.#/.#", "###/#.."]
    );
    assert_eq!(picture(&l, 90, true), "###/..#");
    assert_eq!(picture(&letter(Letter::J, [1, 2], [2, 1]), 0, false), ".#/.#/##");
    assert_eq!(picture(&letter(Letter::T, [3, 1], [1, 1]), 0, false), "###/.#.");
    assert_eq!(picture(&letter(Letter::S(1), [3, 1], [2, 1]), 0, false), ".###/##..");
    assert_eq!(picture(&letter(Letter::Z(1), [3, 1], [2, 1]), 0, false), "###./..##");
}

#[test]
fn dimensions_that_make_another_shape_are_explained() {
    let cause = |letter, upper, lower| {
        Piece::new(Form::Letter(letter, [upper, 1], [lower, 1])).unwrap_err()
    };
    assert!(cause(Letter::L, 2, 2).contains("longer"));
    assert!(cause(Letter::T, 4, 1).contains("odd"));
    assert!(cause(Letter::S(2), 2, 2).contains("clear"));
    assert!(cause(Letter::Z(1), 2, 3).contains("beyond"));
    assert!(cause(Letter::J, 0, 3).contains("from 1"));
    assert!(Piece::new(Form::Cells(vec![[0, 0], [1, 1]])).unwrap_err().contains("not joined"));
}

#[test]
fn every_rule_is_checked() {
    let check = |height, placements: &[(u16, bool, [usize; 2])]| {
        let mut item = Item::new("domino", Piece::new(Form::Rectangle([2, 1])).unwrap());
        item.count = 2;
        let problem = Problem::new(3, height, vec![[2, 0]], vec![item]).unwrap();
        let placements = placements
            .iter()
            .map(|&(rotation, mirror, at)| Placement::new(0, rotation, mirror, at));
        problem.check_layout(&Layout::new(placements.collect())).map_err(|fault| fault.to_string())
    };
    let (low, upright) = ((0, false, [0, 0]), (90, false, [2, 1]));
    assert_eq!((check(Some(3), &[low]), check(None, &[low, upright])), (Ok(2.0), Ok(3.0)));
    assert!(check(None, &[low]).unwrap_err().contains("count"));
    assert!(check(Some(3), &[low, upright, (0, false, [0, 1])]).unwrap_err().contains("count"));
    assert!(check(Some(2), &[upright]).unwrap_err().contains("sticks out"));
    assert!(check(None, &[(0, false, [0, usize::MAX])]).unwrap_err().contains("sticks out"));
    assert!(check(Some(3), &[low, low]).unwrap_err().contains("taken"));
    assert!(check(Some(3), &[(0, false, [1, 0])]).unwrap_err().contains("blocked"));
    assert!(check(Some(3), &[(0, true, [0, 0])]).unwrap_err().contains("not allowed"));
    assert!(check(Some(3), &[(45, false, [0, 0])]).unwrap_err().contains("not allowed"));
}
