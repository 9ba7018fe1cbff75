use std::ops::RangeBounds;

use pack_search::Budget;

use crate::highs::Highs;
use crate::model::{ends, merged};
use crate::{Model, Row, Status, Var};

/// A linear program that is changed and solved again, each time from the last basis.
///
/// The results are those of the last solve, and mean something only if that was
/// [`Status::Optimal`].
#[derive(Debug)]
pub struct Lp {
    highs: Highs,
    sign: f64,
    objective: f64,
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    duals: Vec<f64>,
}

impl Lp {
    /// The linear relaxation of `model`, with the same variables and rows.
    pub fn new(model: &Model) -> Self {
        let mut highs = Highs::new(model, false);
        highs.set_presolve(false);
        let [values, reduced_costs, duals] = Default::default();
        Self { highs, sign: model.sense.sign(), objective: f64::NAN, values, reduced_costs, duals }
    }

    /// Whether to presolve when there is no basis yet. It is off at first, because it cannot be
    /// cancelled.
    pub fn set_presolve(&mut self, on: bool) {
        self.highs.set_presolve(on);
    }

    /// Whether to use the primal simplex method, which suits added columns and changed costs. The
    /// default is the dual one, which suits added rows and changed bounds.
    pub fn set_primal(&mut self, primal: bool) {
        self.highs.set_count(c"simplex_strategy", if primal { 4 } else { 1 });
    }

    /// Adds a variable with its coefficients in the rows.
    pub fn add_column(
        &mut self,
        cost: f64,
        bounds: impl RangeBounds<f64>,
        terms: impl IntoIterator<Item = (Row, f64)>,
    ) -> Var {
        let var = Var(self.var_count());
        let terms = merged(terms.into_iter().map(|(row, factor)| (row.0, factor)));
        self.highs.add_column(self.sign * cost, ends(&bounds), &terms);
        var
    }

    /// Keeps the sum of `terms` within `bounds`.
    pub fn add_row(
        &mut self,
        terms: impl IntoIterator<Item = (Var, f64)>,
        bounds: impl RangeBounds<f64>,
    ) -> Row {
        let row = Row(self.row_count());
        let terms = merged(terms.into_iter().map(|(var, factor)| (var.0, factor)));
        self.highs.add_row(ends(&bounds), &terms);
        row
    }

    /// Deletes variables. The others keep their order and are numbered anew from 0.
    pub fn delete_columns(&mut self, vars: impl IntoIterator<Item = Var>) {
        self.highs.delete_columns(vars.into_iter().map(|var| var.0));
    }

    /// Deletes rows. The others keep their order and are numbered anew from 0.
    pub fn delete_rows(&mut self, rows: impl IntoIterator<Item = Row>) {
        self.highs.delete_rows(rows.into_iter().map(|row| row.0));
    }

    /// Changes a variable's coefficient in the objective.
    pub fn set_cost(&mut self, var: Var, cost: f64) {
        self.highs.set_cost(var.0, self.sign * cost);
    }

    /// Changes a variable's bounds.
    pub fn set_bounds(&mut self, var: Var, bounds: impl RangeBounds<f64>) {
        self.highs.set_bounds(var.0, ends(&bounds));
    }

    /// Changes a row's bounds.
    pub fn set_row_bounds(&mut self, row: Row, bounds: impl RangeBounds<f64>) {
        self.highs.set_row_bounds(row.0, ends(&bounds));
    }

    /// Changes a variable's coefficient in a row.
    pub fn set_coefficient(&mut self, row: Row, var: Var, value: f64) {
        self.highs.set_coefficient(row.0, var.0, value);
    }

    /// The number of variables.
    pub fn var_count(&self) -> usize {
        self.highs.var_count()
    }

    /// The number of rows.
    pub fn row_count(&self) -> usize {
        self.highs.row_count()
    }

    /// Solves on this thread until it is done or the budget is over. An iteration limit does not
    /// stop it. The status is never [`Status::Feasible`], and is unknown without any variable.
    pub fn solve(&mut self, budget: &Budget) -> Status {
        let mut status = self.run(budget);
        if status == Status::Unknown && !budget.is_over() {
            // A basis that has become ill-conditioned is the usual cause.
            self.highs.clear_solver();
            status = self.run(budget);
        }
        if status == Status::Optimal {
            self.objective = self.sign * self.highs.objective();
            [self.values, self.reduced_costs, self.duals] = self.highs.solution();
            self.reduced_costs.iter_mut().chain(&mut self.duals).for_each(|d| *d *= self.sign);
        }
        status
    }

    fn run(&mut self, budget: &Budget) -> Status {
        if budget.is_over() {
            return Status::Unknown;
        }
        let seconds = budget.time_left().map_or(f64::INFINITY, |left| left.as_secs_f64());
        match self.highs.run(seconds, &mut |_| budget.cancel().is_cancelled()) {
            Status::Feasible => Status::Unknown,
            status => status,
        }
    }

    /// The optimum.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// One variable's value.
    pub fn value(&self, var: Var) -> f64 {
        self.values[var.0]
    }

    /// The values of all variables.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// For each row, how much the optimum grows when its bounds grow by one.
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// For each variable, its cost less the product of its column and the duals.
    pub fn reduced_costs(&self) -> &[f64] {
        &self.reduced_costs
    }
}
