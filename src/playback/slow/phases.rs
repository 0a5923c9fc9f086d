//! Splits a move into phases, and computes the marking of each by applying the engine's events.

use super::MoveRecord;
use crate::engine::{
    Event, EventKind, Fact, TimerChange, TimerEvent, TokenGroup, Transfer, Upcoming,
};
use crate::playback::animation::Phase;
use crate::playback::snapshot::State;

/// What a phase is about.
#[derive(Clone, Debug, PartialEq)]
pub enum PhaseKind {
    /// The clock runs up to these entries of the event queue.
    Wait(Vec<Upcoming>),
    /// Stamped tokens become ready.
    Ready(Vec<Upcoming>),
    /// A transition without variables is enabled. This takes the place of `Bind`.
    Enabled(Vec<Fact>),
    Bind(Vec<Fact>),
    Guard,
    Take,
    /// The marking between inputs and outputs, with the timers that it cancels.
    Between(Vec<TimerEvent>),
    /// A `Hold` firing is under way.
    Hold {
        ends: f64,
    },
    Put,
    /// A `Hold` firing puts its outputs.
    End {
        started: f64,
    },
    Interrupt {
        started: f64,
    },
    /// The timers that the new marking starts or cancels.
    Timers(Vec<TimerEvent>),
}

impl PhaseKind {
    pub fn name(&self) -> &'static str {
        match self {
            PhaseKind::Wait(_) => "Wait",
            PhaseKind::Ready(_) => "Ready",
            PhaseKind::Enabled(_) => "Enabled",
            PhaseKind::Bind(_) => "Bind",
            PhaseKind::Guard => "Guard",
            PhaseKind::Take => "Take",
            PhaseKind::Between(_) => "In between",
            PhaseKind::Hold { .. } => "Hold",
            PhaseKind::Put | PhaseKind::End { .. } => "Put",
            PhaseKind::Interrupt { .. } => "Interrupt",
            PhaseKind::Timers(_) => "Timers",
        }
    }

    pub(super) fn motion(&self) -> Phase {
        match self {
            PhaseKind::Wait(_) => Phase::Wait,
            PhaseKind::Take => Phase::Take,
            PhaseKind::Put | PhaseKind::End { .. } => Phase::Put,
            PhaseKind::Interrupt { .. } => Phase::Return,
            _ => Phase::Rest,
        }
    }
}

/// One phase, with the states to show during and after it.
pub(super) struct SlowPhase {
    pub kind: PhaseKind,
    /// The events of one transition, or none if the phase is about the clock or timers.
    pub events: Vec<Event>,
    /// The marking without the tokens that are travelling.
    pub during: State,
    pub after: State,
}

struct Splitter<'a> {
    record: &'a MoveRecord,
    state: State,
    phases: Vec<SlowPhase>,
}

pub(super) fn split(record: &MoveRecord) -> Vec<SlowPhase> {
    let mut splitter = Splitter { record, state: record.before.clone(), phases: Vec::new() };
    // What can fire is only known at either end of a move.
    splitter.state.transitions.iter_mut().for_each(|transition| transition.choices.clear());
    splitter.state.times = record.before.times.with(record.after.all_times());
    splitter.wait();
    let alike = |a: &Event, b: &Event| (a.transition, a.kind) == (b.transition, b.kind);
    for events in record.events.chunk_by(alike) {
        match events[0].kind {
            EventKind::Fired | EventKind::Started { .. } => splitter.fire(events),
            EventKind::Ended { started } => splitter.release(PhaseKind::End { started }, events),
            EventKind::Interrupted { started } => {
                splitter.release(PhaseKind::Interrupt { started }, events)
            }
        }
    }
    let timers = splitter.timers(|change| {
        matches!(change, TimerChange::Started | TimerChange::Dropped { intermediate: false, .. })
    });
    if !timers.is_empty() {
        // The tokens have arrived, so the trace and the plots already count this move.
        splitter.state.moves = record.after.moves;
        if let Some(last) = splitter.phases.last_mut() {
            last.after.moves = record.after.moves;
        }
        splitter.add(PhaseKind::Timers(timers), &[], |_| {});
    }
    if let Some(last) = splitter.phases.last_mut() {
        last.after = record.after.clone();
    }
    splitter.phases
}

