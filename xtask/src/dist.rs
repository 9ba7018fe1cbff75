//! `cargo xtask dist`: an archive of the program with its manual, for this system.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::cargo;
use crate::workspace::{Workspace, create_folder, folders_in, save, stem};

/// Each shell, and the name under which it looks for the completions.
const COMPLETIONS: [(&str, &str); 5] = [
    ("bash", "packctl.bash"),
    ("zsh", "_packctl"),
    ("fish", "packctl.fish"),
    ("elvish", "packctl.elv"),
    ("powershell", "_packctl.ps1"),
];
/// What goes into the archive from the checkout.
const COPIED: [&str; 5] = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs", "data"];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Pack this binary and build nothing
    #[arg(long, value_name = "PATH")]
    packctl: Option<PathBuf>,
}

pub(crate) fn run(workspace: &Workspace, options: &Options) -> Result<()> {
    let packctl = cargo::packctl(workspace, options.packctl.as_deref())?;
    let (version, out) = (env!("CARGO_PKG_VERSION"), workspace.root.join("out").join("dist"));
    let name = format!("packctl-{version}-{}-{}", env::consts::ARCH, env::consts::OS);
    let program = format!("packctl{}", env::consts::EXE_SUFFIX);
    let archive = out.join(format!("{name}.tar.gz"));

    let staged = tempfile::tempdir()?;
    let folder = staged.path().join(&name);
    create_folder(&folder.join("completions"))?;
    copy(&packctl, &folder.join(&program))?;
    COPIED.iter().try_for_each(|it| copy(&workspace.root.join(it), &folder.join(it)))?;
    for (shell, file) in COMPLETIONS {
        let script = output(Command::new(&packctl).args(["completions", shell]))?;
        save(&folder.join("completions").join(file), &script)?;
    }
    output(Command::new(&packctl).arg("man").arg(folder.join("man").join("man1")))?;
    create_folder(&out)?;
    output(Command::new("tar").arg("-czf").arg(&archive).arg(&name).current_dir(&staged))?;

    let elsewhere = tempfile::tempdir()?;
    output(Command::new("tar").arg("-xzf").arg(&archive).current_dir(&elsewhere))?;
    let unpacked = elsewhere.path().join(&name).join(&program);
    let run = |words: &[&str]| output(Command::new(&unpacked).args(words).current_dir(&elsewhere));
    for kind in folders_in(&workspace.root.join("data"))?.iter().map(|folder| stem(folder)) {
        save(&elsewhere.path().join("job.toml"), &run(&["example", &kind])?)?;
        run(&[&kind, "job.toml", "--time-limit", "2", "-o", "a.json", "-o", "a.html"])?;
        run(&["check", "a.json"])?;
        println!("the unpacked program solves the example of {kind}");
    }
    println!("{}", archive.display());
    Ok(())
}

/// The standard output of a command that must succeed.
fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed: {complaint}");
    Ok(output.stdout)
}

/// Copies a file, or a folder with all that is in it.
fn copy(from: &Path, to: &Path) -> Result<()> {
    let failure = || format!("cannot copy {}", from.display());
    if !from.is_dir() {
        return fs::copy(from, to).map(drop).with_context(failure);
    }
    create_folder(to)?;
    for entry in fs::read_dir(from).with_context(failure)? {
        let name = entry.with_context(failure)?.file_name();
        copy(&from.join(&name), &to.join(&name))?;
    }
    Ok(())
}
