//! The best valid placements that differ enough from each other.

use pack_problems::capsules::{Container, Layout, Placement, Problem, fitted_rmsd, rmsd};

/// At most this many placements are kept.
const MOST: usize = 1000;

#[derive(Clone)]
pub(super) struct Finds<'a> {
    problem: &'a Problem,
    wanted: usize,
    distinct: f64,
    /// No objective is lower than this.
    bound: f64,
    /// By rising objective.
    kept: Vec<(f64, Vec<Placement>)>,
    /// While none is kept: the attempt that came closest, and its penalty.
    attempt: Option<(f64, Vec<Placement>)>,
}

impl<'a> Finds<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        alternatives: usize,
        distinct: f64,
        bound: f64,
    ) -> Self {
        let wanted = alternatives.min(MOST - 1) + 1;
        Self { problem, wanted, distinct, bound, kept: Vec::new(), attempt: None }
    }

    /// Whether several placements are asked for.
    pub(super) fn wants_several(&self) -> bool {
        self.wanted > 1
    }

    /// The objective that a placement must beat to be of interest.
    pub(super) fn limit(&self) -> f64 {
        self.kept.get(self.wanted - 1).map_or(f64::INFINITY, |last| last.0)
    }

    /// Whether nothing better can be found.
    pub(super) fn is_complete(&self) -> bool {
        self.limit() <= self.bound * (1.0 + 1e-7)
    }

    pub(super) fn best(&self) -> Option<&(f64, Vec<Placement>)> {
        self.kept.first()
    }

    /// Keeps `placements` if they are valid and of interest. Returns their objective if they are valid.
    pub(super) fn add(&mut self, placements: Vec<Placement>) -> Option<f64> {
        let objective = self.problem.check_placements(&placements).ok()?;
        self.insert(objective, placements);
        Some(objective)
    }

    /// Remembers placements that are not valid, to show what fails.
    pub(super) fn note(&mut self, penalty: f64, placements: impl FnOnce() -> Vec<Placement>) {
        if self.kept.is_empty() && self.attempt.as_ref().is_none_or(|it| penalty < it.0) {
            self.attempt = Some((penalty, placements()));
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        other
            .kept
            .into_iter()
            .for_each(|(objective, placements)| self.insert(objective, placements));
        other
            .attempt
            .into_iter()
            .for_each(|(penalty, placements)| self.note(penalty, || placements));
    }

    /// The best objective with the layout, or else the closest attempt.
    pub(super) fn finish(self) -> Result<(f64, Layout), Option<Vec<Placement>>> {
        let mut kept = self.kept.into_iter();
        let (objective, best) = kept.next().ok_or(self.attempt.map(|it| it.1))?;
        let mut layout = Layout::new(best);
        layout.alternatives = kept.map(|it| it.1).collect();
        Ok((objective, layout))
    }

    fn insert(&mut self, objective: f64, placements: Vec<Placement>) {
        let ends =
            |placements: &[Placement]| Vec::from_iter(placements.iter().map(Placement::ends));
        // Only an envelope gives a frame; elsewhere a turned copy is the same placement.
        let is_framed = matches!(self.problem.assembly().container, Container::Envelope(_));
        let (measure, ours) = (if is_framed { rmsd } else { fitted_rmsd }, ends(&placements));
        let is_alike =
            |other: &(f64, Vec<Placement>)| measure(&ours, &ends(&other.1)) < self.distinct;
        let rank = self.kept.partition_point(|it| it.0 <= objective);
        if rank < self.wanted && !self.kept[..rank].iter().any(is_alike) {
            let worse = self.kept.split_off(rank);
            self.kept.push((objective, placements));
            self.kept.extend(worse.into_iter().filter(|other| !is_alike(other)));
            self.kept.truncate(self.wanted);
        }
    }
}
