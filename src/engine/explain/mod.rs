//! Why a transition can or cannot fire. The facts come from the conditions that the engine itself
//! tests, in `state::diagnosis`.

mod wording;

use std::ops::Range;

use indexmap::IndexSet;

use super::model::Group;
use super::{Binding, PlaceIx, RunError, Simulation, TransitionIx};
use crate::lang::Value;
use crate::net::ArcId;

/// The most bindings that one explanation goes through.
const CASES: usize = 24;

#[derive(Clone, Debug, PartialEq)]
pub struct Explanation {
    pub transition: TransitionIx,
    /// At least one case, with those nearest to firing first.
    pub cases: Vec<Case>,
    /// Whether there are bindings that are not listed, none of them nearer to firing.
    pub more: bool,
}

/// One binding, or an attempt at one.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// The binding, or `None` if some variable found no value.
    pub binding: Option<Binding>,
    /// The values as text, such as `p = 3`. It is empty if no variable has a value.
    pub shown: String,
    /// The facts, with those that prevent the firing first.
    pub facts: Vec<Fact>,
    /// The time at which the case was evaluated.
    pub now: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// It may make the next step.
    CanFire,
    /// It has its tokens, but must wait for time to pass or for its turn.
    NotYet,
    Cannot,
}

/// The tokens that an arc asks about.
#[derive(Clone, Debug, PartialEq)]
pub struct ArcSubject {
    pub arc: ArcId,
    pub place: PlaceIx,
    /// The colour, or `None` for all of the place's tokens.
    pub value: Option<Value>,
    pub present: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Fact {
    /// It has no conditions at all.
    Unconditional,
    Tokens {
        subject: ArcSubject,
        needed: u64,
    },
    NotReady {
        subject: ArcSubject,
        at: f64,
    },
    NotAtHead {
        subject: ArcSubject,
        head: Value,
    },
    /// No token fits the arc's pattern.
    NoMatch {
        arc: ArcId,
        place: PlaceIx,
        empty: bool,
    },
    /// A token, or the value of an equation in the guard, fits but for one variable's colour set.
    OutsideColourSet {
        /// The arc and its place; `None` for the guard.
        source: Option<(ArcId, PlaceIx)>,
        variable: usize,
        value: Value,
    },
    Absence {
        subject: ArcSubject,
        limit: u64,
        interrupts: bool,
    },
    Room {
        subject: ArcSubject,
        capacity: u64,
        promised: u64,
        fits: bool,
    },
    GuardHolds,
    /// The bytes of the guard that are false, the variables they mention and the places they count.
    GuardFails {
        span: Range<usize>,
        with: String,
        counts: Vec<(PlaceIx, u64)>,
    },
    /// An inscription has no value under this binding.
    Undefined(String),
    ServersBusy {
        servers: u64,
        free_at: f64,
    },
    /// The bindings share the transition's timers, and this one has none.
    TimersTaken,
    RateIsZero,
    /// The rival can fire now, and its group or priority goes first.
    Outranked {
        rival: TransitionIx,
    },
    /// Its timer allows these moments, and nothing has to happen before them.
    InTime {
        earliest: f64,
        latest: f64,
    },
    /// Something else has to happen by `deadline`, before its timer lets it fire.
    TimerRunning {
        earliest: f64,
        deadline: f64,
    },
    /// The run has stopped on a fault.
    Stopped,
}

impl Fact {
    pub fn verdict(&self) -> Verdict {
        let met = match self {
            Fact::Unconditional | Fact::GuardHolds | Fact::InTime { .. } => true,
            Fact::Tokens { subject, needed } => subject.present >= *needed,
            Fact::Absence { subject, limit, .. } => subject.present < *limit,
            Fact::Room { fits, .. } => *fits,
            Fact::NotReady { .. }
            | Fact::ServersBusy { .. }
            | Fact::TimersTaken
            | Fact::Outranked { .. }
            | Fact::TimerRunning { .. } => {
                return Verdict::NotYet;
            }
            _ => false,
        };
        if met { Verdict::CanFire } else { Verdict::Cannot }
    }

    pub fn is_met(&self) -> bool {
        self.verdict() == Verdict::CanFire
    }

