//! Turns the runs of a suite into tables.

use super::Record;
use super::suite::{Better, Suite};
use super::table::Table;
use crate::solve::{Outcome, Run};

/// One run, for the progress display.
pub(super) fn line(suite: &Suite, run: &Run) -> String {
    let result = match &run.outcome {
        Outcome::Solved(_) => {
            let figure = number(run.figure(&suite.figure), decimals(suite));
            format!("{} {figure}, {}", suite.figure, run.status())
        }
        Outcome::NoSolution => run.status().to_owned(),
        Outcome::Failed(reason) => format!("FAILED, {reason}"),
    };
    format!("{result} ({:.2} s, {:.0} MB)", run.seconds, run.megabytes)
}

/// A row for each run, with the figures unrounded.
pub(super) fn runs(suite: &Suite, records: &[Record]) -> Table {
    let mut heading = Vec::from(
        ["case", "variant", "input", "options", "seed", "solution", "time_limit", "threads"]
            .map(String::from),
    );
    heading.extend(suite.figures().cloned());
    heading.extend(["status", "seconds", "peak_mb", "error"].map(String::from));
    let rows = records.iter().map(|record| {
        let run = &record.run;
        let mut row = vec![
            suite.cases[record.case].name(),
            suite.variants[record.variant].name.clone(),
            record.task.input.display().to_string(),
            record.task.options.join(" "),
            record.task.seed.to_string(),
            if record.task.solution.exists() {
                record.task.solution.display().to_string()
            } else {
                "".into()
            },
            record.task.time_limit.to_string(),
            suite.threads.to_string(),
        ];
        row.extend(suite.figures().map(|f| run.figure(f).map_or("".into(), |x| x.to_string())));
        row.extend([
            run.status().to_owned(),
            format!("{:.3}", run.seconds),
            format!("{:.1}", run.megabytes),
            if let Outcome::Failed(reason) = &run.outcome { reason.clone() } else { "".into() },
        ]);
        row
    });
    Table(std::iter::once(heading).chain(rows).collect())
}

/// A row for each case and a row of means. The variants stand side by side, then the references.
pub(super) fn summary(suite: &Suite, records: &[Record]) -> Table {
    let mut table = Table(vec![vec!["case".into()]]);
    table.0.extend(suite.cases.iter().map(|case| vec![case.name()]));
    table.0.push(vec!["mean".into()]);
    let places = decimals(suite);

    let variants: Vec<Results> = (0..suite.variants.len()).map(|v| of(suite, records, v)).collect();
    let mut add = |title: &str, cells: &dyn Fn(&Results) -> Vec<String>| {
        for (variant, results) in suite.variants.iter().zip(&variants) {
            let prefix = if variants.len() > 1 { format!("{} ", variant.name) } else { "".into() };
            push_column(&mut table, format!("{prefix}{title}"), cells(results));
        }
    };
    add(&suite.figure, &|results| with_mean(&results.means(&suite.figure), places));
    if suite.seeds.len() > 1 {
        add("best", &|results| with_mean(&results.bests(&suite.figure, suite.better), places));
    }
    for figure in &suite.extra_figures {
        add(figure, &|results| with_mean(&results.means(figure), places));
    }
    if records.iter().any(|record| record.run.status() == "optimal") {
        add("proved", &|results| results.counts(|run| run.status() == "optimal"));
    }
    add("solved", &|results| results.counts(|run| matches!(run.outcome, Outcome::Solved(_))));
    add("max s", &|results| with_mean(&results.maxima(|run| run.seconds), 2));
    add("max MB", &|results| with_mean(&results.maxima(|run| run.megabytes), 0));

    for reference in &suite.references {
        let cells = with_mean(&reference_values(suite, &reference.name), places);
        push_column(&mut table, reference.name.clone(), cells);
    }
    table
}

