//! The firing rule. [`compile`] turns a drawn net into a [`Model`], and a [`Simulation`] runs it.
//!
//! A run is event-driven and incremental: each binding watches the tokens it needs, so a firing
//! re-examines only the bindings it can affect. The module `state` explains how.

mod capped;
mod choice;
mod compile;
mod concurrency;
mod condition;
mod describer;
mod error;
mod event;
mod explain;
mod index;
mod label_hints;
mod last_event;
pub mod limits;
mod markov_timing;
mod measure;
mod model;
mod moments;
mod monitor;
mod moves;
mod parallel;
mod partition;
mod preview;
mod probe;
mod simulation;
mod stall;
mod state;
mod stats;
mod tally;
#[cfg(test)]
pub(crate) mod tests;
mod total;
mod unfold;
mod union_find;
mod view;

pub use capped::{CappedMap, MAX_KEYS};
pub use choice::Choice;
pub use compile::{Compiled, InitialPlaces, Options, compile};
pub use concurrency::ConflictAnalysis;
pub use condition::Condition;
pub use describer::{Describer, firing_title, title};
pub use error::RunError;
pub use event::{Event, EventKind, TimerChange, TimerEvent, Transfer};
pub use explain::{Case, Explanation, Fact, Verdict};
pub use index::{InstanceIx, PartitionIx, PlaceIx, TransitionIx};
pub use label_hints::with_label_hint;
pub use measure::{ElementRef, Kind, Statistic, Values};
pub use model::{Binding, ConflictPolicy, Group, Model, PlaceModel};
pub use moments::Moments;
pub use monitor::Observations;
pub use moves::{MoveError, ResolvedMove};
pub use parallel::{ParallelAbort, ParallelRun, SequentialReason};
pub use partition::{Indivisible, Link, Partitions};
pub use probe::{Enabled, Obstacle, Probe};
pub use simulation::{Advance, Limits, RunObserver, Simulation, Stop};
pub use state::{Changes, Contender, Decider, Deliberation, Effect, MarkovError, MarkovStepper};
pub use stats::{PlaceStats, TimeWeightedCount, TransitionStats};
pub use tally::{Histogram, Tally};
pub use total::Total;
pub use unfold::{Occurrence, Slot, UnfoldError, Unfolding};
pub use union_find::UnionFind;
pub use view::{ActivityKind, TokenGroup, Upcoming};
