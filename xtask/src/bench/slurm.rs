//! Runs tasks as a Slurm job array. The nodes must share the checkout and the output folder.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::task::Task;
use crate::workspace::{create_folder, quoted, save};

/// Slurm's default limit on the size of an array. Each element takes every so-manyth task.
const MOST_ELEMENTS: usize = 1000;

/// What an element of the array is told.
#[derive(clap::Args)]
pub(crate) struct Element {
    tasks: PathBuf,
    index: usize,
}

/// Submits `tasks` and waits for them. A task that leaves no result has failed, which the caller finds.
pub(super) fn run(tasks: &[&Task], folder: &Path, options: &[String]) -> Result<()> {
    let Some(threads) = tasks.iter().map(|task| task.threads).max() else { return Ok(()) };
    tasks.iter().try_for_each(|task| task.forget())?;
    let folder = folder.join("slurm");
    create_folder(&folder)?;
    let (list, script) = (folder.join("tasks.json"), folder.join("element.sh"));
    save(&list, &serde_json::to_vec(tasks)?)?;
    let call = format!("{} element {}", quoted(&std::env::current_exe()?), quoted(&list));
    save(&script, format!("#!/bin/sh\nexec {call} \"$SLURM_ARRAY_TASK_ID\"\n").as_bytes())?;
    let longest = tasks.iter().map(|task| task.time_limit).fold(0.0, f64::max);
    let minutes =
        (2.0 * longest / 60.0 + 2.0).ceil() as usize * tasks.len().div_ceil(MOST_ELEMENTS);
    let mut sbatch = Command::new("sbatch");
    sbatch
        .args(["--wait", "--parsable", "--job-name=packctl", "--output=%a.log", "--chdir"])
        .arg(&folder);
    sbatch.arg(format!("--array=0-{}", tasks.len().min(MOST_ELEMENTS) - 1));
    sbatch.args([format!("--cpus-per-task={threads}"), format!("--time={minutes}")]);
    let output = sbatch.args(options).arg(&script).output().context("cannot start sbatch")?;
    // With a job's number, a failure is that of an element.
    let is_submitted = output.status.success() || !output.stdout.is_empty();
    ensure!(is_submitted, "{}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(())
}

/// Carries out one element's share.
pub(crate) fn element(Element { tasks, index }: &Element) -> Result<()> {
    let bytes = std::fs::read(tasks).with_context(|| format!("cannot read {}", tasks.display()))?;
    let tasks: Vec<Task> = serde_json::from_slice(&bytes)?;
    tasks.iter().skip(*index).step_by(MOST_ELEMENTS).try_for_each(|task| task.carry_out().map(drop))
}
