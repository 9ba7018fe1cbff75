use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Length;
use crate::Invalid;

/// A measure of a plan. Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(transform = with_alias)]
#[non_exhaustive]
pub enum Criterion {
    /// The price of the stock, which by default is the number of blocks.
    #[serde(alias = "blocks")]
    Cost,
    /// The number of cuts.
    Cuts,
    /// The number of different ways in which stock is cut.
    Patterns,
    /// The length of used stock that becomes neither a piece nor an offcut worth keeping.
    Waste,
}

/// A derived schema knows no aliases.
fn with_alias(schema: &mut schemars::Schema) {
    let names = schema.get_mut("oneOf").and_then(|names| names.as_array_mut());
    names
        .into_iter()
        .for_each(|names| names.push(schemars::json_schema!({ "const": "blocks" }).into()));
}

impl Criterion {
    /// Every criterion, in the order of [`Goals::Weights`].
    pub const ALL: [Self; 4] = [Self::Cost, Self::Cuts, Self::Patterns, Self::Waste];

    /// The name in files and messages.
    pub fn name(self) -> &'static str {
        ["cost", "cuts", "patterns", "waste"][self as usize]
    }
}

/// What makes one plan better than another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goals {
    /// The first criterion, then the second among equals, and so on.
    Order(Vec<Criterion>),
    /// The sum of all criteria with these weights.
    Weights([f64; 4]),
}

impl Default for Goals {
    fn default() -> Self {
        Self::Order(vec![Criterion::Cost, Criterion::Cuts, Criterion::Patterns])
    }
}

/// A kind of block, bar or offcut to cut from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stock {
    /// Its length.
    pub length: Length,
    /// How many there are, if that is limited.
    pub count: Option<u64>,
    /// The price of one.
    pub cost: f64,
    /// It serves the items of this material.
    pub material: String,
    /// What is cut off each end and lost, its kerf included.
    pub trim: Length,
}

impl Stock {
    /// Any number at a price of 1.
    pub fn new(length: Length) -> Self {
        Self { length, count: None, cost: 1.0, material: String::new(), trim: Length::default() }
    }

    /// The length between the trims.
    pub fn usable(&self) -> Length {
        Length::of(self.length.billionths() - 2 * self.trim.billionths())
    }
}

/// A kind of piece.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// What the plan calls it; may be empty.
    pub label: String,
    /// Its length.
    pub length: Length,
    /// Exactly this many are cut.
    pub count: u64,
    /// What it is made of; may be empty.
    pub material: String,
}

impl Item {
    /// `count` pieces without a label or a material.
    pub fn new(length: Length, count: u64) -> Self {
        Self { label: String::new(), length, count, material: String::new() }
    }
}

/// What the workshop asks for, as yet unvalidated.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Order {
    /// What the blade takes between two pieces.
    pub kerf: Length,
    /// The shortest piece that the saw can cut.
    pub min_length: Length,
    /// A rest this long is kept as an offcut, and is no waste.
    pub min_offcut: Option<Length>,
    /// What to minimise.
    pub goals: Goals,
    /// What there is.
    pub stock: Vec<Stock>,
    /// What is wanted.
    pub items: Vec<Item>,
}

/// A valid order.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem(Order);

impl Problem {
    /// The most pieces of all items together.
    pub const MAX_PIECES: u64 = 2_000_000;
    /// The most kinds of stock.
    pub const MAX_STOCK: usize = 1_000;

    /// Validates an order.
    pub fn new(order: Order) -> Result<Self, Invalid> {
        let fault = |key, item, cause: String| Err(Invalid { key, item, cause });
        let priced = |value: &f64| (0.0..=1e12).contains(value);
        match &order.goals {
            Goals::Order(order)
                if order.is_empty()
                    || (1..order.len()).any(|at| order[..at].contains(&order[at])) =>
            {
                return fault(
                    "goals",
                    None,
                    "the goals must name at least one criterion, and each only once".to_owned(),
                );
            }
            Goals::Weights(weights) if !weights.iter().all(priced) || weights == &[0.0; 4] => {
                return fault(
                    "weights",
                    None,
                    "the weights must be from 0 to 1e12, and not all 0".to_owned(),
                );
            }
            _ => {}
        }
        if !(1..=Self::MAX_STOCK).contains(&order.stock.len()) {
            return fault(
                "stock",
                None,
                format!("there must be 1 to {} kinds of stock", Self::MAX_STOCK),
            );
        }
        if let Some(stock) = order
            .stock
            .iter()
            .find(|stock| !priced(&stock.cost) || stock.usable() == Length::default())
        {
            return fault(
                "stock",
                None,
                format!(
                    "the stock of {} needs a cost from 0 to 1e12, and some length between its trims",
                    stock.length
                ),
            );
        }
        let mut pieces = 0_u64;
        for (index, item) in order.items.iter().enumerate().filter(|(_, item)| item.count > 0) {
            pieces = pieces.saturating_add(item.count);
            let (index, length) = (Some(index), item.length);
            if pieces > Self::MAX_PIECES {
                return fault(
                    "count",
                    index,
                    format!(
                        "its count takes the job over the limit of {} pieces",
                        Self::MAX_PIECES
                    ),
                );
            }
            if length == Length::default() {
                return fault("length", index, "its length is 0".to_owned());
            }
            if length < order.min_length {
                return fault(
                    "length",
                    index,
                    format!(
                        "its length of {length} is below the {} that the saw can cut",
                        order.min_length
                    ),
                );
            }
            let suitable = order
                .stock
                .iter()
                .filter(|stock| stock.material == item.material && stock.count != Some(0));
            match suitable.map(Stock::usable).max() {
                None => {
                    return fault(
                        "material",
                        index,
                        format!("there is no stock of the material {:?}", item.material),
                    );
                }
                Some(longest) if longest < length => {
                    let short = Length::of(length.billionths() - longest.billionths());
                    return fault(
                        "length",
                        index,
                        format!(
                            "at {length} it is {short} longer than the longest usable stock, {longest}"
                        ),
                    );
                }
                Some(_) => {}
            }
        }
        if pieces == 0 {
            return fault("items", None, "there are no pieces to cut".to_owned());
        }
        Ok(Self(order))
    }

    /// What was asked for.
    pub fn order(&self) -> &Order {
        &self.0
    }

    /// The number of pieces of all items.
    pub fn piece_count(&self) -> u64 {
        self.0.items.iter().map(|item| item.count).sum()
    }
}
