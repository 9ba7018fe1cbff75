//! The full test of a tiling, which names the joints that are to blame.

use std::collections::BTreeMap;

use pack_problems::lego::{Joints, Layout, Problem};
use pack_search::Budget;

use super::studs::Studs;
use crate::certify::standing;
use crate::contacts::{Abutting, Contacts};
use crate::statics::{Analyst, Verdict};
use crate::wall::Wall;

pub(super) struct Judge<'a> {
    problem: &'a Problem,
    wall: &'a Wall,
    studs: &'a Studs,
    analyst: Analyst<'a>,
}

impl<'a> Judge<'a> {
    pub(super) fn new(problem: &'a Problem, wall: &'a Wall, studs: &'a Studs) -> Self {
        Self { problem, wall, studs, analyst: Analyst::new(problem) }
    }

    /// The valid layout of `cuts`, or sets of its joints of which no valid tiling has all. An
    /// empty set shows that there is no valid tiling; no set, that the analysis did not finish.
    pub(super) fn test(
        &mut self,
        cuts: &[bool],
        budget: &Budget,
    ) -> Result<Layout, Vec<Vec<usize>>> {
        let (problem, studs) = (self.problem, self.studs);
        let placements = studs.placements(self.wall, cuts);
        let contacts = Contacts::new(problem, &placements);
        let mut faults: Vec<Vec<Abutting>> = Vec::new();
        if problem.joints() == Joints::Staggered {
            let stacked = contacts.stacked_joints(problem).into_iter();
            faults.extend(stacked.map(|joint| vec![joint, Abutting { y: joint.y - 1, ..joint }]));
        }
        let clumps = contacts.clumps();
        if problem.joints() != Joints::Any && clumps.iter().any(|&clump| clump != 0) {
            let mut borders: BTreeMap<_, _> = clumps.iter().map(|&clump| (clump, vec![])).collect();
            for side in &contacts.sides {
                let pair = side.left.zip(side.right).map(|(a, b)| [clumps[a], clumps[b]]);
                for clump in pair.filter(|[a, b]| a != b).into_iter().flatten() {
                    borders.entry(clump).or_default().push(*side);
                }
            }
            faults.extend(borders.into_values());
        }
        if faults.is_empty() {
            match self.analyst.analyse(&placements, &contacts, budget) {
                Verdict::Stands(forces) => return Ok(standing(problem, placements, forces)),
                Verdict::Falls(collapses) => faults.extend(collapses.into_iter().map(|c| c.joints)),
                Verdict::Undecided => {}
            }
        }
        let free = |joints: Vec<Abutting>| {
            let all = joints.iter().filter_map(|joint| studs.at(problem, joint.x, joint.y));
            let mut free: Vec<_> = all.filter(|&stud| !studs.starts_run(stud)).collect();
            free.sort_unstable();
            free.dedup();
            free
        };
        Err(faults.into_iter().map(free).collect())
    }
}
