//! The state that long work shares with whoever waits for it.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

/// A cancellation flag and a count of the work done. Use a new one for each piece of work.
#[derive(Debug, Default)]
pub struct Progress {
    cancelled: AtomicBool,
    done: AtomicU64,
    /// Zero if the total is not known beforehand.
    total: AtomicU64,
    warning: OnceLock<String>,
}

/// The work stopped because it was asked to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the work was cancelled")]
pub struct Cancelled;

impl Progress {
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// Fails if the work is to stop.
    pub fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }

    /// Sets the units of work done, such as states or rows, and fails if the work is to stop.
    pub fn report(&self, done: usize) -> Result<(), Cancelled> {
        self.done.store(done as u64, Relaxed);
        self.check()
    }

    /// Adds to the units of work done. Several threads may do so at once.
    pub fn advance(&self, units: u64) {
        self.done.fetch_add(units, Relaxed);
    }

    pub fn done(&self) -> u64 {
        self.done.load(Relaxed)
    }

    /// Announces the total. The largest one counts, so that a part of the work can announce its own.
    pub fn expect(&self, total: u64) {
        self.total.fetch_max(total, Relaxed);
    }

    pub fn fraction_done(&self) -> f64 {
        (self.done() as f64 / self.total.load(Relaxed).max(1) as f64).min(1.0)
    }

    /// Tells the user of a possible reason to cancel. Only the first warning is kept.
    pub fn warn(&self, text: impl FnOnce() -> String) {
        self.warning.get_or_init(text);
    }

    pub fn warning(&self) -> Option<&str> {
        self.warning.get().map(String::as_str)
    }
}
