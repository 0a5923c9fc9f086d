//! Writes the captions of a storyboard's slides.

use crate::engine::{Describer, Event, EventKind};
use crate::playback::snapshot::State;
use crate::text::{TimeFormat, listed};

/// With more enabled bindings than this, only their transitions are named.
const MAX_BINDINGS: usize = 5;

pub fn opening(state: &State) -> String {
    match state.steps {
        0 => "The initial marking".into(),
        step => format!("The marking after step {step}"),
    }
}

impl Describer<'_> {
    /// Describes events with a headline, and sentences that may be empty.
    pub(in crate::playback) fn events_text(&self, events: &[Event]) -> (String, String) {
        let ends = events.iter().map(|event| match event.kind {
            EventKind::Started { ends } => ends,
            _ => event.time,
        });
        let times = TimeFormat::among(ends.chain(events.first().map(|event| event.time)));
        let clause = |event: &Event| {
            let name = self.firing_name(event.transition, &event.binding);
            match event.kind {
                EventKind::Fired => format!("{name} fires"),
                EventKind::Started { ends } => {
                    format!("{name} starts, to end at t = {}", times.write(ends))
                }
                EventKind::Ended { .. } => format!("{name} ends"),
                EventKind::Interrupted { .. } => format!("{name} is interrupted"),
            }
        };
        let (subject, ending) = if events.len() == 1 { ("It", "s") } else { ("They", "") };
        let effects = [
            ("take", self.transfers(events.iter().flat_map(|event| &event.taken), "from")),
            ("read", self.transfers(events.iter().flat_map(|event| &event.read), "in")),
            ("put", self.transfers(events.iter().flat_map(|event| &event.put), "into")),
        ];
        let effects = effects.iter().filter(|(_, tokens)| !tokens.is_empty());
        let effects = effects.map(|(verb, tokens)| format!("{subject} {verb}{ending} {tokens}."));
        (listed(events.iter().map(clause)), effects.collect::<Vec<_>>().join(" "))
    }

    pub(super) fn waiting(&self, before: &State, time: f64) -> (String, String) {
        let detail = self.due_by(before, time).map(|due| format!("Now {due}."));
        (format!("The clock moves to t = {}", before.times.write(time)), detail.unwrap_or_default())
    }

    pub(super) fn outlook(&self, state: &State) -> String {
        let choices: Vec<_> = state.transitions.iter().flat_map(|t| &t.choices).collect();
        let names: Vec<_> = match choices.len() {
            ..=MAX_BINDINGS => {
                choices.iter().map(|c| self.firing_name(c.transition, &c.binding)).collect()
            }
            _ => (state.each_transition().filter(|(_, shown)| !shown.choices.is_empty()))
                .map(|(t, _)| self.transition(t))
                .collect(),
        };
        if !names.is_empty() {
            return format!("Enabled: {}.", listed(names.into_iter()));
        }
        match state.next_time.map(|time| (state.times.write(time), self.due_by(state, time))) {
            None => "Nothing can fire: the net is dead.".into(),
            Some((time, Some(due))) => format!("Nothing can fire before t = {time}, when {due}."),
            Some((time, None)) => format!("Nothing can fire before t = {time}."),
        }
    }

    fn due_by(&self, state: &State, time: f64) -> Option<String> {
        let due = &state.upcoming[..state.upcoming.partition_point(|(at, _)| *at <= time)];
        (!due.is_empty()).then(|| listed(due.iter().map(|(_, entry)| self.upcoming(entry))))
    }
}
