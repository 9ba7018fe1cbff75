//! `cargo xtask bench`: runs the suites in `benches/`, one process at a time.

mod datasets;
mod report;
mod suite;
mod table;
#[cfg(test)]
mod tests;

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use self::datasets::Inputs;
use self::suite::{Suite, slug};
use crate::cargo;
use crate::solve::{Outcome, Run, parse_seconds, solve};
use crate::workspace::{Workspace, create_folder};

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
}

impl Options {
    fn apply_to(&self, suite: &mut Suite) {
        suite.time_limit = self.time_limit.unwrap_or(suite.time_limit);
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
    seed: u64,
    input: PathBuf,
    options: Vec<String>,
    solution: PathBuf,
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
        let records = measure(suite, inputs, &packctl, &folder)?;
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
        ensure!(variants.any(|variant| &variant.name == name), "there is no variant `{name}`");
    }
    Ok(selected)
}

fn measure(suite: &Suite, inputs: &[PathBuf], packctl: &Path, out: &Path) -> Result<Vec<Record>> {
    let total = suite.cases.len() * suite.variants.len() * suite.seeds.len();
    eprintln!("{}: {total} runs of up to {} s", suite.name, suite.time_limit);
    let mut records = Vec::new();
    for (c, (case, input)) in suite.cases.iter().zip(inputs).enumerate() {
        let input = &match case.generated() {
            Some((name, seed)) => generate(packctl, name, seed, out)?,
            None => input.clone(),
        };
        for (v, variant) in suite.variants.iter().enumerate() {
            for &seed in &suite.seeds {
                let options = [&suite.options[..], &case.options, &variant.options].concat();
                let name = format!("{}.{}.{seed}", slug(&case.name()), slug(&variant.name));
                let solution = out.join(format!("{name}.json"));
                let mut command = Command::new(packctl);
                command.arg(&suite.kind).arg(input).args(&options);
                command.arg("--time-limit").arg(suite.time_limit.to_string());
                command.arg("--threads").arg(suite.threads.to_string());
                command.arg("--seed").arg(seed.to_string());

                let mut run = solve(command, &solution)?;
                if matches!(run.outcome, Outcome::Solved(_)) && run.figure(&suite.figure).is_none()
                {
                    run.outcome = Outcome::Failed(format!("no figure `{}`", suite.figure));
                }
                eprintln!("[{}/{total}] {name}: {}", records.len() + 1, report::line(suite, &run));
                let input = input.clone();
                records.push(Record { case: c, variant: v, seed, input, options, solution, run });
                // After every run, so that an interrupted suite keeps what it has.
                save(&out.join("runs.csv"), &report::runs(suite, &records).csv()?)?;
            }
        }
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

fn save(path: &Path, content: &[u8]) -> Result<()> {
    let draft = path.with_extension("part");
    fs::write(&draft, content)
        .and_then(|()| fs::rename(&draft, path))
        .with_context(|| format!("cannot write {}", path.display()))
}
