//! Long work: how it reports its progress, and how it is cancelled.

mod progress;

pub use progress::{Cancelled, Progress};
