//! The nets of `nets/`, built in so that they open wherever the program is installed.

#[cfg(test)]
mod tests;

use crate::formats;
use crate::net::Net;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example {
    /// The name of the file in `nets/`, such as `queue.ron`.
    pub file: &'static str,
    pub text: &'static str,
}

macro_rules! examples {
    ($($file:literal),* $(,)?) => {
        &[$(Example { file: $file, text: include_str!(concat!("../../nets/", $file)) }),*]
    };
}

/// The examples, in teaching order.
pub const ALL: &[Example] = examples![
    "traffic-light.ron",
    "mutual-exclusion.ron",
    "pipeline.ron",
    "queue.ron",
    "tandem.ron",
    "timeout-inhibitor.ron",
    "timeout-interrupt.ron",
    "philosophers.ron",
    "hasty-philosophers.ron",
    "job-classes.ron",
    "predator-prey.ron",
    "alternating-bit.ron",
    "freight-yard.ron",
    "freight-yards.ron",
    "passing-tasks.ron",
];

impl Example {
    pub fn net(&self) -> Net {
        formats::read(self.text.as_bytes()).expect("the tests open every built-in example").net
    }
}
