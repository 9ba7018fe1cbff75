use pack_geometry::{DVec2, polygon::Bounds};
use pack_problems::nest::{Layout, Problem};
use pack_problems::{Kind, Outcome};

use crate::canvas::Canvas;
use crate::palette::colour;
use crate::{Draw, headline, html, number};

impl Draw for Problem {
    fn svg(&self, outcome: &Outcome<Layout>) -> String {
        let parts: Vec<_> = (outcome.layout.placements.iter())
            .filter_map(|placement| {
                let item = self.items().get(placement.item)?;
                Some((placement, item, item.shape.placed(placement.pose())))
            })
            .collect();
        let points = || parts.iter().flat_map(|(.., shape)| shape.outline()).copied();
        let length = outcome.objective.unwrap_or_else(|| Bounds::around(points()).max.x.max(0.0));
        let strip = Bounds { min: DVec2::ZERO, max: DVec2::new(length, self.height()) };
        let mut canvas = Canvas::new(Bounds::around(points().chain([strip.min, strip.max])));
        canvas.stock(strip);
        for (placement, item, shape) in &parts {
            let mut title = item.name.clone();
            if placement.mirror {
                title += ", mirrored";
            }
            if placement.rotation != 0.0 {
                title += &format!(", turned {}°", number(placement.rotation));
            }
            canvas.part(shape.rings(), &colour(placement.item), &title);
        }
        let mut details = format!("parts {}, height {}", parts.len(), number(self.height()));
        if self.spacing() > 0.0 {
            details += &format!(", spacing {}", number(self.spacing()));
        }
        canvas.finish(&[headline(self, outcome), details])
    }

    fn html(&self, outcome: &Outcome<Layout>) -> String {
        let rows = self.items().iter().enumerate().map(|(index, item)| {
            let area = number(item.shape.area());
            (colour(index), [index.to_string(), item.name.clone(), item.count.to_string(), area])
        });
        let legend = html::legend(["Item", "Name", "Count", "Area of one"], rows);
        html::page(Self::NAME, &headline(self, outcome), &(self.svg(outcome) + &legend))
    }
}
