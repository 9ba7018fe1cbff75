//! The files named by `-o`.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, value_parser};
use pack_formats::{Error, Output, Solution};
use pack_render::Draw;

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

fn extensions(added: &[&str]) -> String {
    format!(".{}", [FORMATS, added].concat().join(", ."))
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
            let output = Output::probe(path)?;
            if inputs.iter().any(|input| output.replaces(input.as_ref())) {
                return Err(refuse("this output would overwrite the input"));
            }
            outputs.push((output, format));
        }
        Ok(Self(outputs))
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
