//! The public interface. It has to stay stable, so it wraps the other layers and exposes none of
//! their types.

mod elements;
mod error;
mod net;
mod proposal;
mod records;
mod run;
mod setup;
mod stats;
#[cfg(test)]
mod tests;
mod value;

pub use elements::{Arc, Place, Transition};
pub use error::{Error, ErrorKind};
pub use net::{Net, Policy};
pub use proposal::{Member, Proposal};
pub use records::{Binding, Event, EventKind, Tokens};
pub use run::{Choice, Limit, Run, Stop};
pub use setup::{Model, Outcome, Setup, Stream};
pub use stats::{MonitorFigures, PlaceFigures, TransitionFigures};

pub use crate::lang::plain::Value;
