//! Drives the whole application without a screen, for `tokenplay bench`.

mod driver;
mod factory;
mod frames;

pub use driver::Driver;
pub use factory::factory;
pub use frames::{Timings, Zoom};

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;