/// The summary as a Markdown page, with the settings and the origin of each reference.
pub(super) fn page(suite: &Suite, records: &[Record], summary: &Table) -> String {
    let Suite { name, description, time_limit, threads, seeds, figure, .. } = suite;
    let direction = match suite.better {
        Better::Higher => "higher",
        Better::Lower => "lower",
    };
    let mut page = format!(
        "## {name}\n\n{description}\n\nTime limit {time_limit} s unless a variant has its own, threads {threads}, seeds \
         {seeds:?}. Mean {figure} of the solved runs; {direction} is better.\n\n{}\n",
        summary.markdown()
    );
    let failed = records.iter().filter(|r| matches!(r.run.outcome, Outcome::Failed(_))).count();
    if failed > 0 {
        page += &format!("**{failed} of the runs failed.**\n\n");
    }
    for reference in &suite.references {
        page += &format!("- `{}`: {}", reference.name, reference.source);
        if reference.figure.as_ref().is_none_or(|held| held == figure) {
            let targets = reference_values(suite, &reference.name);
            for (v, variant) in suite.variants.iter().enumerate() {
                let reached = reached(suite, &of(suite, records, v).means(figure), &targets);
                let known = targets.iter().flatten().count();
                page += &format!(" Reached by {} on {reached} of {known}.", variant.name);
            }
        }
        page += "\n";
    }
    page
}

/// A variant's mean figure over all cases, if it solved each.
pub(super) fn overall(suite: &Suite, records: &[Record], variant: usize) -> Option<f64> {
    mean(
        &of(suite, records, variant)
            .means(&suite.figure)
            .into_iter()
            .collect::<Option<Vec<_>>>()?,
    )
}

/// The runs of one variant, for each case.
struct Results<'a>(Vec<Vec<&'a Run>>);

fn of<'a>(suite: &Suite, records: &'a [Record], variant: usize) -> Results<'a> {
    let mut cases = vec![Vec::new(); suite.cases.len()];
    for record in records.iter().filter(|record| record.variant == variant) {
        cases[record.case].push(&record.run);
    }
    Results(cases)
}

impl Results<'_> {
    fn figures(&self, name: &str) -> impl Iterator<Item = Vec<f64>> {
        self.0.iter().map(move |runs| runs.iter().filter_map(|run| run.figure(name)).collect())
    }

    fn means(&self, figure: &str) -> Vec<Option<f64>> {
        self.figures(figure).map(|values| mean(&values)).collect()
    }

    fn bests(&self, figure: &str, better: Better) -> Vec<Option<f64>> {
        self.figures(figure).map(|v| v.into_iter().reduce(|a, b| better.of(a, b))).collect()
    }

    fn maxima(&self, cost: fn(&Run) -> f64) -> Vec<Option<f64>> {
        self.0.iter().map(|runs| runs.iter().map(|run| cost(run)).reduce(f64::max)).collect()
    }

    /// Cells such as `9/10`, for each case and then for all.
    fn counts(&self, counted: fn(&Run) -> bool) -> Vec<String> {
        let share = |runs: &Vec<&Run>| {
            format!("{}/{}", runs.iter().filter(|run| counted(run)).count(), runs.len())
        };
        self.0.iter().chain([&self.0.concat()]).map(share).collect()
    }
}

fn reference_values(suite: &Suite, name: &str) -> Vec<Option<f64>> {
    suite.cases.iter().map(|case| case.reference.get(name).copied()).collect()
}

/// How many `values` are no worse than their targets, to the decimals shown.
fn reached(suite: &Suite, values: &[Option<f64>], targets: &[Option<f64>]) -> usize {
    let shown = |value: f64| number(Some(value), decimals(suite));
    let pairs = values.iter().zip(targets).filter_map(|(value, target)| value.zip(*target));
    pairs.filter(|&(value, target)| shown(suite.better.of(value, target)) == shown(value)).count()
}

fn push_column(table: &mut Table, title: String, cells: Vec<String>) {
    for (row, cell) in table.0.iter_mut().zip(std::iter::once(title).chain(cells)) {
        row.push(cell);
    }
}

/// The values and their mean. A column with a gap gets no mean, as it would not be comparable.
fn with_mean(values: &[Option<f64>], decimals: usize) -> Vec<String> {
    let overall = values.iter().copied().collect::<Option<Vec<f64>>>().and_then(|all| mean(&all));
    values.iter().chain([&overall]).map(|&value| number(value, decimals)).collect()
}

pub(super) fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

fn number(value: Option<f64>, decimals: usize) -> String {
    value.map_or_else(String::new, |value| format!("{value:.decimals$}"))
}

fn decimals(suite: &Suite) -> usize {
    suite.decimals.map_or(2, usize::from)
}
