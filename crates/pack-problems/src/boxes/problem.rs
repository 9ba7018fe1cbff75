use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Container, Item, Notation, Size, Turns, volume};

/// What makes one load better than another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Objective {
    /// The most profit in the containers that there are. Boxes may be left out; costs do not count.
    #[default]
    MaxProfit,
    /// Every box is loaded, at the least cost of containers. Profits do not count.
    MinCost,
}

/// What is to be loaded, and into what, as yet unvalidated.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cargo {
    /// Whether it is flat, and how its lengths were scaled.
    pub notation: Notation,
    /// What to optimise.
    pub objective: Objective,
    /// The share of each base that must rest on the floor or on boxes; 0 in a flat problem.
    pub support: f64,
    /// The kinds of container.
    pub containers: Vec<Container>,
    /// The kinds of box. Some may fit no container.
    pub items: Vec<Item>,
}

impl Cargo {
    /// Boxes for the most profit, with no need of support.
    pub fn new(containers: Vec<Container>, items: Vec<Item>) -> Self {
        Self { containers, items, ..Self::default() }
    }
}

/// Why a cargo is not valid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
#[non_exhaustive]
pub struct ProblemError {
    /// The index of the item at fault, which the message leaves for the caller to name.
    pub item: Option<usize>,
    /// Likewise for a container.
    pub container: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

/// A valid cargo.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem(Cargo);

impl Problem {
    /// The most boxes of all items together.
    pub const MAX_BOXES: usize = 1_000_000;
    /// The longest side, as a whole number.
    pub const MAX_SIDE: i64 = 1_000_000_000;

    /// Validates a cargo. In a flat one, turns become quarter turns and the support 0.
    pub fn new(mut cargo: Cargo) -> Result<Self, ProblemError> {
        let fault = |item, container, cause: &str| {
            Err(ProblemError { item, container, cause: cause.to_owned() })
        };
        if !(0.0..=1.0).contains(&cargo.support) {
            return fault(None, None, "the support must be a share from 0 to 1");
        }
        if cargo.notation.decimals > Notation::MAX_DECIMALS {
            return fault(None, None, "lengths may have at most six decimals");
        }
        if cargo.notation.flat {
            cargo.support = 0.0;
            for item in cargo.items.iter_mut().filter(|item| item.turns != Turns::Fixed) {
                item.turns = Turns::UPRIGHT;
            }
        }
        if cargo.containers.iter().all(|container| container.count == Some(0)) {
            return fault(None, None, "there is no container");
        }
        let mut boxes = 0_usize;
        for (index, item) in cargo.items.iter().enumerate() {
            boxes = boxes.saturating_add(item.count);
            let many = (boxes > Self::MAX_BOXES)
                .then_some("its count takes the job over the limit of a million boxes");
            if let Some(cause) = item_fault(&cargo, item).or(many) {
                return fault(Some(index), None, cause);
            }
        }
        if boxes == 0 {
            return fault(None, None, "there is nothing to load");
        }
        for (index, container) in cargo.containers.iter().enumerate() {
            if let Some(cause) = container_fault(&cargo, container) {
                return fault(None, Some(index), cause);
            }
        }
        Ok(Self(cargo))
    }

    /// What was asked for.
    pub fn cargo(&self) -> &Cargo {
        &self.0
    }

    /// The kinds of box.
    pub fn items(&self) -> &[Item] {
        &self.0.items
    }

    /// The kinds of container.
    pub fn containers(&self) -> &[Container] {
        &self.0.containers
    }

    /// What to optimise.
    pub fn objective(&self) -> Objective {
        self.0.objective
    }

    /// The share of each base that must be supported.
    pub fn support(&self) -> f64 {
        self.0.support
    }

    /// Whether the items are rectangles.
    pub fn is_flat(&self) -> bool {
        self.0.notation.flat
    }

    /// The number of boxes of all items.
    pub fn box_count(&self) -> usize {
        self.0.items.iter().map(|item| item.count).sum()
    }

    /// The least area that must be supported of a base with this area, unless it is on the floor.
    pub fn least_support(&self, base: i64) -> i64 {
        if self.0.support == 1.0 {
            return base;
        }
        ((self.0.support * base as f64 - 1e-10).ceil() as i64).clamp(0, base)
    }
}

fn is_amount(value: f64) -> bool {
    (0.0..=1e18).contains(&value)
}

fn size_fault(cargo: &Cargo, size: Size) -> Option<&'static str> {
    if size.iter().any(|&side| side <= 0) {
        Some("every side must be longer than 0")
    } else if size.iter().any(|&side| side > Problem::MAX_SIDE) || volume(size) > 10_i64.pow(18) {
        Some("its size has too many digits; round the job's lengths, or use a larger unit")
    } else {
        (cargo.notation.flat && size[2] != 1).then_some("a rectangle must have a z size of 1")
    }
}

fn item_fault(cargo: &Cargo, item: &Item) -> Option<&'static str> {
    let amounts = [item.profit, item.weight, item.max_load.unwrap_or(0.0)];
    size_fault(cargo, item.size).or(if !amounts.into_iter().all(is_amount) {
        Some("its profit, weight and bearable load must be from 0 to 1e18")
    } else {
        (item.turns == Turns::Standing([false; 3])).then_some("none of its sides may be vertical")
    })
}

fn container_fault(cargo: &Cargo, container: &Container) -> Option<&'static str> {
    let is_window = |&[low, high]: &[f64; 2]| 0.0 <= low && low <= high && high <= 1.0;
    let weightless = || cargo.items.iter().all(|item| item.weight == 0.0);
    size_fault(cargo, container.size).or(
        if !is_amount(container.cost) || !container.max_weight.is_none_or(is_amount) {
            Some("its cost and weight limit must be from 0 to 1e18")
        } else if container.count.is_none() && cargo.objective == Objective::MaxProfit {
            Some("it needs a count when the objective is max-profit")
        } else if container.count.is_some_and(|count| count > Problem::MAX_BOXES) {
            Some("its count is over the limit of a million")
        } else if container.balance.is_some_and(|axes| !axes.iter().all(is_window)) {
            Some("a window for the centre of gravity is two shares from 0 to 1, the lower first")
        } else {
            (container.balance.is_some() && weightless())
                .then_some("it has a window for the centre of gravity, but no item has a weight")
        },
    )
}
