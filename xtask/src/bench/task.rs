//! One run of a campaign, complete enough to be carried out on another machine.

use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::peers::Peer;
use crate::solve::{Run, solve};
use crate::workspace::save;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Task {
    pub(super) packctl: PathBuf,
    pub(super) peer: Option<Peer>,
    pub(super) kind: String,
    pub(super) input: PathBuf,
    pub(super) options: Vec<String>,
    pub(super) time_limit: f64,
    pub(super) threads: usize,
    pub(super) seed: u64,
    pub(super) solution: PathBuf,
    /// Of the program that solves, and of the input. A result holds only for the same.
    pub(super) fingerprints: [u64; 2],
}

/// A number that changes with the file's content.
pub(super) fn fingerprint(path: &Path) -> Result<u64> {
    let mut hasher = DefaultHasher::new();
    let mut file =
        fs::File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    // In pieces, because on Linux a child's peak memory starts from that of its parent.
    let mut buffer = vec![0; 1 << 16];
    while let count @ 1.. = std::io::Read::read(&mut file, &mut buffer)? {
        hasher.write(&buffer[..count]);
    }
    Ok(hasher.finish())
}

impl Task {
    /// Runs it, and saves the result beside the solution.
    pub(super) fn carry_out(&self) -> Result<Run> {
        self.forget()?;
        let mut command = Command::new(&self.packctl);
        command.arg(&self.kind).arg(&self.input).args(&self.options);
        if let Some(peer) = &self.peer {
            command = peer.command(command, &self.solution)?;
        }
        command.args(["--time-limit", &self.time_limit.to_string()]);
        command.args(["--threads", &self.threads.to_string(), "--seed", &self.seed.to_string()]);
        let run = solve(command, &self.solution, &self.packctl)?;
        save(&self.result_file(), &serde_json::to_vec(&(self, &run))?)?;
        Ok(run)
    }

    /// The saved result of the same task, if there is one.
    pub(super) fn recall(&self) -> Option<Run> {
        let (task, run): (Self, Run) =
            serde_json::from_slice(&fs::read(self.result_file()).ok()?).ok()?;
        (task == *self).then_some(run)
    }

    pub(super) fn forget(&self) -> Result<()> {
        let file = self.result_file();
        if file.exists() { fs::remove_file(&file) } else { Ok(()) }
            .with_context(|| format!("cannot replace {}", file.display()))
    }

    fn result_file(&self) -> PathBuf {
        self.solution.with_extension("run")
    }
}
