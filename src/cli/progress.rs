//! A progress bar on a terminal, for work that turns out to be long.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::Failure;
use crate::analysis::{self, Subject, Watch};
use crate::experiment::Control;

const PATIENCE: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(100);
const NOTCHES: u64 = 1000;

/// Does the work while another thread shows how far it has come.
pub fn during<T>(control: &Control, is_wanted: bool, work: impl FnOnce() -> T) -> T {
    let position = || (control.fraction_done() * NOTCHES as f64) as u64;
    if is_wanted { showing("{bar:30} {percent:>3}%  {eta} left", position, work) } else { work() }
}

/// Does an analysis while another thread counts its `things`, and words its failure.
pub fn analysing<T>(
    subject: &Subject,
    things: &str,
    work: impl FnOnce(&Watch) -> Result<T, analysis::Failure>,
) -> Result<T, Failure> {
    counting(things, work).map_err(|failure| Failure(failure.words(&subject.timed)))
}

pub fn counting<T>(things: &str, work: impl FnOnce(&Watch) -> T) -> T {
    let watch = Watch::default();
    showing(&format!("{{spinner}} {{human_pos}} {things}"), || watch.done(), || work(&watch))
}

/// The bar clears itself.
fn showing<T>(template: &str, position: impl Fn() -> u64 + Send, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (working, ended) = mpsc::channel::<()>();
    let show = move || {
        let style = ProgressStyle::with_template(template);
        let bar = ProgressBar::new(NOTCHES)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_finish(ProgressFinish::AndClear);
        while ended.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
            if bar.elapsed() > PATIENCE {
                bar.set_position(position());
            }
        }
    };
    thread::scope(|scope| {
        let _working = working;
        // The work does not need the bar.
        let _ = thread::Builder::new().spawn_scoped(scope, show);
        work()
    })
}
