//! Pieces that need no linear program, because their load passes straight down.

use pack_problems::lego::{Bed, Cell, Placement, Problem};

use crate::contacts::Contacts;

/// The pieces that overhang or bear a load that is not straight down, and those within `margin`
/// contacts of them. No piece that is left out has such pieces both above and below it.
pub(super) fn critical(
    problem: &Problem,
    placements: &[Placement],
    contacts: &Contacts,
    margin: usize,
) -> Vec<bool> {
    let grid = problem.grid();
    let mut critical = vec![false; placements.len()];
    let mut grounded = vec![grid.has_ground(); grid.width() as usize];
    for y in 0..grid.height() {
        for (x, grounded) in (0..).zip(&mut grounded) {
            match contacts.body(problem, x, y) {
                Some(Some(piece)) => critical[piece] |= !*grounded,
                _ => *grounded = grid.cell(x, y) == Cell::Support,
            }
        }
    }
    for load in problem.loads().iter().filter(|load| load.force[0] != 0.0 || load.force[1] > 0.0) {
        if let Some(Some(piece)) = contacts.body(problem, load.x, load.y) {
            critical[piece] = true;
        }
    }
    let beds = || contacts.beds.iter().filter_map(|bed| bed.lower.zip(bed.upper));
    for _ in 0..margin {
        let before = critical.clone();
        let sides = contacts.sides.iter().filter_map(|side| side.left.zip(side.right));
        for (a, b) in beds().chain(sides).filter(|&(a, b)| before[a] || before[b]) {
            (critical[a], critical[b]) = (true, true);
        }
    }
    let (mut over, mut under) = (critical.clone(), critical);
    beds().for_each(|(lower, upper)| over[upper] |= over[lower]);
    beds().rev().for_each(|(lower, upper)| under[lower] |= under[upper]);
    over.iter().zip(under).map(|(&over, under)| over && under).collect()
}

/// Sets the forces in the beds under all pieces that are not critical. They carry those pieces,
/// their loads, and what `beds` already says that critical pieces put on them.
pub(super) fn pass_down(
    problem: &Problem,
    placements: &[Placement],
    contacts: &Contacts,
    critical: &[bool],
    beds: &mut [Bed],
) {
    let mut loads = std::collections::HashMap::new();
    for load in problem.loads() {
        *loads.entry((load.x, load.y)).or_insert(0.0) -= load.force[1];
    }
    // What presses on each column of studs, at its left and at its right edge.
    let mut carried = vec![[0.0; 2]; problem.grid().width() as usize];
    let plain = |piece: &usize| !critical[*piece];
    for (contact, bed) in contacts.beds.iter().zip(beds).rev() {
        let columns = &mut carried[contact.x as usize..][..contact.studs as usize];
        if let Some(upper) = contact.upper.filter(plain) {
            let rows = contact.y..contact.y + placements[upper].height;
            bed.press = [0.0; 2];
            for (offset, column) in (0..).zip(columns.iter_mut()) {
                let cell =
                    |y| problem.cell_weight() + loads.get(&(bed.x + offset, y)).unwrap_or(&0.0);
                let weight: f64 = rows.clone().map(cell).sum();
                for (edge, force) in (offset..).zip(column) {
                    *force += weight / 2.0;
                    let share = f64::from(edge) / f64::from(contact.studs);
                    bed.press[0] += *force * (1.0 - share);
                    bed.press[1] += *force * share;
                }
            }
        } else {
            columns[0][0] = bed.press[0];
            columns[columns.len() - 1][1] = bed.press[1];
        }
        if contact.lower.filter(plain).is_none() {
            columns.fill([0.0; 2]);
        }
    }
}
