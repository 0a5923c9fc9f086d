//! A progress bar on a terminal, for work that turns out to be long.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::{Failure, tell};
use crate::analysis::{self, Subject};
use crate::task::Progress;

const PATIENCE: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(100);
const NOTCHES: u64 = 1000;

/// Does the work while another thread shows how far it has come, and prints its warning at once.
pub fn during<T>(progress: &Progress, is_wanted: bool, work: impl FnOnce() -> T) -> T {
    let bar = bar("{bar:30} {percent:>3}%  {eta} left", is_wanted);
    let mut has_warned = false;
    let refresh = move || {
        if !has_warned && let Some(warning) = progress.warning() {
            bar.suspend(|| tell(&format!("warning: {warning}")));
            has_warned = true;
        }
        advance(&bar, (progress.fraction_done() * NOTCHES as f64) as u64);
    };
    refreshing(refresh, work)
}

/// Does an analysis while another thread counts its `things`, and words its failure.
pub fn analysing<T>(
    subject: &Subject,
    things: &str,
    work: impl FnOnce(&Progress) -> Result<T, analysis::Failure>,
) -> Result<T, Failure> {
    counting(things, work).map_err(|failure| Failure(failure.words(&subject.timed)))
}

pub fn counting<T>(things: &str, work: impl FnOnce(&Progress) -> T) -> T {
    let progress = Progress::default();
    let bar = bar(&format!("{{spinner}} {{human_pos}} {things}"), true);
    refreshing(|| advance(&bar, progress.done()), || work(&progress))
}

/// The bar shows only on a terminal, and clears itself.
fn bar(template: &str, is_wanted: bool) -> ProgressBar {
    if !(is_wanted && std::io::stderr().is_terminal()) {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template(template);
    ProgressBar::new(NOTCHES)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear)
}

fn advance(bar: &ProgressBar, position: u64) {
    if bar.elapsed() > PATIENCE {
        bar.set_position(position);
    }
}

/// Does the work while another thread calls `refresh` at intervals.
fn refreshing<T>(mut refresh: impl FnMut() + Send, work: impl FnOnce() -> T) -> T {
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
