//! Sets of joints that are known not to work together.
//!
//! A collapse mechanism, or a loose piece, needs only the joints along which it parts. Any other
//! tiling that has all of these joints fails in the same way.

use std::collections::HashSet;

/// The weight of a fault that the search has not been stuck on, in typical prices.
const BASE_WEIGHT: f64 = 0.8;

struct Fault {
    joints: Vec<usize>,
    weight: f64,
    /// How many of the joints the tiling lacks, and the exclusive or of those.
    absent: u32,
    absent_xor: usize,
}

/// The known faults, kept in step with one tiling.
pub(super) struct Faults {
    faults: Vec<Fault>,
    seen: HashSet<Vec<usize>>,
    with_joint: Vec<Vec<u32>>,
    /// For each stud, the weight of the faults that a joint there would complete.
    pub(super) threat: Vec<f64>,
    /// The faults that the tiling has.
    present: Vec<u32>,
}

impl Faults {
    pub(super) fn new(studs: usize) -> Self {
        Self {
            faults: Vec::new(),
            seen: HashSet::new(),
            with_joint: vec![Vec::new(); studs],
            threat: vec![0.0; studs],
            present: Vec::new(),
        }
    }

    /// Learns a fault of the current tiling.
    pub(super) fn learn(&mut self, joints: Vec<usize>) {
        if !joints.is_empty() && self.seen.insert(joints.clone()) {
            let index = self.faults.len() as u32;
            for &joint in &joints {
                self.with_joint[joint].push(index);
            }
            self.present.push(index);
            self.faults.push(Fault { joints, weight: BASE_WEIGHT, absent: 0, absent_xor: 0 });
        }
    }

    /// Follows the tiling as it gains or loses a joint, and returns the change in weight.
    pub(super) fn toggle(&mut self, joint: usize, gained: bool) -> f64 {
        let mut change = 0.0;
        for &index in &self.with_joint[joint] {
            let fault = &mut self.faults[index as usize];
            if fault.absent == 1 {
                self.threat[fault.absent_xor] -= fault.weight;
            } else if fault.absent == 0 {
                change -= fault.weight;
                self.present.retain(|&other| other != index);
            }
            fault.absent = if gained { fault.absent - 1 } else { fault.absent + 1 };
            fault.absent_xor ^= joint;
            if fault.absent == 1 {
                self.threat[fault.absent_xor] += fault.weight;
            } else if fault.absent == 0 {
                change += fault.weight;
                self.present.push(index);
            }
        }
        change
    }

    /// How many known faults the tiling has.
    pub(super) fn present(&self) -> usize {
        self.present.len()
    }

    /// The joints of one of the faults that the tiling has.
    pub(super) fn present_joints(&self, which: usize) -> &[usize] {
        &self.faults[self.present[which] as usize].joints
    }

    /// Makes the faults that the tiling has weigh more.
    pub(super) fn stress(&mut self, step: f64) {
        for &index in &self.present {
            self.faults[index as usize].weight += step;
        }
    }

    /// Forgets half of the stress.
    pub(super) fn relax(&mut self) {
        self.threat.fill(0.0);
        for fault in &mut self.faults {
            fault.weight = (fault.weight + BASE_WEIGHT) / 2.0;
            if fault.absent == 1 {
                self.threat[fault.absent_xor] += fault.weight;
            }
        }
    }
}
