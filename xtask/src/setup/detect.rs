//! Looks at the machine, and changes nothing.

use std::env;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::Command;

use super::plan::{Host, MANAGERS, Tool};

/// Where bindgen looks for libclang when nothing tells it.
const LIBCLANG_FOLDERS: &[&str] = &[
    "/usr/lib*",
    "/usr/lib*/*",
    "/usr/lib*/*/*",
    "/usr/local/lib*",
    "/usr/local/lib*/*",
    "/usr/local/lib*/*/*",
    "/usr/local/llvm*/lib*",
    "/usr/local/opt/llvm*/lib",
    "/Library/Developer/CommandLineTools/usr/lib",
    "/Applications/Xcode.app/Contents/Developer/Toolchains/XcodeDefault.xctoolchain/usr/lib",
    "C:/Program Files*/LLVM/bin",
    "C:/LLVM/bin",
];

pub(super) fn missing_tools() -> Vec<Tool> {
    let present = |tool: &Tool| match tool {
        Tool::Cmake => env::var_os("CMAKE").is_some() || on_path("cmake"),
        Tool::Make => {
            cfg!(windows)
                || env::var_os("CMAKE_GENERATOR").is_some()
                || on_path("make")
                || on_path("gmake")
        }
        Tool::Libclang => has_libclang(),
    };
    [Tool::Cmake, Tool::Make, Tool::Libclang].into_iter().filter(|tool| !present(tool)).collect()
}

pub(super) fn host() -> Host {
    Host {
        manager: MANAGERS.iter().find(|manager| on_path(manager.install[0])),
        root: output_of("id", "-u").is_some_and(|id| id == "0"),
        ci: env::var("CI").is_ok_and(|value| !matches!(value.as_str(), "" | "0" | "false")),
        sudo: on_path("sudo"),
        terminal: io::stdin().is_terminal() && io::stderr().is_terminal(),
    }
}

fn folders_of(variable: &str) -> Vec<PathBuf> {
    env::var_os(variable).map(|list| env::split_paths(&list).collect()).unwrap_or_default()
}

fn on_path(program: &str) -> bool {
    let file = format!("{program}{}", env::consts::EXE_SUFFIX);
    folders_of("PATH").iter().any(|folder| folder.join(&file).is_file())
}

fn output_of(program: &str, argument: &str) -> Option<String> {
    let output = Command::new(program).arg(argument).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn has_libclang() -> bool {
    // bindgen looks nowhere else once this is set.
    if let Some(path) = env::var_os("LIBCLANG_PATH").map(PathBuf::from) {
        return (path.is_file() && is_libclang(&path)) || holds_libclang(&path);
    }
    let llvm_config = env::var("LLVM_CONFIG_PATH").unwrap_or_else(|_| "llvm-config".into());
    let usual = LIBCLANG_FOLDERS.iter().flat_map(|pattern| glob::glob(pattern)).flatten().flatten();
    (output_of(&llvm_config, "--libdir").map(PathBuf::from).into_iter())
        .chain(folders_of("LD_LIBRARY_PATH"))
        .chain(usual)
        .any(|folder| holds_libclang(&folder))
}

fn holds_libclang(folder: &Path) -> bool {
    let files = folder.read_dir().into_iter().flatten().flatten();
    files.map(|entry| entry.path()).any(|path| is_libclang(&path) && path.is_file())
}

/// Whether this names the shared library with Clang's C interface, which libclang-cpp is not.
fn is_libclang(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let Some(rest) = name.strip_prefix("libclang") else { return name == "clang.dll" };
    let rest = match rest.strip_prefix('-') {
        Some(versioned) => versioned.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.'),
        None => rest.strip_prefix('.').unwrap_or_default(),
    };
    matches!(rest, "so" | "dylib" | "dll") || rest.starts_with("so.")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn libclang_is_told_from_its_neighbours() {
        for name in ["libclang.so", "libclang-14.0.6.so", "libclang-14.so.1", "libclang.dylib"] {
            assert!(is_libclang(Path::new(name)), "{name}");
        }
        for name in ["libclang-cpp.so.14", "libclang.a", "libclangAST.so", "libclang_rt.asan.so"] {
            assert!(!is_libclang(Path::new(name)), "{name}");
        }
    }
}
