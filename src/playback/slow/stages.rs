//! Cuts a move into phases, and works out the marking of each by applying the engine's events.

use super::Shot;
use crate::engine::{
    Event, EventKind, Fact, TimerChange, TimerEvent, TokenGroup, Transfer, Upcoming,
};
use crate::playback::animation::Phase;
use crate::playback::snapshot::State;

/// What a phase is about.
#[derive(Clone, Debug, PartialEq)]
pub enum Act {
    /// The clock runs up to these entries of the event queue.
    Wait(Vec<Upcoming>),
    /// Stamped tokens come of age.
    Ready(Vec<Upcoming>),
    /// For a transition without variables, in place of `Bind`.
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

impl Act {
    pub fn name(&self) -> &'static str {
        match self {
            Act::Wait(_) => "Wait",
            Act::Ready(_) => "Ready",
            Act::Enabled(_) => "Enabled",
            Act::Bind(_) => "Bind",
            Act::Guard => "Guard",
            Act::Take => "Take",
            Act::Between(_) => "In between",
            Act::Hold { .. } => "Hold",
            Act::Put | Act::End { .. } => "Put",
            Act::Interrupt { .. } => "Interrupt",
            Act::Timers(_) => "Timers",
        }
    }

    pub(super) fn motion(&self) -> Phase {
        match self {
            Act::Wait(_) => Phase::Wait,
            Act::Take => Phase::Take,
            Act::Put | Act::End { .. } => Phase::Put,
            Act::Interrupt { .. } => Phase::Return,
            _ => Phase::Rest,
        }
    }
}

pub(super) struct Stage {
    pub act: Act,
    /// Of one transition; none if the phase is about the clock or timers.
    pub events: Vec<Event>,
    /// Without the tokens that travel.
    pub during: State,
    pub after: State,
}

struct Cutter<'a> {
    shot: &'a Shot,
    state: State,
    stages: Vec<Stage>,
}

pub(super) fn cut(shot: &Shot) -> Vec<Stage> {
    let mut cutter = Cutter { shot, state: shot.before.clone(), stages: Vec::new() };
    // What can fire is only known at either end of a move.
    cutter.state.transitions.iter_mut().for_each(|transition| transition.choices.clear());
    cutter.state.times = shot.before.times.with(shot.after.all_times());
    cutter.wait();
    let alike = |a: &Event, b: &Event| (a.transition, a.kind) == (b.transition, b.kind);
    for events in shot.events.chunk_by(alike) {
        match events[0].kind {
            EventKind::Fired | EventKind::Started { .. } => cutter.fire(events),
            EventKind::Ended { started } => cutter.release(Act::End { started }, events),
            EventKind::Interrupted { started } => {
                cutter.release(Act::Interrupt { started }, events)
            }
        }
    }
    let timers = cutter.timers(|change| {
        matches!(change, TimerChange::Started | TimerChange::Dropped { intermediate: false, .. })
    });
    if !timers.is_empty() {
        // The tokens have arrived, so the trace and the plots already count this move.
        cutter.state.moves = shot.after.moves;
        if let Some(last) = cutter.stages.last_mut() {
            last.after.moves = shot.after.moves;
        }
        cutter.add(Act::Timers(timers), &[], |_| {});
    }
    if let Some(last) = cutter.stages.last_mut() {
        last.after = shot.after.clone();
    }
    cutter.stages
}

