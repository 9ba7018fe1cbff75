//! What goes on beside a search: the progress line, checkpoints, and the clock of a run that counts iterations.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pack_render::number;
use pack_search::{Budget, Observer, Progress};

use crate::console;

const TICK: Duration = Duration::from_millis(50);

/// Runs `search`, shows its best value if standard error is a terminal, and cancels it at `cutoff`.
/// Meanwhile it calls `tick` again and again.
pub(crate) fn watch<T>(
    objective_name: &str,
    budget: &Budget,
    cutoff: Option<Duration>,
    mut tick: impl FnMut() + Send,
    search: impl FnOnce(Observer) -> T,
) -> T {
    let latest = Mutex::new(None::<Progress>);
    let latest = || latest.lock().unwrap_or_else(PoisonError::into_inner);
    let on_terminal = std::io::stderr().is_terminal();
    std::thread::scope(|scope| {
        // Dropping the sender ends the watcher, also when the search panics.
        let (_running, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if cutoff.is_some_and(|cutoff| budget.elapsed() >= cutoff) {
                    budget.cancel().cancel();
                }
                if on_terminal {
                    let best = *latest();
                    console::status(&line(objective_name, budget, best));
                }
            }
            console::status("");
        });
        let (_saving, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                tick();
            }
        });
        search(&|progress| {
            tracing::info!(objective = progress.objective, bound = progress.bound, "improved");
            *latest() = Some(progress);
        })
    })
}

fn line(objective_name: &str, budget: &Budget, best: Option<Progress>) -> String {
    let mut line = format!("{:.1} s", budget.elapsed().as_secs_f64());
    if let Some(left) = budget.time_left() {
        line += &format!(", {:.0} s left", left.as_secs_f64());
    }
    let Some(best) = best else { return line + "  searching" };
    line += &format!("  {objective_name} {}", number(best.objective));
    if let Some(bound) = best.bound {
        line += &format!("  bound {}", number(bound));
    }
    line
}
