//! Records the events of a run that is being observed.

use super::State;
use super::firing::ArcTokens;
use crate::engine::model::{Binding, Model};
use crate::engine::{Event, EventKind, TimerChange, TimerEvent, Transfer, TransitionIx};

#[derive(Clone, Debug, Default)]
pub struct Journal {
    pub events: Vec<Event>,
    pub timers: Vec<TimerEvent>,
}

#[derive(Default)]
pub(super) struct Moved<'a> {
    pub observed: &'a [(usize, f64)],
    pub taken: &'a [ArcTokens],
    pub read: &'a [ArcTokens],
    pub put: &'a [ArcTokens],
}

impl State {
    pub(super) fn record(
        &mut self,
        model: &Model,
        t: TransitionIx,
        kind: EventKind,
        values: &Binding,
        moved: Moved,
    ) {
        let Some(journal) = &mut self.journal else { return };
        let time = self.world.now;
        let transfer = |ArcTokens { arc, value, count, ready_at }: &ArcTokens| {
            let arc = &model.transitions[t].arcs[*arc];
            Transfer {
                arc: arc.id,
                place: arc.place,
                value: value.clone(),
                count: *count,
                ready_at: ready_at.max(time),
            }
        };
        let [taken, read, put] = [moved.taken, moved.read, moved.put]
            .map(|token_list| token_list.iter().map(transfer).collect());
        journal.events.push(Event {
            time,
            kind,
            transition: t,
            binding: values.clone(),
            observed: moved.observed.to_vec(),
            taken,
            read,
            put,
        });
    }
}

pub(super) fn record_timer(
    journal: &mut Option<Journal>,
    (transition, binding): (TransitionIx, &Binding),
    (started, time): (f64, f64),
    change: TimerChange,
) {
    if let Some(journal) = journal {
        journal.timers.push(TimerEvent {
            time,
            transition,
            binding: binding.clone(),
            started,
            change,
        });
    }
}
