//! Annealing whose move takes out the bricks around a point and fills the hole anew.

use pack_search::{Meter, Random};
use rand::RngExt;

use super::refill::Refill;
use crate::frame::{Brick, Frame, Pattern};
use crate::score::{Judge, Score};

/// The weights of the goals in the energy. That of cut area is for a brick's worth of it.
const FAULT: f64 = 12.0;
/// The weight of faults grows by this factor with each move that leaves some, and falls back so.
const FAULT_GROWTH: f64 = 1.003;
const CUT_AREA: f64 = 40.0;
const TOUCH_EXCESS: f64 = 2.5;
const CUT: f64 = 2.0;
/// The temperature at the start of a run and at its end.
const TEMPERATURE: (f64, f64) = (1.2, 0.1);
/// How many bricks a move takes out, and how many steps it may spend on each.
const REMOVED: std::ops::RangeInclusive<usize> = 2..=12;
const STEPS: usize = 40;

pub(super) struct Annealer<'a> {
    frame: &'a Frame<'a>,
    pub(super) judge: Judge<'a>,
    refill: Refill<'a>,
    /// The mean area of a whole brick.
    brick_area: f64,
    fault: f64,
    removed: Vec<Brick>,
    distances: Vec<(f32, u32)>,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(frame: &'a Frame) -> Self {
        let areas = frame.slots.iter().map(|slot| frame.area_of(slot) as f64);
        let brick_area = (areas.sum::<f64>() / frame.slots.len().max(1) as f64).max(1.0);
        Self {
            frame,
            judge: Judge::new(frame),
            refill: Refill::new(frame),
            brick_area,
            fault: FAULT,
            removed: Vec::new(),
            distances: Vec::new(),
        }
    }

    /// About how many bricks a pattern has.
    pub(super) fn bricks(&self) -> u64 {
        (self.frame.area() as f64 / self.brick_area).ceil() as u64
    }

    /// A random pattern that covers the frame, and may break other rules.
    pub(super) fn start(&mut self, random: &mut Random) -> Option<Pattern> {
        let mut pattern = Pattern { shift: self.frame.random_shift(random), bricks: Vec::new() };
        let empty = |course| Brick { kind: None, x: 0, width: self.frame.width, course, span: 1 };
        let courses: Vec<Brick> = (0..self.frame.courses()).map(empty).collect();
        // Band by band, so that the search holds few gaps at a time.
        let tallest = self.frame.slots.iter().map(|slot| slot.span).max().unwrap_or(1);
        let steps = 100_000 + 1_000 * self.bricks() as usize;
        let mut bands = courses.chunks((4 * tallest).max(16));
        bands
            .all(|band| self.refill.fill(&mut pattern, band, u64::MAX, steps, random))
            .then_some(pattern)
    }

    /// Anneals `pattern` for `moves` moves, or for what is left of the budget if that is less, and
    /// returns the best pattern met. `least_cut_area` is a bound on it.
    pub(super) fn run(
        &mut self,
        mut pattern: Pattern,
        moves: u64,
        least_cut_area: u64,
        meter: &mut Meter,
        random: &mut Random,
    ) -> (Score, Pattern) {
        let mut score = self.judge.score(&pattern);
        let mut troubled = self.judge.troubled.clone();
        let (mut best, mut next) = ((score, pattern.clone()), Pattern::default());
        let (began, mut settling) = (meter.used(), false);
        for done in 0..moves {
            if !meter.tick() {
                break;
            }
            let progress = (done as f64 / moves as f64).max((meter.used() - began) / (1.0 - began));
            // The area is settled first. From then on no move may lose any.
            if !settling
                && best.0.faults == 0
                && (progress > 0.7 || best.0.cut_area <= least_cut_area)
            {
                (settling, score, pattern) = (true, self.judge.score(&best.1), best.1.clone());
                troubled.clone_from(&self.judge.troubled);
            }
            self.fault = (self.fault * FAULT_GROWTH.powi(if score.faults > 0 { 1 } else { -1 }))
                .clamp(FAULT, 20.0 * FAULT);
            let temperature = TEMPERATURE.0 * (TEMPERATURE.1 / TEMPERATURE.0).powf(progress);
            let tolerance = -temperature * random.random::<f64>().ln();
            self.take_out(&pattern, &troubled, &mut next, random);
            let cut: u64 = self
                .removed
                .iter()
                .filter(|brick| brick.kind.is_none())
                .map(|brick| self.frame.area_of(brick))
                .sum();
            let spare = if settling {
                0.0
            } else {
                tolerance + self.fault * f64::from(score.faults.min(3))
            };
            let allowance = match random.random_bool(0.3) {
                true if score.cut_area > least_cut_area => cut.saturating_sub(1),
                _ => cut + (spare / CUT_AREA * self.brick_area) as u64,
            };
            if !self.refill.fill(
                &mut next,
                &self.removed,
                allowance,
                STEPS * self.removed.len(),
                random,
            ) {
                continue;
            }
            let tried = self.judge.score(&next);
            let gains_area = settling && tried.faults == 0 && tried.cut_area < score.cut_area;
            if tried < best.0 {
                best = (tried, next.clone());
            }
            if gains_area || self.energy(tried, settling) < self.energy(score, settling) + tolerance
            {
                score = tried;
                std::mem::swap(&mut pattern, &mut next);
                troubled.clone_from(&self.judge.troubled);
            }
        }
        best
    }

    /// While the area is open, the looks count little, so that the pattern stays fluid.
    fn energy(&self, score: Score, settling: bool) -> f64 {
        let lesser = TOUCH_EXCESS * f64::from(score.touch_excess)
            + CUT * f64::from(score.cuts)
            + score.looks;
        self.fault * f64::from(score.faults)
            + CUT_AREA * score.cut_area as f64 / self.brick_area
            + lesser * if settling { 1.0 } else { 0.1 }
    }

    /// Splits `pattern` into the bricks nearest to a point, by a random measure, and the rest.
    fn take_out(
        &mut self,
        pattern: &Pattern,
        troubled: &[u32],
        rest: &mut Pattern,
        random: &mut Random,
    ) {
        let frame = self.frame;
        let seed = pattern.bricks[match troubled.len() {
            count if count > 0 && random.random_bool(0.4) => {
                troubled[random.random_range(0..count)] as usize
            }
            _ => random.random_range(0..pattern.bricks.len()),
        }];
        let (width, courses) = (frame.width as f32, frame.courses() as f32);
        let centre = |brick: &Brick| {
            (
                brick.x as f32 + brick.width as f32 / 2.0,
                brick.course as f32 + brick.span as f32 / 2.0,
            )
        };
        let (mut x, mut y) = centre(&seed);
        x += (random.random::<f32>() - 0.5) * 1.5 * seed.width as f32;
        y += (random.random::<f32>() - 0.5) * 1.5 * seed.span as f32;
        let mean_height = frame.problem.height(0, frame.courses()) as f32 / courses;
        let aspect = mean_height / frame.unit as f32 * 2.0_f32.powf(random.random_range(-1.5..3.5));
        let distance = |brick: &Brick| {
            let (mut dx, mut dy) = (centre(brick).0 - x, centre(brick).1 - y);
            if frame.repeats {
                let copies = (dy / courses).round();
                (dx, dy) = (dx + copies * pattern.shift as f32, dy - copies * courses);
                dx -= (dx / width).round() * width;
            }
            (dx.abs() - 0.25 * brick.width as f32)
                .max((dy.abs() - 0.25 * brick.span as f32) * aspect)
        };
        self.distances.clear();
        self.distances.extend(pattern.bricks.iter().map(distance).zip(0..));
        let count = random.random_range(REMOVED).min(pattern.bricks.len());
        self.distances
            .select_nth_unstable_by(count - 1, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let nearest = &mut self.distances[..count];
        nearest.sort_unstable_by_key(|entry| std::cmp::Reverse(entry.1));
        rest.shift = pattern.shift;
        rest.bricks.clone_from(&pattern.bricks);
        self.removed.clear();
        self.removed.extend(nearest.iter().map(|entry| rest.bricks.swap_remove(entry.1 as usize)));
    }
}
