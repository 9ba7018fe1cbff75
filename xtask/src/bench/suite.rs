//! A suite file, `benches/NAME.toml`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::num::NonZeroUsize;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::datasets;
use crate::workspace::{Workspace, stem, toml_files_in};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Suite {
    #[serde(skip)]
    pub(super) name: String,
    pub(super) description: String,
    pub(super) kind: String,
    pub(super) time_limit: f64,
    pub(super) threads: NonZeroUsize,
    pub(super) seeds: Vec<u64>,
    #[serde(default)]
    pub(super) options: Vec<String>,
    pub(super) figure: String,
    pub(super) better: Better,
    #[serde(default)]
    pub(super) extra_figures: Vec<String>,
    pub(super) decimals: Option<u8>,
    #[serde(default)]
    pub(super) variants: Vec<Variant>,
    #[serde(default)]
    pub(super) references: Vec<Reference>,
    #[serde(default)]
    pub(super) cases: Vec<Case>,
    /// Another suite, whose cases and references are added.
    cases_from: Option<String>,
    /// A folder of the checkout, whose jobs are added.
    cases_in: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Better {
    Higher,
    Lower,
}

impl Better {
    pub(super) fn of(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Higher => a.max(b),
            Self::Lower => a.min(b),
        }
    }
}

/// One way to run every case.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Variant {
    pub(super) name: String,
    /// The program in `benches/peers` that runs in place of packctl.
    pub(super) peer: Option<String>,
    /// In place of the suite's.
    pub(super) time_limit: Option<f64>,
    #[serde(default)]
    pub(super) options: Vec<String>,
}

/// A column of results from elsewhere.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Reference {
    pub(super) name: String,
    pub(super) source: String,
    /// What the column holds, if not the suite's figure. It is then shown but not compared.
    pub(super) figure: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Case {
    name: Option<String>,
    pub(super) input: String,
    #[serde(default)]
    pub(super) options: Vec<String>,
    #[serde(default)]
    pub(super) reference: BTreeMap<String, f64>,
}

impl Case {
    /// The name and the seed of an input `generate/NAME/SEED`.
    pub(super) fn generated(&self) -> Option<(&str, &str)> {
        self.input.strip_prefix("generate/")?.split_once('/')
    }

    pub(super) fn name(&self) -> String {
        self.name.clone().unwrap_or_else(|| {
            let generated = self.generated().map(|(name, seed)| format!("{name}-{seed}"));
            [&[generated.unwrap_or_else(|| stem(Path::new(&self.input)))], &self.options[..]]
                .concat()
                .join(" ")
        })
    }
}

/// `name` as part of a file name. It has no dot, so dots can join such parts.
pub(super) fn slug(name: &str) -> String {
    let words = name.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-")
}

/// The names of all suites.
pub(super) fn names(workspace: &Workspace) -> Result<Vec<String>> {
    let files = toml_files_in(&workspace.root.join("benches"))?;
    let suites = files.iter().filter(|file| !file.ends_with(datasets::CATALOGUE));
    Ok(suites.map(|file| stem(file)).collect())
}

impl Suite {
    pub(super) fn load(workspace: &Workspace, name: &str) -> Result<Self> {
        let known = names(workspace)?;
        ensure!(known.iter().any(|n| n == name), "no suite `{name}` among {}", known.join(", "));
        Self::read(workspace, name, true).with_context(|| format!("benches/{name}.toml"))
    }

    fn read(workspace: &Workspace, name: &str, may_borrow: bool) -> Result<Self> {
        let text = fs::read_to_string(workspace.root.join(format!("benches/{name}.toml")))?;
        let mut suite: Self = toml::from_str(&text)?;
        suite.name = name.to_owned();
        if let Some(other) = &suite.cases_from {
            ensure!(may_borrow, "it has `cases_from` itself; name the suite that lists the cases");
            let lender = Self::read(workspace, other, false)
                .with_context(|| format!("`cases_from` benches/{other}.toml"))?;
            suite.cases.extend(lender.cases);
            suite.references.extend(lender.references.into_iter().map(|reference| Reference {
                figure: reference.figure.or_else(|| Some(lender.figure.clone())),
                ..reference
            }));
        }
        if let Some(folder) = &suite.cases_in {
            for job in toml_files_in(&workspace.root.join(folder))? {
                let input = format!("{}/{}.toml", folder.trim_end_matches('/'), stem(&job));
                if suite.cases.iter().all(|case| case.input != input) {
                    suite.cases.push(Case { input, ..Case::default() });
                }
            }
        }
        if suite.variants.is_empty() {
            suite.variants.push(Variant { name: "packctl".into(), ..Variant::default() });
        }
        suite.validate()?;
        Ok(suite)
    }

    fn validate(&self) -> Result<()> {
        let mut limits = self.variants.iter().map(|variant| self.time_limit_of(variant));
        ensure!(
            limits.all(|it| it.is_finite() && it > 0.0),
            "`time_limit` must be a positive number"
        );
        ensure!(!self.seeds.is_empty(), "`seeds` is empty");
        ensure!(!self.cases.is_empty(), "there are no cases");
        distinct("seed", self.seeds.iter().map(u64::to_string))?;
        distinct("case", self.cases.iter().map(Case::name))?;
        distinct("variant", self.variants.iter().map(|variant| variant.name.clone()))?;
        distinct("reference", self.references.iter().map(|reference| reference.name.clone()))?;
        for case in &self.cases {
            for column in case.reference.keys() {
                if self.references.iter().all(|reference| &reference.name != column) {
                    bail!("case `{}`: `{column}` is not among the `references`", case.name());
                }
            }
        }
        Ok(())
    }

    pub(super) fn time_limit_of(&self, variant: &Variant) -> f64 {
        variant.time_limit.unwrap_or(self.time_limit)
    }

    /// The compared figure, then the extra ones.
    pub(super) fn figures(&self) -> impl Iterator<Item = &String> {
        std::iter::once(&self.figure).chain(&self.extra_figures)
    }
}

/// Names must differ even as file names, or one solution would overwrite another.
fn distinct(what: &str, names: impl Iterator<Item = String>) -> Result<()> {
    let mut seen = BTreeSet::new();
    for name in names {
        ensure!(seen.insert(slug(&name).to_lowercase()), "more than one {what} is named `{name}`");
    }
    Ok(())
}
