use pack_problems::Kind;
use pack_problems::cut::{Criterion, Item, Layout, Length, Order, Pattern, Problem, Stock};

#[test]
fn lengths_are_exact_or_refused() {
    let read = |text: &str| text.parse::<Length>().map(|length| length.to_string()).ok();
    let texts = ["23 5/8", "23-5/8", "1/64", ".5", "100.0", "0.000000001"];
    assert_eq!(
        texts.map(|text| read(text).unwrap()),
        ["23.625", "23.625", "0.015625", "0.5", "100", "0.000000001"]
    );
    for text in ["", "-1", "1/3", "1/0", "1e3", "1 2", "100000001", "0.0000000001", "+5", "."] {
        assert_eq!(read(text), None, "{text:?}");
    }
}

/// Three pieces of 30 with a kerf of 5, from up to two bars of 100.
fn problem(change: impl Fn(&mut Order)) -> Problem {
    let mut order = Order::default();
    (order.stock, order.items) = (vec![Stock::new(100.into())], vec![Item::new(30.into(), 3)]);
    (order.kerf, order.stock[0].count) = (5.into(), Some(2));
    change(&mut order);
    Problem::new(order).unwrap()
}

fn layout(patterns: &[(u64, usize)]) -> Layout {
    Layout::new(
        patterns.iter().map(|&(count, pieces)| Pattern::new(0, count, vec![0; pieces])).collect(),
    )
}

#[test]
fn the_last_piece_needs_no_kerf_and_an_offcut_is_no_waste() {
    let measures = |problem: Problem, patterns| {
        Criterion::ALL.map(|by| problem.measure(&layout(patterns), by))
    };
    assert_eq!(measures(problem(|_| {}), &[(1, 3)]), [1.0, 2.0, 1.0, 10.0]);
    assert_eq!(
        measures(problem(|order| order.min_offcut = Some(65.into())), &[(1, 2), (1, 1)]),
        [2.0, 3.0, 2.0, 45.0]
    );
    assert_eq!(
        measures(problem(|order| order.stock[0].trim = 2.into()), &[(1, 2), (1, 1)])[1],
        5.0
    );
}

#[test]
fn every_rule_is_checked() {
    let fault = |problem: Problem, patterns| {
        problem.check_layout(&layout(patterns)).unwrap_err().to_string()
    };
    assert!(fault(problem(|order| order.kerf = 6.into()), &[(1, 3)]).contains("longer"));
    assert!(fault(problem(|order| order.stock[0].trim = 1.into()), &[(1, 3)]).contains("longer"));
    assert!(fault(problem(|_| {}), &[(2, 2)]).contains("4 are cut"));
    assert!(fault(problem(|_| {}), &[(1, 2)]).contains("2 are cut"));
    assert!(fault(problem(|_| {}), &[(3, 1)]).contains("more than there are"));
    assert!(fault(problem(|_| {}), &[(1, 3), (1, 0)]).contains("empty"));
    let other = |order: &mut Order| {
        order.stock.push(order.stock[0].clone());
        order.stock[0].material = "oak".to_owned();
    };
    assert!(fault(problem(other), &[(1, 3)]).contains("another material"));
}
