//! Describes the tree's markings, steps and conclusions for the user.

use super::{Cover, Kind, NonMonotone, Tree};
use crate::analysis::properties::Bound;
use crate::engine::Describer;
use crate::lang::Value;
use crate::text::{counted, listed};

impl Tree {
    /// The name of a node's marking, such as `M3`.
    pub fn title(&self, node: usize) -> String {
        format!("M{}", self.nodes[node].marking)
    }

    /// Returns a line for each marked place.
    pub fn marking(&self, node: usize, names: &Describer) -> Vec<String> {
        let slots = &self.rule.unfolding().slots;
        let tokens: Vec<_> = self
            .tokens(node)
            .iter()
            .map(|(slot, n)| (&slots[*slot], n))
            .filter(|(slot, _)| !slot.is_total)
            .collect();
        let unit = Value::Unit;
        let places = tokens.chunk_by(|(a, _), (b, _)| a.place == b.place).map(|of_place| {
            let tokens = of_place.iter().map(|(slot, n)| (slot.value.as_ref().unwrap_or(&unit), n));
            names.contents(of_place[0].0.place, tokens)
        });
        places.collect()
    }

    /// Explains how the node arose, and why its branch ends if it does.
    pub fn explanation(&self, node: usize, names: &Describer) -> String {
        let (title, kind) = (self.title(node), self.nodes[node].kind);
        let mut text = match self.origin(node) {
            None => format!("The root is the initial marking, {title}."),
            Some((parent, step)) => {
                let firing = format!("In {}, {} fires", self.title(parent), names.step(&step));
                match &self.nodes[node].cover {
                    None => format!("{firing} and gives {title}."),
                    Some(Cover::Accelerated(ancestors, slots)) => format!(
                        "{firing}. The result has all the tokens of {} and more in {}, so the firings \
                         between can be repeated indefinitely: ω is written there, which gives {title}.",
                        listed(ancestors.iter().map(|&id| self.title(id))),
                        names.places(&self.places(slots.iter().copied()))
                    ),
                    Some(Cover::Blocked(ancestor, slot)) => format!(
                        "{firing} and gives {title}. It covers {}, but no ω is written, because {}.",
                        self.title(*ancestor),
                        self.why_blocked(*slot, names)
                    ),
                }
            }
        };
        match kind {
            Kind::Inner => {}
            Kind::Duplicate => {
                text += &format!(" {title} is in the tree already, so this branch ends.")
            }
            Kind::Dead => text += " Nothing is enabled there: it is a deadlock.",
        }
        text
    }

    fn why_blocked(&self, slot: usize, names: &Describer) -> String {
        let place = names.place(self.rule.unfolding().slots[slot].place);
        match self.non_monotone[slot] {
            Some(NonMonotone::Inhibits(t)) => {
                format!("more tokens in {place} can inhibit {}", names.transition(t))
            }
            Some(NonMonotone::EnablesHigherPriority(t)) => {
                format!(
                    "more tokens in {place} can enable {}, which has priority",
                    names.transition(t)
                )
            }
            Some(NonMonotone::Capacity) => format!("{place} has a capacity"),
            None => format!("{place} is reset on the way"),
        }
    }

    /// Returns what the tree proves, as sentences.
    pub fn conclusions(&self, names: &Describer) -> Vec<String> {
        let (bounds, nodes) = (self.bounds(), counted(self.nodes.len(), "node"));
        let unbounded: Vec<_> =
            self.model.place_indices().filter(|&p| bounds[p] == Bound::Unbounded).collect();
        let mut sentences = vec![if self.is_complete() {
            format!("The tree is complete, with {nodes}.")
        } else {
            format!("The tree was cut short at {nodes}.")
        }];
        sentences.push(match self.is_bounded() {
            Some(true) => "It has no ω, so the net is bounded.".into(),
            Some(false) => format!(
                "The net is unbounded: {} can hold any number of tokens.",
                names.places(&unbounded)
            ),
            None => "Whether the net is bounded is unknown.".into(),
        });
        match self.dead_transitions() {
            Some(dead) if dead.is_empty() => sentences.push("Every transition can fire.".into()),
            Some(dead) => sentences.push(format!("{} can never fire.", names.transitions(&dead))),
            None => {}
        }
        let has_deadlock = self.nodes.iter().any(|node| node.kind == Kind::Dead);
        sentences.extend(match (has_deadlock, self.is_bounded()) {
            (true, _) => Some("The net can deadlock.".into()),
            (false, Some(true)) => Some("The net cannot deadlock.".into()),
            (false, Some(false)) => {
                Some("An ω can hide a deadlock, so the tree does not rule one out.".into())
            }
            (false, None) => None,
        });
        sentences
    }

    /// Names the transitions that limit the method, if there are any.
    pub fn caveat(&self, names: &Describer) -> Option<String> {
        if self.obstacles.is_empty() {
            return None;
        }
        let clauses = self
            .obstacles
            .iter()
            .map(|o| format!("{} {}", names.transition(o.transition), o.reason));
        let outcome = if self.is_complete() {
            "The tree is finite anyway, so its answers are exact"
        } else {
            "Each ω is correct, but the tree may be infinite"
        };
        Some(format!(
            "{}, so ω is written only where more tokens cannot change what happens. {outcome}.",
            listed(clauses)
        ))
    }
}
