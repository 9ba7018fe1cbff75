//! A first plan on the true outlines, and the repair of a plan that has too many parts.

use glam::DVec2;
use pack_search::guided::{Arrangement, Shrinkable, Weighted};
use pack_search::{Meter, Random};
use rand::RngExt;

use crate::catalogue::Catalogue;
use crate::depth::{Nest, Refusals};
use crate::plan::{Part, Plan};

/// A search that adds parts to plans.
pub(crate) struct Builder<'a> {
    pub(crate) nest: Nest<'a>,
    search: Weighted,
    scratch: Plan,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(nest: Nest<'a>) -> Self {
        Self { nest, search: Weighted::new(0), scratch: Plan::default() }
    }

    /// Adds `items` in turn to `plan` where there is room, and returns those that found none. With
    /// `may_open`, a part that finds none opens the sheet that is cheapest for its area.
    pub(crate) fn fill(
        &mut self,
        plan: &mut Plan,
        items: &[usize],
        may_open: bool,
        random: &mut Random,
    ) -> Vec<usize> {
        let catalogue = self.nest.catalogue;
        let mut kinds: Vec<usize> = (0..catalogue.stock.len()).filter(|_| may_open).collect();
        let price = |kind: usize| catalogue.stock[kind].cost / catalogue.stock[kind].area;
        kinds.sort_by(|&a, &b| price(a).total_cmp(&price(b)));
        self.nest.restore(plan);
        let mut refusals = Refusals::default();
        let mut add = |&item: &usize| {
            if self.nest.budget.is_over() {
                return false;
            }
            let open = self.nest.snapshot().bays.len();
            self.nest.add_where_free(item, 0..open, &mut refusals, random)
                || kinds.iter().any(|&kind| {
                    let bays = &self.nest.snapshot().bays;
                    let taken = bays.iter().filter(|&&stock| stock == kind).count();
                    // A sheet that is still empty has shown already that the part does not fit.
                    let last = bays.len().checked_sub(1).filter(|&bay| bays[bay] == kind);
                    let empty = last.is_some_and(|bay| {
                        self.nest.snapshot().parts.iter().all(|part| part.bay != bay)
                    });
                    if empty
                        || taken >= catalogue.stock[kind].count
                        || catalogue.narrowest(item, kind).is_none()
                    {
                        return false;
                    }
                    let bay = self.nest.open(kind);
                    self.nest.add_where_free(item, bay..bay + 1, &mut refusals, random)
                })
        };
        let left = items.iter().filter(|item| !add(item)).copied().collect();
        plan.clone_from(self.nest.snapshot());
        left
    }

    /// Puts `items` anywhere in `plan` and searches for a valid plan, for as long as `patience`
    /// passes bring no gain. On failure `plan` is the attempt that came closest.
    pub(crate) fn force(
        &mut self,
        plan: &mut Plan,
        items: &[usize],
        patience: usize,
        meter: &mut Meter,
        random: &mut Random,
    ) -> Option<Plan> {
        let catalogue = self.nest.catalogue;
        for &item in items {
            let main = &catalogue.turns[item].main;
            let shape = main[random.random_range(0..main.len())];
            let nowhere = Part { shape, bay: usize::MAX, at: DVec2::ZERO };
            plan.parts
                .push((!plan.bays.is_empty()).then(|| plan.inside(catalogue, nowhere, random))??);
        }
        self.nest.restore(plan);
        if self.nest.conflicts().total() > 0.0 {
            self.search.separate(&mut self.nest, patience, &mut self.scratch, meter, random);
            plan.clone_from(self.nest.snapshot());
        }
        self.nest.confirm(f64::MAX, random).map(|(_, plan)| plan)
    }
}

/// One entry for each copy of the items that `wanted` picks, the bulkiest first.
pub(crate) fn copies(catalogue: &Catalogue, wanted: impl Fn(usize) -> bool) -> Vec<usize> {
    let items = catalogue.problem.items();
    let bulk = |item: usize| {
        let boxes = catalogue.turns[item].main.iter().map(|&shape| catalogue.shapes[shape].half);
        boxes.map(|half| half.element_product()).fold(f64::MAX, f64::min)
    };
    let mut order: Vec<usize> = (0..items.len()).filter(|&item| wanted(item)).collect();
    order.sort_by(|&a, &b| bulk(b).total_cmp(&bulk(a)));
    order.into_iter().flat_map(|item| std::iter::repeat_n(item, items[item].count)).collect()
}
