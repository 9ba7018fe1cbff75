//! The options that `packctl nest` adds.

use std::num::NonZeroUsize;

use pack_formats::nest::Overrides;
use pack_problems::nest::{Rotations, Sheet};

use crate::arguments::{non_negative, positive};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A kind of sheet, instead of the input's stock; repeatable. Unlimited and of cost 1 by default
    #[arg(long, value_name = "WxH[:COUNT[:COST]]", value_parser = sheet, conflicts_with = "height")]
    sheet: Vec<Sheet>,

    /// A strip with this extent along y, instead of the input's stock
    #[arg(long, value_name = "H", value_parser = positive, allow_negative_numbers = true)]
    height: Option<f64>,

    /// The least distance between parts
    #[arg(long, value_name = "D", value_parser = non_negative, allow_negative_numbers = true)]
    spacing: Option<f64>,

    /// The least distance from a part to the stock's edges
    #[arg(long, value_name = "D", value_parser = non_negative, allow_negative_numbers = true)]
    margin: Option<f64>,

    /// The rotations of every part: `any`, or degrees and ranges such as 0,90,175..185
    #[arg(long, value_name = "ANGLES", value_parser = rotations, allow_hyphen_values = true)]
    rotations: Option<Rotations>,

    /// Allow every part to be flipped over
    #[arg(long)]
    mirror: bool,

    /// Cut N sets: multiply the count of every part
    #[arg(long, value_name = "N")]
    count: Option<NonZeroUsize>,

    #[command(flatten)]
    drawings: super::drawings::Drawings,
}

impl Options {
    pub(super) fn overrides(&self) -> Overrides {
        let mut overrides = Overrides::default();
        (overrides.height, overrides.sheets) = (self.height, self.sheet.clone());
        (overrides.spacing, overrides.margin) = (self.spacing, self.margin);
        overrides.rotations = self.rotations.clone();
        overrides.mirror = self.mirror.then_some(true);
        overrides.count = self.count.map(NonZeroUsize::get);
        overrides.drawings = self.drawings.options();
        overrides
    }
}

/// Parses `WxH[:COUNT[:COST]]`. An empty count is unlimited.
fn sheet(text: &str) -> Result<Sheet, String> {
    let mut fields = text.splitn(3, ':');
    let size = fields.next().and_then(|size| size.split_once(['x', 'X', '×']));
    let (width, height) = size.ok_or("expected a size such as 2440x1220")?;
    let side = |text| positive(text).map_err(|cause| format!("the side {text:?}: {cause}"));
    let mut sheet =
        Sheet::rectangle(side(width)?, side(height)?).map_err(|error| error.to_string())?;
    if let Some(count) = fields.next().filter(|count| !count.is_empty()) {
        let parsed =
            count.parse().map_err(|_| format!("the count {count:?}: expected a whole number"));
        sheet.count = Some(parsed?);
    }
    if let Some(cost) = fields.next() {
        sheet.cost = non_negative(cost).map_err(|cause| format!("the cost {cost:?}: {cause}"))?;
    }
    Ok(sheet)
}

/// Parses `any`, or a list of degrees and of ranges `FROM..TO`.
fn rotations(text: &str) -> Result<Rotations, &'static str> {
    if text == "any" {
        return Ok(Rotations::Any);
    }
    let angle = |text: &str| text.trim().parse().ok().filter(|angle: &f64| angle.is_finite());
    let range = |entry: &str| {
        let (from, to) = entry.split_once("..").unwrap_or((entry, entry));
        angle(from).zip(angle(to)).filter(|(from, to)| from <= to)
    };
    let ranges: Vec<_> = (text.split(',').map(range).collect::<Option<_>>())
        .ok_or("expected `any`, or degrees and rising ranges such as 0,90,175..185")?;
    Ok(if ranges.iter().all(|(from, to)| from == to) {
        Rotations::Listed(ranges.iter().map(|range| range.0).collect())
    } else {
        Rotations::Ranges(ranges)
    })
}