impl Splitter<'_> {
    /// Appends a phase. `arrive` makes the changes that are seen when its motion is over.
    fn add(&mut self, kind: PhaseKind, events: &[Event], arrive: impl FnOnce(&mut State)) {
        let during = self.state.clone();
        arrive(&mut self.state);
        self.phases.push(SlowPhase {
            kind,
            events: events.to_vec(),
            during,
            after: self.state.clone(),
        });
    }

    fn timers(&self, wanted: impl Fn(TimerChange) -> bool) -> Vec<TimerEvent> {
        self.record.timers.iter().filter(|timer| wanted(timer.change)).cloned().collect()
    }

    fn wait(&mut self) {
        let now = self.record.after.time;
        let due = self.state.upcoming.iter().filter(|(time, _)| *time <= now);
        let due: Vec<_> = due.map(|(_, entry)| entry.clone()).collect();
        let is_ready = |entry: &Upcoming| matches!(entry, Upcoming::Ready(..));
        let ready: Vec<_> = due.iter().filter(|entry| is_ready(entry)).cloned().collect();
        if now > self.state.time {
            self.add(PhaseKind::Wait(due), &[], |state| state.time = now);
        }
        if !ready.is_empty() {
            self.state.upcoming.retain(|(time, entry)| *time > now || !is_ready(entry));
            self.add(PhaseKind::Ready(ready), &[], |_| {});
        }
        for group in self.state.places.iter_mut().flat_map(|place| &mut place.groups) {
            group.ready_at = group.ready_at.filter(|&time| time > now);
        }
    }

    fn fire(&mut self, events: &[Event]) {
        let event = &events[0];
        let record = self.record;
        let t = event.transition;
        let about_places =
            record.facts.iter().filter(|f| f.arc().is_some() || **f == Fact::Unconditional);
        let facts = about_places.cloned().collect();
        let opening = if event.binding.is_empty() {
            PhaseKind::Enabled(facts)
        } else {
            PhaseKind::Bind(facts)
        };
        self.add(opening, events, |_| {});
        if record.facts.contains(&Fact::GuardHolds) {
            self.add(PhaseKind::Guard, events, |_| {});
        }

        self.state.steps = record.after.steps;
        self.stop(&self.timers(|change| change == TimerChange::Spent));
        let holding = self.state.transitions[t].clone();
        if !event.taken.is_empty() {
            for Transfer { place, value, count, .. } in &event.taken {
                self.state.places[*place].remove(value, None, *count);
            }
            self.add(PhaseKind::Take, events, |state| {
                for Transfer { place, value, count, .. } in &event.taken {
                    state.transitions[t].hold(*place, value.clone(), *count);
                }
            });
        }
        if let EventKind::Started { ends } = event.kind {
            self.state.transitions[t].clone_from(&record.after.transitions[t]);
            return self.add(PhaseKind::Hold { ends }, events, |_| {});
        }

        let cancelled =
            self.timers(|change| matches!(change, TimerChange::Dropped { intermediate: true, .. }));
        // The intermediate marking matters only to timers, so without any it is not shown.
        let has_timers =
            record.before.transitions.iter().flat_map(|t| &t.spans).any(|s| s.is_timer);
        if !cancelled.is_empty() || has_timers && !event.taken.is_empty() && !event.put.is_empty() {
            self.stop(&cancelled);
            self.add(PhaseKind::Between(cancelled), events, |_| {});
        }
        self.state.transitions[t] = holding;
        if !event.put.is_empty() {
            self.add(PhaseKind::Put, events, |state| put(state, events));
        }
    }

    /// Ends or interrupts firings of one transition that began together.
    fn release(&mut self, kind: PhaseKind, events: &[Event]) {
        let t = events[0].transition;
        let rest = &self.record.after.transitions[t];
        self.state.transitions[t].clone_from(rest);
        self.state.transitions[t].choices.clear();
        let remains = &self.record.after.upcoming;
        self.state.upcoming.retain(|entry| {
            !matches!(entry.1, Upcoming::End(owner, _) if owner == t) || remains.contains(entry)
        });
        self.add(kind, events, |state| put(state, events));
    }

    /// Takes timers off the canvas and the event queue.
    fn stop(&mut self, timers: &[TimerEvent]) {
        for TimerEvent { transition, binding, change, .. } in timers {
            let state = &mut self.state.transitions[*transition];
            // The engine spends the timer that is due, and cancels the newest.
            let mut own = (0..state.spans.len()).filter(|&i| state.spans[i].binding == *binding);
            let index = match change {
                TimerChange::Spent => own.next(),
                _ => own.max_by(|&a, &b| state.spans[a].started.total_cmp(&state.spans[b].started)),
            };
            state.running = state.running.saturating_sub(1);
            let Some(span) = index.map(|index| state.spans.remove(index)) else { continue };
            let entry = (span.ends, Upcoming::Timer(*transition, span.binding));
            if let Some(index) = self.state.upcoming.iter().position(|other| *other == entry) {
                self.state.upcoming.remove(index);
            }
        }
    }
}

fn put(state: &mut State, events: &[Event]) {
    for Transfer { place, value, count, ready_at, .. } in events.iter().flat_map(|e| &e.put) {
        let place = &mut state.places[*place];
        let ready_at = Some(*ready_at).filter(|&at| at > state.time);
        place.count = place.count.saturating_add(*count);
        match place.groups.iter_mut().find(|g| (&g.value, g.ready_at) == (value, ready_at)) {
            Some(group) => group.count = group.count.saturating_add(*count),
            None => place.groups.push(TokenGroup { value: value.clone(), count: *count, ready_at }),
        }
    }
}
