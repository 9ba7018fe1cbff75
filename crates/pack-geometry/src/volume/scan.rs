//! The paper's Algorithm 3, with the penalties of its section 5.1.
//!
//! Each obstacle keeps its own curve, so that no rounding error carries from one to the next. A
//! stretch is jumped as soon as some of the obstacles cost too much there, and the curves of the
//! others are then not even built.

use super::curve::{Arc, dip};
use super::tubes::frame;
use super::{Placed, Slide, Sweep};
use crate::overlap::Translation;

/// Costs that differ by less than this share differ only by rounding.
const TIE: f64 = 1e-11;

/// An obstacle whose bounds are overlapped strictly between `start` and `end`.
pub(super) struct Lane<'a> {
    fixed: Placed<'a>,
    penalty: f64,
    tolerance: f64,
    start: f64,
    end: f64,
    /// The area that the bounds share across the axis.
    section: f64,
    /// The index of the first arc that the scan has not passed, once the curve is built.
    arc: Option<usize>,
}

impl<'a> Lane<'a> {
    /// `None` if the obstacle is not in the way.
    #[inline]
    pub(super) fn new(
        sweep: &Sweep,
        pair: [Placed<'a>; 2],
        penalty: f64,
        slide: &Slide,
    ) -> Option<Self> {
        let ([moving, fixed], axis) = (pair, slide.axis);
        let (depth, reach) =
            (frame(moving.depth(fixed), axis), moving.half[axis] + fixed.half[axis]);
        let (start, end) = (fixed.centre[axis] - reach, fixed.centre[axis] + reach);
        let (low, high) = ends(slide);
        (depth.x > 0.0 && depth.y > 0.0 && start < high && end > low).then(|| Self {
            fixed,
            penalty,
            tolerance: moving.tolerance(fixed),
            start,
            end,
            section: depth.x * depth.y,
            arc: sweep.recall(pair, axis).map(|arcs| arcs.start),
        })
    }

    #[inline]
    fn charge(&self, volume: f64) -> f64 {
        if volume > self.tolerance { volume + self.penalty } else { 0.0 }
    }

    /// The volume that the bounds share at `t`, roughly.
    fn crowding(&self, t: f64) -> f64 {
        self.section * (t - self.start).min(self.end - t)
    }
}

fn ends(slide: &Slide) -> (f64, f64) {
    (*slide.range.start(), slide.range.end().max(*slide.range.start()))
}

/// One pass from the low end of a slide to the high end.
pub(super) struct Scan<'s, 'a> {
    sweep: &'s mut Sweep,
    moving: Placed<'a>,
    slide: &'s Slide,
    /// The lanes that hold the scan's position.
    active: Vec<Lane<'a>>,
    /// The position that ties go to.
    home: f64,
    /// The least that the pull costs anywhere.
    least_pull: f64,
    best: Option<Translation>,
}

impl<'s, 'a> Scan<'s, 'a> {
    pub(super) fn new(sweep: &'s mut Sweep, moving: Placed<'a>, slide: &'s Slide) -> Self {
        let ((low, high), [a, b]) = (ends(slide), slide.pull);
        let within = |t: f64| t.max(low).min(high);
        let least_pull = [low, high, within(-b / (2.0 * a))].map(|t| pull(slide, t)[0]);
        let least_pull = least_pull.into_iter().fold(f64::INFINITY, f64::min);
        let home = within(moving.centre[slide.axis]);
        Self { sweep, moving, slide, active: Vec::new(), home, least_pull, best: None }
    }

    pub(super) fn run(mut self, mut waiting: Vec<Lane<'a>>) -> Option<Translation> {
        waiting.sort_unstable_by(|a, b| b.start.total_cmp(&a.start));
        let (mut t, high) = ends(self.slide);
        loop {
            while let Some(lane) = waiting.pop_if(|lane| lane.start <= t) {
                self.active.push(lane);
            }
            self.active.retain(|lane| lane.end > t);
            let next = self.ruled_out(t).unwrap_or_else(|| {
                let entry = waiting.last().map_or(high, |lane| lane.start.min(high));
                self.examine(t, if t < self.home { entry.min(self.home) } else { entry })
            });
            let settled = |best: Translation| {
                best.cost <= self.least_pull
                    && next - self.home > (best.coordinate - self.home).abs()
            };
            if t >= high || self.best.is_some_and(settled) {
                return self.best;
            }
            t = next.min(high);
        }
    }

