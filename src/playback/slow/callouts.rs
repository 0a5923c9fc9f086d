//! The callouts of a phase: inscriptions with their values, and the elements to highlight.

use super::{PhaseCursor, PhaseKind};
use crate::drawing::Emphasis;
use crate::engine::{
    Describer, Event, InstanceIx, Model, TimerChange, Transfer, TransitionIx, Upcoming,
};
use crate::lang::{DeclaredNames, Grammar, Namespace, references};
use crate::net::{ArcKind, Element, Field, Net, Site};
use crate::playback::transition_element;
use crate::text::{on_one_line, shorten_reals};

/// An element of the page that a phase is about, with a label.
#[derive(Clone, Debug, PartialEq)]
pub struct Callout {
    pub element: Element,
    /// The label, which is empty if the element is only highlighted.
    pub text: String,
    pub emphasis: Emphasis,
}

impl PhaseCursor {
    /// The callouts of the current phase on the page of `instance`.
    pub fn callouts(&self, model: &Model, net: &Net, instance: InstanceIx) -> Vec<Callout> {
        let describer = Describer { model, net };
        let phase = self.phase();
        let on = |t: TransitionIx, text: String, emphasis| {
            Some(Callout { element: transition_element(model, instance, t)?, text, emphasis })
        };
        let mut callouts = Vec::new();
        match &phase.kind {
            PhaseKind::Wait(due) | PhaseKind::Ready(due) => {
                for entry in due {
                    match entry {
                        Upcoming::End(t, _) | Upcoming::Timer(t, _) => {
                            callouts.extend(on(*t, String::new(), Emphasis::Selected))
                        }
                        Upcoming::Ready(p, ..) => {
                            let drawn = model.instances[instance].places.iter();
                            let own = drawn.filter(|(_, place)| *place == p);
                            callouts.extend(own.map(|(id, _)| highlighted(Element::Place(*id))));
                        }
                    }
                }
            }
            PhaseKind::Between(timers) | PhaseKind::Timers(timers) => {
                for timer in timers {
                    let (text, emphasis) = match timer.change {
                        TimerChange::Dropped { kept: None, .. } => {
                            ("timer lost", Emphasis::Against)
                        }
                        TimerChange::Dropped { .. } => ("timer paused", Emphasis::Against),
                        _ => ("timer starts", Emphasis::For),
                    };
                    let callout = on(timer.transition, text.into(), emphasis);
                    callouts.extend(callout.filter(|callout| !callouts.contains(callout)));
                }
            }
            _ => {}
        }

        let Some(event) = phase.events.first() else { return callouts };
        let t = event.transition;
        let transition = &model.transitions[event.transition];
        let (text, emphasis) = match phase.kind {
            PhaseKind::Bind(_) => (describer.binding(t, &event.binding), Emphasis::Selected),
            PhaseKind::Guard => {
                let guard = transition.site(Field::Guard).text(net).unwrap_or_default();
                (format!("{} is true", substituted(guard, model, event)), Emphasis::For)
            }
            PhaseKind::Interrupt { .. } => ("interrupted".into(), Emphasis::Against),
            _ => (String::new(), Emphasis::Selected),
        };
        callouts.extend(on(t, text, emphasis));
        if transition.instance != instance {
            return callouts;
        }
        let moved: Vec<_> = match phase.kind {
            PhaseKind::Enabled(_) | PhaseKind::Bind(_) | PhaseKind::Take => {
                event.taken.iter().chain(&event.read).collect()
            }
            PhaseKind::Put | PhaseKind::End { .. } | PhaseKind::Interrupt { .. } => {
                event.put.iter().collect()
            }
            _ => Vec::new(),
        };
        for arc in &transition.arcs {
            let element = Element::Arc(arc.id);
            let own: Vec<_> = moved.iter().copied().filter(|each| each.arc == arc.id).collect();
            if !own.is_empty() {
                let text = describer.inscription(event, &own);
                // A lone variable's arc already shows the binding.
                if let Some(binding) = callouts
                    .first_mut()
                    .filter(|first| first.text == text && !matches!(first.element, Element::Arc(_)))
                {
                    binding.text.clear();
                }
                callouts.push(Callout { element, text, emphasis: Emphasis::For });
            } else if arc.kind == ArcKind::Interrupt
                && matches!(phase.kind, PhaseKind::Interrupt { .. })
            {
                callouts.push(Callout { emphasis: Emphasis::Against, ..highlighted(element) });
            }
        }
        callouts
    }
}

fn highlighted(element: Element) -> Callout {
    Callout { element, text: String::new(), emphasis: Emphasis::Selected }
}

impl Describer<'_> {
    /// An arc's inscription with its value, such as `forks(ph(3)) = fork(3) ++ fork(4)`. It is
    /// empty where the drawing already says it all.
    fn inscription(&self, event: &Event, moved: &[&Transfer]) -> String {
        let arc = moved[0].arc;
        let place = moved[0].place;
        let page = self.model.transitions[event.transition].page;
        let written = Site::Element(page, Element::Arc(arc), Field::Inscription).text(self.net);
        let written = on_one_line(written.unwrap_or_default());
        if written.is_empty() || written.parse::<u64>().is_ok() {
            return String::new();
        }
        let tokens = self.tokens(place, moved.iter().map(|each| (&each.value, each.count)));
        match substituted(&written, self.model, event) {
            filled if filled != tokens => format!("{filled} = {tokens}"),
            _ if written == tokens => String::new(),
            _ => format!("{written} = {tokens}"),
        }
    }
}

/// An inscription of the event's transition, with each variable replaced by its value.
pub(super) fn substituted(code: &str, model: &Model, event: &Event) -> String {
    let variables = &model.transitions[event.transition].variables;
    let mut filled = String::new();
    let mut copied = 0;
    let (found, _) = references(code, Grammar::Inscription, &DeclaredNames::new(""));
    for reference in found.iter().filter(|reference| reference.space == Namespace::Value) {
        let span = &reference.span;
        let name = &code[reference.span.clone()];
        let mut bound = variables.iter().zip(&event.binding);
        if let Some((variable, value)) = bound.find(|(variable, _)| *variable.name == *name) {
            filled += &code[copied..span.start];
            if reference.is_also_field {
                filled += &format!("{name} = ");
            }
            filled += &shorten_reals(&variable.colour.show(value));
            copied = span.end;
        }
    }
    on_one_line(&(filled + &code[copied..]))
}
