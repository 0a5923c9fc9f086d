//! The tree's markings, steps and conclusions in words.

use super::{Cover, Harm, Kind, Tree};
use crate::analysis::properties::Bound;
use crate::engine::Describer;
use crate::lang::Value;
use crate::text::{counted, listed};

impl Tree {
    /// Such as `M3`.
    pub fn title(&self, node: usize) -> String {
        format!("M{}", self.nodes[node].marking)
    }

    /// A line for each marked place.
    pub fn marking(&self, node: usize, names: &Describer) -> Vec<String> {
        let slots = &self.rule.unfolding().slots;
        let tokens: Vec<_> = self
            .tokens(node)
            .iter()
            .map(|(slot, n)| (&slots[*slot], n))
            .filter(|(slot, _)| !slot.is_total)
            .collect();
        let unit = Value::Unit;
        let places = tokens.chunk_by(|(a, _), (b, _)| a.place == b.place).map(|own| {
            let tokens = own.iter().map(|(slot, n)| (slot.value.as_ref().unwrap_or(&unit), n));
            names.contents(own[0].0.place, tokens)
        });
        places.collect()
    }

    /// Why the node is there, and what becomes of it.
    pub fn explanation(&self, node: usize, names: &Describer) -> String {
        let (title, kind) = (self.title(node), self.nodes[node].kind);
        let mut text = match self.origin(node) {
            None => format!("The root is the initial marking, {title}."),
            Some((parent, step)) => {
                let firing = format!("In {}, {} fires", self.title(parent), names.step(&step));
                match &self.nodes[node].cover {
                    None => format!("{firing} and gives {title}."),
                    Some(Cover::Pumped(ancestors, slots)) => format!(
                        "{firing}. The result has all the tokens of {} and more in {}, so the firings \
                         between can be repeated at will: ω goes there, which gives {title}.",
                        listed(ancestors.iter().map(|&id| self.title(id))),
                        names.places(&self.places(slots.iter().copied()))
                    ),
                    Some(Cover::Barred(ancestor, slot)) => format!(
                        "{firing} and gives {title}. It covers {}, but no ω is written, because {}.",
                        self.title(*ancestor),
                        self.bar(*slot, names)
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

    fn bar(&self, slot: usize, names: &Describer) -> String {
        let place = names.place(self.rule.unfolding().slots[slot].place);
        match self.harms[slot] {
            Some(Harm::Inhibits(t)) => {
                format!("more tokens in {place} can inhibit {}", names.transition(t))
            }
            Some(Harm::Outranks(t)) => {
                format!(
                    "more tokens in {place} can enable {}, which has priority",
                    names.transition(t)
                )
            }
            Some(Harm::Capacity) => format!("{place} has a capacity"),
            None => format!("{place} is reset on the way"),
        }
    }

    /// What the tree proves, a sentence at a time.
    pub fn conclusions(&self, names: &Describer) -> Vec<String> {
        let (bounds, nodes) = (self.bounds(), counted(self.nodes.len(), "node"));
        let unbounded: Vec<_> =
            self.model.place_indices().filter(|&p| bounds[p] == Bound::Unbounded).collect();
        let mut sentences = vec![match self.is_complete() {
            true => format!("The tree is complete, with {nodes}."),
            false => format!("The tree was cut short at {nodes}."),
        }];
        sentences.push(match self.is_bounded() {
            Some(true) => "It has no ω, so the net is bounded.".into(),
            Some(false) => format!(
                "The net is unbounded: {} can hold any number of tokens.",
                names.places(&unbounded)
            ),
            None => "Whether the net is bounded is unknown.".into(),
        });
        sentences.extend(self.dead_transitions().map(|dead| match dead.is_empty() {
            true => "Every transition can fire.".into(),
            false => format!("{} can never fire.", names.transitions(&dead)),
        }));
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

    /// Which transitions limit the method, if any do.
    pub fn caveat(&self, names: &Describer) -> Option<String> {
        let clauses = self
            .obstacles
            .iter()
            .map(|o| format!("{} {}", names.transition(o.transition), o.reason));
        let outcome = match self.is_complete() {
            true => "The tree ended all the same, so its answers are exact",
            false => "Each ω is true, but the tree may never end",
        };
        (!self.obstacles.is_empty()).then(|| {
            format!(
                "{}, so ω is written only where more tokens cannot change what happens. {outcome}.",
                listed(clauses)
            )
        })
    }
}
