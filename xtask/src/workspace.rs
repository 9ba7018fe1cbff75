//! Where things are in the checkout.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

/// The checkout that the tasks work on.
pub(crate) struct Workspace {
    pub(crate) root: PathBuf,
}

impl Workspace {
    /// Prefers the folder that cargo names at run time: checkouts may share one target folder.
    pub(crate) fn locate() -> Self {
        let manifest =
            env::var_os("CARGO_MANIFEST_DIR").unwrap_or_else(|| env!("CARGO_MANIFEST_DIR").into());
        let mut root = PathBuf::from(manifest);
        root.pop();
        Self { root }
    }
}

/// The folders directly in `folder`, sorted.
pub(crate) fn folders_in(folder: &Path) -> Result<Vec<PathBuf>> {
    entries(folder, Path::is_dir)
}

/// The TOML files directly in `folder`, sorted.
pub(crate) fn toml_files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    entries(folder, |path| path.is_file() && path.extension().is_some_and(|e| e == "toml"))
}

fn entries(folder: &Path, keep: impl Fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
        .with_context(|| format!("cannot list {}", folder.display()))?;
    paths.retain(|path| keep(path) && !stem(path).starts_with('.'));
    paths.sort();
    Ok(paths)
}

/// The last part of `path`, without its extension.
pub(crate) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Creates `folder` and its parents.
pub(crate) fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))
}

/// `path` as one word for a shell.
pub(crate) fn quoted(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c)) {
        text.into_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// Writes a file whole or not at all.
pub(crate) fn save(path: &Path, content: &[u8]) -> Result<()> {
    let draft = path.with_extension("part");
    fs::write(&draft, content)
        .and_then(|()| fs::rename(&draft, path))
        .with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_are_the_toml_files_outside_sub_folders() {
        let folder = tempfile::tempdir().unwrap();
        create_folder(&folder.path().join("paper")).unwrap();
        for name in ["b.toml", "a.toml", ".hidden.toml", "README.md", "paper/c.toml"] {
            fs::write(folder.path().join(name), "").unwrap();
        }
        let jobs = toml_files_in(folder.path()).unwrap();
        assert_eq!(jobs.iter().map(|job| stem(job)).collect::<Vec<_>>(), ["a", "b"]);
    }
}
