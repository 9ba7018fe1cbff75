//! `cargo xtask bench`: runs the suites in `benches/`, one process at a time.

pub(crate) mod compare;
mod datasets;
mod peers;
mod plot;
mod report;
pub(crate) mod slurm;
mod suite;
mod table;
mod task;
#[cfg(test)]
mod tests;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail, ensure};

use self::datasets::Inputs;
use self::peers::Peer;
use self::suite::{Suite, slug};
use self::task::{Task, fingerprint};
use crate::cargo;
use crate::solve::{Outcome, Run, parse_seconds};
use crate::workspace::{Workspace, create_folder, save};

#[derive(clap::Args, Default)]
pub(crate) struct Options {
    /// Suites in benches/, without the extension [default: all whose data is there]
    #[arg(value_name = "SUITE")]
    suites: Vec<String>,
    /// A folder with clones of the repositories in benches/datasets.toml
    #[arg(long, value_name = "DIR")]
    datasets: Option<PathBuf>,
    /// Seconds for each run
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    time_limit: Option<f64>,
    /// The seeds to run, such as 1,2,3
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    seeds: Vec<u64>,
    /// Threads for each run
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Only the cases whose name contains this; repeatable
    #[arg(long, value_name = "SUBSTRING", value_delimiter = ',')]
    only: Vec<String>,
    /// Only this variant; repeatable
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    variant: Vec<String>,
    /// Run this binary and build nothing
    #[arg(long, value_name = "PATH")]
    packctl: Option<PathBuf>,
    /// Where each suite gets its folder of results [default: out/bench]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Also run the variants that are other programs, and install those from PyPI
    #[arg(long)]
    peers: bool,
    /// Keep the results of runs with the same program, input and options
    #[arg(long)]
    resume: bool,
    /// Run as a Slurm job array, and wait for it
    #[arg(long)]
    slurm: bool,
    /// An option for sbatch, such as --sbatch=--partition=short; repeatable
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

impl Options {
    fn apply_to(&self, suite: &mut Suite) {
        suite.time_limit = self.time_limit.unwrap_or(suite.time_limit);
        suite.variants.retain(|variant| self.peers || variant.peer.is_none());
        for variant in suite.variants.iter_mut().filter(|_| self.time_limit.is_some()) {
            variant.time_limit = None;
        }
        suite.threads = self.threads.unwrap_or(suite.threads);
        if !self.seeds.is_empty() {
            suite.seeds.clone_from(&self.seeds);
            suite.seeds.sort_unstable();
            suite.seeds.dedup();
        }
        if !self.only.is_empty() {
            suite.cases.retain(|case| self.only.iter().any(|part| case.name().contains(part)));
        }
        if !self.variant.is_empty() {
            suite.variants.retain(|variant| self.variant.contains(&variant.name));
        }
    }
}

/// One run, with its place in the suite.
struct Record {
    case: usize,
    variant: usize,
    task: Task,
    run: Run,
}

pub(crate) fn run(workspace: &Workspace, options: &Options) -> Result<()> {
    let suites = select(workspace, options)?;
    let packctl = cargo::packctl(workspace, options.packctl.as_deref())?;
    let out = options.out.clone().unwrap_or_else(|| workspace.root.join("out").join("bench"));
    let mut failures = 0;
    for (suite, inputs) in &suites {
        let folder = std::path::absolute(out.join(&suite.name))?;
        create_folder(&folder)?;
        let peer = |name: &String| Peer::install(workspace, name, &out);
        let peers =
            suite.variants.iter().map(|variant| variant.peer.as_ref().map(peer).transpose());
        let tasks = plan(suite, inputs, &packctl, &peers.collect::<Result<Vec<_>>>()?, &folder)?;
        let records = measure(suite, tasks, &folder, options)?;
        save(
            &folder.join(compare::FILE),
            &serde_json::to_vec(&compare::Results::of(suite, &records))?,
        )?;
        plot::svg(suite, &records)
            .map_or(Ok(()), |it| save(&folder.join("plot.svg"), it.as_bytes()))?;
        let summary = report::summary(suite, &records);
        let page = report::page(suite, &records, &summary);
        save(&folder.join("summary.csv"), &summary.csv()?)?;
        save(&folder.join("summary.md"), page.as_bytes())?;
        println!("\n{page}\nTables and solutions are in {}\n", folder.display());
        failures += records.iter().filter(|r| matches!(r.run.outcome, Outcome::Failed(_))).count();
    }
    ensure!(failures == 0, "{failures} of the runs failed; runs.csv says why");
    Ok(())
}

/// The suites to run and their inputs, so that a mistake shows before the first run.
fn select(workspace: &Workspace, options: &Options) -> Result<Vec<(Suite, Vec<PathBuf>)>> {
    let all = options.suites.is_empty();
    let mut selected = Vec::new();
    for name in if all { suite::names(workspace)? } else { options.suites.clone() } {
        let mut suite = Suite::load(workspace, &name)?;
        options.apply_to(&mut suite);
        if suite.cases.is_empty() || suite.variants.is_empty() {
            ensure!(all, "--only and --variant leave nothing of {name}");
            continue;
        }
        match datasets::locate(workspace, &suite, options.datasets.as_deref())? {
            Inputs::Found(inputs) => selected.push((suite, inputs)),
            Inputs::Absent(advice) if all => eprintln!("Skipped: {advice}"),
            Inputs::Absent(advice) => bail!(advice),
        }
    }
    ensure!(!selected.is_empty(), "no suite has anything to run");
    for name in &options.variant {
        let mut variants = selected.iter().flat_map(|(suite, _)| &suite.variants);
        ensure!(
            variants.any(|variant| &variant.name == name),
            "there is no variant `{name}`; a peer needs --peers"
        );
    }
    Ok(selected)
}

/// Every run, with its case and variant.
fn plan(
    suite: &Suite,
    inputs: &[PathBuf],
    packctl: &Path,
    peers: &[Option<Peer>],
    out: &Path,
) -> Result<Vec<([usize; 2], Task)>> {
    let programs =
        peers.iter().map(|peer| fingerprint(peer.as_ref().map_or(packctl, |it| &it.script)));
    let (programs, mut tasks) = (programs.collect::<Result<Vec<_>>>()?, Vec::new());
    for (c, (case, input)) in suite.cases.iter().zip(inputs).enumerate() {
        let input = match case.generated() {
            Some((name, seed)) => generate(packctl, name, seed, out)?,
            None => input.clone(),
        };
        for (v, variant) in suite.variants.iter().enumerate() {
            for &seed in &suite.seeds {
                let task = Task {
                    packctl: packctl.to_owned(),
                    peer: peers[v].clone(),
                    kind: suite.kind.clone(),
                    input: input.clone(),
                    options: [&suite.options[..], &case.options, &variant.options].concat(),
                    time_limit: suite.time_limit_of(variant),
                    threads: suite.threads.get(),
                    seed,
                    solution: out.join(format!(
                        "{}.{}.{seed}.json",
                        slug(&case.name()),
                        slug(&variant.name)
                    )),
                    fingerprints: [programs[v], fingerprint(&input)?],
                };
                tasks.push(([c, v], task));
            }
        }
    }
    Ok(tasks)
}

fn measure(
    suite: &Suite,
    tasks: Vec<([usize; 2], Task)>,
    out: &Path,
    options: &Options,
) -> Result<Vec<Record>> {
    // A failure may be the interruption's doing, so it is tried again.
    let kept = |task: &Task| {
        task.recall().filter(|run| options.resume && !matches!(run.outcome, Outcome::Failed(_)))
    };
    let due: Vec<_> = tasks.iter().map(|it| &it.1).filter(|task| kept(task).is_none()).collect();
    let seconds = due.iter().fold(0.0, |sum, task| sum + task.time_limit);
    let (total, mut records) = (tasks.len(), Vec::new());
    eprintln!(
        "{}: {} of {total} runs to do, of up to {seconds:.0} s in all",
        suite.name,
        due.len()
    );
    if options.slurm {
        slurm::run(&due, out, &options.sbatch)?;
    }
    for ([case, variant], task) in tasks {
        let lost = || Outcome::Failed("the job left no result; see slurm/*.log".to_owned());
        let mut run = match kept(&task) {
            Some(run) => run,
            None if options.slurm => {
                task.recall().unwrap_or(Run { outcome: lost(), seconds: 0.0, megabytes: 0.0 })
            }
            None => task.carry_out()?,
        };
        if matches!(run.outcome, Outcome::Solved(_)) && run.figure(&suite.figure).is_none() {
            run.outcome = Outcome::Failed(format!("no figure `{}`", suite.figure));
        }
        let name = crate::workspace::stem(&task.solution);
        eprintln!("[{}/{total}] {name}: {}", records.len() + 1, report::line(suite, &run));
        records.push(Record { case, variant, task, run });
        // After every run, so that an interrupted suite shows what it has.
        save(&out.join("runs.csv"), &report::runs(suite, &records).csv()?)?;
    }
    Ok(records)
}

/// Writes the job of `packctl generate` into `out`.
fn generate(packctl: &Path, name: &str, seed: &str, out: &Path) -> Result<PathBuf> {
    let made = Command::new(packctl).args(["generate", name, "--seed", seed]).output()?;
    ensure!(made.status.success(), "{}", String::from_utf8_lossy(&made.stderr));
    let path = out.join(format!("{}.toml", slug(&format!("{name}-{seed}"))));
    save(&path, &made.stdout).map(|()| path)
}
