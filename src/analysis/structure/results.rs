//! The results of the structural analysis as text, shared by the window and the command line.

use super::{Minimal, PtNet, Structure, Truncation, invariants, siphons};
use crate::analysis::{Marking, Step};
use crate::engine::{PlaceIx, TransitionIx};
use crate::experiment::{Cell, Table};
use crate::text::{counted, listed};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct StructuralResult {
    /// An equation, a set or the name of a property.
    pub statement: String,
    pub meaning: String,
    /// The answer, if the statement is a property.
    pub answer: Option<Answer>,
    /// The places of the drawn net that the result is about.
    pub places: Vec<PlaceIx>,
    pub transitions: Vec<TransitionIx>,
    pub witness: Option<Vec<Step>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    PlaceInvariants,
    TransitionInvariants,
    Siphons,
    Traps,
    Class,
    Workflow,
}

#[derive(Debug)]
pub struct Section {
    pub topic: Topic,
    pub results: Vec<StructuralResult>,
    /// Notes on what the list lacks, and on how the net's extensions affect its claims.
    pub notes: Vec<&'static str>,
}

impl Answer {
    pub fn word(self) -> &'static str {
        match self {
            Self::Yes => "yes",
            Self::No => "no",
            Self::Unknown => "unknown",
        }
    }
}

impl StructuralResult {
    pub(super) fn new(statement: impl Into<String>, meaning: impl Into<String>) -> Self {
        Self { statement: statement.into(), meaning: meaning.into(), ..Self::default() }
    }

    pub(super) fn answer(self, holds: Option<bool>) -> Self {
        let answer = match holds {
            Some(true) => Answer::Yes,
            Some(false) => Answer::No,
            None => Answer::Unknown,
        };
        Self { answer: Some(answer), ..self }
    }

    pub(super) fn at(mut self, net: &PtNet, places: &[usize], transitions: &[usize]) -> Self {
        self.places = places.iter().map(|&p| net.places[p].drawn).collect();
        self.transitions =
            transitions.iter().map(|&t| net.transitions[t].step.transition).collect();
        self.places.dedup();
        self.transitions.dedup();
        self
    }

    pub fn holds(&self) -> Option<bool> {
        match self.answer? {
            Answer::Yes => Some(true),
            Answer::No => Some(false),
            Answer::Unknown => None,
        }
    }

    /// The statement, with the answer if it has one.
    pub fn headline(&self) -> String {
        match self.answer {
            Some(answer) => format!("{}: {}", self.statement, answer.word()),
            None => self.statement.clone(),
        }
    }
}

impl Topic {
    pub const ALL: [Self; 6] = [
        Self::PlaceInvariants,
        Self::TransitionInvariants,
        Self::Siphons,
        Self::Traps,
        Self::Class,
        Self::Workflow,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::PlaceInvariants => "Place invariants",
            Self::TransitionInvariants => "Transition invariants",
            Self::Siphons => "Siphons",
            Self::Traps => "Traps",
            Self::Class => "Class",
            Self::Workflow => "Workflow",
        }
    }

    pub fn definition(self) -> &'static str {
        match self {
            Self::PlaceInvariants => "Minimal weighted sums of tokens that no firing changes.",
            Self::TransitionInvariants => "Minimal sets of firings whose effects cancel out.",
            Self::Siphons => "Minimal sets of places that stay empty once they are empty.",
            Self::Traps => "Minimal sets of places that stay marked once they are marked.",
            Self::Class => "The families of nets that this one belongs to by its arcs.",
            Self::Workflow => "Whether a case put in the source place always ends cleanly.",
        }
    }
}

impl Section {
    pub fn table(&self) -> Table {
        let row = |result: &StructuralResult| {
            [result.headline(), result.meaning.clone()].map(Cell::Text).into()
        };
        Table {
            title: self.topic.title().into(),
            columns: ["result", "meaning"].map(String::from).into(),
            rows: self.results.iter().map(row).collect(),
        }
    }
}

impl<T> Minimal<T> {
    fn note(&self) -> Option<&'static str> {
        match self.truncation {
            Some(Truncation::WorkLimit) => Some(
                "The search reached its limit, so there may be more; those listed are correct and minimal. Try fewer colours or a part of the net.",
            ),
            Some(Truncation::Overflow) => Some(
                "The numbers grew too large to be exact, so there may be more; those listed are correct and minimal. Try smaller weights.",
            ),
            None => self.found.is_empty().then_some("This net has none."),
        }
    }
}

