//! The life of a binding: admitted when its tokens meet, watching its cells, retired when they part.

use std::collections::{BTreeMap, BTreeSet};

use super::marking::Watcher;
use super::needs::{Evaluation, Need, Needs, Test};
use super::routine::Routine;
use super::timers::{Paused, Timer};
use super::{At, Failure, State, sharing};
use crate::engine::index::Slot;
use crate::engine::model::{ArcBinder, Binding, Model};
use crate::engine::{RunError, TransitionIx, limits};
use crate::lang::{Env, Fault, Value};
use crate::net::Field;

/// A binding whose patterns match tokens that are there and whose guard may hold.
/// The fields that every firing reads stand first, to share lines of the cache.
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Candidate {
    /// What it last entered its transition's lottery with.
    pub(super) weight: Option<f64>,
    pub(super) routine: Option<Box<Routine>>,
    /// `Hold` firings in progress.
    pub(super) running: u64,
    pub(super) servers: u64,
    /// Whether it is never retired. Found out at its first firing.
    pub(super) lasts: Option<bool>,
    pub(super) queued: bool,
    /// Its inscriptions fail, which matters only once its tokens are there together.
    pub(super) is_faulty: bool,
    pub(super) needs: Needs,
    pub values: Binding,
    /// Oldest first.
    pub timers: BTreeMap<u64, Timer>,
    /// The serial numbers of those that have run out.
    pub(super) expired: BTreeSet<u64>,
    /// Timers kept by `memory: Age`, the oldest last.
    pub(super) paused: Vec<Paused>,
}

impl State {
    /// Evaluates inscriptions of `t` under `vars`, wording any fault.
    pub(super) fn evaluate<T>(
        &mut self,
        model: &Model,
        t: TransitionIx,
        vars: &[Value],
        work: impl FnOnce(&mut Evaluation) -> Result<T, Failure>,
    ) -> Result<T, RunError> {
        let mut evaluation = Evaluation {
            model,
            transition: &model.transitions[t],
            vars,
            facts: &mut self.facts,
            random: &mut self.transitions[t].random,
            batches: &mut self.scratch,
        };
        work(&mut evaluation).map_err(|failure| self.error(model, t, vars, failure))
    }

    /// What an inscription of `t` sees under `vars`.
    #[inline]
    pub(super) fn env<'a>(&'a mut self, t: TransitionIx, vars: &'a [Value]) -> Env<'a> {
        Env { vars, world: &self.facts, random: &mut self.transitions[t].random }
    }

    /// Sets a transition up at the start of a run.
    pub(super) fn open(&mut self, model: &Model, t: TransitionIx) -> Result<(), RunError> {
        let transition = &model.transitions[t];
        let mut gate = self.evaluate(model, t, &[], |e| e.needs(&transition.conditions.gate))?;
        if transition.shared && !transition.holds() {
            gate.extend(sharing::subscriptions(transition));
        }
        self.watch(&mut gate, t, None);
        self.transitions[t].gate = gate;
        self.queue_everything(t);
        if transition.search.volatile { Ok(()) } else { self.search_all(model, t) }
    }

    /// Takes on a binding that a search has found, unless it is known or its guard fails.
    #[inline]
    pub(super) fn admit(
        &mut self,
        model: &Model,
        t: TransitionIx,
        values: &[Value],
    ) -> Result<(), RunError> {
        if self.transitions[t].slot_of(values).is_some() {
            return Ok(());
        }
        let transition = &model.transitions[t];
        let mut guard = Ok(());
        for conjunct in &transition.guard[..transition.conditions.steady_guard] {
            match conjunct.test.holds(&mut self.env(t, values)) {
                Ok(true) => {}
                Ok(false) => return Ok(()),
                Err(fault) => {
                    guard = Err(fault).at(transition, Field::Guard);
                    break;
                }
            }
        }
        self.add_candidate(model, t, values, guard)
    }

    /// Returns the slot of a binding that has been enabled before, and admits it again if it has
    /// been retired, even though its tokens are gone.
    pub(super) fn readmit(
        &mut self,
        model: &Model,
        t: TransitionIx,
        values: &[Value],
    ) -> Result<Slot, RunError> {
        if let Some(slot) = self.transitions[t].slot_of(values) {
            return Ok(slot);
        }
        let needs = self.evaluate(model, t, values, |e| {
            let mut supports = Needs::new();
            for term in &model.transitions[t].search.binders {
                let value = e.binder_value(term)?;
                let cell = e.facts.marking.cell(term.place, &value);
                supports.push(Need::new(cell, term.arc, Test::Tokens { take: 0, read: 0 }));
            }
            e.needs_with_supports(supports)
        })?;
        Ok(self.insert_candidate(model, t, values, needs, false))
    }

    /// `guard` holds the fault of the guard, if it has one.
    fn add_candidate(
        &mut self,
        model: &Model,
        t: TransitionIx,
        values: &[Value],
        guard: Result<(), Failure>,
    ) -> Result<(), RunError> {
        let crowded = self.transitions[t].candidates.len() >= limits::BINDINGS;
        let mut is_faulty = false;
        let needs = self.evaluate(model, t, values, |e| {
            guard.and_then(|()| e.arc_needs(crowded)).or_else(|failure| {
                is_faulty = true;
                e.absent_supports().map(Some).ok_or(failure)
            })
        })?;
        if let Some(needs) = needs {
            self.insert_candidate(model, t, values, needs, is_faulty);
        }
        Ok(())
    }

