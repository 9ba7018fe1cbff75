//! Finds and installs the system tools that building HiGHS needs.

mod detect;
mod plan;

use std::io::{self, Write};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use self::plan::{Consent, Tool};

/// Returns once every tool is there, or fails with the way to install the missing ones.
pub(crate) fn ensure() -> Result<()> {
    let missing = detect::missing_tools();
    if missing.is_empty() {
        return Ok(());
    }
    eprintln!("Building packctl needs {}.", names(&missing));
    let Some(plan) = plan::plan(&missing, &detect::host()) else {
        bail!(
            "found no known package manager; install {} and try again \
             (LIBCLANG_PATH names the folder of a libclang in an unusual place)",
            names(&missing)
        );
    };
    let by_hand = format!("run this, then try again:\n\n    {plan}\n");
    match plan.consent {
        Consent::Given => eprintln!("Running: {plan}"),
        Consent::Ask => ensure!(agrees(&format!("Run `{plan}`?"))?, by_hand),
        Consent::NobodyToAsk => bail!(by_hand),
        Consent::NeedsRoot => bail!("as root, {by_hand}"),
    }
    // Only the last command counts: a refresh fails if any one source is down.
    let mut installed = false;
    for words in &plan.commands {
        let status = Command::new(words[0]).args(&words[1..]).status();
        installed = status.with_context(|| format!("cannot start {}", words[0]))?.success();
    }
    ensure!(installed, "the installation failed; {by_hand}");
    let missing = detect::missing_tools();
    ensure!(
        missing.is_empty(),
        "still cannot find {}; check PATH and LIBCLANG_PATH",
        names(&missing)
    );
    Ok(())
}

fn names(tools: &[Tool]) -> String {
    tools.iter().map(|tool| tool.name()).collect::<Vec<_>>().join(" and ")
}

fn agrees(question: &str) -> Result<bool> {
    eprint!("{question} [y/N] ");
    io::stderr().flush()?;
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    Ok(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
}