    /// The arc that the fact is about and that arc's place, for highlighting.
    pub fn arc(&self) -> Option<(ArcId, PlaceIx)> {
        match self {
            Fact::NoMatch { arc, place, .. } => Some((*arc, *place)),
            Fact::OutsideColourSet { source, .. } => *source,
            Fact::Tokens { subject, .. }
            | Fact::NotReady { subject, .. }
            | Fact::NotAtHead { subject, .. }
            | Fact::Absence { subject, .. }
            | Fact::Room { subject, .. } => Some((subject.arc, subject.place)),
            _ => None,
        }
    }
}

impl Case {
    pub fn verdict(&self) -> Verdict {
        self.facts.iter().map(Fact::verdict).max().unwrap_or(Verdict::CanFire)
    }
}

impl Explanation {
    pub fn verdict(&self) -> Verdict {
        self.cases[0].verdict()
    }
}

impl Simulation {
    /// Explains the transition's bindings. The run is not changed.
    pub fn explain(&mut self, t: TransitionIx) -> Result<Explanation, RunError> {
        if self.has_failed() {
            let case = Case {
                binding: None,
                shown: String::new(),
                facts: vec![Fact::Stopped],
                now: self.time(),
            };
            return Ok(Explanation { transition: t, cases: vec![case], more: false });
        }
        let state = &self.state.transitions[t];
        // Whatever is cut off, the bindings that are nearest to firing are among these.
        let mut bindings: IndexSet<_> =
            self.choices_among([t], CASES + 1).into_iter().map(|c| c.binding).collect();
        bindings.extend(
            state
                .weights
                .positive_indices()
                .take(CASES)
                .map(|slot| state.candidates[slot].values.clone()),
        );
        let timed = state.candidates.iter().filter(|(_, candidate)| !candidate.timers.is_empty());
        bindings.extend(timed.take(CASES).map(|(_, candidate)| candidate.values.clone()));

        let mut cases = Vec::new();
        let transition = &self.model.transitions[t];
        for (partial, dead_end) in self.state.binding_attempts(&self.model, t)? {
            match dead_end {
                None => _ = bindings.insert(super::state::filled(&partial)),
                Some(fact) => {
                    let facts = std::iter::once(fact)
                        .chain(self.state.transition_facts(&self.model, t))
                        .collect();
                    cases.push(Case {
                        binding: None,
                        shown: transition.show_some(&partial),
                        now: self.time(),
                        facts,
                    });
                }
            }
        }
        for binding in bindings {
            cases.push(self.explain_binding(t, binding)?);
        }
        if cases.is_empty() {
            let facts =
                vec![Fact::Undefined("one of its variables has an empty colour set".into())];
            cases.push(Case { binding: None, shown: String::new(), facts, now: self.time() });
        }
        for case in &mut cases {
            case.facts.sort_by_key(|fact| std::cmp::Reverse(fact.verdict()));
        }
        let obstacles = |case: &Case| case.facts.iter().filter(|fact| !fact.is_met()).count();
        cases.sort_by_cached_key(|case| (case.verdict(), obstacles(case), case.binding.clone()));
        let more = cases.len() > CASES;
        cases.truncate(CASES);
        Ok(Explanation { transition: t, cases, more })
    }

    /// Explains one binding that has a value for every variable. The run is not changed.
    pub fn explain_binding(&mut self, t: TransitionIx, binding: Binding) -> Result<Case, RunError> {
        let mut facts = self.state.transition_facts(&self.model, t);
        facts.extend(self.state.binding_facts(&self.model, t, &binding)?);
        if facts.is_empty() {
            facts.push(Fact::Unconditional);
        }
        if facts.iter().all(Fact::is_met) {
            facts.extend(self.turn(t, &binding));
        }
        facts.sort_by_key(|fact| std::cmp::Reverse(fact.verdict()));
        Ok(Case {
            shown: self.model.transitions[t].show(&binding),
            binding: Some(binding),
            facts,
            now: self.time(),
        })
    }

    /// How time and other transitions affect a binding that has its tokens.
    fn turn(&self, t: TransitionIx, binding: &Binding) -> Option<Fact> {
        let (transition, state) = (&self.model.transitions[t], &self.state.transitions[t]);
        if let Some(choice) = self.choice(t, binding, None) {
            let timed = transition.group() == Group::Timer;
            return timed
                .then_some(Fact::InTime { earliest: choice.earliest, latest: choice.latest });
        }
        let Some(slot) = state.slot_of(binding) else {
            let outside = transition
                .chosen_variables()
                .find(|(index, variable)| variable.colour.contains(&binding[*index]) != Ok(true));
            return Some(match outside {
                Some((variable, _)) => Fact::OutsideColourSet {
                    source: None,
                    variable,
                    value: binding[variable].clone(),
                },
                None => Fact::Undefined("a value is outside its variable's colour set".into()),
            });
        };
        let entered = state.weights.weight(slot.get()) > 0.0;
        let is_full = transition.shared && state.running.len() as u64 >= transition.servers;
        if transition.holds() && (is_full || !entered) {
            let firings = state.running.values().filter(|firing| is_full || firing.slot == slot);
            let free_at = firings.map(|firing| firing.ends).fold(f64::INFINITY, f64::min);
            return Some(Fact::ServersBusy { servers: transition.servers, free_at });
        }
        if transition.shares_timers() && state.candidates[slot].timers.is_empty() {
            return Some(Fact::TimersTaken);
        }
        if transition.is_pooled() && !entered {
            return Some(Fact::RateIsZero);
        }
        let timers = state.candidates[slot].timers.values();
        let earliest = timers.map(|timer| timer.earliest).reduce(f64::min).unwrap_or(self.time());
        let first = self
            .state
            .ranks
            .first()
            .filter(|&rank| rank < transition.rank && earliest <= self.time());
        let rival = first.and_then(|rank| {
            Some(self.model.ranks[rank][self.state.ranks.trees[rank].positive_indices().next()?])
        });
        Some(match rival {
            Some(rival) => Fact::Outranked { rival },
            None => Fact::TimerRunning { earliest, deadline: self.deadline_time() },
        })
    }
}
