//! A problem written out as a job that needs no other file.

use pack_problems::solids::{Bed, Item, Problem};
use rayon::prelude::*;

use super::job::{BedEntry, Entry, Job};
use crate::mesh::Record;
use crate::{Fault, Stored};

impl Stored for Problem {
    type Record = Job;

    fn to_record(&self) -> Job {
        let entry = |item: &Item| {
            let Record { vertices, faces } = Record::of(&item.mesh);
            Entry {
                name: Some(item.name.clone()),
                count: Some(item.count),
                rotations: Some(item.rotations),
                vertices: Some(vertices),
                faces: Some(faces),
                ..Entry::default()
            }
        };
        let mut bed = BedEntry::default();
        match self.bed() {
            Bed::Box(size) => bed.size = Some(size.to_array().to_vec()),
            Bed::Cylinder(diameter) => bed.cylinder = Some(*diameter),
            Bed::Mesh(mesh) => {
                let Record { vertices, faces } = Record::of(mesh);
                (bed.vertices, bed.faces) = (Some(vertices), Some(faces));
            }
            other => unreachable!("the bed {other:?} has no keys"),
        }
        let rules = self.rules();
        Job {
            goal: rules.goal,
            spacing: rules.spacing,
            height: rules.height,
            builds: rules.builds,
            rotations: None,
            bed: Some(bed),
            items: self.items().par_iter().map(entry).collect(),
        }
    }

    fn from_record(job: Job) -> Result<Self, Fault> {
        job.validate(None, None, &super::Overrides::default())
    }
}

/// The text of a TOML job that reads back as `problem`.
pub fn to_job(problem: &Problem) -> String {
    let keys = toml::to_string(&problem.to_record()).expect("a job is made of tables");
    format!("kind = \"solids\"\n{keys}")
}
