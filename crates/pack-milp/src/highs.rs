//! The C interface of HiGHS behind safe functions. This is the crate's only unsafe code.
//!
//! Every call passes the live instance that `Highs` owns, and arrays as long as the counts that go
//! with them. HiGHS copies the arrays and checks the indices in them.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use highs_sys::*;

use crate::model::merged;
use crate::{Model, Status};

unsafe extern "C" {
    safe fn atexit(handler: extern "C" fn()) -> c_int;
    safe fn _exit(code: c_int) -> !;
}

/// Has `handler` run at exit, before any static data of HiGHS is destroyed.
pub(crate) fn at_exit(handler: extern "C" fn()) {
    // Exit undoes things in reverse order, and HiGHS makes its table of optional solvers only on
    // first use. Naming a solver makes it now, so that it outlives the handler.
    let highs = Highs::new(&Model::default(), false);
    unsafe { Highs_setStringOptionValue(highs.raw, c"solver".as_ptr(), c"simplex".as_ptr()) };
    atexit(handler);
}

pub(crate) fn exit_without_destructors(code: c_int) -> ! {
    _exit(code)
}

/// What a running solve reports.
pub(crate) enum Event<'a> {
    /// A chance to stop.
    Poll,
    /// A chance to stop, with the branch-and-bound's dual bound.
    Bound(f64),
    /// A better integer solution.
    Improved(&'a [f64]),
}

/// Takes events, and returns whether to stop.
type Listener<'a> = &'a mut dyn FnMut(Event) -> bool;

unsafe extern "C" fn relay(
    kind: c_int,
    _message: *const c_char,
    output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    listener: *mut c_void,
) {
    // SAFETY: `listener` is the one that `Highs::run` lends while it runs, on the same thread.
    // HiGHS keeps the other pointers valid during the call.
    unsafe {
        let (Some(listener), Some(output)) =
            (listener.cast::<Listener>().as_mut(), output.as_ref())
        else {
            return;
        };
        if kind == kHighsCallbackMipImprovingSolution {
            if !output.mip_solution.is_null() {
                let length = output.mip_solution_size as usize;
                listener(Event::Improved(std::slice::from_raw_parts(output.mip_solution, length)));
            }
        } else if let Some(input) = input.as_mut() {
            let branching = kind == kHighsCallbackMipInterrupt;
            let event = if branching { Event::Bound(output.mip_dual_bound) } else { Event::Poll };
            input.user_interrupt = listener(event).into();
        }
    }
}

/// One silent, single-threaded instance. It always minimises.
#[derive(Debug)]
pub(crate) struct Highs {
    raw: *mut c_void,
    /// HiGHS refused some data, so its model is not the caller's and no answer can be trusted.
    refused: bool,
}

// SAFETY: an instance holds no thread's state between calls. The task scheduler is thread-local,
// is set up by each run, and has no workers with `threads = 1`.
unsafe impl Send for Highs {}

impl Drop for Highs {
    fn drop(&mut self) {
        unsafe { Highs_destroy(self.raw) }
    }
}

fn int(value: usize) -> HighsInt {
    HighsInt::try_from(value).expect("a model has fewer than 2^31 entries")
}

fn split(terms: &[(usize, f64)]) -> (Vec<HighsInt>, Vec<f64>) {
    terms.iter().map(|&(index, value)| (int(index), value)).unzip()
}

