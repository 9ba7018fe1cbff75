use tempfile::TempDir;

use super::*;

const HEAD: &str = "description = 'A test.'\nkind = 'cut'\ntime_limit = 1\nthreads = 1\n\
                    seeds = [1, 2, 3]\nfigure = 'objective'\nbetter = 'lower'\n";

/// A checkout with two jobs and the suite `test`, which ends in `tail`.
fn checkout(tail: &str) -> (TempDir, Workspace) {
    let folder = tempfile::tempdir().unwrap();
    for (path, text) in [
        ("benches/test.toml", format!("{HEAD}{tail}").as_str()),
        ("benches/datasets.toml", "public = 'https://example.org/public'"),
        ("data/cut/a.toml", ""),
        ("data/cut/b.toml", ""),
    ] {
        let path = folder.path().join(path);
        create_folder(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let root = folder.path().to_owned();
    (folder, Workspace { root })
}

#[test]
fn every_shipped_suite_loads_and_names_known_inputs() {
    let workspace = Workspace::locate();
    let names = suite::names(&workspace).unwrap();
    assert!(!names.is_empty());
    for name in names {
        let suite = Suite::load(&workspace, &name).unwrap();
        datasets::locate(&workspace, &suite, None).unwrap();
    }
}

#[test]
fn mistakes_in_a_suite_are_named() {
    for (tail, expected) in [
        ("sedes = [1]", "sedes"),
        ("", "no cases"),
        ("cases_from = 'test'", "`cases_from` itself"),
        ("cases = [{ input = 'x/a.toml' }, { input = 'y/A.toml' }]", "more than one case"),
        ("cases = [{ input = 'a.toml', reference = { papr = 1 } }]", "`papr`"),
        ("cases = [{ input = 'data/cut/c.toml' }]", "c.toml"),
        ("cases = [{ input = 'datasets/other/a' }]", "does not list `other`"),
        (
            "cases = [{ input = 'datasets/public/a' }]",
            "git clone --depth 1 https://example.org/public ../datasets/public",
        ),
    ] {
        let (_folder, workspace) = checkout(tail);
        let options = Options { suites: vec!["test".into()], ..Options::default() };
        let error = format!("{:#}", select(&workspace, &options).err().unwrap());
        assert!(error.contains(expected), "{error}");
    }
}

/// Stands in for packctl: the objective is ten times the seed, seed 3 finds nothing on job `b`,
/// and `--broken` gives a solution that fails its check.
#[cfg(unix)]
const FAKE_PACKCTL: &str = r#"#!/bin/sh
if [ "$1" = check ]; then ! grep broken "$2"; exit; fi
status=feasible
for word; do
    case $previous in --seed) seed=$word ;; -o) out=$word ;; esac
    [ "$word" = --broken ] && status=broken
    previous=$word
done
case $2$seed in *b.toml3) exit 3 ;; esac
echo "{\"status\": \"$status\", \"objective\": ${seed}0, \"figures\": {\"cuts\": 7}}" >"$out"
"#;

#[cfg(unix)]
#[test]
fn unsolved_runs_are_counted_and_invalid_ones_fail() {
    use std::os::unix::fs::PermissionsExt;

    let (_folder, workspace) = checkout(
        "cases_in = 'data/cut'\nextra_figures = ['cuts']\n\
         variants = [{ name = 'good' }, { name = 'bad', options = ['--broken'] }]\n\
         references = [{ name = 'paper', source = 'A paper.' }]\n\
         cases = [{ input = 'data/cut/a.toml', reference = { paper = 25 } }]",
    );
    let packctl = workspace.root.join("packctl");
    fs::write(&packctl, FAKE_PACKCTL).unwrap();
    fs::set_permissions(&packctl, fs::Permissions::from_mode(0o755)).unwrap();
    let read = |name| fs::read_to_string(workspace.root.join("out/bench/test").join(name)).unwrap();
    let mut options = Options { packctl: Some(packctl), ..Options::default() };

    assert!(run(&workspace, &options).unwrap_err().to_string().contains("5 of the runs failed"));
    assert_eq!(read("runs.csv").matches("invalid solution").count(), 5);
    assert!(read("runs.csv").contains(", --broken,"));
    assert!(read("summary.md").contains("Reached by good on 1 of 1. Reached by bad on 0 of 1."));

    options.variant = vec!["good".into()];
    run(&workspace, &options).unwrap();
    let summary = read("summary.csv");
    let expected = [
        ("case,objective,best,cuts,solved,", ",paper"),
        ("a,20.00,10.00,7.00,3/3,", ",25.00"),
        ("b,15.00,10.00,7.00,2/3,", ","),
        ("mean,17.50,10.00,7.00,5/6,", ","),
    ];
    assert_eq!(summary.lines().count(), expected.len());
    for (line, (start, end)) in summary.lines().zip(expected) {
        assert!(line.starts_with(start) && line.ends_with(end), "{line}");
    }
}
