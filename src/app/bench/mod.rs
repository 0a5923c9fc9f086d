//! The window's share of `tokenplay bench`: the whole application, driven without a screen.

mod driver;
mod factory;
mod frames;

pub use driver::Driver;
pub use factory::factory;
pub use frames::{Timings, Zoom};

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;