    #[inline]
    fn insert_candidate(
        &mut self,
        model: &Model,
        t: TransitionIx,
        values: &[Value],
        mut needs: Needs,
        is_faulty: bool,
    ) -> Slot {
        let slot = Slot::new(self.transitions[t].candidates.vacant_key());
        self.watch(&mut needs, t, Some(slot));
        let state = &mut self.transitions[t];
        state.slots.insert(values, slot);
        state.candidates.insert(Candidate {
            values: values.into(),
            needs,
            timers: BTreeMap::new(),
            expired: BTreeSet::new(),
            paused: Vec::new(),
            running: 0,
            servers: model.transitions[t].servers,
            queued: false,
            weight: None,
            lasts: None,
            routine: None,
            is_faulty,
        });
        self.queue_binding(t, slot);
        slot
    }

    /// Forgets a disabled binding if a search would find it again should it ever matter.
    pub(super) fn retire_if_lost(&mut self, model: &Model, t: TransitionIx, slot: Slot) {
        let candidate = &self.transitions[t].candidates[slot];
        let gone = |need: &Need| need.support && !self.facts.marking.cells[need.cell].known;
        let lost = model.transitions[t].search.volatile || candidate.needs.iter().any(gone);
        if !lost || candidate.running > 0 || !candidate.paused.is_empty() {
            return;
        }
        for i in 0..candidate.needs.len() {
            self.unwatch(self.transitions[t].candidates[slot].needs[i]);
        }
        let state = &mut self.transitions[t];
        let candidate = state.candidates.remove(slot.get());
        state.slots.remove(&candidate.values, slot);
    }

    fn watch(&mut self, needs: &mut Needs, transition: TransitionIx, slot: Option<Slot>) {
        for (i, need) in needs.iter_mut().enumerate() {
            let watchers = &mut self.facts.marking.cells[need.cell].watchers;
            need.watch = watchers.len() as u32;
            let least = match need.test {
                Test::Tokens { take, read } => take.max(read).try_into().unwrap_or(u32::MAX),
                _ => 0,
            };
            watchers.push(Watcher { transition, slot, need: i as u32, least });
        }
    }

    fn unwatch(&mut self, need: Need) {
        let watchers = &mut self.facts.marking.cells[need.cell].watchers;
        watchers.swap_remove(need.watch as usize);
        if let Some(moved) = watchers.get(need.watch as usize) {
            let state = &mut self.transitions[moved.transition];
            let needs = match moved.slot {
                Some(slot) => &mut state.candidates[slot].needs,
                None => &mut state.gate,
            };
            needs[moved.need as usize].watch = need.watch;
        }
        self.facts.marking.idle.push(need.cell);
    }
}

impl Evaluation<'_> {
    /// The first of these conjuncts of the guard that is false.
    pub fn failing_conjunct(
        &mut self,
        conjuncts: std::ops::Range<usize>,
    ) -> Result<Option<usize>, Failure> {
        let transition = self.transition;
        for i in conjuncts {
            if !transition.guard[i].test.holds(&mut self.env()).at(transition, Field::Guard)? {
                return Ok(Some(i));
            }
        }
        Ok(None)
    }

    /// If a value that it was found through only lingers: a need for each of its tokens.
    fn absent_supports(&mut self) -> Option<Needs> {
        let mut supports = Needs::new();
        for term in &self.transition.search.binders {
            let value = term.binder.value.eval(&mut self.env()).ok()?;
            let marking = &self.facts.marking;
            let cell =
                marking.find(term.place, &value).filter(|&cell| marking.cells[cell].known)?;
            let need = Need::new(cell, term.arc, Test::Tokens { take: 0, read: 1 });
            supports.push(Need { support: true, ..need });
        }
        let cells = &self.facts.marking.cells;
        let lingers = |need: &Need| cells[need.cell].lingers && cells[need.cell].ready == 0;
        supports.iter().any(lingers).then_some(supports)
    }

    /// What the binding needs for as long as it lives; `None` if it is no candidate.
    pub fn lasting_needs(&mut self, crowded: bool) -> Result<Option<Needs>, Failure> {
        let transition = self.transition;
        if self.failing_conjunct(0..transition.conditions.steady_guard)?.is_some() {
            return Ok(None);
        }
        self.arc_needs(crowded)
    }

    /// As [`Self::lasting_needs`], for a binding whose guard may hold.
    fn arc_needs(&mut self, crowded: bool) -> Result<Option<Needs>, Failure> {
        let transition = self.transition;
        let mut supports = Needs::new();
        for term in &transition.search.binders {
            let value = self.binder_value(term)?;
            let marking = &self.facts.marking;
            match marking.find(term.place, &value).filter(|&cell| marking.cells[cell].known) {
                Some(cell) => {
                    supports.push(Need::new(cell, term.arc, Test::Tokens { take: 0, read: 0 }))
                }
                None => return Ok(None),
            }
        }
        if crowded {
            let limit = limits::BINDINGS;
            let message =
                format!("it has more than {limit} bindings; narrow them with a guard or a queue");
            return Err(Fault::new(message)).at(transition, Field::Whole);
        }
        self.needs_with_supports(supports).map(Some)
    }

    /// The token that a binder stands for under this binding.
    #[inline]
    fn binder_value(&mut self, term: &ArcBinder) -> Result<Value, Failure> {
        let value = term.binder.value.eval(&mut self.env());
        value.map_err(|fault| (self.transition.arc_site(term.arc), fault))
    }

    /// The binding's preconditions, merged with those on the tokens that gave it its values.
    #[inline]
    fn needs_with_supports(&mut self, supports: Needs) -> Result<Needs, Failure> {
        let transition = self.transition;
        let mut needs = self.needs(&transition.conditions.bound)?;
        for support in supports {
            match needs.iter_mut().find(|need| need.cell == support.cell) {
                Some(need) => need.support = true,
                None => needs.push(Need { support: true, ..support }),
            }
        }
        Ok(needs)
    }
}
