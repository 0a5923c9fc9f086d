//! The structural classes of nets, such as state machines, marked graphs and free-choice nets.

use super::PtNet;
use super::results::StructuralResult;
use crate::text::counted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Ordinary,
    Pure,
    StateMachine,
    MarkedGraph,
    FreeChoice,
    ExtendedFreeChoice,
}

impl Class {
    pub const ALL: [Self; 6] = [
        Self::Ordinary,
        Self::Pure,
        Self::StateMachine,
        Self::MarkedGraph,
        Self::FreeChoice,
        Self::ExtendedFreeChoice,
    ];

    /// Returns the class's name and its definition.
    pub(super) fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Ordinary => ("Ordinary", "Every arc has weight 1, and none inhibits or resets."),
            Self::Pure => ("Pure", "No place is both an input and an output of one transition."),
            Self::StateMachine => (
                "State machine",
                "Every transition has one input and one output: choice, but no synchronisation.",
            ),
            Self::MarkedGraph => (
                "Marked graph",
                "Every place has one input and one output: synchronisation, but no choice.",
            ),
            Self::FreeChoice => {
                ("Free choice", "Transitions that share an input place have no other input.")
            }
            Self::ExtendedFreeChoice => {
                ("Extended free choice", "Transitions that share an input place share all of them.")
            }
        }
    }

    /// Describes an element that keeps the net out of the class, or returns `None` if the net is in
    /// it.
    pub(super) fn violation(self, net: &PtNet) -> Option<StructuralResult> {
        let violated = |reason: String, places: &[usize], transitions: &[usize]| {
            StructuralResult::new(self.describe().0, reason).answer(Some(false)).at(
                net,
                places,
                transitions,
            )
        };
        let place = |p: usize| &net.places[p].name;
        let degrees = |name: &str, inputs: usize, outputs: usize| {
            format!("{name} has {} and {}.", counted(inputs, "input"), counted(outputs, "output"))
        };
        let mut transitions = net.transitions.iter().enumerate();
        let consumers = net.neighbours(|t| &t.pre);
        let found = match self {
            Self::Ordinary => transitions.find_map(|(t, node)| {
                let name = &node.name;
                if let Some(&p) = node.inhibitors.first() {
                    let reason = format!("{} inhibits {name}.", net.model.places[p].name);
                    return Some(StructuralResult {
                        places: vec![p],
                        ..violated(reason, &[], &[t])
                    });
                }
                if let Some(&p) = node.resets.first() {
                    return Some(violated(format!("{name} resets {}.", place(p)), &[p], &[t]));
                }
                let (&p, weight) = node.pre.iter().chain(&node.post).find(|(_, n)| **n != 1)?;
                let reason = format!("An arc between {} and {name} has weight {weight}.", place(p));
                Some(violated(reason, &[p], &[t]))
            }),
            Self::Pure => transitions.find_map(|(t, node)| {
                let &p = node.pre.keys().find(|p| node.post.contains_key(p))?;
                let reason =
                    format!("{} is both an input and an output of {}.", place(p), node.name);
                Some(violated(reason, &[p], &[t]))
            }),
            Self::StateMachine => transitions
                .find(|(_, node)| node.pre.len() != 1 || node.post.len() != 1)
                .map(|(t, node)| {
                    violated(degrees(&node.name, node.pre.len(), node.post.len()), &[], &[t])
                }),
            Self::MarkedGraph => {
                let producers = net.neighbours(|t| &t.post);
                let irregular = (0..consumers.len())
                    .find(|&p| producers[p].len() != 1 || consumers[p].len() != 1);
                irregular.map(|p| {
                    violated(degrees(place(p), producers[p].len(), consumers[p].len()), &[p], &[])
                })
            }
            Self::FreeChoice | Self::ExtendedFreeChoice => {
                consumers.iter().enumerate().find_map(|(p, consumers)| {
                    let pairs =
                        consumers.windows(2).flat_map(|two| [[two[0], two[1]], [two[1], two[0]]]);
                    pairs.into_iter().find_map(|pair| {
                        let [a, b] = pair.map(|t| &net.transitions[t]);
                        let &q = a.pre.keys().find(|&&q| {
                            q != p && (self == Self::FreeChoice || !b.pre.contains_key(&q))
                        })?;
                        let (a, b) = (&a.name, &b.name);
                        let reason = format!(
                            "{a} and {b} share {}, and {a} also needs {}.",
                            place(p),
                            place(q)
                        );
                        Some(violated(reason, &[p, q], &pair))
                    })
                })
            }
        };
        if found.is_some() || matches!(self, Self::Ordinary | Self::Pure) {
            return found;
        }
        Self::Ordinary.violation(net).map(|violation| StructuralResult {
            statement: self.describe().0.into(),
            meaning: format!("It is not ordinary. {}", violation.meaning),
            ..violation
        })
    }
}
