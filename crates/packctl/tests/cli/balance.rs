use super::Desk;

fn number(desk: &Desk, file: &str, path: &str) -> f64 {
    desk.json(file).pointer(path).and_then(|it| it.as_f64()).unwrap()
}

#[test]
fn every_method_solves_the_example_and_auto_beats_chance() {
    let desk = Desk::with_example("balance");
    desk.run("balance job.toml --iterations 20000 -o a.json -o a.svg -o a.html -o a.dxf", 0);
    assert!(desk.run("check a.json", 0).0.contains("valid: imbalance"));
    assert!(desk.read("a.svg").contains("<title>centre of gravity"));
    for method in ["egeblad", "random"] {
        let run = format!("balance job.toml --region 0,0:60,28 --method {method}");
        desk.run(&format!("{run} --iterations 20000 -o {method}.json"), 0);
    }
    let inertia = |file| number(&desk, file, "/figures/inertia");
    assert!(inertia("a.json").max(inertia("egeblad.json")) < 0.85 * inertia("random.json"));
    desk.run("balance job.toml --iterations 1 --start a.json -o b.json", 0);
    assert!(
        number(&desk, "b.json", "/objective")
            <= number(&desk, "a.json", "/objective") * (1.0 + 1e-9)
    );
}

#[test]
fn nine_squares_or_cubes_get_the_order_of_their_weights() {
    let desk = Desk::with_example("balance");
    let flat = ("[[0, 0], [3, 0], [3, 3], [0, 3]]", "outline = [[0, 0], [1, 0], [1, 1], [0, 1]]");
    for (container, shape) in [flat, ("{ box = [3, 1, 3] }", "box = [1, 1, 1]")] {
        let items =
            [4, 9, 1, 7, 3, 8, 2, 6, 5].map(|weight| format!("{{ {shape}, weight = {weight} }}"));
        desk.write("job.toml", &format!("container = {container}\nitems = [{}]", items.join(", ")));
        desk.run("balance job.toml --iterations 300 -o a.json -o a.svg", 0);
        // The 9 in the middle, 5 to 8 beside it, and 1 to 4 in the corners.
        assert!((number(&desk, "a.json", "/figures/inertia") - (26.0 + 2.0 * 10.0)).abs() < 1e-4);
    }
}

#[test]
fn solutions_of_other_kinds_keep_their_rules() {
    for (kind, options) in
        [("nest", ""), ("nest", "--sheet 300x210"), ("solids", ""), ("boxes", "")]
    {
        let desk = Desk::with_example(kind);
        desk.run(&format!("{kind} job.toml {options} --iterations 3 -o start.json"), 0);
        let densities = if kind == "boxes" { "" } else { "--random-densities 3" };
        desk.run(&format!("balance start.json {densities} --iterations 3000 -o a.json -o a.plain.json -o a.html"), 0);
        assert!(number(&desk, "a.json", "/figures/saved") > 1.0, "{kind}");
        assert!(desk.run("check a.plain.json", 0).0.starts_with(kind));
        let objective = |file| number(&desk, file, "/objective");
        assert!(objective("a.plain.json") <= objective("start.json") * (1.0 + 1e-6), "{kind}");

        let mut solution = desk.json("a.json");
        solution["placements"].as_array_mut().unwrap().pop();
        desk.write("b.json", &solution.to_string());
        desk.run("render b.json -o b.svg -o b.html", 1);
    }
}

#[test]
fn a_region_out_of_reach_is_named() {
    let desk = Desk::with_example("balance");
    let (_, proved) = desk.run("balance job.toml --region 1,1:3,27 -o a.json", 3);
    assert!(proved.contains("the region from (1, 1) to (3, 27) cannot be reached"), "{proved}");
    assert_eq!(desk.json("a.json")["status"], "infeasible");
    // The bow is too narrow for this, which the proof does not see.
    let (_, missed) =
        desk.run("balance job.toml --region 50,1:53,27 --iterations 2000 -o a.json -o a.svg", 3);
    assert!(missed.contains("(53, 27) was not reached"), "{missed}");
    desk.run("balance job.toml --region 33,15:34,16 --iterations 30000", 0);
    assert!(desk.run("balance job.toml --target 1,2,3", 1).1.contains("has 2 numbers"));
    assert!(desk.run("balance job.toml --weights 1,2", 1).1.contains("2 weights for 5 items"));
}
