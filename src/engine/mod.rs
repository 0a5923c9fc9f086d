//! The firing rule. [`compile`] turns a drawn net into a [`Model`], and a [`Simulation`] runs it.
//!
//! A run is event-driven and incremental: each binding watches the tokens it needs, so a firing
//! re-examines only the bindings it can affect. `state` explains how.

mod approach;
mod capped;
mod choice;
mod compile;
mod concurrency;
mod condition;
mod describer;
mod error;
mod event;
mod explain;
mod figures;
mod index;
mod label_hints;
pub mod limits;
mod measure;
mod model;
mod moments;
mod monitor;
mod moves;
mod pace;
mod parts;
mod probe;
mod rehearsal;
mod simulation;
mod stall;
mod state;
mod tally;
mod team;
#[cfg(test)]
pub(crate) mod tests;
mod total;
mod unfold;
mod union_find;
mod view;

pub use capped::{CappedMap, MAX_KEYS};
pub use choice::Choice;
pub use compile::{Compiled, InitialPlaces, Options, compile};
pub use concurrency::Contest;
pub use condition::Condition;
pub use describer::{Describer, firing_title, title};
pub use error::RunError;
pub use event::{Event, EventKind, TimerChange, TimerEvent, Transfer};
pub use explain::{Case, Explanation, Fact, Verdict};
pub use figures::{Level, PlaceFigures, TransitionFigures};
pub use index::{InstanceIx, PartIx, PlaceIx, TransitionIx};
pub use label_hints::with_label_hint;
pub use measure::{Figure, Kind, Subject, Values};
pub use model::{Arbiter, Binding, Group, Model, PlaceModel};
pub use moments::Moments;
pub use monitor::Observations;
pub use moves::{Refusal, Wanted};
pub use parts::{Indivisible, Link, Parts};
pub use probe::{Enabled, Obstacle, Probe};
pub use simulation::{Advance, Limits, Onlooker, Simulation, Stop};
pub use state::{Changes, Contender, Decider, Deliberation, Effect, MarkovError, MarkovStepper};
pub use tally::{Histogram, Tally};
pub use team::{Doubt, Solo, Team};
pub use total::Total;
pub use unfold::{Occurrence, Slot, UnfoldError, Unfolding};
pub use union_find::UnionFind;
pub use view::{ActivityKind, TokenGroup, Upcoming};
