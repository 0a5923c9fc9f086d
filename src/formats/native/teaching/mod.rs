//! Reads and writes scenes, exercises and answers. The names in them are not looked up here: a
//! question about a deleted element still opens, and `lesson::check` reports it.

mod read;
pub mod schema;
mod write;

pub use read::{scene, worksheet};
pub use write::{append, append_exercises};
