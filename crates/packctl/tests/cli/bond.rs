use crate::Desk;

#[test]
fn a_wall_is_drawn_and_listed() {
    let desk = Desk::with_example("bond");
    let job = desk
        .read("job.toml")
        .replace("# [wall]\n# size", "[wall]\nsize")
        .replace("# openings", "openings");
    desk.write("job.toml", &job.replace("\"block\"", "\"=a<b\""));
    desk.run(
        "bond job.toml --iterations 3000 -o a.json -o a.html -o a.dxf -o a.csv -o a.cuts.csv",
        0,
    );
    let figures = &desk.json("a.json")["figures"];
    let total = |file: &str, column: usize| -> f64 {
        desk.read(file)
            .lines()
            .skip(1)
            .map(|line| line.split(',').nth(column).unwrap().parse::<f64>().unwrap())
            .sum()
    };
    assert_eq!(total("a.csv", 5), figures["wall_bricks"].as_f64().unwrap());
    assert_eq!(total("a.cuts.csv", 2), figures["wall_cuts"].as_f64().unwrap());
    assert_eq!(desk.read("a.dxf").matches("POLYLINE").count() as f64, total("a.csv", 5));
    assert!(desk.read("a.csv").contains("'=a<b") && desk.read("a.html").contains("=a&lt;b"));
    desk.run("render a.json -o a.tile.svg -o a.tiles.svg", 0);
    let bricks = |file| desk.read(file).matches("<title>").count();
    assert_eq!(9 * bricks("a.tile.svg"), bricks("a.tiles.svg"));
}

#[test]
fn a_brick_that_fits_no_courses_is_named_with_heights_that_would() {
    let desk = Desk::with_example("bond");
    desk.write("job.toml", &desk.read("job.toml").replace("[210, 110]", "[210, 100]"));
    let (_, errors) = desk.run("bond job.toml", 1);
    assert!(
        errors.contains("job.toml:")
            && errors.contains("\"block\"")
            && errors.contains("[50, 110, 170"),
        "{errors}"
    );
}

#[test]
fn counts_that_cannot_fit_are_proved_infeasible() {
    let desk = Desk::with_example("bond");
    desk.write("job.toml", &desk.read("job.toml").replace("min = 3 ", "min = 300 "));
    desk.run("bond job.toml -o a.json -o a.svg", 3);
    assert_eq!(desk.json("a.json")["status"], "infeasible");
}
