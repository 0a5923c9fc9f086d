//! The token game: a run that can be played, animated, rewound and branched.
//!
//! A thread ([`worker`]) owns the [`Run`]: commands go in and snapshots come back. The [`Player`]
//! is the other end of those channels, and every view of the window drives one. At animated speeds
//! it asks for one concurrent step at a time, so the run is never further ahead than the step on
//! the screen. At higher speeds the thread runs by itself and reports as it goes.
//!
//! A *move* is one firing or one advance of the clock, and a [`Pick`] is a move that the user
//! chose.

mod animation;
mod batch_size;
mod branch;
mod checkpoints;
mod compare;
mod goal;
mod initial;
mod instances;
mod overlay;
mod player;
pub mod plot;
pub mod presentation;
mod reasons;
mod recorder;
mod replay;
mod replay_query;
mod run;
mod run_query;
mod saved;
mod sequence;
mod slow;
mod snapshot;
mod speed;
mod storyboard;
mod synced_query;
#[cfg(test)]
mod tests;
mod trace_window;
mod track;
mod trajectory;
mod worker;

pub use crate::drawing::marking::{group, initial_overlay};
pub use branch::BranchInfo;
pub use compare::{Comparison, ComparisonSpec, Scope, Semantics};
pub use goal::{Goal, Outcome};
pub use initial::drawn_markings;
pub use instances::{
    containing_instance, instance_at, open_instance, select_transition, trail_to, transition_at,
    transition_element,
};
use overlay::merge;
pub use player::Player;
pub use reasons::{Reasons, Topic};
pub use recorder::{Axis, Curve, Quantity};
pub use replay::{Cursor, Pick, Point, RunPosition};
pub use replay_query::{ReplayObserver, ReplayQuery};
pub use run::{BranchAction, Run};
pub use run_query::RunQuery;
pub use sequence::Sequence;
pub use slow::{Callout, PhaseCursor};
pub use snapshot::{Halt, State};
pub use speed::Speed;
pub use storyboard::{DEFAULT_SLIDE_STEPS, MAX_SLIDE_STEPS, RunExcerpt, storyboard};
pub use synced_query::SyncedQuery;
pub use trace_window::TraceWindow;
pub use track::Track;
pub use trajectory::PhaseTrajectory;