impl Highs {
    /// Loads a model, or with `integers` false its relaxation. A maximised objective is negated.
    pub(crate) fn new(model: &Model, integers: bool) -> Self {
        let mut highs = Self { raw: unsafe { Highs_create() }, refused: false };
        highs.set_flag(c"output_flag", false);
        highs.set_count(c"threads", 1);
        let sign = model.sense.sign();
        let costs: Vec<_> = model.costs.iter().map(|cost| sign * cost).collect();
        let kinds: Vec<HighsInt> = model.integer.iter().map(|&whole| whole.into()).collect();
        let starts: Vec<_> = model.row_starts.iter().map(|&start| int(start)).collect();
        let (indices, values) = split(&model.terms);
        highs.note(unsafe {
            Highs_passMip(
                highs.raw,
                int(costs.len()),
                int(starts.len()),
                int(values.len()),
                MATRIX_FORMAT_ROW_WISE,
                OBJECTIVE_SENSE_MINIMIZE,
                0.0,
                costs.as_ptr(),
                model.lower.as_ptr(),
                model.upper.as_ptr(),
                model.row_lower.as_ptr(),
                model.row_upper.as_ptr(),
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr(),
                if integers { kinds.as_ptr() } else { null() },
            )
        });
        if !model.squares.is_empty() {
            let diagonal = model.squares.iter().map(|&(var, weight)| (var, 2.0 * sign * weight));
            highs.set_hessian(costs.len(), &merged(diagonal));
        }
        highs
    }

    fn set_hessian(&mut self, size: usize, diagonal: &[(usize, f64)]) {
        let start = |column| int(diagonal.partition_point(|entry| entry.0 < column));
        let starts: Vec<_> = (0..=size).map(start).collect();
        let (indices, values) = split(diagonal);
        self.note(unsafe {
            Highs_passHessian(
                self.raw,
                int(size),
                int(values.len()),
                kHighsHessianFormatTriangular,
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr(),
            )
        });
    }

    fn note(&mut self, status: HighsInt) {
        self.refused |= status == STATUS_ERROR;
    }

    pub(crate) fn set_flag(&mut self, name: &CStr, value: bool) {
        self.note(unsafe { Highs_setBoolOptionValue(self.raw, name.as_ptr(), value.into()) });
    }

    pub(crate) fn set_count(&mut self, name: &CStr, value: u64) {
        let value = HighsInt::try_from(value).unwrap_or(HighsInt::MAX);
        self.note(unsafe { Highs_setIntOptionValue(self.raw, name.as_ptr(), value) });
    }

    pub(crate) fn set_number(&mut self, name: &CStr, value: f64) {
        self.note(unsafe { Highs_setDoubleOptionValue(self.raw, name.as_ptr(), value) });
    }

    pub(crate) fn set_presolve(&mut self, on: bool) {
        let value = if on { c"choose" } else { c"off" }.as_ptr();
        self.note(unsafe { Highs_setStringOptionValue(self.raw, c"presolve".as_ptr(), value) });
    }

    /// Offers values for some variables. HiGHS completes them, or ignores them if it cannot.
    pub(crate) fn set_start(&mut self, start: &[(usize, f64)]) {
        let (vars, values) = split(start);
        unsafe {
            Highs_setSparseSolution(self.raw, int(vars.len()), vars.as_ptr(), values.as_ptr())
        };
    }

    pub(crate) fn add_column(&mut self, cost: f64, ends: (f64, f64), terms: &[(usize, f64)]) {
        let (rows, values) = split(terms);
        let count = int(rows.len());
        self.note(unsafe {
            Highs_addCol(self.raw, cost, ends.0, ends.1, count, rows.as_ptr(), values.as_ptr())
        });
    }

    pub(crate) fn add_row(&mut self, ends: (f64, f64), terms: &[(usize, f64)]) {
        let (vars, values) = split(terms);
        self.note(unsafe {
            Highs_addRow(self.raw, ends.0, ends.1, int(vars.len()), vars.as_ptr(), values.as_ptr())
        });
    }

    pub(crate) fn delete_columns(&mut self, vars: impl Iterator<Item = usize>) {
        let set = ascending(vars);
        self.note(unsafe { Highs_deleteColsBySet(self.raw, int(set.len()), set.as_ptr()) });
    }

    pub(crate) fn delete_rows(&mut self, rows: impl Iterator<Item = usize>) {
        let set = ascending(rows);
        self.note(unsafe { Highs_deleteRowsBySet(self.raw, int(set.len()), set.as_ptr()) });
    }

    pub(crate) fn set_cost(&mut self, var: usize, cost: f64) {
        self.note(unsafe { Highs_changeColCost(self.raw, int(var), cost) });
    }

