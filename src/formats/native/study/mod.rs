//! Reads and writes monitors, measures, plots and studies. The names in them are not looked up
//! here, so a file that names a deleted element still opens, and checking it gives a warning.

mod read;
pub mod schema;
mod write;

pub use read::{measure, monitor, plots, study};
pub use write::append;
