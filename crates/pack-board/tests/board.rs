//! Every method against the checker, and against each other.

use pack_board::{Method, Options};
use pack_problems::board::{Form, Item, Letter, Piece, Problem};
use pack_problems::{Kind, Sense, Status};
use pack_search::{Budget, Limit, Random};
use rand::{RngExt, SeedableRng};

fn random_problem(seed: u64) -> Problem {
    let mut random = Random::seed_from_u64(seed);
    let scale = random.random_range(1..3);
    let forms = [
        (Letter::L, [1, 2], [2, 1]),
        (Letter::J, [1, 1], [3, 1]),
        (Letter::T, [3, 1], [1, 2]),
        (Letter::S(scale), [2, 1], [2, 1]),
        (Letter::Z(scale), [2, 1], [2, 2]),
    ];
    let items = (0..3).map(|_| {
        let (letter, upper, lower) = forms[random.random_range(0..5)];
        let form =
            Form::Letter(letter, upper.map(|side| side * scale), lower.map(|side| side * scale));
        let mut item = Item::new("piece", Piece::new(form).unwrap());
        (item.count, item.rotate, item.mirror) =
            (random.random_range(1..3), random.random_bool(0.7), random.random());
        item.value += f64::from(random.random_range(0..4)) / 2.0;
        item
    });
    let items = items.collect();
    let blocked = if scale == 1 && random.random() { vec![[1, 1], [3, 2]] } else { vec![] };
    Problem::new(5 * scale, seed.is_multiple_of(2).then_some(4 * scale), blocked, items).unwrap()
}

#[test]
fn the_model_and_the_beam_agree_and_no_bound_is_wrong() {
    for problem in (0..12).map(random_problem) {
        let solve = |method, normal_patterns| {
            let mut options = Options::default();
            (options.method, options.normal_patterns) = (method, normal_patterns);
            let outcome = pack_board::solve(
                &problem,
                &options,
                &Budget::new(Limit::Iterations(20_000)),
                &|_| {},
            );
            assert_eq!(problem.check(&outcome), Ok(()), "{method:?} {problem:?}");
            outcome
        };
        let exact = solve(Method::Milp, false);
        assert_eq!(exact.status, Status::Optimal);
        assert_eq!(solve(Method::Auto, false).objective, exact.objective);
        let sign = if problem.sense() == Sense::Minimise { 1.0 } else { -1.0 };
        let (mut objectives, best) = (Vec::new(), sign * exact.objective.unwrap());
        for (method, normal) in
            [(Method::RelaxAndFix, false), (Method::FixAndOptimize, false), (Method::Milp, true)]
        {
            let outcome = solve(method, normal);
            objectives.push(outcome.objective.map_or(f64::INFINITY, |objective| sign * objective));
            assert!(
                sign * outcome.bound.unwrap() <= best && best <= objectives[objectives.len() - 1]
            );
        }
        assert!(objectives[1] <= objectives[0]);
    }
}

#[test]
fn a_board_that_nothing_fits_stays_empty() {
    let item = Item::new("bar", Piece::new(Form::Rectangle([5, 1])).unwrap());
    let problem = Problem::new(4, Some(4), vec![], vec![item]).unwrap();
    let outcome = pack_board::solve(
        &problem,
        &Options::default(),
        &Budget::new(Limit::Iterations(9)),
        &|_| {},
    );
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(0.0)));
}
