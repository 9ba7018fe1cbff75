//! `--export-model`, for the kinds that have a MILP.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, value_parser};
use pack_formats::{Error, Output};
use pack_milp::Model;

use crate::failure::Failure;

const NAME: &str = "export-model";

pub(crate) fn argument() -> Arg {
    Arg::new(NAME)
        .long(NAME)
        .value_name("FILE")
        .help("Before solving, write the method's integer model as .lp or .mps")
        .value_parser(value_parser!(PathBuf))
}

/// A file that can be written, and its format.
pub(crate) struct ModelFile(Output, fn(&Model) -> String);

impl ModelFile {
    /// The file that the arguments name, if any.
    pub(crate) fn probe(matches: &ArgMatches) -> Result<Option<Self>, Failure> {
        let Ok(Some(path)) = matches.try_get_one::<PathBuf>(NAME) else { return Ok(None) };
        let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("lp") => Model::to_lp,
            Some("mps") => Model::to_mps,
            _ => {
                return Err(Failure::Usage(format!(
                    "{}: the extension must be .lp or .mps",
                    path.display()
                )));
            }
        };
        Ok(Some(Self(Output::probe(path)?, format)))
    }

    pub(crate) fn write(&self, model: Result<Model, String>) -> Result<(), Error> {
        let model = model.map_err(|cause| Error::new(self.0.path(), cause))?;
        self.0.write(self.1(&model).as_bytes())
    }
}
