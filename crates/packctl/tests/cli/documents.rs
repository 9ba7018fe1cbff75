//! The commands in the README and the manual, and the program's own reference.

use std::fs;

use crate::{Desk, KINDS, in_checkout};

/// Runs each page's commands in order, for a moment each. To find no solution so soon is no fault.
#[cfg(unix)]
#[test]
fn the_commands_of_every_page_run() {
    let kinds = KINDS.map(|kind| kind.0).join("|");
    let prelude = format!(
        "packctl() {{ case $1 in {kinds}) \"$0\" \"$@\" --time-limit 0.4 ;; *) \"$0\" \"$@\" ;; esac; }}"
    );
    let pages = fs::read_dir(in_checkout("docs")).unwrap().map(|it| it.unwrap().path());
    let mut count = 0;
    for page in pages.filter(|it| it.is_file()).chain([in_checkout("README.md")]) {
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(in_checkout("data"), folder.path().join("data")).unwrap();
        let text = fs::read_to_string(&page).unwrap();
        for line in text.lines().map(str::trim).filter(|line| line.starts_with("packctl ")) {
            let mut words: Vec<_> = line.split(' ').collect();
            if let Some(at) = words.iter().position(|&word| word == "--time-limit") {
                words.drain(at..at + 2);
            }
            let script = format!("{prelude}; {}", words.join(" "));
            let mut shell = std::process::Command::new("sh");
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_packctl")]).current_dir(&folder);
            let output = shell.output().unwrap();
            let complaint = String::from_utf8_lossy(&output.stderr);
            assert!(matches!(output.status.code(), Some(0 | 3)), "{page:?}: {line}\n{complaint}");
            count += 1;
        }
    }
    assert!(count > 30);
}

#[test]
fn completions_and_man_pages_cover_every_kind() {
    let desk = Desk::with_example("nest");
    let completions = desk.run("completions bash", 0).0;
    desk.run("man pages", 0);
    for (kind, _) in KINDS {
        assert!(completions.contains(&format!("packctl,{kind})")), "{kind}");
        assert!(desk.read(&format!("pages/packctl-{kind}.1")).contains("checkpoint"), "{kind}");
    }
}
