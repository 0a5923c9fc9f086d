//! The result for each property: an answer, a sentence that explains it, and its witnesses.

use super::liveness::LivenessAnalysis;
use super::{Bound, Liveness, Quantifier, Witness};
use crate::analysis::{Failure, MarkingView, StateId, StateSpace, Termination};
use crate::engine::Describer;
use crate::engine::{PlaceIx, TransitionIx};
use crate::lang::World;
use crate::task::Progress;
use crate::text::counted;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    Bounded,
    Safe,
    DeadlockFree,
    /// No transition is dead.
    QuasiLive,
    Live,
    Reversible,
    HomeState,
    Condition(Quantifier),
}

#[derive(Clone, Debug, PartialEq)]
pub struct PropertyResult {
    pub property: Property,
    pub holds: Option<bool>,
    pub sentence: String,
    pub witnesses: Vec<Witness>,
    /// The places that the sentence is about.
    pub places: Vec<PlaceIx>,
    pub transitions: Vec<TransitionIx>,
}

impl Property {
    pub fn title(self) -> &'static str {
        match self {
            Property::Bounded => "Bounded",
            Property::Safe => "Safe",
            Property::DeadlockFree => "Free of deadlock",
            Property::QuasiLive => "Every transition can fire",
            Property::Live => "Live",
            Property::Reversible => "Reversible",
            Property::HomeState => "Has a home state",
            Property::Condition(Quantifier::Ever) => "Can hold",
            Property::Condition(Quantifier::Always) => "Always holds",
        }
    }

    pub fn definition(self) -> &'static str {
        match self {
            Property::Bounded => "There is a number of tokens that no place ever exceeds.",
            Property::Safe => "No place ever holds more than one token.",
            Property::DeadlockFree => "In every reachable marking, something can fire.",
            Property::QuasiLive => "No transition is dead: each fires in some run.",
            Property::Live => {
                "Whatever has happened, every transition can still fire some time later."
            }
            Property::Reversible => {
                "Whatever has happened, the initial marking can be reached again."
            }
            Property::HomeState => "Some marking can be reached whatever has happened.",
            Property::Condition(Quantifier::Ever) => {
                "The condition is true in some reachable marking."
            }
            Property::Condition(Quantifier::Always) => {
                "The condition is true in every reachable marking."
            }
        }
    }
}

impl PropertyResult {
    /// Returns a line such as "Live: no". It says so if time was ignored, because it may be read or
    /// copied on its own.
    pub fn headline(&self, time_ignored: bool) -> String {
        let caveat = if time_ignored && self.holds.is_some() { ", if time is ignored" } else { "" };
        format!("{}: {}{caveat}", self.property.title(), super::verdict(self.holds))
    }

    pub(super) fn new(
        property: Property,
        holds: Option<bool>,
        sentence: impl Into<String>,
    ) -> Self {
        Self {
            property,
            holds,
            sentence: sentence.into(),
            witnesses: Vec::new(),
            places: Vec::new(),
            transitions: Vec::new(),
        }
    }
}

pub fn verdict(holds: Option<bool>) -> &'static str {
    match holds {
        Some(true) => "yes",
        Some(false) => "no",
        None => "unknown",
    }
}

impl Witness {
    pub(super) fn when(&self) -> String {
        match self.stem.len() {
            0 => "in the initial marking".into(),
            firings => format!("after {}", counted(firings, "firing")),
        }
    }
}

/// Returns a sentence that says how far a search went.
pub fn search_summary(space: &StateSpace, ending: Termination) -> String {
    let markings = counted(space.states(), "marking");
    match ending {
        Termination::Complete => format!("The net can reach {markings}, with time ignored."),
        Termination::Unbounded => {
            format!("There are infinitely many markings. The search stopped at {markings}.")
        }
        Termination::StateLimit => format!("The search stopped at its limit of {markings}."),
        Termination::MemoryLimit => {
            format!("The search stopped at its memory limit, with {markings}.")
        }
    }
}

/// Turns what the search found into a result for each property.
pub(super) struct ResultBuilder<'a> {
    pub space: &'a mut StateSpace,
    pub names: &'a Describer<'a>,
}

type Bounds = [(Bound, StateId)];

