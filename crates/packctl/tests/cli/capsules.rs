use serde_json::json;

use super::Desk;

#[test]
fn the_example_is_solved_checked_drawn_and_compared() {
    let desk = Desk::with_example("capsules");
    desk.run(
        "capsules job.toml --iterations 20000 --placements 2 -o a.json -o a.svg -o a.html -o a.pdb",
        0,
    );
    assert!(desk.run("check a.json", 0).0.contains("valid: radius"));
    assert!(desk.read("a.svg").contains("<title>capsule "));

    let pdb = desk.read("a.pdb");
    assert!(pdb.lines().all(|line| line.len() == 80));
    assert_eq!((pdb.matches("ENDMDL").count(), pdb.matches("HETATM").count()), (2, 72));
    let atom = pdb.lines().filter(|line| line.starts_with("HETATM")).nth(3).unwrap();
    let y = desk.json("a.json")["placements"][1]["end"][1].as_f64().unwrap();
    assert!((atom[38..46].trim().parse::<f64>().unwrap() - y).abs() < 6e-4);
    assert_eq!((&atom[12..26], &atom[76..78]), (" C2  CAP A   2", " C"));

    desk.run("capsules job.toml --iterations 1 --start a.json --reference a.json -o b.json", 0);
    assert_eq!(desk.json("b.json")["figures"]["rmsd"], 0.0);
}

#[test]
fn a_secondary_structure_becomes_helices_and_links() {
    let desk = Desk::with_example("capsules");
    let (bases, pairs) = ("GGGAGGAAGGGAAACCCAGGAAACCCCCCC", "(((.((..(((...))).((...)))))))");
    desk.write("a.dbn", &format!(">x=1\r\n{bases}\r\n{pairs} (-9.10)\r\n"));
    desk.run("capsules a.dbn --iterations 5000 -o a.json", 0);
    let problem = &desk.json("a.json")["problem"];
    // The bulge of one base does not split the first helix.
    let names: Vec<_> = problem["items"].as_array().unwrap().iter().map(|it| &it["name"]).collect();
    assert_eq!(names, ["1-6:26-30", "9-11:15-17", "19-20:24-25"]);
    let links = json!([
        { "from": 0, "to": 1, "max_distance": 38.0 },
        { "from": 0, "to": 2, "max_distance": 26.0 },
        { "from": 1, "to": 2, "max_distance": 32.0, "ends": ["start", "start"] },
    ]);
    assert_eq!(problem["links"], links);

    for (text, message) in [
        ("((..)", "b.dbn:1:1: this pair is never closed"),
        ("((..))]", "b.dbn:1:7: `]` closes no pair"),
        ("GGAACC\n((..))\nGGAACC\n((..))", "b.dbn:3:1: a second structure"),
        ("GGAAACC\n((..))", "6 positions, and the sequence 7"),
    ] {
        desk.write("b.dbn", text);
        assert!(desk.run("capsules b.dbn", 1).1.contains(message), "{message}");
    }
}

#[test]
fn generated_jobs_run_and_bad_links_are_named() {
    let desk = Desk::with_example("capsules");
    for name in ["helices-4", "capsules-10-mixed-strip-closed-t"] {
        desk.write("made.toml", &desk.run(&format!("generate {name}"), 0).0);
        desk.run("capsules made.toml --iterations 30000 -o a.json -o a.svg", 0);
        desk.run("check a.json", 0);
    }
    let job = desk.read("job.toml");
    desk.write("a.toml", &job.replace("to = 6, max_distance = 3", "to = 6, max_distance = 1"));
    assert!(desk.run("capsules a.toml", 3).1.contains("link 6 (from the end of capsule 2"));
    desk.write("a.toml", &job.replace("to = 6,", "to = 60,"));
    assert!(desk.run("capsules a.toml", 1).1.contains("a.toml:24:3: link 6: it names a capsule"));
}
