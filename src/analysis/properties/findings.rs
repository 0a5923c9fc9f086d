//! Each property's answer in plain words, with its evidence.

use super::future::Future;
use super::{Bound, Fate, Quantifier, Witness};
use crate::analysis::{Ending, Failure, Frozen, Space, StateId};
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
pub struct Finding {
    pub property: Property,
    pub holds: Option<bool>,
    pub sentence: String,
    pub witnesses: Vec<Witness>,
    /// Those that the sentence is about.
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

impl Finding {
    /// Such as "Live: no". An answer that time might change says so itself, since it may be read or
    /// copied alone.
    pub fn headline(&self, time_ignored: bool) -> String {
        let proviso =
            if time_ignored && self.holds.is_some() { ", if time is ignored" } else { "" };
        format!("{}: {}{proviso}", self.property.title(), super::verdict(self.holds))
    }

    pub(super) fn new(
        property: Property,
        holds: Option<bool>,
        sentence: impl Into<String>,
    ) -> Self {
        let (witnesses, places, transitions) = Default::default();
        Self { property, holds, sentence: sentence.into(), witnesses, places, transitions }
    }
}

pub fn verdict(holds: Option<bool>) -> &'static str {
    holds.map_or("unknown", |holds| if holds { "yes" } else { "no" })
}

impl Witness {
    pub(super) fn when(&self) -> String {
        match self.stem.len() {
            0 => "in the initial marking".into(),
            firings => format!("after {}", counted(firings, "firing")),
        }
    }
}

/// How far a search went, in a sentence.
pub fn extent(space: &Space, ending: Ending) -> String {
    let markings = counted(space.states(), "marking");
    match ending {
        Ending::Complete => format!("The net can reach {markings}, with time ignored."),
        Ending::Unbounded => format!("The markings never end. The search stopped at {markings}."),
        Ending::StateLimit => format!("The search stopped at its limit of {markings}."),
        Ending::MemoryLimit => format!("The search stopped at its memory limit, with {markings}."),
    }
}

pub(super) struct Writer<'a> {
    pub space: &'a mut Space,
    pub names: &'a Describer<'a>,
}

type Bounds = [(Bound, StateId)];

fn places(bounds: &Bounds, wanted: impl Fn(Bound) -> bool) -> Vec<PlaceIx> {
    (0..bounds.len()).filter(|&p| wanted(bounds[p].0)).map(PlaceIx::new).collect()
}

fn transitions(future: &Future, wanted: Fate) -> Vec<TransitionIx> {
    (0..future.fates.len()).filter(|&t| future.fates[t] == wanted).map(TransitionIx::new).collect()
}

/// `None` unless every bound is known.
fn largest(bounds: &Bounds) -> Option<u64> {
    bounds.iter().try_fold(0, |most, (bound, _)| match bound {
        Bound::Exactly(tokens) => Some(most.max(*tokens)),
        _ => None,
    })
}

