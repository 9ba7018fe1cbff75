//! The problem as the searches see it: every usable orientation of every item, centred and scaled.

use std::ops::Range;

use glam::DVec2;
use pack_geometry::polygon::{Bounds, Polygon, Pose};
use pack_problems::nest::{Item, Problem, Rotations};

/// A part may be taller than the strip by this share, which is rounding.
const FIT_TOLERANCE: f64 = 1e-9;

/// The items and their orientations, in a unit in which a typical part measures about 1.
pub(crate) struct Catalogue<'a> {
    pub(crate) problem: &'a Problem,
    /// The search's unit in the input's units. A power of two, so that scaling is exact.
    pub(crate) unit: f64,
    pub(crate) height: f64,
    pub(crate) spacing: f64,
    pub(crate) shapes: Vec<Shape>,
    /// For each item, its range of `shapes`.
    pub(crate) turns: Vec<Range<usize>>,
}

/// An item in one orientation. Its position in a strip is that of its bounding box's centre.
pub(crate) struct Shape {
    pub(crate) item: usize,
    /// Puts the item's polygon in this orientation and centres it, in the input's units.
    pub(crate) pose: Pose,
    /// Half the size of the bounding box.
    pub(crate) half: DVec2,
    /// The square root of the area.
    pub(crate) size: f64,
}

impl<'a> Catalogue<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let parts: usize = problem.items().iter().map(|item| item.count).sum();
        let unit = (problem.part_area() / parts as f64).sqrt().log2().round().exp2();
        let (mut shapes, mut turns) = (Vec::new(), Vec::new());
        for (index, item) in problem.items().iter().enumerate() {
            let first = shapes.len();
            let size = item.shape.area().sqrt() / unit;
            shapes.extend(orientations(item, problem.height()).into_iter().map(
                |(pose, bounds)| {
                    let pose = Pose { offset: -bounds.centre(), ..pose };
                    Shape { item: index, pose, half: bounds.size() / (2.0 * unit), size }
                },
            ));
            turns.push(first..shapes.len());
        }
        let (height, spacing) = (problem.height() / unit, problem.spacing() / unit);
        Self { problem, unit, height, spacing, shapes, turns }
    }

    /// The other orientations of `shape`'s item, and itself.
    pub(crate) fn turns_of(&self, shape: usize) -> Range<usize> {
        self.turns[self.shapes[shape].item].clone()
    }

    /// The orientation of `item` that is shortest along the strip.
    pub(crate) fn narrowest(&self, item: usize) -> usize {
        let width = |shape: usize| self.shapes[shape].half.x;
        let narrowest = self.turns[item].clone().min_by(|&a, &b| width(a).total_cmp(&width(b)));
        narrowest.expect("a valid problem's items fit the strip")
    }

    /// A length below which these orientations cannot be nested.
    pub(crate) fn least_length(&self) -> f64 {
        self.length_bound(|_| true)
    }

    /// A length below which no layout exists. Only some angles of a freely turning item are in the
    /// catalogue, so its width says nothing.
    pub(crate) fn proved_length(&self) -> f64 {
        self.length_bound(|item| item.rotations != Rotations::Any)
    }

    fn length_bound(&self, by_width: impl Fn(&Item) -> bool) -> f64 {
        let items = self.problem.items().iter().enumerate();
        let widths = items
            .filter(|(_, item)| item.count > 0 && by_width(item))
            .map(|(index, _)| 2.0 * self.shapes[self.narrowest(index)].half.x);
        widths.fold(self.problem.part_area() / self.problem.height() / self.unit, f64::max)
    }

    /// What stands for `item` in a search: an outline that holds the part and half the spacing,
    /// plus `margin` if there is a spacing. It has at most about `vertices` vertices.
    pub(crate) fn outline(
        &self,
        item: usize,
        vertices: usize,
        tolerance: f64,
        margin: f64,
    ) -> Polygon {
        let shape = &self.problem.items()[item].shape;
        let simplified = shape.enclosing(vertices, tolerance);
        if self.spacing == 0.0 {
            return simplified;
        }
        let grown = simplified.inflated((self.spacing / 2.0 + margin) * self.unit);
        grown.enclosing(vertices, tolerance)
    }
}

/// The orientations in which `item` fits the strip, without those that look like an earlier one.
fn orientations(item: &Item, height: f64) -> Vec<(Pose, Bounds)> {
    let mirrors: &[bool] = if item.mirror { &[false, true] } else { &[false] };
    let mut kept: Vec<(Pose, Bounds, Polygon)> = Vec::new();
    for &mirror in mirrors {
        for rotation in angles(item, mirror, height) {
            let pose = Pose { mirror, rotation, offset: DVec2::ZERO };
            let polygon = item.shape.placed(pose);
            let bounds = polygon.bounds();
            let fits = bounds.size().y <= height * (1.0 + FIT_TOLERANCE);
            if fits && !kept.iter().any(|other| alike((&polygon, bounds), (&other.2, other.1))) {
                kept.push((pose, bounds, polygon));
            }
        }
    }
    kept.into_iter().map(|(pose, bounds, _)| (pose, bounds)).collect()
}

/// The listed angles. For free rotation: the right-angle turns of the part as drawn and of its
/// tightest bounding box, and its thinnest way round if the strip is too low for those.
fn angles(item: &Item, mirror: bool, height: f64) -> Vec<f64> {
    if let Rotations::Listed(angles) = &item.rotations {
        return angles.clone();
    }
    let shape = item.shape.placed(Pose { mirror, ..Pose::default() });
    let mut bases = vec![0.0, shape.tightest_rotation()];
    let tightest = shape.placed(Pose { rotation: bases[1], ..Pose::default() });
    if tightest.bounds().size().min_element() > height {
        bases.push(shape.min_width().1);
    }
    let turns = |base: f64| [0.0, 90.0, 180.0, 270.0].map(|turn| (base + turn).rem_euclid(360.0));
    bases.into_iter().flat_map(turns).collect()
}

/// Whether two polygons differ only by a translation.
fn alike((a, a_bounds): (&Polygon, Bounds), (b, b_bounds): (&Polygon, Bounds)) -> bool {
    let tolerance = 1e-12 * a_bounds.size().max_element();
    let same = |p: &DVec2, q: &DVec2| (p - a_bounds.min).abs_diff_eq(q - b_bounds.min, tolerance);
    let same_ring = |r: &[DVec2], s: &[DVec2]| {
        let start = s.iter().position(|q| same(&r[0], q)).filter(|_| r.len() == s.len());
        start.is_some_and(|at| r.iter().zip(s.iter().cycle().skip(at)).all(|(p, q)| same(p, q)))
    };
    same_ring(a.outline(), b.outline())
        && a.holes().iter().all(|r| b.holes().iter().any(|s| same_ring(r, s)))
}
