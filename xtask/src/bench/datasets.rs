//! Finds the inputs of a suite, in the checkout or in clones of public repositories.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::suite::Suite;
use crate::workspace::{Workspace, quoted};

/// The file in `benches/` that gives the repository of each data set.
pub(super) const CATALOGUE: &str = "datasets.toml";
/// An input that starts so lies in the `--datasets` folder.
const PREFIX: &str = "datasets/";

pub(super) enum Inputs {
    /// The file of each case. That of a generated one is empty.
    Found(Vec<PathBuf>),
    /// How to get the data sets that are not there.
    Absent(String),
}

pub(super) fn locate(
    workspace: &Workspace,
    suite: &Suite,
    clones: Option<&Path>,
) -> Result<Inputs> {
    let mut files = Vec::new();
    let mut absent = BTreeSet::new();
    for case in &suite.cases {
        if case.generated().is_some() {
            files.push(PathBuf::new());
            continue;
        }
        let file = match case.input.strip_prefix(PREFIX) {
            None => workspace.root.join(&case.input),
            Some(path) => {
                let dataset = path.split('/').next().unwrap_or_default();
                let Some(clones) = clones.filter(|clones| clones.join(dataset).is_dir()) else {
                    absent.insert(dataset);
                    continue;
                };
                clones.join(path)
            }
        };
        ensure!(file.exists(), "suite {}: there is no {}", suite.name, file.display());
        files.push(std::path::absolute(file)?);
    }
    if absent.is_empty() {
        return Ok(Inputs::Found(files));
    }

    let read = || -> Result<BTreeMap<String, String>> {
        Ok(toml::from_str(&fs::read_to_string(workspace.root.join("benches").join(CATALOGUE))?)?)
    };
    let catalogue = read().with_context(|| format!("benches/{CATALOGUE}"))?;
    let clones = clones.unwrap_or(Path::new("../datasets"));
    let mut advice = format!("{} needs public data. To get it and run the suite:\n", suite.name);
    for dataset in absent {
        let url = catalogue
            .get(dataset)
            .with_context(|| format!("benches/{CATALOGUE} does not list `{dataset}`"))?;
        advice += &format!("    git clone --depth 1 {url} {}\n", quoted(&clones.join(dataset)));
    }
    advice += &format!("    cargo xtask bench {} --datasets {}\n", suite.name, quoted(clones));
    Ok(Inputs::Absent(advice))
}
