use crate::Desk;

#[test]
fn mistakes_end_before_the_search_with_their_exit_code() {
    let desk = Desk::with_example("nest");
    desk.write("job.json", &desk.read("job.toml"));
    for (arguments, code, words) in [
        ("absent.toml", 1, "absent.toml: cannot read"),
        ("job.toml -o absent/a.svg", 1, "absent/a.svg: cannot write"),
        ("job.toml --instance 2", 1, "no instance 2"),
        ("job.toml --height 20", 1, "\"angle bracket\": it fits in no"),
        ("job.toml -o a.png", 2, ".json, .svg, .html"),
        ("job.json -o ./job.json", 2, "overwrite the input"),
        ("job.toml a.svg", 2, "one INPUT"),
        ("job.toml --method best", 2, "egeblad"),
        ("job.toml --threads 0", 2, "--threads"),
        ("job.toml --spacing -1", 2, "0 or more"),
    ] {
        let (stdout, stderr) = desk.run(&format!("nest {arguments} --time-limit 1h"), code);
        assert!(stdout.is_empty() && stderr.contains(words), "{arguments}: {stderr}");
    }
    assert!(desk.run("check job.toml", 1).1.contains("not a solution file"));
}

#[test]
fn a_time_limit_ends_a_run_that_counts_iterations() {
    let desk = Desk::with_example("nest");
    desk.run("nest job.toml --iterations 1000000000000 --time-limit 0.1 -o a.json", 0);
    desk.run("check a.json", 0);
}
