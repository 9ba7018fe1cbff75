//! Which boxes rest on which, found by a sweep.

use super::Placement;

/// For each placement, those that it rests on with the shared area; or two that overlap.
///
/// The placements must lie inside valid containers, so that no sum overflows.
pub(super) fn supports(placements: &[Placement]) -> Result<Vec<Vec<(usize, i64)>>, [usize; 2]> {
    let axis = sweep_axis(placements);
    let mut sorted: Vec<_> = placements.iter().copied().enumerate().collect();
    sorted.sort_unstable_by_key(|(index, it)| (it.container, it.position[axis], *index));
    let mut below = vec![Vec::new(); placements.len()];
    for (at, (first, a)) in sorted.iter().enumerate() {
        let end = a.end();
        let near = sorted[at + 1..]
            .iter()
            .take_while(|(_, b)| b.container == a.container && b.position[axis] < end[axis]);
        for (second, b) in near {
            let [x, y, z] = [0, 1, 2]
                .map(|k| end[k].min(b.position[k] + b.size[k]) - a.position[k].max(b.position[k]));
            if x <= 0 || y <= 0 || z < 0 {
                continue;
            }
            if z > 0 {
                return Err([*first.min(second), *first.max(second)]);
            }
            let (upper, lower) =
                if a.position[2] > b.position[2] { (first, second) } else { (second, first) };
            below[*upper].push((*lower, x * y));
        }
    }
    Ok(below)
}

/// The level axis along which the load is the most boxes long.
fn sweep_axis(placements: &[Placement]) -> usize {
    let crowding = |axis: usize| {
        let extent = placements.iter().map(|it| it.end()[axis]).max().unwrap_or(1);
        placements.iter().map(|it| it.size[axis] as f64).sum::<f64>() / extent as f64
    };
    usize::from(crowding(1) < crowding(0))
}
