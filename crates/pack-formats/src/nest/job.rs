//! The keys of a nesting job. A solution file holds its problem in the same keys.

use pack_problems::nest::{Grain, Item, Problem, Rotations};
use serde::{Deserialize, Serialize};

use super::angles::Angles;
use super::stock::SheetEntry;
use super::{Draft, Keys, Overrides};
use crate::error::default_name;
use crate::point::{Point, points, polygon};
use crate::{Fault, Stored};

/// A nesting job as it is written.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Job {
    #[serde(skip_serializing_if = "Option::is_none")]
    height: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    sheets: Vec<SheetEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    margin: Option<f64>,
    #[serde(default)]
    spacing: f64,
    /// For items that do not say.
    #[serde(skip_serializing)]
    rotations: Option<Angles>,
    /// For items that do not say.
    #[serde(default, skip_serializing)]
    mirror: bool,
    items: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an item with an `outline`")]
struct Entry {
    name: Option<String>,
    count: Option<usize>,
    rotations: Option<Angles>,
    mirror: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    quality: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    grain: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    grain_tolerance: Option<f64>,
    outline: Vec<Point>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    holes: Vec<Vec<Point>>,
}

impl Job {
    pub(super) fn validate(self, overrides: Overrides) -> Result<Problem, Fault> {
        if self.height.is_some() && !self.sheets.is_empty() {
            return Err(Fault::new("height", "give `height` for a strip or `sheets`, not both"));
        }
        let item = |(index, entry): (usize, Entry)| {
            let name = entry.name.unwrap_or_else(|| default_name(index));
            let shape = polygon(&entry.outline, &entry.holes).map_err(|error| {
                let hole = error.ring().checked_sub(1).map(|hole| format!("holes/{hole}"));
                Fault::in_item(index, &name, hole.as_deref().unwrap_or("outline"), error)
            })?;
            if entry.grain.is_none() && entry.grain_tolerance.is_some() {
                let cause = "`grain_tolerance` needs a `grain`";
                return Err(Fault::in_item(index, &name, "grain_tolerance", cause));
            }
            let mut item = Item::new(name, shape);
            item.count = entry.count.unwrap_or(1);
            item.mirror = entry.mirror.unwrap_or(self.mirror);
            (item.value, item.quality) = (entry.value, entry.quality.unwrap_or(0));
            if let Some(direction) = entry.grain {
                item.grain =
                    Some(Grain { direction, tolerance: entry.grain_tolerance.unwrap_or(0.0) });
                item.rotations = Rotations::Any;
            }
            if let Some(Angles(rotations)) = entry.rotations.or_else(|| self.rotations.clone()) {
                item.rotations = rotations;
            }
            Ok(item)
        };
        let items = self.items.into_iter().enumerate().map(item).collect::<Result<_, _>>()?;
        let sheets = self.sheets.into_iter().enumerate().map(|(index, entry)| entry.sheet(index));
        let sheets = sheets.collect::<Result<_, _>>()?;
        let margin = self.margin.unwrap_or(0.0);
        Draft { height: self.height, sheets, spacing: self.spacing, margin, items }
            .validate(overrides, &Keys::JOB)
    }
}

impl Stored for Problem {
    type Record = Job;

    fn to_record(&self) -> Job {
        let entry = |item: &Item| Entry {
            name: Some(item.name.clone()),
            count: Some(item.count),
            rotations: Some(Angles(item.rotations.clone())),
            mirror: Some(item.mirror),
            value: item.value,
            quality: Some(item.quality).filter(|&quality| quality > 0),
            grain: item.grain.map(|grain| grain.direction),
            grain_tolerance: item.grain.map(|grain| grain.tolerance),
            outline: points(item.shape.outline()),
            holes: item.shape.holes().iter().map(|hole| points(hole)).collect(),
        };
        let items = self.items().iter().map(entry).collect();
        Job {
            height: self.strip_height(),
            sheets: self.sheets().iter().map(SheetEntry::of).collect(),
            margin: Some(self.margin()).filter(|&margin| margin > 0.0),
            spacing: self.spacing(),
            rotations: None,
            mirror: false,
            items,
        }
    }

    fn from_record(job: Job) -> Result<Self, Fault> {
        job.validate(Overrides::default())
    }
}
