//! Runs that are interrupted or killed, or cannot write.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use crate::{Desk, KINDS};

/// Starts a run, and reads its log up to the first line that has `word`, or to its end.
fn run_until(
    desk: &Desk,
    arguments: &str,
    word: &str,
) -> (Child, impl Iterator<Item = String> + use<>) {
    let mut command = desk.command(arguments);
    let mut child = command.arg("-v").stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    log.find(|line| line.contains(word));
    (child, log)
}

fn methods(desk: &Desk, kind: &str) -> Vec<String> {
    let refusal = desk.run(&format!("{kind} job.toml --method ?"), 2).1;
    let listed = refusal.split_once("possible values: ").unwrap().1.split_once(']').unwrap().0;
    listed.split(", ").map(str::to_owned).collect()
}

#[test]
fn the_time_limit_ends_every_method() {
    for (kind, _) in KINDS {
        let desk = Desk::with_example(kind);
        for method in methods(&desk, kind) {
            let arguments = format!("{kind} job.toml --method {method} --time-limit 0.2 -o a.json");
            let code = desk.command(&arguments).output().unwrap().status.code().unwrap();
            assert!([0, 3].contains(&code), "{arguments}: {code}");
            desk.run("check a.json", code);
        }
    }
}

#[cfg(unix)]
#[test]
fn a_signal_ends_every_method_with_the_best_so_far() {
    let mut signals = ["INT", "TERM"].into_iter().cycle();
    for (kind, _) in KINDS {
        let desk = Desk::with_example(kind);
        for (method, signal) in methods(&desk, kind).iter().zip(&mut signals) {
            let arguments = format!("{kind} job.toml --method {method} --time-limit 9h -o a.json");
            // This line follows the installation of the handler.
            let (mut child, log) = run_until(&desk, &arguments, "read ");
            let kill = format!("sleep 0.1; kill -{signal} {}", child.id());
            Command::new("sh").args(["-c", &kill]).status().unwrap();
            let log: Vec<_> = log.collect();
            let code = child.wait().unwrap().code();
            assert!(matches!(code, Some(0 | 3)), "{arguments}: {code:?} {log:?}");
            assert!(code == Some(0) || kind != "nest", "a strip always has a layout");
            desk.run("check a.json", code.unwrap());
        }
    }
}

#[test]
fn a_killed_run_of_every_kind_resumes_from_its_checkpoint() {
    for (kind, _) in KINDS {
        let desk = Desk::with_example(kind);
        let arguments = format!("{kind} job.toml --time-limit 20 --checkpoint best.json");
        let (mut child, _log) = run_until(&desk, &arguments, "checkpoint");
        child.kill().unwrap();
        child.wait().unwrap();
        desk.run("check best.json", 0);

        let before = desk.json("best.json")["objective"].as_f64().unwrap();
        desk.run(
            &format!("{kind} job.toml --iterations 1 --start best.json --checkpoint best.json"),
            0,
        );
        let gain = desk.json("best.json")["objective"].as_f64().unwrap() / before - 1.0;
        let more_is_better = ["bond", "board", "boxes", "furniture"].contains(&kind);
        assert!(if more_is_better { gain >= -1e-9 } else { gain <= 1e-9 }, "{kind}: {gain}");
    }
}

#[test]
fn no_method_ends_worse_than_its_start() {
    for (kind, iterations) in KINDS {
        let desk = Desk::with_example(kind);
        // The paper's method for solids refuses a spacing.
        desk.write("job.toml", &desk.read("job.toml").replace("spacing = 1", "spacing = 0"));
        desk.run(&format!("{kind} job.toml --iterations {iterations} -o a.json"), 0);
        // `random` is the baseline of `balance`, which shuffles on purpose.
        for method in methods(&desk, kind).into_iter().filter(|method| method != "random") {
            let limits = "--iterations 1 --time-limit 1";
            let arguments =
                format!("{kind} job.toml --method {method} {limits} --start a.json -o b.json");
            desk.run(&arguments, 0);
            let [a, b] =
                ["a.json", "b.json"].map(|it| desk.json(it)["objective"].as_f64().unwrap());
            let more_is_better = ["bond", "board", "boxes", "furniture"].contains(&kind);
            assert!(
                if more_is_better { b >= a } else { b <= a * (1.0 + 1e-9) },
                "{arguments}: {a} {b}"
            );
        }
    }
}

#[test]
fn a_checkpoint_is_refused_where_it_would_do_harm() {
    let desk = Desk::with_example("cut");
    desk.run("cut job.toml -o a.json", 0);
    assert!(desk.run("cut a.json --checkpoint a.json", 2).1.contains("overwrite the input"));
    assert!(desk.run("cut job.toml --checkpoint job.toml", 2).1.contains("must be .json"));
    assert!(desk.run("cut job.toml --kerf 90 --start a.json", 1).1.contains("not valid for this"));
}

#[test]
fn a_closed_standard_output_is_an_error_that_loses_nothing() {
    let desk = Desk::with_example("nest");
    let (_, writer) = std::io::pipe().unwrap();
    let mut command = desk.command("nest job.toml --iterations 1 -o a.json");
    let output = command.stdout(writer).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stderr.starts_with(b"error: cannot write to standard output"));
    desk.run("check a.json", 0);
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_output_whole() {
    let desk = Desk::with_example("nest");
    desk.write("a.json", "earlier");
    let script = "ulimit -f 1; exec \"$0\" nest job.toml --iterations 1 -o a.json";
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_packctl")]).current_dir(&desk.0);
    let output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stderr.starts_with(b"error: a.json: cannot write"));
    assert_eq!(desk.read("a.json"), "earlier");
    assert_eq!(std::fs::read_dir(&desk.0).unwrap().count(), 2);
}
