//! The error that stops a run.

use std::fmt;

use crate::net::Site;

/// A fault met while running. The run can still be inspected, but not continued.
#[derive(Clone, Debug, PartialEq)]
pub struct RunError(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    site: Site,
    time: f64,
    message: String,
}

impl RunError {
    pub(super) fn new(site: Site, time: f64, message: String) -> Self {
        Self(Box::new(Details { site, time, message }))
    }

    /// The message without the time.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn time(&self) -> f64 {
        self.0.time
    }

    /// The element and field of the drawing that caused the fault.
    pub fn site(&self) -> Site {
        self.0.site
    }
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at time {}, {}", self.0.time, self.0.message)
    }
}

impl std::error::Error for RunError {}
