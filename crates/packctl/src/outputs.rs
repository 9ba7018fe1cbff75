//! The files named by `-o`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, value_parser};
use pack_formats::{Error, Output, Solution};
use pack_render::Draw;

use crate::arguments::counted;
use crate::console;
use crate::failure::Failure;
use crate::kinds::Driver;

/// The `-o` option of a kind that adds these formats.
pub(crate) fn argument(added: &[&str]) -> Arg {
    Arg::new("output")
        .short('o')
        .long("output")
        .value_name("FILE")
        .help(format!(
            "A file to write; repeatable. The extension picks the format: {}",
            extensions(added)
        ))
        .action(ArgAction::Append)
        .value_parser(value_parser!(PathBuf))
}

const FORMATS: &[&str] = &["json", "svg", "html"];

/// In the name of an output, asks for a file for each sheet and stands for its number.
const SHEET: &str = "{sheet}";

fn extensions(added: &[&str]) -> String {
    format!(".{}", [FORMATS, added].concat().join(", ."))
}

/// The file of one sheet, if `path` asks for a file for each.
fn numbered(path: &Path, sheet: usize) -> Option<PathBuf> {
    let name = path.file_name()?.to_str().filter(|name| name.contains(SHEET))?;
    Some(path.with_file_name(name.replace(SHEET, &sheet.to_string())))
}

/// Files that can be written, each with its format.
pub(crate) struct Outputs(Vec<(Output, &'static str)>);

impl Outputs {
    /// Makes sure that every output has a known format, can be written, and is none of `inputs`.
    pub(crate) fn probe<D: Driver>(
        matches: &ArgMatches,
        inputs: &[impl AsRef<Path>],
    ) -> Result<Self, Failure> {
        let mut outputs = Vec::new();
        for path in matches.get_many::<PathBuf>("output").into_iter().flatten() {
            let refuse = |cause: &str| Failure::Usage(format!("{}: {cause}", path.display()));
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            let known = FORMATS
                .iter()
                .chain(D::FORMATS)
                .filter(|known| name.ends_with(&format!(".{known}")));
            let format = known.max_by_key(|known| known.len());
            let unknown =
                || refuse(&format!("the extension must be one of {}", extensions(D::FORMATS)));
            let format = *format.ok_or_else(unknown)?;
            if name.contains(SHEET) && FORMATS.contains(&format) {
                return Err(refuse(&format!(
                    "a .{format} file holds all sheets, so its name cannot have {SHEET}"
                )));
            }
            let output = Output::probe(path)?;
            let replaces = |input: &Path| {
                let name = input.file_name().unwrap_or_default().to_string_lossy();
                let start = path.file_name().and_then(|name| name.to_str()?.find(SHEET));
                let digits = start.and_then(|start| name.get(start..)).unwrap_or_default();
                let sheet = (1..=digits.len())
                    .filter_map(|end| numbered(path, digits.get(..end)?.parse().ok()?));
                output.replaces(input)
                    || sheet
                        .filter_map(|path| Output::probe(&path).ok())
                        .any(|sheet| sheet.replaces(input))
            };
            if inputs.iter().any(|input| replaces(counted(input.as_ref()).0)) {
                return Err(refuse("this output would overwrite the input"));
            }
            outputs.push((output, format));
        }
        Ok(Self(outputs))
    }

    /// Adds a solution file, unless it is among them.
    pub(crate) fn add_json(&mut self, file: Option<Output>) {
        let is_new = |file: &Output| !self.0.iter().any(|it| it.0.replaces(file.path()));
        self.0.extend(file.filter(is_new).map(|file| (file, "json")));
    }

    /// How long they take to write.
    pub(crate) fn writing_time<D: Driver>(&self, problem: &D::Problem) -> Duration {
        self.0.iter().map(|(_, format)| D::writing_time(format, problem)).sum()
    }

    /// Writes every file that it can, and returns the summary's line about them.
    ///
    /// The kind's own formats go to machines and have no place for a status, so they are written
    /// only when the layout `is_valid`.
    pub(crate) fn write<D: Driver>(
        &self,
        solution: &Solution<D::Problem>,
        is_valid: bool,
    ) -> Result<String, Failure> {
        let (mut written, mut errors) = (Vec::new(), Vec::new());
        for (output, format) in &self.0 {
            let path = output.path();
            if is_valid && numbered(path, 1).is_some() {
                let files = D::export_sheets(format, solution).unwrap_or_else(|cause| {
                    errors.push(Error::new(path, cause).to_string());
                    Vec::new()
                });
                for (bytes, path) in
                    files.iter().zip((1..).filter_map(|sheet| numbered(path, sheet)))
                {
                    match Output::probe(&path).and_then(|output| output.write(bytes)) {
                        Ok(()) => written.push(path.display().to_string()),
                        Err(error) => errors.push(error.to_string()),
                    }
                }
                if let Some(stale) = numbered(path, files.len() + 1).filter(|next| next.exists()) {
                    console::note(&format!(
                        "warning: {}: this sheet is from another run, and is no part of this plan",
                        stale.display()
                    ));
                }
                continue;
            }
            let bytes = match *format {
                "json" => Ok(solution.to_json().into_bytes()),
                "svg" => Ok(solution.problem.svg(&solution.outcome).into_bytes()),
                "html" => Ok(solution.problem.html(&solution.outcome).into_bytes()),
                format if is_valid => {
                    D::export(format, solution).map_err(|cause| Error::new(path, cause))
                }
                _ => {
                    console::note(&format!(
                        "warning: {}: not written without a valid layout",
                        path.display()
                    ));
                    continue;
                }
            };
            match bytes.and_then(|bytes| output.write(&bytes)) {
                Ok(()) => written.push(path.display().to_string()),
                Err(error) => errors.push(error.to_string()),
            }
        }
        match (&errors[..], &written[..]) {
            ([], []) => {
                Ok("wrote nothing; save a layout with -o FILE.json or -o FILE.svg\n".to_owned())
            }
            ([], _) => Ok(format!("wrote {}\n", written.join(", "))),
            _ => Err(Failure::Input(errors.join("\n"))),
        }
    }
}
