//! Compaction by linear programming, after Li and Milenkovic (1995): all parts slide at once.
//!
//! Each pair of convex pieces that could meet keeps to its present sides of one separating line.
//! That is linear in the positions, and every solution is a valid layout. It is computed in `f64`,
//! so it also confirms what the search found in `f32`.

mod convex;
mod simplex;

pub(crate) use convex::Convex;
use glam::DVec2;
use pack_search::{Budget, Random};
use rand::RngExt;
use simplex::{Row, Simplex};

use crate::catalogue::Catalogue;
use crate::depth::Body;
use crate::strip::Strip;

/// The simplex keeps a dense inverse, which is too slow for more parts than this.
pub(crate) const MOST_PARTS: usize = 400;
/// How far a part may slide along each axis in one round, in the catalogue's unit.
const REACH: f64 = 0.1;
/// The share of the length that later rounds may be hoped to win back.
const SLACK: f64 = 0.002;
const MOST_ROUNDS: usize = 12;
/// The rounds end when one gains less than this share of the length.
const LEAST_GAIN: f64 = 1e-6;
/// A row may be violated by this share of the thinnest part's thickness.
const TOLERANCE: f64 = 1e-9;

#[derive(Default)]
pub(crate) struct Compactor {
    simplex: Simplex,
}

impl Compactor {
    /// Removes the overlaps of `strip` and shortens it, and says whether it is now valid. Gives up
    /// as soon as it is clear that removing the overlaps needs well over the length `limit`.
    pub(crate) fn compact(
        &mut self,
        catalogue: &Catalogue,
        bodies: &[Body],
        strip: &mut Strip,
        limit: f64,
        budget: &Budget,
        random: &mut Random,
    ) -> bool {
        let hope = limit * (1.0 + SLACK);
        let thickness = catalogue.shapes.iter().map(|s| s.size * s.size / s.half.length());
        let tolerance = (TOLERANCE * thickness.fold(1.0, f64::min)).max(1e-14 * hope);
        let mut valid = false;
        for _ in 0..MOST_ROUNDS {
            self.add_variables(catalogue, strip, random);
            self.keep_apart(bodies, strip, random);
            let length = 2 * strip.parts.len();
            let Some(values) = self.simplex.minimise(tolerance, (length, hope), budget) else {
                break;
            };
            for (part, step) in strip.parts.iter_mut().zip(values.chunks_exact(2)) {
                part.at += DVec2::from_slice(step);
            }
            let before = strip.length;
            strip.trim(catalogue);
            if std::mem::replace(&mut valid, true) && strip.length > before * (1.0 - LEAST_GAIN) {
                break;
            }
        }
        valid
    }

    /// Each part's step along x and y, within `REACH` and the strip, and last the strip's length.
    /// Small random costs break ties, and shake the parts that have room.
    fn add_variables(&mut self, catalogue: &Catalogue, strip: &Strip, random: &mut Random) {
        self.simplex.clear();
        let slight = 1e-4 / strip.parts.len() as f64;
        for part in &strip.parts {
            let half = catalogue.shapes[part.shape].half;
            let low = (half - part.at).max(DVec2::splat(-REACH));
            let top = (catalogue.height - half.y).max(half.y) - part.at.y;
            self.simplex.add_variable(slight * random.random_range(0.1..1.0), low.x, REACH);
            self.simplex.add_variable(
                slight * random.random_range(-0.5..0.5),
                low.y,
                top.min(REACH),
            );
        }
        let length = self.simplex.add_variable(1.0, 0.0, f64::MAX);
        for (index, part) in strip.parts.iter().enumerate() {
            let end = part.at.x + catalogue.shapes[part.shape].half.x;
            if end + 2.0 * REACH >= strip.length {
                self.simplex.add_row(Row::new([(length, 1.0), (2 * index, -1.0)], end));
            }
        }
    }

    /// One row for each pair of pieces that steps within `REACH` could bring together.
    fn keep_apart(&mut self, bodies: &[Body], strip: &Strip, random: &mut Random) {
        for (a, moving) in strip.parts.iter().enumerate() {
            for (b, fixed) in strip.parts[..a].iter().enumerate() {
                let shift = moving.at - fixed.at;
                let (ours, theirs) = (&bodies[moving.shape], &bodies[fixed.shape]);
                if !ours.bounds.translated(shift).grown(2.0 * REACH).meets(&theirs.bounds) {
                    continue;
                }
                let lean = 1e-12 * (DVec2::new(random.random(), random.random()) - 0.5);
                for piece in &ours.exact {
                    let near = piece.bounds.translated(shift).grown(2.0 * REACH);
                    for other in theirs.exact.iter().filter(|other| near.meets(&other.bounds)) {
                        let (gap, n) = piece.gap(shift, other, lean);
                        if gap < 2.0 * REACH * n.abs().element_sum() {
                            let terms =
                                [(2 * a, n.x), (2 * a + 1, n.y), (2 * b, -n.x), (2 * b + 1, -n.y)];
                            self.simplex.add_row(Row::new(terms, -gap));
                        }
                    }
                }
            }
        }
    }
}
