//! Long work: running it in the background, reporting its progress and cancelling it.

mod background;
mod progress;

pub use background::{Crash, Task, catch_panic};
pub use progress::{Cancelled, Progress};
