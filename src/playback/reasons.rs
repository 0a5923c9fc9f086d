//! The reasons why a transition can or cannot fire, and how they are highlighted on the canvas.

use indexmap::IndexMap;

use crate::drawing::{Connector, Emphasis, MovingTokens, Overlay};
use crate::engine::{
    Binding, Case, Event, Explanation, Fact, InstanceIx, Model, PlaceIx, RunError, Simulation,
    TransitionIx, Verdict,
};
use crate::net::Element;

/// The most kinds of token shown on one arc.
const MAX_GROUPS_ON_ARC: usize = 3;

/// The transition or binding that the user wants explained.
#[derive(Clone, PartialEq)]
pub struct Topic {
    pub transition: TransitionIx,
    /// One binding, or `None` for all of them.
    pub binding: Option<Binding>,
    pub moment: Option<f64>,
    /// Whether to show the tokens that would move, if exactly one binding is enabled.
    pub preview: bool,
}

impl Topic {
    pub fn transition(transition: TransitionIx, preview: bool) -> Self {
        Self { transition, binding: None, moment: None, preview }
    }
}

pub struct Reasons {
    pub explanation: Explanation,
    /// The firing as previewed in a copy of the run. For a `Hold` it includes the outputs at its
    /// end.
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
                simulation.preview_firing(transition, binding, topic.moment)
            }
            _ => None,
        };
        Self { explanation, effect }
    }

    /// Highlights the elements on which one case depends, and puts the tokens that would move on
    /// their arcs.
    pub fn highlight(&self, case: usize, model: &Model, open: InstanceIx, overlay: &mut Overlay) {
        let transition = &model.transitions[self.explanation.transition];
        let here = transition.instance == open;
        let drawn = |t| super::transition_element(model, open, t);
        let places = |p: PlaceIx| {
            let all = model.instances[open].places.iter();
            all.filter(move |(_, place)| **place == p).map(|(&id, _)| Element::Place(id))
        };
        let mut highlight = |elements: &mut dyn Iterator<Item = Element>, emphasis| {
            overlay.emphasis.extend(elements.map(|element| (element, emphasis)));
        };
        let own = drawn(self.explanation.transition);
        highlight(&mut own.into_iter(), Emphasis::Hovered);
        let cases = &self.explanation.cases;
        for fact in &cases.get(case).unwrap_or(&cases[0]).facts {
            let emphasis = match fact.verdict() {
                Verdict::CanFire => Emphasis::For,
                Verdict::NotYet => Emphasis::Warning,
                Verdict::Cannot => Emphasis::Against,
            };
            match (fact, fact.arc()) {
                (_, Some((arc, p))) => {
                    highlight(&mut places(p).chain(here.then_some(Element::Arc(arc))), emphasis)
                }
                (Fact::Outranked { rival }, _) => {
                    highlight(&mut drawn(*rival).into_iter(), emphasis)
                }
                (Fact::GuardFails { counts, .. }, _) => {
                    highlight(&mut counts.iter().flat_map(|(p, _)| places(*p)).chain(own), emphasis)
                }
                _ if fact.is_met() => {}
                _ => highlight(&mut own.into_iter(), emphasis),
            }
        }

        let Some(effect) = &self.effect else { return };
        for put in &effect.put {
            let arc = here.then_some(Element::Arc(put.arc));
            highlight(&mut places(put.place).chain(arc), Emphasis::Hovered);
        }
        if !here {
            return;
        }
        let mut groups_by_way: IndexMap<_, Vec<_>> = IndexMap::new();
        for moved in effect.taken.iter().chain(&effect.put) {
            let group = super::group(model, moved.place, &moved.value, moved.count);
            super::merge(groups_by_way.entry(moved.arc).or_default(), group, MAX_GROUPS_ON_ARC);
        }
        for (arc, groups) in groups_by_way {
            let gap = 1.0 / (groups.len() + 1) as f32;
            overlay.moving_tokens.extend(groups.into_iter().zip(1u8..).map(
                |(tokens, position)| MovingTokens {
                    connector: Connector::Arc(arc),
                    fraction: gap * f32::from(position),
                    tokens,
                },
            ));
        }
    }
}
