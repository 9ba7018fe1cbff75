//! Sections 9 and 10: boxes go into the gaps, on top of the load and in walls at the door.
//!
//! The free room is a list of maximal boxes around the boxes of all pieces. Spaces are filled from
//! the back wall and from the floor, so walls grow where there is room for them.

use pack_geometry::mesh::Bounds;
use pack_geometry::polygon::Bounds as Rect;
use pack_geometry::{DVec2, DVec3};
use pack_problems::furniture::Class;
use pack_search::{Budget, Random};
use rand::RngExt;

use super::shapes::{ShapeId, Shapes};

/// The share of its base on which a box must lie, beside the four-zone test.
const LEAST_SUPPORT: f64 = 0.6;
/// A space is given up after this many of its best shapes found no support.
const MOST_TRIED: usize = 24;

/// A shape with the lowest corner of its box.
pub(super) type Step = (ShapeId, DVec3);

/// The choices in which one filling differs from another.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// The power of a shape's volume in its merit, beside its value.
    bulk: f64,
    /// What a step of robustness adds to the merit's logarithm, where there is room to stack.
    sturdiness: f64,
    /// The same for leaving no slivers, and for chance.
    snugness: f64,
    noise: f64,
    /// How much higher spaces wait, against those nearer to the door.
    climb: f64,
}

impl Style {
    /// The largest first, as in the paper.
    pub(super) const PLAIN: Self =
        Self { bulk: 1.0, sturdiness: 0.5, snugness: 1.0, noise: 0.0, climb: 0.1 };

    /// The same without chance.
    pub(super) fn calm(self) -> Self {
        Self { noise: 0.0, ..self }
    }

    pub(super) fn random(random: &mut Random) -> Self {
        Self {
            bulk: random.random_range(-1.0..1.5),
            sturdiness: random.random_range(0.0..1.0),
            snugness: random.random_range(0.0..6.0),
            noise: random.random_range(0.0..1.0),
            climb: random.random_range(-3.0..3.0_f64).exp(),
        }
    }
}

/// A load with what is free around it.
#[derive(Clone)]
pub(super) struct Filling<'a> {
    shapes: &'a Shapes<'a>,
    /// Each with whether a shape of the class in hand may still go into it.
    spaces: Vec<(Bounds, bool)>,
    pieces: Vec<(ShapeId, Bounds)>,
    left: Vec<usize>,
    spare_weight: f64,
    /// No piece that is left has a shorter side than this.
    least: f64,
    /// The pieces that were added to the first load.
    pub(super) steps: Vec<Step>,
}

impl<'a> Filling<'a> {
    pub(super) fn new(shapes: &'a Shapes, load: Vec<(ShapeId, Bounds)>) -> Self {
        let (problem, room) = (shapes.problem, shapes.problem.consignment().room);
        let mut left: Vec<_> = problem.items().iter().map(|item| item.count).collect();
        for product in load.iter().flat_map(|it| problem.products(shapes[it.0].item)) {
            left[product] -= 1;
        }
        let sides = (0..left.len()).filter(|&item| problem.products(item).all(|it| left[it] > 0));
        let mut filling = Self {
            shapes,
            spaces: vec![(Bounds { min: DVec3::ZERO, max: room }, true)],
            pieces: Vec::new(),
            least: sides
                .map(|item| problem.mesh(item).bounds().size().min_element())
                .fold(f64::MAX, f64::min),
            left,
            spare_weight: problem.consignment().max_weight.unwrap_or(f64::INFINITY) * (1.0 + 1e-12),
            steps: Vec::new(),
        };
        load.into_iter().for_each(|(shape, bounds)| filling.occupy(shape, bounds));
        filling
    }

    /// The item and the box of each piece.
    pub(super) fn pieces(&self) -> impl Iterator<Item = (usize, Bounds)> + Clone {
        self.pieces.iter().map(|it| (self.shapes[it.0].item, it.1))
    }

    pub(super) fn take(&mut self, (shape, corner): Step) {
        self.shapes
            .problem
            .products(self.shapes[shape].item)
            .for_each(|product| self.left[product] -= 1);
        self.steps.push((shape, corner));
        self.occupy(shape, Bounds { min: corner, max: corner + self.shapes[shape].size });
    }

    /// Adds pieces, class by class, until none fits or the time is up. `ways` are each item's shapes.
    pub(super) fn fill(
        &mut self,
        ways: &[Vec<ShapeId>],
        style: Style,
        budget: &Budget,
        random: &mut Random,
    ) {
        let (shapes, problem) = (self.shapes, self.shapes.problem);
        for class in [Class::Large, Class::Medium, Class::Small] {
            let mut items: Vec<_> =
                (0..ways.len()).filter(|&item| problem.items()[item].class == class).collect();
            self.spaces.iter_mut().for_each(|space| space.1 = true);
            let mut ranked = Vec::new();
            loop {
                let is_left = |item: usize| {
                    problem.products(item).all(|it| {
                        problem.products(item).filter(|&other| other == it).count() <= self.left[it]
                    })
                };
                items.retain(|&item| {
                    is_left(item) && problem.items()[item].weight <= self.spare_weight
                });
                let order = |it: &Bounds| it.min.x + style.climb * it.min.z + 1e-3 * it.min.y;
                let open = (0..self.spaces.len()).filter(|&index| self.spaces[index].1);
                let next = open
                    .min_by(|&a, &b| order(&self.spaces[a].0).total_cmp(&order(&self.spaces[b].0)));
                let Some(index) = next.filter(|_| {
                    !items.is_empty() && (self.steps.len() % 256 < 255 || !budget.is_over())
                }) else {
                    break;
                };
                let (space, room) =
                    (self.spaces[index].0, self.spaces[index].0.size() + 0.1 * problem.rounding());
                ranked.clear();
                for &shape in items
                    .iter()
                    .flat_map(|&item| &ways[item])
                    .filter(|&&it| shapes[it].size.cmple(room).all())
                {
                    let (size, item) = (shapes[shape].size, shapes[shape].item);
                    let slivers = (room - size).map(|rest| {
                        if rest < self.least.max(0.2 * size.min_element()) { 0.0 } else { 1.0 }
                    });
                    let stacks = if slivers.z > 0.0 {
                        f64::from(problem.items()[item].robustness)
                    } else {
                        0.0
                    };
                    let merit = (shapes.values[item] * size.element_product().powf(style.bulk))
                        .ln()
                        + style.sturdiness * stacks
                        + style.snugness * (size / room).element_sum()
                        + style.noise * random.random::<f64>();
                    ranked.push((merit, shape));
                }
                ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
                match self.first_place(space, ranked.iter().take(MOST_TRIED).map(|it| it.1)) {
                    Some(step) => self.take(step),
                    None => self.spaces[index].1 = false,
                }
            }
        }
    }

