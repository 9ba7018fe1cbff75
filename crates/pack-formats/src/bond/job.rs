//! The keys of a bond job. A solution file holds its problem in the same keys.

use pack_problems::bond::{Count, Design, Item, Problem, Repeat, Wall};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Fault, Stored};

/// A bond job as it is written.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Job {
    width: u32,
    courses: Courses,
    #[serde(default)]
    joint: u32,
    #[serde(default)]
    repeat: Repeat,
    #[serde(default)]
    break_joints: bool,
    #[serde(default)]
    joint_margin: u32,
    #[serde(default)]
    min_cut: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_joint: Option<u32>,
    #[serde(default)]
    tall_cuts: bool,
    items: Vec<Entry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wall: Option<Wall>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields)]
#[serde(expecting = "expected whole heights such as [50, 60, 60], or { count = 8, height = 60 }")]
enum Courses {
    Listed(Vec<u32>),
    Equal { count: usize, height: u32 },
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an item with a `size`")]
struct Entry {
    name: Option<String>,
    size: [u32; 2],
    #[serde(default)]
    rotate: bool,
    #[serde(default)]
    min: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    max: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_rotated: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_rotated: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_touching: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    share: Option<f64>,
}

impl Job {
    pub(super) fn validate(self) -> Result<Problem, Fault> {
        let item = |entry: Entry| {
            let [width, height] = entry.size;
            let mut item =
                Item::new(entry.name.unwrap_or_else(|| format!("{width} x {height}")), entry.size);
            (item.rotate, item.count) = (entry.rotate, Count { min: entry.min, max: entry.max });
            let rotated = Count { min: entry.min_rotated.unwrap_or(0), max: entry.max_rotated };
            item.rotated_count = entry.min_rotated.or(entry.max_rotated).map(|_| rotated);
            (item.max_touching, item.share) = (entry.max_touching, entry.share);
            item
        };
        let mut design = Design::default();
        design.courses = match self.courses {
            Courses::Listed(heights) => heights,
            Courses::Equal { count, height } => vec![height; count.min(Problem::MAX_COURSES + 1)],
        };
        (design.width, design.joint, design.repeat) = (self.width, self.joint, self.repeat);
        (design.break_joints, design.joint_margin) = (self.break_joints, self.joint_margin);
        (design.min_cut, design.max_joint, design.tall_cuts) =
            (self.min_cut, self.max_joint, self.tall_cuts);
        (design.items, design.wall) = (self.items.into_iter().map(item).collect(), self.wall);
        let names: Vec<String> = design.items.iter().map(|item| item.name.clone()).collect();
        Problem::new(design).map_err(|invalid| Fault::of(&invalid, &names))
    }
}

impl Stored for Problem {
    type Record = Job;

    fn to_record(&self) -> Job {
        let entry = |item: &Item| Entry {
            name: Some(item.name.clone()),
            size: item.size,
            rotate: item.rotate,
            min: item.count.min,
            max: item.count.max,
            min_rotated: item.rotated_count.map(|count| count.min),
            max_rotated: item.rotated_count.and_then(|count| count.max),
            max_touching: item.max_touching,
            share: item.share,
        };
        let design = self.design();
        Job {
            width: design.width,
            courses: Courses::Listed(design.courses.clone()),
            joint: design.joint,
            repeat: design.repeat,
            break_joints: design.break_joints,
            joint_margin: design.joint_margin,
            min_cut: design.min_cut,
            max_joint: design.max_joint,
            tall_cuts: design.tall_cuts,
            items: design.items.iter().map(entry).collect(),
            wall: design.wall.clone(),
        }
    }

    fn from_record(job: Job) -> Result<Self, Fault> {
        job.validate()
    }
}
