//! Decides how to install missing tools, and touches nothing.

use std::fmt;

#[derive(Clone, Copy)]
pub(super) enum Tool {
    Cmake,
    /// What cmake builds with. A bare C++ compiler does not bring it along.
    Make,
    Libclang,
}

impl Tool {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Cmake => "cmake",
            Self::Make => "make",
            Self::Libclang => "libclang",
        }
    }
}

/// A system package manager.
pub(super) struct Manager {
    pub(super) install: &'static [&'static str],
    refresh: Option<&'static [&'static str]>,
    libclang_package: &'static str,
    needs_root: bool,
}

impl Manager {
    const fn new(install: &'static [&'static str], libclang_package: &'static str) -> Self {
        Self { install, refresh: None, libclang_package, needs_root: true }
    }
}

/// In order of preference: on Linux, Homebrew stands beside the system's own manager.
pub(super) const MANAGERS: &[Manager] = &[
    Manager {
        refresh: Some(&["apt-get", "update"]),
        ..Manager::new(&["apt-get", "install", "-y"], "libclang-dev")
    },
    Manager::new(&["dnf", "install", "-y"], "clang-devel"),
    Manager::new(&["pacman", "-S", "--needed", "--noconfirm"], "clang"),
    Manager::new(&["zypper", "--non-interactive", "install"], "clang-devel"),
    Manager::new(&["apk", "add", "--no-cache"], "clang-dev"),
    Manager { needs_root: false, ..Manager::new(&["brew", "install"], "llvm") },
];

/// What the decision depends on.
#[derive(Clone, Copy)]
pub(super) struct Host {
    pub(super) manager: Option<&'static Manager>,
    pub(super) root: bool,
    pub(super) ci: bool,
    pub(super) sudo: bool,
    pub(super) terminal: bool,
}

/// Whether the commands may be run.
#[derive(Debug, PartialEq)]
pub(super) enum Consent {
    Given,
    Ask,
    NobodyToAsk,
    NeedsRoot,
}

/// The commands that install the tools. It displays as one line for a shell.
pub(super) struct Plan {
    pub(super) commands: Vec<Vec<&'static str>>,
    pub(super) consent: Consent,
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let commands: Vec<String> = self.commands.iter().map(|words| words.join(" ")).collect();
        f.write_str(&commands.join(" && "))
    }
}

/// How to install `missing`, if the host has a package manager that we know.
pub(super) fn plan(missing: &[Tool], host: &Host) -> Option<Plan> {
    let manager = host.manager?;
    let lacks_rights = manager.needs_root && !host.root;
    let prefix: &[&str] = match (lacks_rights && host.sudo, host.ci) {
        (false, _) => &[],
        (true, false) => &["sudo"],
        // Fail rather than wait for a password.
        (true, true) => &["sudo", "-n"],
    };
    let mut install = [prefix, manager.install].concat();
    install.extend(missing.iter().map(|tool| match tool {
        Tool::Libclang => manager.libclang_package,
        _ => tool.name(),
    }));
    let refresh = manager.refresh.map(|words| [prefix, words].concat());
    let consent = if lacks_rights && !host.sudo {
        Consent::NeedsRoot
    } else if host.root || host.ci {
        Consent::Given
    } else if host.terminal {
        Consent::Ask
    } else {
        Consent::NobodyToAsk
    };
    Some(Plan { commands: refresh.into_iter().chain([install]).collect(), consent })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn user_with(program: &str) -> Host {
        let manager = MANAGERS.iter().find(|manager| manager.install[0] == program);
        Host { manager, root: false, ci: false, sudo: true, terminal: true }
    }

    #[test]
    fn only_root_and_ci_install_without_asking() {
        let user = user_with("dnf");
        for (host, consent, command) in [
            (user, Consent::Ask, "sudo dnf install -y cmake"),
            (Host { terminal: false, ..user }, Consent::NobodyToAsk, "sudo dnf install -y cmake"),
            (Host { root: true, sudo: false, ..user }, Consent::Given, "dnf install -y cmake"),
            (Host { ci: true, ..user }, Consent::Given, "sudo -n dnf install -y cmake"),
            (Host { sudo: false, ..user }, Consent::NeedsRoot, "dnf install -y cmake"),
            (Host { ci: true, sudo: false, ..user }, Consent::NeedsRoot, "dnf install -y cmake"),
        ] {
            let plan = plan(&[Tool::Cmake], &host).unwrap();
            assert_eq!((plan.to_string().as_str(), plan.consent), (command, consent));
        }
    }

    #[test]
    fn each_manager_gets_its_own_package_names() {
        for (program, command) in [
            ("apt-get", "sudo apt-get update && sudo apt-get install -y cmake libclang-dev"),
            ("pacman", "sudo pacman -S --needed --noconfirm cmake clang"),
            ("zypper", "sudo zypper --non-interactive install cmake clang-devel"),
            ("apk", "sudo apk add --no-cache cmake clang-dev"),
            ("brew", "brew install cmake llvm"),
        ] {
            let plan = plan(&[Tool::Cmake, Tool::Libclang], &user_with(program)).unwrap();
            assert_eq!((plan.to_string().as_str(), plan.consent), (command, Consent::Ask));
        }
        assert!(plan(&[Tool::Cmake], &user_with("unknown")).is_none());
    }
}
