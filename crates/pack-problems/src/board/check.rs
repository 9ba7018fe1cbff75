use super::{Layout, Problem};
use crate::kind::require;
use crate::{Figure, Kind, Sense, Violation};

impl Kind for Problem {
    const NAME: &'static str = "board";

    type Layout = Layout;

    fn sense(&self) -> Sense {
        if self.height().is_some() { Sense::Maximise } else { Sense::Minimise }
    }

    fn objective_name(&self) -> &'static str {
        if self.height().is_some() { "value" } else { "height" }
    }

    fn check_layout(&self, layout: &Layout) -> Result<f64, Violation> {
        let (width, rows) =
            (self.width(), self.height().unwrap_or(4 * Self::MAX_CELLS / self.width()));
        let (mut counts, mut height, mut value) = (vec![0; self.items().len()], 0, 0.0);
        let mut taken = Vec::new();
        let mut take = |x: usize, y: usize| {
            taken.resize(taken.len().max((y + 1) * width), false);
            !std::mem::replace(&mut taken[y * width + x], true)
        };
        for &[x, y] in self.blocked() {
            take(x, y);
        }
        for (index, placement) in layout.placements.iter().enumerate() {
            require!(
                placement.item < counts.len(),
                "placement {index} is of item {}, which does not exist",
                placement.item
            );
            let item = &self.items()[placement.item];
            let name = || format!("placement {index} (item {} {:?})", placement.item, item.name);
            let allowed =
                item.orientations().any(|turn| turn == (placement.rotation, placement.mirror));
            require!(allowed, "{} has a rotation or mirroring that is not allowed", name());
            let [across, up] = item.piece.size(placement.rotation);
            require!(
                placement.x.saturating_add(across) <= width
                    && placement.y.saturating_add(up) <= rows,
                "{} sticks out",
                name()
            );
            for [x, y] in item.piece.cells(placement.rotation, placement.mirror) {
                let (x, y) = (placement.x + x, placement.y + y);
                require!(
                    take(x, y),
                    "{} covers x = {x}, y = {y}, which is taken or blocked",
                    name()
                );
            }
            counts[placement.item] += 1;
            (height, value) = (height.max(placement.y + up), value + item.value);
        }
        for (index, (item, placed)) in self.items().iter().zip(counts).enumerate() {
            let kept =
                if self.height().is_some() { placed <= item.count } else { placed == item.count };
            require!(
                kept,
                "item {index} {:?} has a count of {}, but {placed} placed",
                item.name,
                item.count
            );
        }
        Ok(if self.height().is_some() { value } else { height as f64 })
    }

    fn figures(&self, layout: &Layout, objective: f64) -> Vec<Figure> {
        let rows = self.height().unwrap_or(objective as usize);
        let blocked: std::collections::BTreeSet<_> =
            self.blocked().iter().filter(|[_, y]| *y < rows).collect();
        let covered: usize = layout
            .placements
            .iter()
            .map(|placement| self.items()[placement.item].piece.area())
            .sum();
        let free = (self.width() * rows - blocked.len()).max(1);
        vec![
            Figure::new("density", 100.0 * covered as f64 / free as f64, "%"),
            Figure::new("pieces", layout.placements.len() as f64, ""),
        ]
    }
}