    pub(crate) fn set_bounds(&mut self, var: usize, ends: (f64, f64)) {
        self.note(unsafe { Highs_changeColBounds(self.raw, int(var), ends.0, ends.1) });
    }

    pub(crate) fn set_row_bounds(&mut self, row: usize, ends: (f64, f64)) {
        self.note(unsafe { Highs_changeRowBounds(self.raw, int(row), ends.0, ends.1) });
    }

    pub(crate) fn set_coefficient(&mut self, row: usize, var: usize, value: f64) {
        self.note(unsafe { Highs_changeCoeff(self.raw, int(row), int(var), value) });
    }

    pub(crate) fn var_count(&self) -> usize {
        unsafe { Highs_getNumCol(self.raw) as usize }
    }

    pub(crate) fn row_count(&self) -> usize {
        unsafe { Highs_getNumRow(self.raw) as usize }
    }

    /// Forgets the basis.
    pub(crate) fn clear_solver(&mut self) {
        self.note(unsafe { Highs_clearSolver(self.raw) });
    }

    /// Solves for at most `seconds`, or until the listener says to stop.
    pub(crate) fn run(&mut self, seconds: f64, mut listener: Listener) -> Status {
        // The limit is on the sum of all runs of the instance.
        self.set_number(c"time_limit", unsafe { Highs_getRunTime(self.raw) } + seconds);
        if self.refused {
            return Status::Unknown;
        }
        // SAFETY: the listener outlives the run, and is taken back before it ends.
        let status = unsafe {
            Highs_setCallback(self.raw, Some(relay), (&raw mut listener).cast());
            for kind in [
                kHighsCallbackSimplexInterrupt,
                kHighsCallbackIpmInterrupt,
                kHighsCallbackQpInterrupt,
                kHighsCallbackMipInterrupt,
                kHighsCallbackMipImprovingSolution,
            ] {
                Highs_startCallback(self.raw, kind);
            }
            Highs_run(self.raw);
            Highs_setCallback(self.raw, Some(relay), null_mut());
            Highs_getModelStatus(self.raw)
        };
        let mut primal = SOLUTION_STATUS_NONE;
        unsafe { Highs_getIntInfoValue(self.raw, c"primal_solution_status".as_ptr(), &mut primal) };
        match status {
            MODEL_STATUS_OPTIMAL => Status::Optimal,
            MODEL_STATUS_INFEASIBLE => Status::Infeasible,
            MODEL_STATUS_UNBOUNDED | MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE => Status::Unknown,
            _ if primal == SOLUTION_STATUS_FEASIBLE => Status::Feasible,
            _ => Status::Unknown,
        }
    }

    pub(crate) fn objective(&self) -> f64 {
        unsafe { Highs_getObjectiveValue(self.raw) }
    }

    /// The branch-and-bound's dual bound, if it ended in a state that has one.
    pub(crate) fn dual_bound(&self) -> Option<f64> {
        let mut bound = f64::NEG_INFINITY;
        let status = unsafe { Highs_getModelStatus(self.raw) };
        let read =
            unsafe { Highs_getDoubleInfoValue(self.raw, c"mip_dual_bound".as_ptr(), &mut bound) };
        let orderly = [MODEL_STATUS_OPTIMAL, MODEL_STATUS_REACHED_SOLUTION_LIMIT].contains(&status);
        (read == STATUS_OK && orderly).then_some(bound)
    }

    /// The values, reduced costs and row duals. Call it only straight after a run that found some.
    pub(crate) fn solution(&self) -> [Vec<f64>; 3] {
        let mut arrays =
            [self.var_count(), self.var_count(), self.row_count()].map(|n| vec![0.0; n]);
        let [values, reduced, duals] = arrays.each_mut().map(|array| array.as_mut_ptr());
        unsafe { Highs_getSolution(self.raw, values, reduced, null_mut(), duals) };
        arrays
    }
}

fn ascending(indices: impl Iterator<Item = usize>) -> Vec<HighsInt> {
    let mut set: Vec<_> = indices.map(int).collect();
    set.sort_unstable();
    set.dedup();
    set
}
