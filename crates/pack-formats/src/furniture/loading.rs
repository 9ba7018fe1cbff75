//! The loading list, as CSV.

use pack_geometry::DVec3;
use pack_problems::furniture::{Layout, Problem, Side};

use crate::csv::Field::{Number, Text};
use crate::csv::Table;

/// A row for each piece of a valid layout in loading order, then one for each product that is left
/// behind. A piece's place and size are those of the box around it.
pub fn to_loading_list(problem: &Problem, layout: &Layout) -> String {
    let mut table = Table::new([
        "step",
        "product",
        "count",
        "stands_on",
        "towards_door",
        "x",
        "y",
        "z",
        "length",
        "width",
        "height",
        "weight",
    ]);
    let rounded = |point: DVec3| ((point * 1e3).round() / 1e3 + 0.0).to_array().map(Number);
    for (step, it) in layout.placements.iter().enumerate() {
        let (item, bounds) = (&problem.items()[it.item], problem.bounds(it));
        let ([x, y, z], [length, width, height]) = (rounded(bounds.min), rounded(bounds.size()));
        let [down, door] = [Side::down(it.turn()), Side::facing(it.turn().undo(DVec3::X))]
            .map(|side| Text(side.name()));
        table.row([
            Number(step as f64 + 1.0),
            Text(&item.name),
            Number(1.0),
            down,
            door,
            x,
            y,
            z,
            length,
            width,
            height,
            Number(item.weight),
        ]);
    }
    for (index, left) in problem.left_behind(layout).into_iter().enumerate().filter(|it| it.1 > 0) {
        let (item, [length, width, height]) =
            (&problem.items()[index], rounded(problem.mesh(index).bounds().size()));
        let [a, b, c, d, e] = [""; 5].map(Text);
        table.row([
            Text("left behind"),
            Text(&item.name),
            Number(left as f64),
            a,
            b,
            c,
            d,
            e,
            length,
            width,
            height,
            Number(item.weight),
        ]);
    }
    table.finish()
}