impl Structure {
    pub fn section(&self, topic: Topic) -> Section {
        let Self { net, invariants, siphons, classes, workflow } = self;
        let (findings, note) = match topic {
            Topic::PlaceInvariants => {
                let items = invariants.of_places.found.iter().map(|item| item.result(net));
                let all = [invariants.place_cover(net)].into_iter().chain(items);
                (all.collect(), invariants.of_places.note())
            }
            Topic::TransitionInvariants => {
                let items = invariants
                    .of_transitions
                    .found
                    .iter()
                    .map(|item| invariants::t_invariant_result(net, item));
                let all = [invariants.transition_cover(net)].into_iter().chain(items);
                (all.collect(), invariants.of_transitions.note())
            }
            Topic::Siphons => {
                let items = siphons.siphons.found.iter().map(|item| item.result(net));
                ([siphons.verdict(net)].into_iter().chain(items).collect(), siphons.siphons.note())
            }
            Topic::Traps => {
                let items = siphons.traps.found.iter().map(|item| siphons::trap_result(net, item));
                (items.collect(), siphons.traps.note())
            }
            Topic::Class => {
                let items = classes.iter().map(|(class, violation)| {
                    let (name, definition) = class.describe();
                    violation.clone().unwrap_or_else(|| {
                        StructuralResult::new(name, definition).answer(Some(true))
                    })
                });
                (items.collect(), None)
            }
            Topic::Workflow => {
                let starts_elsewhere = workflow.ends.is_some() && !workflow.starts_with_one_token;
                let note = "The initial marking is not one token in the source, so witnesses cannot be played from it.";
                let items = workflow.checks.iter().map(|(_, result)| result.clone());
                (items.collect(), starts_elsewhere.then_some(note))
            }
        };
        Section {
            topic,
            results: findings,
            notes: note.into_iter().chain(self.caveats(topic)).collect(),
        }
    }

    /// Evaluates the result at `position` of a topic's section in a marking.
    pub fn evaluate(&self, topic: Topic, position: usize, marking: &Marking) -> Option<String> {
        let count = |p: usize| self.net.tokens(p, marking);
        let held = |places: &[usize]| {
            counted(places.iter().map(|&p| u128::from(count(p))).sum::<u128>(), "token")
        };
        // The sections on invariants and siphons begin with a summary, so their positions are
        // shifted by one.
        let state = match topic {
            Topic::PlaceInvariants => {
                let invariant = self.invariants.of_places.found.get(position.checked_sub(1)?)?;
                format!("{} = {}", invariants::sum(&invariant.weights, count), invariant.total)
            }
            Topic::Siphons => {
                held(&self.siphons.siphons.found.get(position.checked_sub(1)?)?.places)
            }
            Topic::Traps => held(self.siphons.traps.found.get(position)?),
            Topic::TransitionInvariants | Topic::Class | Topic::Workflow => return None,
        };
        Some(format!("Now: {state}"))
    }

    /// Returns notes on how the net's extensions affect the claims about a topic.
    pub fn caveats(&self, topic: Topic) -> Vec<&'static str> {
        let has = self.net.extensions;
        let restricts = has.inhibitors || has.capacities || has.priorities || has.reads;
        let keeps = (
            restricts,
            "Read and inhibitor arcs, capacities and priorities only forbid firings, so each of these holds in spite of them.",
        );
        let held = (has.holds, "Tokens inside a running Hold firing count as not yet taken.");
        let loops = (has.reads, "A read arc counts as a loop that takes a token and puts it back.");
        let mut notes = match topic {
            Topic::PlaceInvariants => vec![
                (
                    has.resets,
                    "A place that is reset can lose any number of tokens, so it is in no invariant.",
                ),
                keeps,
                held,
            ],
            Topic::TransitionInvariants => vec![
                (
                    has.resets,
                    "A transition with a reset arc has no fixed effect, so it is in no invariant.",
                ),
                (
                    restricts,
                    "Read and inhibitor arcs, capacities and priorities may forbid every order of these firings.",
                ),
            ],
            Topic::Siphons | Topic::Traps => vec![
                (
                    has.resets,
                    "A reset arc counts as taking from a trap, but not as needing a siphon's token.",
                ),
                loops,
                keeps,
                held,
                (has.time && topic == Topic::Siphons, "Liveness is judged with time ignored."),
            ],
            Topic::Class => vec![
                loops,
                (
                    has.capacities || has.priorities,
                    "Capacities and priorities do not count here, but the theorems about these classes assume there are none.",
                ),
            ],
            Topic::Workflow if self.workflow.ends.is_none() => return Vec::new(),
            Topic::Workflow => vec![(
                restricts || has.resets || has.time,
                "Soundness follows the whole firing rule, with every kind of arc, capacities and priorities, but ignores time.",
            )],
        };
        if topic != Topic::Workflow {
            notes.extend([
                (has.colours, "Each colour that can occur counts as a place, and each binding as a transition."),
                (has.faults, "Bindings that would stop a run with an error are left out."),
            ]);
        }
        notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect()
    }
}

impl PtNet {
    pub(super) fn place_names(&self, places: &[usize]) -> String {
        listed(places.iter().map(|&p| self.places[p].name.clone()))
    }

    pub(super) fn transition_names(&self, transitions: &[usize]) -> String {
        listed(transitions.iter().map(|&t| self.transitions[t].name.clone()))
    }
}
