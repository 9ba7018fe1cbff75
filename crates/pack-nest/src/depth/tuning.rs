//! The constants of the move. Lengths are in the catalogue's unit, about a typical part's size.
use pack_search::tune;
use std::sync::LazyLock;

/// A depth up to this is rounding in `f32`, and no conflict.
pub(super) const TOUCH: f32 = 1e-5;

pub(crate) struct T { pub(crate) cells: f64, pub(crate) reach: f32, pub(crate) kappa: f32, pub(crate) power: f64, pub(crate) cands: usize, pub(crate) per: usize, pub(crate) forgive: f32, pub(crate) scanp: f64, pub(crate) steps: usize, pub(crate) hope: f32, pub(crate) rk: f32, pub(crate) lpr: f64, pub(crate) slack: f64, pub(crate) turns: usize, pub(crate) cut: f32, pub(crate) verts: usize, pub(crate) tol: f64 }
pub(crate) static TT: LazyLock<T> = LazyLock::new(|| T {
    cells: tune("CELLS", 8.0), reach: tune("REACH", 1.0) as f32, kappa: tune("KAPPA", 0.02) as f32, power: tune("POWER", 0.5), cands: tune("CANDS", 3.0) as usize,
    per: tune("PER", 2.0) as usize, forgive: tune("FORGIVE", 0.0) as f32, scanp: tune("SCANP", 1.0), steps: tune("STEPS", 4.0) as usize, hope: tune("HOPE", 1.5) as f32, rk: tune("RK", 0.0) as f32,
    lpr: tune("LPR", 0.1), slack: tune("SLACK", 0.002), turns: tune("TURNS", 4.0) as usize, cut: tune("CUT", 1e9) as f32, verts: tune("VERTS", 48.0) as usize, tol: tune("TOL", 0.0005),
});