impl Writer<'_> {
    /// `words` is given the likes of "after 3 firings".
    fn shown(
        &mut self,
        property: Property,
        holds: bool,
        state: StateId,
        words: impl FnOnce(String) -> String,
    ) -> Result<Finding, Failure> {
        let witness = Witness::to(self.space, state)?;
        let sentence = words(witness.when());
        Ok(Finding { witnesses: vec![witness], ..Finding::new(property, Some(holds), sentence) })
    }

    pub fn bounded(&mut self, bounds: &Bounds, progress: &Progress) -> Result<Finding, Failure> {
        let finding = |holds, sentence: String| Finding::new(Property::Bounded, holds, sentence);
        let places = places(bounds, |bound| bound == Bound::Unbounded);
        if places.is_empty() {
            return Ok(match largest(bounds) {
                Some(most) => finding(
                    Some(true),
                    format!("No place ever holds more than {}.", counted(most, "token")),
                ),
                None => finding(None, "No loop that keeps adding tokens was found so far.".into()),
            });
        }
        let mut sentence = format!("{} can hold any number of tokens.", self.names.places(&places));
        let mut witnesses = Vec::new();
        if let Some(pump) = self.space.pump().cloned() {
            let (witness, growing) = Witness::pumping(self.space, pump, progress)?;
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
        Ok(Finding { places, witnesses, ..finding(Some(false), sentence) })
    }

    pub fn safe(&mut self, bounds: &Bounds, crowded: Option<StateId>) -> Result<Finding, Failure> {
        let finding = |holds, sentence: &str| Finding::new(Property::Safe, holds, sentence);
        if let Some(state) = crowded {
            let marking = self.space.marking(state);
            let tokens = |p: PlaceIx| Frozen(&marking).tokens(p.get());
            if let Some(p) = self.space.model().place_indices().find(|&p| tokens(p) > 1) {
                let name = self.names.place(p);
                let words = |when| format!("{name} holds {} tokens {when}.", tokens(p));
                return Ok(Finding {
                    places: vec![p],
                    ..self.shown(Property::Safe, false, state, words)?
                });
            }
        }
        let places =
            places(bounds, |bound| matches!(bound, Bound::Unbounded | Bound::Exactly(2..)));
        Ok(if !places.is_empty() {
            let sentence = format!("{} can hold several tokens.", self.names.places(&places));
            Finding { places, ..finding(Some(false), &sentence) }
        } else if largest(bounds).is_some() {
            finding(Some(true), "No place ever holds two tokens.")
        } else {
            finding(None, "No place has held two tokens so far.")
        })
    }

    pub fn deadlock_free(&mut self) -> Result<Finding, Failure> {
        let (property, is_complete) = (Property::DeadlockFree, self.space.is_complete());
        let Some(state) = self.space.first_dead() else {
            return Ok(match is_complete {
                true => Finding::new(
                    property,
                    Some(true),
                    "Something can fire in every reachable marking.",
                ),
                false => Finding::new(property, None, "No deadlock was found so far."),
            });
        };
        let others = match (self.space.dead(), is_complete) {
            (1, true) => " It is the only dead marking.".into(),
            (1, false) => String::new(),
            (dead, true) => format!(" There are {dead} dead markings."),
            (dead, false) => format!(" There are at least {dead} dead markings."),
        };
        let words = |when| format!("The net can be stuck {when}: nothing is enabled.{others}");
        self.shown(property, false, state, words)
    }

    pub fn quasi_live(&self, future: &Future) -> Finding {
        let (dead, unseen) = (transitions(future, Fate::Dead), transitions(future, Fate::Unknown));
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
        Finding { transitions, ..Finding::new(Property::QuasiLive, holds, sentence) }
    }

    pub fn live(&mut self, future: &Future) -> Result<Finding, Failure> {
        let deaths = future.fates.iter().filter_map(|&fate| match fate {
            Fate::Dead => Some((0, fate)),
            Fate::Mortal(state) => Some((state, fate)),
            _ => None,
        });
        if let Some((state, fate)) = deaths.min_by_key(|(state, _)| *state) {
            let transitions = transitions(future, fate);
            let names = self.names.transitions(&transitions);
            let words = |when| match fate {
                Fate::Dead => format!("{names} can never fire at all."),
                _ => format!("{names} can be dead for ever {when}."),
            };
            return Ok(Finding { transitions, ..self.shown(Property::Live, false, state, words)? });
        }
        if let Some(state) = self.space.first_dead() {
            return self.shown(Property::Live, false, state, |when| {
                format!("The net can be stuck {when}.")
            });
        }
        let sentence = match future.is_complete {
            true => "Every transition can always fire again.",
            false => "No marking after which a transition is dead was found so far.",
        };
        Ok(Finding::new(Property::Live, future.is_live(), sentence))
    }

    pub fn reversible(&mut self, future: &Future) -> Result<Finding, Failure> {
        let finding = |holds, sentence| Ok(Finding::new(Property::Reversible, holds, sentence));
        match future.no_return {
            Some(state) => self.shown(Property::Reversible, false, state, |when| {
                format!("The initial marking can be out of reach for good {when}.")
            }),
            None if future.is_complete => {
                finding(Some(true), "The initial marking can always be reached again.")
            }
            None => finding(None, "No point of no return was found so far."),
        }
    }

    pub fn home(&mut self, future: &Future) -> Result<Finding, Failure> {
        let finding = |holds, sentence| Finding::new(Property::HomeState, holds, sentence);
        match future.ends[..] {
            [(one, _), (other, _), ..] => Ok(Finding {
                witnesses: vec![Witness::to(self.space, one)?, Witness::to(self.space, other)?],
                ..finding(Some(false), "Two runs can part for good: no marking can be reached after both.")
            }),
            [(0, _)] => Ok(finding(Some(true), "Every reachable marking is a home state.")),
            [(state, size)] if future.is_complete => self.shown(Property::HomeState, true, state, |when| match size {
                1 => format!("One marking can be reached from all the others. It comes {when} at the soonest."),
                _ => format!("{size} markings can be reached from all the others. The nearest comes {when}."),
            }),
            _ => Ok(finding(None, "It takes all the markings to find a home state.")),
        }
    }
}
