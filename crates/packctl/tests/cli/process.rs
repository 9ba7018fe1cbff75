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

#[test]
fn a_closed_standard_output_loses_nothing() {
    let desk = Desk::with_example("nest");
    let (_, writer) = std::io::pipe().unwrap();
    let status = desk.command("nest job.toml --iterations 1 -o a.json").stdout(writer).status();
    assert!(status.unwrap().success());
    desk.run("check a.json", 0);
}

#[cfg(unix)]
#[test]
fn a_signal_saves_the_best_so_far() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    for signal in ["INT", "TERM"] {
        let desk = Desk::with_example("nest");
        let mut command = desk.command("nest job.toml -v --time-limit 60 -o a.json");
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        // The first line of the log follows the installation of the handler.
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(log.next().unwrap().contains("read parts"));
        let kill = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(log.filter(|line| line.starts_with("stopping")).count(), 1);
        assert!(child.wait().unwrap().success());
        desk.run("check a.json", 0);
    }
}
