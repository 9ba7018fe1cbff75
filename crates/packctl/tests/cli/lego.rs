use crate::Desk;

#[test]
fn the_example_becomes_an_order_and_a_model_that_stands() {
    let desk = Desk::with_example("lego");
    desk.run("lego job.toml --iterations 20 -o a.json -o a.html -o a.csv -o a.xml -o a.ldr", 0);
    desk.run("check a.json", 0);
    let pieces = desk.json("a.json")["placements"].as_array().unwrap().len();
    let count = |line: &str| line.split(',').nth(5).unwrap().parse::<usize>().unwrap();
    assert_eq!(desk.read("a.csv").lines().skip(1).map(count).sum::<usize>(), pieces);
    assert_eq!(desk.read("a.html").matches("<h3>Step").count(), 10);
    desk.run("lego a.ldr --iterations 20 -o b.json", 0);
    assert_eq!(desk.json("b.json")["objective"], pieces as f64);
}

#[test]
fn a_wall_that_cannot_be_built_is_drawn_but_not_ordered() {
    let desk = Desk::with_example("lego");
    let job = desk.read("job.toml").replace("[2, 4]", "[4]");
    desk.write("job.toml", &job);
    let (_, errors) = desk.run("lego job.toml --iterations 20 -o a.json -o a.svg -o a.xml", 3);
    assert!(errors.contains("a.xml: not written"), "{errors}");
    assert_eq!(desk.json("a.json")["status"], "infeasible");
    assert!(desk.read("a.svg").contains("no pieces fit"));
}

#[test]
fn a_colour_name_stays_text() {
    let desk = Desk::with_example("lego");
    desk.write("job.toml", &desk.read("job.toml").replace("\"tan\"", "\"=<b>\""));
    desk.run("lego job.toml --iterations 20 -o a.html -o a.csv", 0);
    assert!(!desk.read("a.html").contains("<b>") && desk.read("a.csv").contains(",'=<b>,"));
}
