//! `cargo xtask compare`: whether a campaign is worse than an earlier one by more than chance.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::Record;
use super::report::mean;
use super::suite::{Better, Suite};
use super::table::Table;
use crate::solve::Outcome;

pub(super) const FILE: &str = "results.json";
/// A case regresses when it is worse by this many standard errors. That is more than for the mean,
/// since some of many cases are unlucky.
const CASE_ERRORS: f64 = 4.0;
const MEAN_ERRORS: f64 = 2.0;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The folder of a suite's earlier results, such as old/nest-classic
    pub(super) before: PathBuf,
    /// The folder of its later results
    pub(super) after: PathBuf,
    /// A loss of up to this many percent is never a regression
    #[arg(long, value_name = "PERCENT", default_value_t = 0.1)]
    pub(super) tolerance: f64,
}

/// What a campaign leaves for comparisons.
#[derive(Serialize, Deserialize)]
pub(super) struct Results {
    figure: String,
    better: Better,
    failed: usize,
    /// For each case and variant, the figure of each seed that found a solution, and the number of seeds.
    rows: BTreeMap<String, (Vec<f64>, usize)>,
}

impl Results {
    pub(super) fn of(suite: &Suite, records: &[Record]) -> Self {
        let mut rows: BTreeMap<_, (Vec<_>, _)> = BTreeMap::new();
        for it in records {
            let row = rows
                .entry(format!(
                    "{}, {}",
                    suite.cases[it.case].name(),
                    suite.variants[it.variant].name
                ))
                .or_default();
            row.0.extend(it.run.figure(&suite.figure));
            row.1 += 1;
        }
        let failed =
            records.iter().filter(|it| matches!(it.run.outcome, Outcome::Failed(_))).count();
        Self { figure: suite.figure.clone(), better: suite.better, failed, rows }
    }

    fn open(folder: &Path) -> Result<Self> {
        let read = || anyhow::Ok(serde_json::from_slice(&std::fs::read(folder.join(FILE))?)?);
        read().with_context(|| format!("cannot read {}", folder.join(FILE).display()))
    }
}

/// The mean of some seeds, their standard deviation, and the square of the mean's standard error.
fn spread(values: &[f64]) -> Option<[f64; 3]> {
    let centre = mean(values)?;
    let variance = values.iter().map(|it| (it - centre).powi(2)).sum::<f64>()
        / (values.len() - 1).max(1) as f64;
    Some([centre, variance.sqrt(), variance / values.len() as f64])
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let (before, after) = (Results::open(&options.before)?, Results::open(&options.after)?);
    ensure!(
        (&before.figure, before.better) == (&after.figure, after.better),
        "the two compare different figures"
    );
    let sign = if after.better == Better::Higher { 100.0 } else { -100.0 };
    let mut table = Table(vec![
        ["case", "before", "after", "gain %", "error %", "verdict"].map(String::from).into(),
    ]);
    let mut add =
        |name: &str, cells: [String; 2], [gain, error]: [f64; 2], errors: f64, has_lost: bool| {
            let verdict = match (errors * error).max(options.tolerance) {
                _ if has_lost => "WORSE: fewer solved",
                margin if gain < -margin => "WORSE",
                margin if gain > margin => "better",
                _ => "",
            };
            let [before, after] = cells;
            table.0.push(vec![
                name.to_owned(),
                before,
                after,
                format!("{gain:+.2}"),
                format!("{error:.2}"),
                verdict.to_owned(),
            ]);
            usize::from(verdict.starts_with("WORSE"))
        };
    let (mut gains, mut variance, mut regressions, mut compared) = (Vec::new(), 0.0, 0, 0);
    for (name, (old, new)) in
        before.rows.iter().filter_map(|(name, old)| Some((name, (old, after.rows.get(name)?))))
    {
        let spreads = [old, new].map(|it| spread(&it.0));
        let change = spreads[0].zip(spreads[1]).map(|(old, new)| {
            let scale = old[0].abs().max(new[0].abs()).max(f64::MIN_POSITIVE);
            [sign * (new[0] - old[0]) / scale, 100.0 * (old[2] + new[2]).sqrt() / scale]
        });
        let cells = spreads.map(|it| {
            it.map_or(String::new(), |[mean, deviation, _]| format!("{mean:.3} ± {deviation:.3}"))
        });
        regressions += add(
            name,
            cells,
            change.unwrap_or_default(),
            CASE_ERRORS,
            new.0.len() * old.1 < old.0.len() * new.1,
        );
        gains.extend(change.map(|it| it[0]));
        (variance, compared) = (variance + change.map_or(0.0, |it| it[1] * it[1]), compared + 1);
    }
    ensure!(compared > 0, "the two have no case and variant in common");
    if let Some(gain) = mean(&gains) {
        regressions += add(
            "mean",
            Default::default(),
            [gain, variance.sqrt() / gains.len() as f64],
            MEAN_ERRORS,
            false,
        );
    }
    println!(
        "Mean {} ± its standard deviation over the seeds.\n\n{}",
        after.figure,
        table.markdown()
    );
    if before.rows.values().chain(after.rows.values()).any(|row| row.1 < 3) {
        println!("With fewer than three seeds, chance cannot be told from a regression.");
    }
    if compared < before.rows.len() {
        println!("{} of the earlier rows were not run again.", before.rows.len() - compared);
    }
    ensure!(
        after.failed == 0,
        "{} of the later runs failed or gave an invalid solution",
        after.failed
    );
    ensure!(regressions == 0, "{regressions} of the rows regress");
    Ok(())
}
