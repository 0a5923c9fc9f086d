//! What can be known about a net without running it. Every analysis takes its firing rule from the
//! engine, as an `Unfolding` or through a `Probe`.

mod classes;
pub mod coverability;
mod excerpt;
mod ignored_time;
pub mod markov;
pub mod properties;
mod space;
pub mod structure;
mod subject;

pub use classes::{Classes, FiringDomain};
pub use excerpt::Excerpt;
pub use space::{
    Budget, Components, Contents, Ending, Frozen, Graph, Marking, Pump, Space, StateId, Step,
    initial_marking,
};
pub use subject::{Failure, Subject};
