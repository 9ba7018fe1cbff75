//! Other programs that run beside packctl, installed from PyPI.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::workspace::Workspace;

/// A script in `benches/peers`, and a Python that has its packages.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Peer {
    python: PathBuf,
    pub(super) script: PathBuf,
}

impl Peer {
    /// Installs the packages of all peers under `out`, unless they are there.
    pub(super) fn install(workspace: &Workspace, name: &str, out: &Path) -> Result<Self> {
        let (folder, environment) =
            (workspace.root.join("benches/peers"), std::path::absolute(out.join("peers"))?);
        let script = folder.join(format!("run_{name}.py"));
        ensure!(script.exists(), "there is no peer `{name}`: {} is missing", script.display());
        let python =
            environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
        let run = |command: &mut Command| {
            let status = command.status().context("peers need python3 with its venv module")?;
            ensure!(status.success(), "{command:?} failed");
            Ok(())
        };
        if !python.exists() {
            run(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
        }
        let pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r"];
        run(Command::new(&python).args(pip).arg(folder.join("requirements.txt")))?;
        Ok(Self { python, script })
    }

    /// The peer's command. It reads the problem from a solution that `packctl` writes first, so both
    /// see the same problem, whatever the input's format.
    pub(super) fn command(&self, mut packctl: Command, solution: &Path) -> Result<Command> {
        let problem = solution.with_extension("problem.json");
        let read = packctl
            .args(["--iterations", "1", "-o"])
            .arg(&problem)
            .stdout(Stdio::null())
            .output()?;
        ensure!(read.status.success(), "{}", String::from_utf8_lossy(&read.stderr));
        let mut command = Command::new(&self.python);
        command.arg("-B").arg(&self.script).arg(problem);
        Ok(command)
    }
}