fn places(bounds: &Bounds, wanted: impl Fn(Bound) -> bool) -> Vec<PlaceIx> {
    (0..bounds.len()).filter(|&p| wanted(bounds[p].0)).map(PlaceIx::new).collect()
}

fn transitions(analysis: &LivenessAnalysis, wanted: Liveness) -> Vec<TransitionIx> {
    (0..analysis.transitions.len())
        .filter(|&t| analysis.transitions[t] == wanted)
        .map(TransitionIx::new)
        .collect()
}

/// Returns the largest bound, or `None` unless every bound is known.
fn largest_bound(bounds: &Bounds) -> Option<u64> {
    bounds.iter().try_fold(0, |most, (bound, _)| match bound {
        Bound::Exactly(tokens) => Some(most.max(*tokens)),
        _ => None,
    })
}

impl ResultBuilder<'_> {
    /// Returns a result with a shortest witness to `state`. `describe` receives a phrase such as
    /// "after 3 firings".
    fn witnessed(
        &mut self,
        property: Property,
        holds: bool,
        state: StateId,
        describe: impl FnOnce(String) -> String,
    ) -> Result<PropertyResult, Failure> {
        let witness = Witness::to(self.space, state)?;
        let sentence = describe(witness.when());
        Ok(PropertyResult {
            witnesses: vec![witness],
            ..PropertyResult::new(property, Some(holds), sentence)
        })
    }

    pub fn bounded(
        &mut self,
        bounds: &Bounds,
        progress: &Progress,
    ) -> Result<PropertyResult, Failure> {
        let result =
            |holds, sentence: String| PropertyResult::new(Property::Bounded, holds, sentence);
        let places = places(bounds, |bound| bound == Bound::Unbounded);
        if places.is_empty() {
            return Ok(match largest_bound(bounds) {
                Some(most) => result(
                    Some(true),
                    format!("No place ever holds more than {}.", counted(most, "token")),
                ),
                None => result(None, "No loop that keeps adding tokens was found so far.".into()),
            });
        }
        let mut sentence = format!("{} can hold any number of tokens.", self.names.places(&places));
        let mut witnesses = Vec::new();
        if let Some(pair) = self.space.covering_pair().cloned() {
            let (witness, growing) = Witness::of_unboundedness(self.space, pair, progress)?;
            sentence += &format!(
                " A loop of {} can start {} and repeat for ever, adding to {} each time.",
                counted(witness.cycle.len(), "firing"),
                witness.when(),
                self.names.places(&growing)
            );
            witnesses.push(witness);
        } else {
            sentence += " The coverability tree shows why.";
        }
        Ok(PropertyResult { places, witnesses, ..result(Some(false), sentence) })
    }

    pub fn safe(
        &mut self,
        bounds: &Bounds,
        unsafe_state: Option<StateId>,
    ) -> Result<PropertyResult, Failure> {
        let result = |holds, sentence: &str| PropertyResult::new(Property::Safe, holds, sentence);
        if let Some(state) = unsafe_state {
            let marking = self.space.marking(state);
            let tokens = |p: PlaceIx| MarkingView(&marking).tokens(p.get());
            if let Some(p) = self.space.model().place_indices().find(|&p| tokens(p) > 1) {
                let name = self.names.place(p);
                let describe = |when| format!("{name} holds {} tokens {when}.", tokens(p));
                return Ok(PropertyResult {
                    places: vec![p],
                    ..self.witnessed(Property::Safe, false, state, describe)?
                });
            }
        }
        let places =
            places(bounds, |bound| matches!(bound, Bound::Unbounded | Bound::Exactly(2..)));
        Ok(if !places.is_empty() {
            let sentence = format!("{} can hold several tokens.", self.names.places(&places));
            PropertyResult { places, ..result(Some(false), &sentence) }
        } else if largest_bound(bounds).is_some() {
            result(Some(true), "No place ever holds two tokens.")
        } else {
            result(None, "No place has held two tokens so far.")
        })
    }

    pub fn deadlock_free(&mut self) -> Result<PropertyResult, Failure> {
        let (property, is_complete) = (Property::DeadlockFree, self.space.is_complete());
        let Some(state) = self.space.first_dead() else {
            return Ok(if is_complete {
                PropertyResult::new(
                    property,
                    Some(true),
                    "Something can fire in every reachable marking.",
                )
            } else {
                PropertyResult::new(property, None, "No deadlock was found so far.")
            });
        };
        let others = match (self.space.dead(), is_complete) {
            (1, true) => " It is the only dead marking.".into(),
            (1, false) => String::new(),
            (dead, true) => format!(" There are {dead} dead markings."),
            (dead, false) => format!(" There are at least {dead} dead markings."),
        };
        let describe = |when| format!("The net can be stuck {when}: nothing is enabled.{others}");
        self.witnessed(property, false, state, describe)
    }

    pub fn quasi_live(&self, analysis: &LivenessAnalysis) -> PropertyResult {
        let (dead, unseen) =
            (transitions(analysis, Liveness::Dead), transitions(analysis, Liveness::Unknown));
        let (holds, sentence, transitions) = if !dead.is_empty() {
            (Some(false), format!("{} can never fire.", self.names.transitions(&dead)), dead)
        } else if !unseen.is_empty() {
            (
                None,
                format!("No way to fire {} was found so far.", self.names.transitions(&unseen)),
                unseen,
            )
        } else {
            (Some(true), "No transition is dead.".into(), Vec::new())
        };
        PropertyResult { transitions, ..PropertyResult::new(Property::QuasiLive, holds, sentence) }
    }

    pub fn live(&mut self, analysis: &LivenessAnalysis) -> Result<PropertyResult, Failure> {
        let dead_from = analysis.transitions.iter().filter_map(|&liveness| match liveness {
            Liveness::Dead => Some((0, liveness)),
            Liveness::DeadFrom(state) => Some((state, liveness)),
            _ => None,
        });
        if let Some((state, liveness)) = dead_from.min_by_key(|(state, _)| *state) {
            let transitions = transitions(analysis, liveness);
            let names = self.names.transitions(&transitions);
            let describe = |when| match liveness {
                Liveness::Dead => format!("{names} can never fire at all."),
                _ => format!("{names} can be dead for ever {when}."),
            };
            return Ok(PropertyResult {
                transitions,
                ..self.witnessed(Property::Live, false, state, describe)?
            });
        }
        if let Some(state) = self.space.first_dead() {
            return self.witnessed(Property::Live, false, state, |when| {
                format!("The net can be stuck {when}.")
            });
        }
        let sentence = if analysis.is_complete {
            "Every transition can always fire again."
        } else {
            "No marking after which a transition is dead was found so far."
        };
        Ok(PropertyResult::new(Property::Live, analysis.is_live(), sentence))
    }

    pub fn reversible(&mut self, analysis: &LivenessAnalysis) -> Result<PropertyResult, Failure> {
        let result =
            |holds, sentence| Ok(PropertyResult::new(Property::Reversible, holds, sentence));
        match analysis.irreversible_state {
            Some(state) => self.witnessed(Property::Reversible, false, state, |when| {
                format!("The initial marking can become unreachable {when}.")
            }),
            None if analysis.is_complete => {
                result(Some(true), "The initial marking can always be reached again.")
            }
            None => result(None, "No irreversible run was found so far."),
        }
    }

    pub fn home(&mut self, analysis: &LivenessAnalysis) -> Result<PropertyResult, Failure> {
        let result = |holds, sentence| PropertyResult::new(Property::HomeState, holds, sentence);
        match analysis.terminal_components[..] {
            [(one, _), (other, _), ..] => Ok(PropertyResult {
                witnesses: vec![Witness::to(self.space, one)?, Witness::to(self.space, other)?],
                ..result(Some(false), "Two runs can diverge permanently: no marking can be reached after both.")
            }),
            [(0, _)] => Ok(result(Some(true), "Every reachable marking is a home state.")),
            [(state, size)] if analysis.is_complete => self.witnessed(Property::HomeState, true, state, |when| match size {
                1 => format!("One marking can be reached from all the others. It is first reached {when}."),
                _ => format!("{size} markings can be reached from all the others. The nearest is reached {when}."),
            }),
            _ => Ok(result(None, "A home state can be found only when all markings are known.")),
        }
    }
}