impl Cutter<'_> {
    /// `arrive` makes the changes that are seen when the phase's motion is over.
    fn add(&mut self, act: Act, events: &[Event], arrive: impl FnOnce(&mut State)) {
        let during = self.state.clone();
        arrive(&mut self.state);
        self.stages.push(Stage { act, events: events.to_vec(), during, after: self.state.clone() });
    }

    fn timers(&self, wanted: impl Fn(TimerChange) -> bool) -> Vec<TimerEvent> {
        self.shot.timers.iter().filter(|timer| wanted(timer.change)).cloned().collect()
    }

    fn wait(&mut self) {
        let now = self.shot.after.time;
        let due = self.state.upcoming.iter().filter(|(time, _)| *time <= now);
        let due: Vec<_> = due.map(|(_, entry)| entry.clone()).collect();
        let is_ready = |entry: &Upcoming| matches!(entry, Upcoming::Ready(..));
        let ready: Vec<_> = due.iter().filter(|entry| is_ready(entry)).cloned().collect();
        if now > self.state.time {
            self.add(Act::Wait(due), &[], |state| state.time = now);
        }
        if !ready.is_empty() {
            self.state.upcoming.retain(|(time, entry)| *time > now || !is_ready(entry));
            self.add(Act::Ready(ready), &[], |_| {});
        }
        for group in self.state.places.iter_mut().flat_map(|place| &mut place.groups) {
            group.ready_at = group.ready_at.filter(|&time| time > now);
        }
    }

    fn fire(&mut self, events: &[Event]) {
        let (event, shot) = (&events[0], self.shot);
        let t = event.transition;
        let about_places =
            shot.facts.iter().filter(|f| f.arc().is_some() || **f == Fact::Unconditional);
        let facts = about_places.cloned().collect();
        let opening = if event.binding.is_empty() { Act::Enabled(facts) } else { Act::Bind(facts) };
        self.add(opening, events, |_| {});
        if shot.facts.contains(&Fact::GuardHolds) {
            self.add(Act::Guard, events, |_| {});
        }

        self.state.steps = shot.after.steps;
        self.stop(&self.timers(|change| change == TimerChange::Spent));
        let holding = self.state.transitions[t].clone();
        if !event.taken.is_empty() {
            for Transfer { place, value, count, .. } in &event.taken {
                self.state.places[*place].remove(value, None, *count);
            }
            self.add(Act::Take, events, |state| {
                for Transfer { place, value, count, .. } in &event.taken {
                    state.transitions[t].hold(*place, value.clone(), *count);
                }
            });
        }
        if let EventKind::Started { ends } = event.kind {
            self.state.transitions[t].clone_from(&shot.after.transitions[t]);
            return self.add(Act::Hold { ends }, events, |_| {});
        }

        let cancelled =
            self.timers(|change| matches!(change, TimerChange::Dropped { intermediate: true, .. }));
        // Only timers can tell this marking from the next.
        let has_timers = shot.before.transitions.iter().flat_map(|t| &t.spans).any(|s| s.is_timer);
        if !cancelled.is_empty() || has_timers && !event.taken.is_empty() && !event.put.is_empty() {
            self.stop(&cancelled);
            self.add(Act::Between(cancelled), events, |_| {});
        }
        self.state.transitions[t] = holding;
        if !event.put.is_empty() {
            self.add(Act::Put, events, |state| put(state, events));
        }
    }

    /// Ends or interrupts firings of one transition that began together.
    fn release(&mut self, act: Act, events: &[Event]) {
        let t = events[0].transition;
        let rest = &self.shot.after.transitions[t];
        self.state.transitions[t].clone_from(rest);
        self.state.transitions[t].choices.clear();
        let remains = &self.shot.after.upcoming;
        self.state.upcoming.retain(|entry| {
            !matches!(entry.1, Upcoming::End(owner, _) if owner == t) || remains.contains(entry)
        });
        self.add(act, events, |state| put(state, events));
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
        let (place, ready_at) =
            (&mut state.places[*place], Some(*ready_at).filter(|&at| at > state.time));
        place.count = place.count.saturating_add(*count);
        match place.groups.iter_mut().find(|g| (&g.value, g.ready_at) == (value, ready_at)) {
            Some(group) => group.count = group.count.saturating_add(*count),
            None => place.groups.push(TokenGroup { value: value.clone(), count: *count, ready_at }),
        }
    }
}
