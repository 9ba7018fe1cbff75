//! Compaction by linear programming: all parts slide at once.
//!
//! Each pair of convex pieces that could meet keeps to its present sides of one separating plane.
//! That is linear in the positions, and every solution is a valid layout. It is computed in `f64`,
//! so it also confirms what the search found in `f32`.

use fearless_simd::Level;
use glam::DVec3;
use pack_search::{Budget, Random};

use super::contacts::Gauge;
use super::slide::{Aim, Slide, top_of};
use crate::solids::plan::Plan;

/// How far a part may slide along each axis in one round, in the catalogue's unit.
const REACH: f64 = 0.06;
const GRAVITY: f64 = 1e-4;
/// The share of the height that later rounds may be hoped to win back.
const SLACK: f64 = 0.002;
const MOST_ROUNDS: usize = 12;
/// The rounds end when one gains less than this share of the height.
const LEAST_GAIN: f64 = 1e-5;

/// Removes the overlaps of `plan` and lowers its last bay, and says whether it is now valid.
/// Gives up as soon as it is clear that this needs well over the size `limit`.
pub(super) fn compact(
    (slide, gauge): (&mut Slide, &mut Gauge),
    plan: &mut Plan,
    limit: f64,
    budget: &Budget,
    random: &mut Random,
) -> bool {
    let (bodies, level) = (gauge.bodies, Level::new());
    let before_last = plan.size(bodies.catalogue) - plan.height;
    for bay in (0..=plan.last).rev() {
        let members: Vec<usize> =
            (0..plan.parts.len()).filter(|&k| plan.parts[k].bay == bay).collect();
        let hope = (bay == plan.last)
            .then(|| (limit - before_last) * (1.0 + SLACK) / bodies.catalogue.unit);
        let mut valid = members.is_empty();
        for _ in 0..if valid { 0 } else { MOST_ROUNDS } {
            let top = top_of(bodies, plan, &members);
            slide.begin(bodies, plan, &members, (REACH, Aim::Down(GRAVITY)), random);
            let depths = (0..slide.pairs.len())
                .map(|k| slide.keep_apart(gauge, slide.pairs[k], level, random));
            let apart = depths.fold(0.0, f64::max) <= slide.tolerance;
            if (apart && hope.is_none()) || !slide.solve(hope.unwrap_or(f64::MAX), budget) {
                valid |= apart;
                break;
            }
            slide.apply(bodies, plan, 1.0);
            let settled = valid && top - top_of(bodies, plan, &members) < LEAST_GAIN * top;
            valid = true;
            if settled || hope.is_none() {
                break;
            }
        }
        if !valid {
            return false;
        }
    }
    true
}

/// For a plan of one bay, steps that make it valid and have the least sum of step times slope.
/// They go at most the share `reach` of the usual distance.
pub(super) fn steps_down(
    (slide, gauge): (&mut Slide, &mut Gauge),
    plan: &Plan,
    (slopes, reach): (&[DVec3], f64),
    budget: &Budget,
    random: &mut Random,
) -> Option<Vec<DVec3>> {
    let (members, level) = (Vec::from_iter(0..plan.parts.len()), Level::new());
    slide.begin(gauge.bodies, plan, &members, (reach * REACH, Aim::Along(slopes)), random);
    for k in 0..slide.pairs.len() {
        slide.keep_apart(gauge, slide.pairs[k], level, random);
    }
    let solved = slide.solve(f64::MAX, budget);
    let step = |part: usize| slide.step((part, usize::MAX)) * gauge.bodies.catalogue.unit;
    solved.then(|| members.into_iter().map(step).collect())
}
