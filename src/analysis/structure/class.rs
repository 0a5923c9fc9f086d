//! The classes of nets that are told by their arcs.

use super::Flat;
use super::findings::Finding;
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

    /// Its name and its definition.
    pub(super) fn words(self) -> (&'static str, &'static str) {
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

    /// An element that keeps the net out of the class.
    pub(super) fn breach(self, net: &Flat) -> Option<Finding> {
        let because = |why: String, places: &[usize], transitions: &[usize]| {
            Finding::new(self.words().0, why).answer(Some(false)).at(net, places, transitions)
        };
        let place = |p: usize| &net.places[p].name;
        let degrees = |name: &str, inputs: usize, outputs: usize| {
            format!("{name} has {} and {}.", counted(inputs, "input"), counted(outputs, "output"))
        };
        let mut transitions = net.transitions.iter().enumerate();
        let takers = net.neighbours(|t| &t.pre);
        let own = match self {
            Self::Ordinary => transitions.find_map(|(t, own)| {
                let name = &own.name;
                if let Some(&p) = own.inhibitors.first() {
                    let why = format!("{} inhibits {name}.", net.model.places[p].name);
                    return Some(Finding { places: vec![p], ..because(why, &[], &[t]) });
                }
                if let Some(&p) = own.resets.first() {
                    return Some(because(format!("{name} resets {}.", place(p)), &[p], &[t]));
                }
                let (&p, weight) = own.pre.iter().chain(&own.post).find(|(_, n)| **n != 1)?;
                let why = format!("An arc between {} and {name} has weight {weight}.", place(p));
                Some(because(why, &[p], &[t]))
            }),
            Self::Pure => transitions.find_map(|(t, own)| {
                let &p = own.pre.keys().find(|p| own.post.contains_key(p))?;
                let why = format!("{} is both an input and an output of {}.", place(p), own.name);
                Some(because(why, &[p], &[t]))
            }),
            Self::StateMachine => transitions
                .find(|(_, own)| own.pre.len() != 1 || own.post.len() != 1)
                .map(|(t, own)| {
                    because(degrees(&own.name, own.pre.len(), own.post.len()), &[], &[t])
                }),
            Self::MarkedGraph => {
                let givers = net.neighbours(|t| &t.post);
                let odd = (0..takers.len()).find(|&p| givers[p].len() != 1 || takers[p].len() != 1);
                odd.map(|p| because(degrees(place(p), givers[p].len(), takers[p].len()), &[p], &[]))
            }
            Self::FreeChoice | Self::ExtendedFreeChoice => {
                takers.iter().enumerate().find_map(|(p, takers)| {
                    let pairs =
                        takers.windows(2).flat_map(|two| [[two[0], two[1]], [two[1], two[0]]]);
                    pairs.into_iter().find_map(|pair| {
                        let [a, b] = pair.map(|t| &net.transitions[t]);
                        let &q = a.pre.keys().find(|&&q| {
                            q != p && (self == Self::FreeChoice || !b.pre.contains_key(&q))
                        })?;
                        let (a, b) = (&a.name, &b.name);
                        let why = format!(
                            "{a} and {b} share {}, and {a} also needs {}.",
                            place(p),
                            place(q)
                        );
                        Some(because(why, &[p, q], &pair))
                    })
                })
            }
        };
        if own.is_some() || matches!(self, Self::Ordinary | Self::Pure) {
            return own;
        }
        Self::Ordinary.breach(net).map(|breach| Finding {
            statement: self.words().0.into(),
            meaning: format!("It is not ordinary. {}", breach.meaning),
            ..breach
        })
    }
}