    /// The first of `candidates` that can stand on the floor of `space`, and where.
    fn first_place(
        &self,
        space: Bounds,
        mut candidates: impl Iterator<Item = ShapeId>,
    ) -> Option<Step> {
        let (shapes, problem) = (self.shapes, self.shapes.problem);
        let (padding, thin, level) =
            (problem.consignment().padding, problem.rounding(), space.min.z);
        let first = candidates.next()?;
        let shares = |a: &Bounds, b: &Bounds| {
            (a.max.min(b.max) - a.min.max(b.min)).truncate().min_element() > thin
        };
        let is_near = |it: &Bounds| {
            shares(it, &space)
                && it.max.z >= level - padding - thin
                && it.min.z <= space.max.z + padding + thin
        };
        let near: Vec<_> = self.pieces.iter().filter(|it| is_near(&it.1)).collect();
        let under = near
            .iter()
            .filter(|it| it.1.max.z <= level + thin && it.1.max.z >= level - 0.6 * padding - thin);
        let decks: Vec<(Rect, bool)> = under
            .flat_map(|(shape, bounds)| {
                shapes[*shape].decks.iter().map(|deck| {
                    (deck.translated(bounds.min.truncate()), bounds.max.z >= level - thin)
                })
            })
            .collect();
        [first].into_iter().chain(candidates).find_map(|id| {
            let (shape, ours) = (&shapes[id], &problem.items()[shapes[id].item]);
            let (size, low) = (shape.size.truncate(), space.min.truncate());
            let high = (space.max.truncate() - size).max(low);
            let beside = [low, DVec2::new(low.x, high.y)].into_iter();
            let on_decks = decks
                .iter()
                .filter(|deck| deck.1)
                .flat_map(|(deck, _)| [deck.min, deck.max - size].map(|it| it.clamp(low, high)));
            let is_good = |corner: &DVec2| {
                let bounds =
                    Bounds { min: corner.extend(level), max: corner.extend(level) + shape.size };
                let is_borne = || {
                    let (grips, share) = shape.grip(*corner, decks.iter().map(|deck| deck.0));
                    let touches = shape
                        .grip(*corner, decks.iter().filter(|deck| deck.1).map(|deck| deck.0))
                        .1;
                    grips && share >= LEAST_SUPPORT && touches > 0.1
                };
                let is_allowed = |(other, theirs): &&(ShapeId, Bounds)| {
                    let other = &problem.items()[shapes[*other].item];
                    !shares(theirs, &bounds)
                        || if theirs.max.z <= level + thin {
                            other.bears(ours)
                        } else {
                            theirs.min.z > bounds.max.z + padding + thin || ours.bears(other)
                        }
                };
                (level <= thin || is_borne()) && near.iter().all(is_allowed)
            };
            beside.chain(on_decks).find(is_good).map(|corner| (id, corner.extend(level)))
        })
    }

    /// Cuts a box out of the spaces.
    fn occupy(&mut self, shape: ShapeId, taken: Bounds) {
        let (problem, thin) = (self.shapes.problem, 0.1 * self.shapes.problem.rounding());
        self.spare_weight -= problem.items()[self.shapes[shape].item].weight;
        self.pieces.push((shape, taken));
        let mut parts = Vec::new();
        self.spaces.retain_mut(|(space, is_open)| {
            let shared = space.max.min(taken.max) - space.min.max(taken.min);
            // A new top may be what a space on that level lacked.
            *is_open |= shared.truncate().min_element() > thin
                && (-problem.consignment().padding..=thin).contains(&shared.z);
            for axis in (0..3).filter(|_| shared.min_element() > thin) {
                let (mut below, mut above) = (*space, *space);
                (below.max[axis], above.min[axis]) = (taken.min[axis], taken.max[axis]);
                parts.extend(
                    [below, above].into_iter().filter(|it| it.size()[axis] + thin >= self.least),
                );
            }
            shared.min_element() <= thin
        });
        parts.sort_unstable_by(|a, b| {
            b.size().element_product().total_cmp(&a.size().element_product())
        });
        for part in parts {
            let holds = |(it, _): &(Bounds, bool)| {
                it.min.cmple(part.min + thin).all() && it.max.cmpge(part.max - thin).all()
            };
            if !self.spaces.iter().any(holds) {
                self.spaces.push((part, true));
            }
        }
    }
}
