//! Brings a load's centre of gravity into its window, by mirroring, sliding and unloading.

use super::catalogue::Catalogue;
use super::cuboid::Size;
use super::load::Load;

/// The leading steps of a load that are kept, and how they are moved along x and y.
#[derive(Clone, Copy, Default)]
pub(super) struct Trim {
    pub(super) steps: usize,
    pub(super) value: f64,
    /// Whether the load is mirrored, and how far it then slides.
    moves: [(bool, i32); 2],
}

impl Trim {
    /// The most of `load` that can be balanced.
    pub(super) fn of(load: &Load, catalogue: &Catalogue) -> Self {
        let Some(window) = catalogue.task.balance else {
            return Self { steps: load.steps.len(), value: load.sums.value, ..Self::default() };
        };
        let room = catalogue.task.room;
        let (mut best, mut value, mut weight, mut moment) = (Self::default(), 0.0, 0.0, [0.0; 3]);
        let (mut low, mut high) = (room, [0; 3]);
        for (index, step) in load.steps.iter().enumerate() {
            let block = &catalogue.blocks[step.block as usize];
            (value, weight) = (value + block.value, weight + block.weight);
            for k in 0..3 {
                moment[k] += block.moment[k] + block.weight * f64::from(step.solid.low[k]);
                (low[k], high[k]) =
                    (low[k].min(step.solid.low[k]), high[k].max(step.solid.high[k]));
            }
            let along = |k: usize, mirrored: bool, play: [i32; 2]| {
                if weight == 0.0 {
                    return Some((false, 0));
                }
                let side = f64::from(room[k]);
                let centre = if mirrored { side - moment[k] / weight } else { moment[k] / weight };
                let least =
                    ((window[k][0] - 1e-10) * side - centre).ceil().max(-f64::from(play[0]));
                let most = ((window[k][1] + 1e-10) * side - centre).floor().min(f64::from(play[1]));
                (least <= most).then(|| (mirrored, 0.0_f64.clamp(least, most) as i32))
            };
            let level = |k: usize| {
                let play = [low[k], room[k] - high[k]];
                along(k, false, play).or_else(|| along(k, true, [play[1], play[0]]))
            };
            if let (Some(x), Some(y), Some(_)) = (level(0), level(1), along(2, false, [0, 0])) {
                best = Self { steps: index + 1, value, moves: [x, y] };
            }
        }
        best
    }

    /// Where a box of the load goes.
    pub(super) fn moved(&self, mut at: Size, size: Size, room: Size) -> Size {
        for (k, (mirrored, slide)) in self.moves.into_iter().enumerate() {
            at[k] = slide + if mirrored { room[k] - at[k] - size[k] } else { at[k] };
        }
        at
    }
}
