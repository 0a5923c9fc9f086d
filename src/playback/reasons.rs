//! What there is to say about one transition, and how that shows on the canvas.

use indexmap::IndexMap;

use crate::drawing::{Emphasis, Overlay, Traveller, Way};
use crate::engine::{
    Binding, Case, Event, Explanation, Fact, InstanceIx, Model, PlaceIx, RunError, Simulation,
    TransitionIx, Verdict,
};
use crate::net::Element;

/// The most kinds of token shown on one arc.
const ON_AN_ARC: usize = 3;

/// What the user is asking about.
#[derive(Clone, PartialEq)]
pub struct Topic {
    pub transition: TransitionIx,
    /// `None` for all of its bindings.
    pub binding: Option<Binding>,
    pub moment: Option<f64>,
    /// Whether to show the tokens that it would move, if that is only one binding's.
    pub preview: bool,
}

impl Topic {
    pub fn transition(transition: TransitionIx, preview: bool) -> Self {
        Self { transition, binding: None, moment: None, preview }
    }
}

pub struct Reasons {
    pub explanation: Explanation,
    /// The firing as a copy of the run made it, with the outputs of a `Hold` firing's end.
    pub effect: Option<Event>,
}

impl Reasons {
    pub fn of(simulation: &mut Simulation, topic: &Topic) -> Self {
        let transition = topic.transition;
        let only = |case| Explanation { transition, cases: vec![case], more: false };
        let explanation = match topic.binding.clone() {
            Some(binding) => simulation.explain_binding(transition, binding).map(only),
            None => simulation.explain(transition),
        };
        let explanation = explanation.unwrap_or_else(|fault: RunError| {
            let facts = vec![Fact::Undefined(fault.to_string())];
            only(Case { binding: None, shown: String::new(), facts, now: simulation.time() })
        });
        let mut enabled = explanation.cases.iter().filter(|c| c.verdict() == Verdict::CanFire);
        let effect = match (enabled.next(), enabled.next()) {
            (Some(Case { binding: Some(binding), .. }), None) if topic.preview => {
                simulation.rehearse(transition, binding, topic.moment)
            }
            _ => None,
        };
        Self { explanation, effect }
    }

    /// Lights what one case rests on, and puts the tokens that would move on their arcs.
    pub fn light(&self, case: usize, model: &Model, open: InstanceIx, overlay: &mut Overlay) {
        let transition = &model.transitions[self.explanation.transition];
        let here = transition.instance == open;
        let drawn = |t| super::transition_element(model, open, t);
        let places = |p: PlaceIx| {
            let all = model.instances[open].places.iter();
            all.filter(move |(_, place)| **place == p).map(|(&id, _)| Element::Place(id))
        };
        let mut light = |elements: &mut dyn Iterator<Item = Element>, emphasis| {
            overlay.emphasis.extend(elements.map(|element| (element, emphasis)));
        };
        let own = drawn(self.explanation.transition);
        light(&mut own.into_iter(), Emphasis::Hovered);
        let cases = &self.explanation.cases;
        for fact in &cases.get(case).unwrap_or(&cases[0]).facts {
            let emphasis = match fact.verdict() {
                Verdict::CanFire => Emphasis::For,
                Verdict::NotYet => Emphasis::Warning,
                Verdict::Cannot => Emphasis::Against,
            };
            match (fact, fact.arc()) {
                (_, Some((arc, p))) => {
                    light(&mut places(p).chain(here.then_some(Element::Arc(arc))), emphasis)
                }
                (Fact::Outranked { rival }, _) => light(&mut drawn(*rival).into_iter(), emphasis),
                (Fact::GuardFails { counts, .. }, _) => {
                    light(&mut counts.iter().flat_map(|(p, _)| places(*p)).chain(own), emphasis)
                }
                _ if fact.is_met() => {}
                _ => light(&mut own.into_iter(), emphasis),
            }
        }

        let Some(effect) = &self.effect else { return };
        for put in &effect.put {
            let arc = here.then_some(Element::Arc(put.arc));
            light(&mut places(put.place).chain(arc), Emphasis::Hovered);
        }
        let mut convoys: IndexMap<_, Vec<_>> = IndexMap::new();
        for moved in effect.taken.iter().chain(&effect.put).filter(|_| here) {
            let group = super::group(model, moved.place, &moved.value, moved.count);
            super::merge(convoys.entry(moved.arc).or_default(), group, ON_AN_ARC);
        }
        for (arc, convoy) in convoys {
            let gap = 1.0 / (convoy.len() + 1) as f32;
            overlay.travellers.extend(convoy.into_iter().zip(1u8..).map(|(tokens, position)| {
                Traveller { way: Way::Arc(arc), fraction: gap * f32::from(position), tokens }
            }));
        }
    }
}
