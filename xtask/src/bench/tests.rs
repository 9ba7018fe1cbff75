use std::fs;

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
echo run >>"$0.log"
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
fn fake(workspace: &Workspace, script: &str) -> PathBuf {
    use std::os::unix::fs::PermissionsExt;

    let packctl = workspace.root.join("packctl");
    fs::write(&packctl, script).unwrap();
    fs::set_permissions(&packctl, fs::Permissions::from_mode(0o755)).unwrap();
    packctl
}

/// Another test's child could hold a new script open for writing, so these tests take turns.
#[cfg(unix)]
static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());

#[cfg(unix)]
#[test]
fn a_campaign_resumes_and_is_compared_with_its_spread() {
    let _turn = TURN.lock();
    let (_folder, workspace) = checkout("cases = [{ input = 'data/cut/a.toml' }]");
    let runs = || fs::read_to_string(workspace.root.join("packctl.log")).unwrap().lines().count();
    let campaign = |name: &str, script: &str, seeds: &[u64]| {
        let (packctl, out) = (Some(fake(&workspace, script)), Some(workspace.root.join(name)));
        run(
            &workspace,
            &Options { packctl, out, seeds: seeds.into(), resume: true, ..Options::default() },
        )
    };
    campaign("old", FAKE_PACKCTL, &[1, 2]).unwrap();
    campaign("old", FAKE_PACKCTL, &[1, 2, 3]).unwrap();
    assert_eq!(runs(), 3);

    let compared = |script: &str| {
        let _ = campaign("new", script, &[1, 2, 3]);
        let [before, after] = ["old/test", "new/test"].map(|it| workspace.root.join(it));
        compare::run(&compare::Options { before, after, tolerance: 0.1 })
            .map_err(|it| it.to_string())
    };
    // The objectives were 10, 20 and 30. Five more is within their spread, and a hundred is not.
    assert_eq!(compared(&FAKE_PACKCTL.replace("${seed}0", "${seed}5")), Ok(()));
    assert!(
        compared(&FAKE_PACKCTL.replace("${seed}0", "1${seed}0")).unwrap_err().contains("regress")
    );
    assert!(compared(&FAKE_PACKCTL.replace("b.toml3", "a.toml3")).unwrap_err().contains("regress"));
    assert!(
        compared(&FAKE_PACKCTL.replace("=feasible", "=broken")).unwrap_err().contains("invalid")
    );
    assert_eq!(runs(), 15, "another program's results are not kept");
}

#[cfg(unix)]
#[test]
fn unsolved_runs_are_counted_and_invalid_ones_fail() {
    let _turn = TURN.lock();
    let (_folder, workspace) = checkout(
        "cases_in = 'data/cut'\nextra_figures = ['cuts']\n\
         variants = [{ name = 'good' }, { name = 'bad', options = ['--broken'] }]\n\
         references = [{ name = 'paper', source = 'A paper.' }]\n\
         cases = [{ input = 'data/cut/a.toml', reference = { paper = 25 } }]",
    );
    let packctl = fake(&workspace, FAKE_PACKCTL);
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
