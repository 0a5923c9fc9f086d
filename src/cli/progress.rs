//! A progress bar on a terminal, for work that turns out to be long.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::{Failure, print_stderr};
use crate::analysis::{self, ModelPair};
use crate::task::Progress;

const SHOW_AFTER: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(100);
const BAR_LENGTH: u64 = 1000;

/// Does the work while another thread shows how far it has come, and prints its warning at once.
pub fn with_bar<T>(progress: &Progress, is_wanted: bool, work: impl FnOnce() -> T) -> T {
    let bar = bar("{bar:30} {percent:>3}%  {eta} left", is_wanted);
    let mut has_warned = false;
    let refresh = move || {
        if !has_warned && let Some(warning) = progress.warning() {
            bar.suspend(|| print_stderr(&format!("warning: {warning}")));
            has_warned = true;
        }
        advance(&bar, (progress.fraction_done() * BAR_LENGTH as f64) as u64);
    };
    with_refresh(refresh, work)
}

/// Runs an analysis under [`with_spinner`], and words its failure.
pub fn analyse_with_spinner<T>(
    subject: &ModelPair,
    unit: &str,
    work: impl FnOnce(&Progress) -> Result<T, analysis::Failure>,
) -> Result<T, Failure> {
    with_spinner(unit, work).map_err(|failure| Failure(failure.message(&subject.timed)))
}

/// Does the work while another thread shows its count, followed by `unit`.
pub fn with_spinner<T>(unit: &str, work: impl FnOnce(&Progress) -> T) -> T {
    let progress = Progress::default();
    let bar = bar(&format!("{{spinner}} {{human_pos}} {unit}"), true);
    with_refresh(|| advance(&bar, progress.done()), || work(&progress))
}

/// Returns a bar that shows only on a terminal, and that clears itself at the end.
fn bar(template: &str, is_wanted: bool) -> ProgressBar {
    if !(is_wanted && std::io::stderr().is_terminal()) {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template(template);
    ProgressBar::new(BAR_LENGTH)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
}

fn advance(bar: &ProgressBar, position: u64) {
    if bar.elapsed() > SHOW_AFTER {
        bar.set_position(position);
    }
}

/// Does the work while another thread calls `refresh` at intervals.
fn with_refresh<T>(mut refresh: impl FnMut() + Send, work: impl FnOnce() -> T) -> T {
    let (working, ended) = mpsc::channel::<()>();
    let show = move || {
        while ended.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
            refresh();
        }
    };
    thread::scope(|scope| {
        let _working = working;
        // The work does not need the bar.
        let _ = thread::Builder::new().spawn_scoped(scope, show);
        work()
    })
}
