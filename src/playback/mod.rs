//! A run as the window sees it.
//!
//! A thread ([`worker`]) owns the [`Run`]: commands go in and snapshots come back. The
//! [`Player`] is the window's end of that. At watching speeds it asks for one *beat* at a time and
//! animates it, so the run is never further ahead than the beat on the screen. At higher speeds
//! the thread runs by itself and reports as it goes.

mod animation;
mod branch;
mod checkpoints;
mod compare;
mod follower;
mod goal;
mod initial;
mod inquiry;
mod instances;
mod orbit;
mod overlay;
mod player;
pub mod plot;
mod reasons;
mod recorder;
mod replay;
mod run;
mod saved;
mod sequence;
mod slow;
mod snapshot;
mod speed;
mod storyboard;
mod stretch;
mod stride;
mod synced_query;
pub mod talk;
#[cfg(test)]
mod tests;
mod track;
mod worker;

pub use crate::drawing::marking::{group, initial_overlay};
pub use branch::Outline;
pub use compare::{Comparison, Question, Reading, Scope};
pub use follower::{Follower, Observer};
pub use goal::{Goal, Outcome};
pub use initial::drawn_markings;
pub use inquiry::Inquiry;
pub use instances::{
    holder, instance_at, open_instance, select_transition, trail_to, transition_at,
    transition_element,
};
pub use orbit::Orbit;
use overlay::merge;
pub use player::Player;
pub use reasons::{Reasons, Topic};
pub use recorder::{Axis, Curve, Quantity};
pub use replay::{Cursor, Mark, Pick, Point};
pub use run::{BranchAction, Run};
pub use sequence::Sequence;
pub use slow::{Callout, Walk};
pub use snapshot::{Halt, State};
pub use speed::Speed;
pub use storyboard::{MOST_STEPS, Passage, USUAL_STEPS, storyboard};
pub use stretch::Stretch;
pub use synced_query::Steady;
pub use track::Track;
