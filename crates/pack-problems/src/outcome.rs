use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Kind;

/// What is known about a problem after a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The layout is valid, and it is proved that none is better.
    Optimal,
    /// The layout is valid.
    Feasible,
    /// It is proved that no valid layout exists.
    Infeasible,
    /// No valid layout was found, and one may exist.
    Unknown,
}

impl Status {
    /// Whether the status claims a valid layout.
    pub fn is_solved(self) -> bool {
        matches!(self, Self::Optimal | Self::Feasible)
    }

    /// The word for it in solution files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        }
    }
}

/// What every solver returns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome<L> {
    /// What is known.
    pub status: Status,
    /// The layout's objective; `None` without a valid layout.
    pub objective: Option<f64>,
    /// A bound on the objective that holds for the whole problem.
    pub bound: Option<f64>,
    /// The best layout. Without a valid one, an attempt that shows what fails, or an empty layout.
    pub layout: L,
    /// Why there is no valid layout, in words for the user.
    pub reason: Option<String>,
}

impl<L> Outcome<L> {
    /// An outcome from its parts.
    pub fn new(status: Status, objective: Option<f64>, bound: Option<f64>, layout: L) -> Self {
        Self { status, objective, bound, layout, reason: None }
    }

    /// The same outcome with the reason why there is no valid layout.
    pub fn with_reason(self, reason: impl Into<String>) -> Self {
        Self { reason: Some(reason.into()), ..self }
    }

    /// This outcome, or one of `start` if that is valid and has a better objective.
    pub fn or_start<P: Kind<Layout = L>>(self, problem: &P, start: Option<&L>) -> Self
    where
        L: Clone,
    {
        let valid = start.and_then(|start| Some((problem.check_layout(start).ok()?, start)));
        let Some((objective, start)) = valid else { return self };
        if self.objective.is_some_and(|own| !problem.sense().is_better(objective, own)) {
            return self;
        }
        let bound = self.bound.filter(|&bound| !problem.sense().is_better(objective, bound));
        let status = if bound == Some(objective) { Status::Optimal } else { Status::Feasible };
        Self::new(status, Some(objective), bound, start.clone())
    }
}
