//! A complete search for any valid tiling, which can prove that there is none.
//!
//! Each possible joint is a variable. Clauses keep the pieces to the lengths on offer, and each
//! tiling that fails adds a clause against the joints that are to blame.

use std::collections::BTreeSet;

use pack_search::Meter;

use super::Task;
use super::judge::Judge;
use super::sat::{Sat, Step, literal};
use super::search::Found;
use super::shear::Shear;

/// The longest piece that is put in the place of shorter ones.
const MERGED: usize = 16;

/// What a spell of the complete search comes to.
pub(super) enum Answer {
    Valid(Found),
    NoneValid,
    Open,
}

pub(super) struct Exhaust<'a> {
    task: &'a Task<'a>,
    sat: Sat,
    shear: Option<Shear>,
    /// False once a tiling was passed over that the analysis could not decide.
    complete: bool,
}

impl<'a> Exhaust<'a> {
    /// A search that begins at `cuts`.
    pub(super) fn new(task: &'a Task<'a>, cuts: &[bool]) -> Self {
        let mut sat = Sat::new(cuts.to_vec());
        for (run, &first) in task.wall.runs.iter().zip(&task.studs.first) {
            let (parts, last) = (task.wall.parts(run), first + run.length);
            let longest = parts.last().map_or(0, |part| part.length);
            sat.require(vec![literal(first, true)]);
            for start in first..last {
                for end in start + 1..=last.min(start + longest + 1) {
                    let mut clause: Vec<_> = (start + 1..end).map(|at| literal(at, true)).collect();
                    if end - start <= longest {
                        clause.push(literal(start, false));
                        clause.extend((end < last).then(|| literal(end, false)));
                    }
                    if parts.iter().all(|part| part.length != end - start) {
                        sat.require(clause);
                    } else if end - start <= MERGED {
                        // Merging pieces breaks no rule, so tilings that allow it are skipped.
                        for between in start + 1..end {
                            let joints = [start, between, end].into_iter().filter(|&at| at < last);
                            sat.require(joints.map(|at| literal(at, false)).collect());
                        }
                    }
                }
            }
        }
        Self { task, sat, shear: Shear::new(task.studs), complete: true }
    }

    /// Goes on for this many iterations: conflicts, or tilings tested.
    pub(super) fn run(
        &mut self,
        iterations: usize,
        judge: &mut Judge,
        meter: &mut Meter,
    ) -> Answer {
        for _ in 0..iterations {
            if !meter.tick() {
                break;
            }
            match self.sat.advance() {
                Step::Learnt => continue,
                Step::Unsatisfiable if self.complete => return Answer::NoneValid,
                Step::Unsatisfiable => break,
                Step::Satisfied => {}
            }
            let cuts = self.sat.values.clone();
            let quick = self.crack(&cuts).map(|joints| Err(vec![joints]));
            let mut faults = match quick.unwrap_or_else(|| judge.test(&cuts, meter.budget())) {
                Ok(layout) => {
                    return Answer::Valid(Found { cuts: cuts.into(), layout: Some(layout.into()) });
                }
                Err(faults) => faults,
            };
            if faults.is_empty() {
                self.complete = false;
                faults.push((0..cuts.len()).filter(|&stud| cuts[stud]).collect());
            }
            for joints in faults {
                self.sat.require(joints.into_iter().map(|joint| literal(joint, false)).collect());
            }
        }
        Answer::Open
    }

    /// A minimal set of joints with which the flow test fails, if it does.
    fn crack(&mut self, cuts: &[bool]) -> Option<Vec<usize>> {
        let (studs, shear) = (self.task.studs, self.shear.as_mut()?);
        let fails =
            |shear: &mut Shear, cuts: &[bool], zone| shear.deficit(studs, cuts, zone, 1e-6) > 1e-6;
        let zone = (0..studs.zones.len()).find(|&zone| fails(shear, cuts, zone))?;
        let mut border = BTreeSet::new();
        for start in shear.falling() {
            let end = (start + 1..cuts.len()).find(|&stud| cuts[stud]);
            for joint in end.into_iter().chain([start]).filter(|&stud| !studs.starts_run(stud)) {
                if !border.insert(joint) {
                    border.remove(&joint);
                }
            }
        }
        let mut fewer: Vec<_> = (0..cuts.len()).map(|stud| studs.starts_run(stud)).collect();
        border.iter().for_each(|&joint| fewer[joint] = true);
        border.retain(|&joint| {
            fewer[joint] = false;
            fewer[joint] = !fails(shear, &fewer, zone);
            fewer[joint]
        });
        Some(border.into_iter().collect())
    }
}
