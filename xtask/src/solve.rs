//! One measured run of packctl, with its solution checked.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufReader, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use wait4::Wait4;

/// packctl's exit code for a job that is infeasible, or not solved in time.
const NO_SOLUTION: i32 = 3;

/// What a run came to, and what it cost.
#[derive(Serialize, Deserialize)]
pub(crate) struct Run {
    pub(crate) outcome: Outcome,
    pub(crate) seconds: f64,
    pub(crate) megabytes: f64,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Outcome {
    /// A solution that `packctl check` accepts.
    Solved(Solution),
    NoSolution,
    /// A crash, a refused input or an invalid solution, with packctl's own words.
    Failed(String),
}

/// The parts of a solution file that every kind has.
#[derive(Serialize, Deserialize)]
pub(crate) struct Solution {
    pub(crate) status: String,
    objective: Option<f64>,
    bound: Option<f64>,
    #[serde(default)]
    figures: BTreeMap<String, Option<f64>>,
}

impl Run {
    /// `objective`, `bound` or one of the file's `figures`, if the run was solved.
    pub(crate) fn figure(&self, name: &str) -> Option<f64> {
        let Outcome::Solved(solution) = &self.outcome else { return None };
        match name {
            "objective" => solution.objective,
            "bound" => solution.bound,
            _ => *solution.figures.get(name)?,
        }
    }

    pub(crate) fn status(&self) -> &str {
        match &self.outcome {
            Outcome::Solved(solution) => &solution.status,
            Outcome::NoSolution => "no solution",
            Outcome::Failed(_) => "failed",
        }
    }
}

/// Reads a positive number of seconds from the command line.
pub(crate) fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse::<f64>().ok();
    seconds.filter(|s| s.is_finite() && *s > 0.0).ok_or("expected a positive number of seconds")
}

/// Runs `command` so that it writes `solution`, and lets `packctl` check that file.
pub(crate) fn solve(mut command: Command, solution: &Path, packctl: &Path) -> Result<Run> {
    if solution.exists() {
        fs::remove_file(solution)
            .with_context(|| format!("cannot replace {}", solution.display()))?;
    }
    command.arg("-o").arg(solution);
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped());
    let program = Path::new(command.get_program()).to_owned();

    let start = Instant::now();
    let mut child =
        command.spawn().with_context(|| format!("cannot start {}", program.display()))?;
    let mut messages = Vec::new();
    if let Some(mut stderr) = child.stderr.take() {
        stderr.read_to_end(&mut messages)?;
    }
    let usage = child.wait4()?;
    let seconds = start.elapsed().as_secs_f64();

    let outcome = match usage.status.code() {
        Some(0) => check(packctl, solution)
            .map_or_else(|error| Outcome::Failed(format!("{error:#}")), Outcome::Solved),
        Some(NO_SOLUTION) => Outcome::NoSolution,
        _ => Outcome::Failed(format!("{}: {}", usage.status, text(&messages))),
    };
    Ok(Run { outcome, seconds, megabytes: usage.rusage.maxrss as f64 / 1e6 })
}

fn check(packctl: &Path, solution: &Path) -> Result<Solution> {
    let output = Command::new(packctl).arg("check").arg(solution).output()?;
    let verdict = text(&[output.stdout, output.stderr].concat());
    ensure!(output.status.success(), "invalid solution: {verdict}");
    // Streamed, because on Linux a child's peak memory starts from that of its parent.
    let read = || anyhow::Ok(serde_json::from_reader(BufReader::new(File::open(solution)?))?);
    read().with_context(|| format!("cannot read {}", solution.display()))
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).trim().to_owned()
}
