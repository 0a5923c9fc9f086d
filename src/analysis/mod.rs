//! Analyses that find out what a net can do without simulating it. Each takes its firing rule from
//! the engine, as an `Unfolding` or through a `Probe`.

mod classes;
pub mod coverability;
mod ignored_time;
pub mod markov;
mod model_pair;
mod partial_graph;
pub mod properties;
mod space;
pub mod structure;

pub use classes::{FiringDomain, StateClassGraph};
pub use model_pair::{Failure, ModelPair};
pub use partial_graph::PartialGraph;
pub use space::{
    Budget, Components, Contents, CoveringPair, Graph, Marking, MarkingView, StateId, StateSpace,
    Step, Termination, initial_marking,
};