    /// Brings the lanes to `t`. If nothing there can match the best, returns how far that holds.
    fn ruled_out(&mut self, t: f64) -> Option<f64> {
        let best = self.best.map_or(self.slide.limit, |best| best.cost + TIE * best.cost.abs());
        let (allowed, axis) = (best - self.least_pull, self.slide.axis);
        let (mut floor, mut until) = (0.0, f64::INFINITY);
        for slot in 0..self.active.len() {
            if self.active[slot].arc.is_none() {
                // Curves that exist are free to look at. Of the others, the likeliest is built.
                let promise = |lane: &Lane| lane.arc.map_or(lane.crowding(t), |_| f64::INFINITY);
                let lanes = (slot..self.active.len()).map(|k| (promise(&self.active[k]), k));
                let first = lanes.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(slot, |it| it.1);
                self.active.swap(slot, first);
            }
            let lane = &mut self.active[slot];
            let build = || self.sweep.build([self.moving, lane.fixed], axis).start;
            let (mut index, origin) = (lane.arc.unwrap_or_else(build), lane.fixed.centre[axis]);
            let arcs = &self.sweep.arcs;
            while arcs[index].end + origin <= t {
                index += 1;
            }
            lane.arc = Some(index);
            let charge = lane.charge(arcs[index].floor);
            if charge > 0.0 && floor + charge > allowed {
                // The curve's last arc costs nothing, which ends this.
                let dear = |arc: &Arc| {
                    arc.floor > lane.tolerance && floor + lane.charge(arc.floor) > allowed
                };
                while arcs[index].end + origin < until && dear(&arcs[index + 1]) {
                    index += 1;
                }
                lane.arc = Some(index).filter(|_| until == f64::INFINITY).or(lane.arc);
                return Some(until.min(arcs[index].end + origin));
            }
            if charge > 0.0 {
                (floor, until) = (floor + charge, until.min(arcs[index].end + origin));
            }
        }
        None
    }

    /// Offers `t` and the minimum before the next breakpoint, and returns that breakpoint, which is
    /// at most `next`.
    fn examine(&mut self, t: f64, mut next: f64) -> f64 {
        let mut sum = pull(self.slide, t);
        for (lane, arc, origin) in self.arcs() {
            let [volume, slope, bend, twist] = arc.derivatives(t - origin);
            sum = [sum[0] + lane.charge(volume), sum[1] + slope, sum[2] + bend, sum[3] + twist];
            next = next.min(arc.end + origin).min(lane.end);
        }
        self.offer(t, sum[0]);
        if let Some(low) = dip(sum).map(|step| t + step).filter(|&low| low < next) {
            let charges = self
                .arcs()
                .map(|(lane, arc, origin)| lane.charge(arc.derivatives(low - origin)[0]));
            self.offer(low, charges.sum::<f64>() + pull(self.slide, low)[0]);
        }
        next
    }

    /// Each active lane with its present arc, and the coordinate that the arc counts from.
    fn arcs(&self) -> impl Iterator<Item = (&Lane<'a>, &Arc, f64)> {
        self.active.iter().filter_map(|lane| {
            Some((lane, &self.sweep.arcs[lane.arc?], lane.fixed.centre[self.slide.axis]))
        })
    }

    fn offer(&mut self, coordinate: f64, cost: f64) {
        let beats = |best: Translation| {
            let nearer = (coordinate - self.home).abs() < (best.coordinate - self.home).abs();
            let tie = TIE * best.cost.abs();
            if nearer { cost <= best.cost + tie } else { cost < best.cost - tie }
        };
        if cost < self.slide.limit && self.best.is_none_or(beats) {
            self.best = Some(Translation { coordinate, cost });
        }
    }
}

/// The cost of the pull at `t`, and its derivatives.
#[inline]
fn pull(slide: &Slide, t: f64) -> [f64; 4] {
    let [a, b] = slide.pull;
    [(a * t + b) * t, 2.0 * a * t + b, 2.0 * a, 0.0]
}
