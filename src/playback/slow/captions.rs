//! Writes the caption of each phase of slow motion.

use super::callouts::substituted;
use super::{PhaseCursor, PhaseKind};
use crate::engine::{Describer, Event, Model, TimerChange, TimerEvent, Transfer, Upcoming};
use crate::net::{ArcKind, Field, Net};
use crate::text::{TimeFormat, listed, short_time};

impl PhaseCursor {
    /// A headline, and a sentence that may be empty. `net` must be the one that `model` was
    /// compiled from.
    pub fn caption(&self, model: &Model, net: &Net) -> (String, String) {
        let describer = Describer { model, net };
        let phase = self.phase();
        let times = &phase.during.times;
        let now = times.write(phase.after.time);
        let entries = |due: &[Upcoming]| listed(due.iter().map(|entry| describer.upcoming(entry)));
        match (&phase.kind, phase.events.first()) {
            (PhaseKind::Wait(due), _) if due.is_empty() => {
                (format!("The clock moves to t = {now}"), "This is the moment chosen.".into())
            }
            (PhaseKind::Wait(due), _) => (
                format!("The clock moves to t = {now}"),
                format!("Nothing happens until {}.", entries(due)),
            ),
            (PhaseKind::Ready(due), _) => (entries(due), format!("The stamp was for t = {now}.")),
            (PhaseKind::Timers(timers), _) => (
                listed(timers.iter().map(|timer| describer.timer(timer))),
                describer.timer_rule(timers),
            ),
            (kind, Some(event)) => describer.firing(kind, event, &phase.events, times),
            (kind, None) => (kind.name().into(), String::new()),
        }
    }
}

impl Describer<'_> {
    fn firing(
        &self,
        kind: &PhaseKind,
        event: &Event,
        events: &[Event],
        times: &TimeFormat,
    ) -> (String, String) {
        let t = event.transition;
        let now = event.time;
        let name = self.transition(t);
        let transition = &self.model.transitions[t];
        let put = || events.iter().flat_map(|event| &event.put);
        match kind {
            PhaseKind::Enabled(facts) | PhaseKind::Bind(facts) => {
                let headline = match self.binding(t, &event.binding) {
                    binding if binding.is_empty() => format!("{name} is enabled"),
                    binding => format!("{name} binds {binding}"),
                };
                let reasons = listed(facts.iter().map(|fact| fact.words(self.model, self.net, t)));
                (
                    headline,
                    if reasons.is_empty() { reasons } else { format!("It can fire: {reasons}.") },
                )
            }
            PhaseKind::Guard => {
                let guard = transition.site(Field::Guard).text(self.net).unwrap_or_default();
                let filled = substituted(guard, self.model, event);
                (
                    format!("The guard of {name} holds"),
                    format!("With this binding {filled} is true."),
                )
            }
            PhaseKind::Take => {
                let detail = match self.transfers(&event.read, "in") {
                    read if read.is_empty() => read,
                    read => format!("It only reads {read}."),
                };
                (format!("{name} takes {}", self.transfers(&event.taken, "from")), detail)
            }
            PhaseKind::Between(cancelled) if cancelled.is_empty() => (
                "Inputs taken, outputs not yet put".into(),
                "No other timer needs the missing tokens, so none is cancelled.".into(),
            ),
            PhaseKind::Between(cancelled) => (
                listed(cancelled.iter().map(|timer| self.timer(timer))),
                format!(
                    "{name} has taken its inputs and not yet put its outputs. {}",
                    self.timer_rule(cancelled)
                ),
            ),
            PhaseKind::Hold { ends } => (
                format!("{name} is busy until t = {}", times.write(*ends)),
                format!(
                    "It holds what it took for {}, and then puts its outputs.",
                    short_time(ends - now)
                ),
            ),
            PhaseKind::Put => {
                let late = put().map(|transfer| transfer.ready_at).filter(|&at| at > now);
                let detail = late.reduce(f64::min).map_or(String::new(), |at| {
                    format!(
                        "A stamped token is there now, but not ready before t = {}.",
                        times.write(at)
                    )
                });
                (format!("{name} puts {}", self.transfers(put(), "into")), detail)
            }
            PhaseKind::End { started } => (
                match self.transfers(put(), "into") {
                    outputs if outputs.is_empty() => format!("{name} ends"),
                    outputs => format!("{name} ends and puts {outputs}"),
                },
                format!("It began at t = {}.", times.write(*started)),
            ),
            PhaseKind::Interrupt { started } => {
                let arcs = transition.arcs.iter().filter(|arc| arc.kind == ArcKind::Interrupt);
                let places: Vec<_> = arcs.map(|arc| self.place(arc.place)).collect();
                let back = match self.transfers(put(), "to") {
                    back if back.is_empty() => back,
                    back => format!(" and gives back {back}"),
                };
                (
                    format!("{name} is interrupted after {}", short_time(now - started)),
                    format!("A token has reached {}, so it stops{back}.", places.join(" or ")),
                )
            }
            PhaseKind::Wait(_) | PhaseKind::Ready(_) | PhaseKind::Timers(_) => {
                (kind.name().into(), String::new())
            }
        }
    }

    /// Lists tokens by place, as in "1 token from A and fork(1) ++ fork(2) from B".
    pub(in crate::playback) fn transfers<'t>(
        &self,
        all: impl IntoIterator<Item = &'t Transfer>,
        way: &str,
    ) -> String {
        let mut places = indexmap::IndexMap::<_, Vec<_>>::new();
        for transfer in all {
            places.entry(transfer.place).or_default().push((&transfer.value, transfer.count));
        }
        listed(places.into_iter().map(|(place, tokens)| {
            format!("{} {way} {}", self.tokens(place, tokens), self.place(place))
        }))
    }

    fn timer(&self, timer: &TimerEvent) -> String {
        let name = self.firing_name(timer.transition, &timer.binding);
        match timer.change {
            TimerChange::Started => format!("{name} starts its timer"),
            TimerChange::Spent => format!("{name} has used its timer"),
            TimerChange::Dropped { kept: Some(left), .. } => {
                format!("{name} pauses its timer with {} to go", short_time(left))
            }
            TimerChange::Dropped { kept: None, .. } => {
                format!("{name} loses its timer after {}", short_time(timer.time - timer.started))
            }
        }
    }

    fn timer_rule(&self, timers: &[TimerEvent]) -> String {
        let drops = timers.iter().any(|timer| timer.change != TimerChange::Started);
        let rule = if drops {
            "A timer runs only while its transition stays enabled."
        } else {
            "A timer starts when its transition is enabled. The tokens stay where they are."
        };
        rule.into()
    }
}
