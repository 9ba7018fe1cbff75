//! Drawings as the inputs and outputs of `packctl nest`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pack_formats::nest::Overrides;
use pack_formats::nest::drawing::{self, Plan};
use pack_problems::nest::Problem;

use crate::arguments::{Common, counted, positive};
use crate::failure::Failure;

/// Each with its length in millimetres.
const UNITS: [(&str, f64); 7] = [
    ("mm", 1.0),
    ("cm", 10.0),
    ("m", 1000.0),
    ("in", 25.4),
    ("ft", 304.8),
    ("px", 25.4 / 96.0),
    ("pt", 25.4 / 72.0),
];

#[derive(clap::Args)]
#[command(
    next_help_heading = "Drawings (INPUT may be several DXF and SVG files; FILE:4 asks for four)"
)]
pub(crate) struct Drawings {
    /// The widest gap to close in an outline, and the accuracy of curves in the search [default: 0.1]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,

    /// The unit of drawings that state none [default: mm for DXF, px for SVG]
    #[arg(long, alias = "unit", value_name = "UNIT", value_parser = unit())]
    units: Option<f64>,

    /// A layer, or a colour as #rrggbb, to leave out; repeatable
    #[arg(long, value_name = "NAME")]
    ignore_layer: Vec<String>,

    /// A layer, or a colour as #rrggbb, that is engraved and not cut through; repeatable
    #[arg(long, value_name = "NAME")]
    engrave_layer: Vec<String>,
}

fn unit() -> impl TypedValueParser<Value = f64> {
    let length = |name: String| UNITS.iter().find(|unit| unit.0 == name).map_or(1.0, |unit| unit.1);
    PossibleValuesParser::new(UNITS.map(|unit| unit.0)).map(length)
}

impl Drawings {
    pub(super) fn options(&self) -> drawing::Options {
        let mut options = drawing::Options::default();
        (options.tolerance, options.unit) =
            (self.tolerance.unwrap_or(options.tolerance), self.units);
        (options.ignored, options.engraved) =
            (self.ignore_layer.clone(), self.engrave_layer.clone());
        options
    }
}

/// Reads the inputs, which are drawings or one file of another format.
pub(super) fn read(
    common: &Common,
    overrides: Overrides,
    named: &mut Vec<PathBuf>,
) -> Result<Problem, Failure> {
    let files: Vec<_> = common.inputs.iter().map(|input| counted(input)).collect();
    let usage = |message: &str| Err(Failure::Usage(message.to_owned()));
    if !files.iter().all(|file| drawing::is_drawing(file.0)) {
        if files.iter().any(|file| drawing::is_drawing(file.0)) {
            return usage(
                "expected one INPUT, or only drawings (FILE.dxf, FILE.svg, FILE.dxf:COUNT); outputs need -o",
            );
        }
        return Ok(pack_formats::nest::read_and_list(&common.only_input()?, overrides, named)?);
    }
    if overrides.sheets.is_empty() && overrides.height.is_none() {
        return usage("drawings need stock: give --sheet WxH or --height H, in millimetres");
    }
    Ok(pack_formats::nest::read_drawings(&files, overrides)?)
}

pub(super) fn export(format: &str, plan: &Plan) -> Vec<u8> {
    if format == "dxf" { plan.dxf() } else { plan.svg() }.into_bytes()
}
