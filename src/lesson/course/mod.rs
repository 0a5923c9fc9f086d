//! The lessons of `nets/course/`, built in. Each is an ordinary net with exercises.

#[cfg(test)]
pub mod attempts;
#[cfg(test)]
mod tests;

use crate::formats;
use crate::net::Net;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lesson {
    /// The lesson's file name in `nets/course/`, without the extension. Students' progress is filed
    /// under it.
    pub id: &'static str,
    text: &'static str,
}

macro_rules! lessons {
    ($($id:literal),* $(,)?) => {
        &[$(Lesson { id: $id, text: include_str!(concat!("../../../nets/course/", $id, ".ron")) }),*]
    };
}

pub const LESSONS: &[Lesson] = lessons![
    "tokens",
    "weights",
    "concurrency",
    "conflict",
    "mutual-exclusion",
    "deadlock",
    "inhibitors",
    "invariants",
    "colours",
    "timestamps",
    "timers",
    "queues",
];

impl Lesson {
    pub fn net(&self) -> Net {
        formats::read(self.text.as_bytes()).expect("the tests open every lesson").net
    }
}
