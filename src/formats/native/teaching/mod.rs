//! Scenes, exercises and answers in the file. The names in them are not looked up here: a question
//! about an element that is gone still opens, and `lesson::check` reports it.

mod read;
pub mod schema;
mod write;

pub use read::{scene, worksheet};
pub use write::{append, append_exercises};
