//! The keys of a nesting job. A solution file holds its problem in the same keys.

use pack_problems::nest::{Item, Problem, Rotations};
use serde::de::{self, Unexpected, value::SeqAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Keys, Overrides};
use crate::error::default_name;
use crate::point::{Point, points, polygon};
use crate::{Fault, Stored};

const KEYS: Keys =
    Keys { height: "height", spacing: "spacing", count: "count", rotations: "rotations" };

/// A nesting job as it is written.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Job {
    height: Option<f64>,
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
    outline: Vec<Point>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    holes: Vec<Vec<Point>>,
}

impl Job {
    pub(super) fn validate(self, overrides: Overrides) -> Result<Problem, Fault> {
        let missing = || Fault::new("", "missing key `height`, the strip's extent along y");
        let height = self.height.or(overrides.height).ok_or_else(missing)?;
        let item = |(index, entry): (usize, Entry)| {
            let name = entry.name.unwrap_or_else(|| default_name(index));
            let shape = polygon(&entry.outline, &entry.holes).map_err(|error| {
                let hole = error.ring().checked_sub(1).map(|hole| format!("holes/{hole}"));
                Fault::in_item(index, &name, hole.as_deref().unwrap_or("outline"), error)
            })?;
            let mut item = Item::new(name, shape);
            item.count = entry.count.unwrap_or(1);
            item.mirror = entry.mirror.unwrap_or(self.mirror);
            if let Some(Angles(rotations)) = entry.rotations.or_else(|| self.rotations.clone()) {
                item.rotations = rotations;
            }
            Ok(item)
        };
        let items = self.items.into_iter().enumerate().map(item).collect::<Result<_, _>>()?;
        overrides.problem(height, self.spacing, items, &KEYS)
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
            outline: points(item.shape.outline()),
            holes: item.shape.holes().iter().map(|hole| points(hole)).collect(),
        };
        let items = self.items().iter().map(entry).collect();
        Job {
            height: Some(self.height()),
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

/// A list of degrees, or `"any"`.
#[derive(Clone)]
struct Angles(Rotations);

impl Serialize for Angles {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Rotations::Listed(angles) => angles.serialize(serializer),
            _ => serializer.serialize_str("any"),
        }
    }
}

impl<'de> Deserialize<'de> for Angles {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnglesVisitor).map(Self)
    }
}

struct AnglesVisitor;

impl<'de> de::Visitor<'de> for AnglesVisitor {
    type Value = Rotations;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a list of degrees such as [0, 180], or \"any\"")
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<Rotations, E> {
        if word == "any" {
            Ok(Rotations::Any)
        } else {
            Err(E::invalid_value(Unexpected::Str(word), &self))
        }
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, angles: A) -> Result<Rotations, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(angles)).map(Rotations::Listed)
    }
}
