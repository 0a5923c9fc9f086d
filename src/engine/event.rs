//! The record of what a run did, for animation and traces.

use super::{Binding, PlaceIx, TransitionIx};
use crate::lang::Value;
use crate::net::ArcId;

#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub time: f64,
    pub kind: EventKind,
    pub transition: TransitionIx,
    pub binding: Binding,
    /// Tokens that left their places, along input and reset arcs.
    pub taken: Vec<Transfer>,
    /// The values that monitors observed, each with the monitor's position in the model.
    pub observed: Vec<(usize, f64)>,
    /// Tokens that the firing needed along read arcs.
    pub read: Vec<Transfer>,
    /// Tokens that reached places: along output arcs, or back along input arcs after an interrupt.
    pub put: Vec<Transfer>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EventKind {
    /// A firing that takes and puts in one go.
    Fired,
    /// A `Hold` firing took its inputs.
    Started { ends: f64 },
    /// A `Hold` firing put its outputs.
    Ended { started: f64 },
    /// A `Hold` firing was stopped and returned its inputs.
    Interrupted { started: f64 },
}

/// Equal tokens moving along one arc.
#[derive(Clone, Debug, PartialEq)]
pub struct Transfer {
    pub arc: ArcId,
    pub place: PlaceIx,
    /// `Value::Unit` for a plain place.
    pub value: Value,
    pub count: u64,
    /// When tokens that are put can be taken again; for taken tokens, when they were taken.
    pub ready_at: f64,
}

/// The start or end of a timer.
#[derive(Clone, Debug, PartialEq)]
pub struct TimerEvent {
    pub time: f64,
    pub transition: TransitionIx,
    /// Empty for the timer of a `Rate` or `MassAction` transition, which serves all its bindings.
    pub binding: Binding,
    /// The time at which the timer started or last resumed.
    pub started: f64,
    pub change: TimerChange,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimerChange {
    Started,
    /// The timer's transition fired.
    Spent,
    Dropped {
        /// Whether it was the marking between a firing's inputs and outputs that disabled it.
        intermediate: bool,
        /// The time it has left, if `memory: Age` keeps that.
        kept: Option<f64>,
    },
}
