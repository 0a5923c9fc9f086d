//! Admits a binding when its tokens are present, subscribes it to its cells, and retires it when
//! they leave.

use std::collections::{BTreeMap, BTreeSet};

use super::cached_firing::CachedFiring;
use super::marking::Watcher;
use super::preconditions::{Evaluation, Precondition, Preconditions, Test};
use super::timers::{Paused, Timer};
use super::{At, Failure, State, sharing};
use crate::engine::index::Slot;
use crate::engine::model::{ArcBinder, Binding, Model};
use crate::engine::{RunError, TransitionIx, limits};
use crate::lang::{Env, Fault, Value};
use crate::net::Field;

/// A binding whose patterns match present tokens and whose guard may hold. The fields that every
/// firing reads come first, so that they share a cache line.
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Candidate {
    /// Its last positive weight in the transition's sum tree.
    pub(super) weight: Option<f64>,
    pub(super) cached_firing: Option<Box<CachedFiring>>,
    /// The number of its `Hold` firings in progress.
    pub(super) running: u64,
    pub(super) servers: u64,
    /// Whether it is never retired, which is decided at its first firing.
    pub(super) is_persistent: Option<bool>,
    pub(super) queued: bool,
    /// Whether its inscriptions fail, which matters only once all its tokens are present together.
    pub(super) is_faulty: bool,
    pub(super) preconditions: Preconditions,
    pub values: Binding,
    /// Its timers by serial number, and so oldest first.
    pub timers: BTreeMap<u64, Timer>,
    /// The serial numbers of the timers that have run out.
    pub(super) expired: BTreeSet<u64>,
    /// Timers kept by `memory: Age`, the oldest last.
    pub(super) paused: Vec<Paused>,
}

impl State {
    /// Evaluates inscriptions of `t` under `vars`, and turns any fault into a run error.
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
            world: &mut self.world,
            random: &mut self.transitions[t].random,
            batches: &mut self.scratch,
        };
        work(&mut evaluation).map_err(|failure| self.error(model, t, vars, failure))
    }

    /// The environment of an inscription of `t` under `vars`.
    #[inline]
    pub(super) fn env<'a>(&'a mut self, t: TransitionIx, vars: &'a [Value]) -> Env<'a> {
        Env { vars, world: &self.world, random: &mut self.transitions[t].random }
    }

    /// Sets a transition up at the start of a run.
    pub(super) fn init_transition(
        &mut self,
        model: &Model,
        t: TransitionIx,
    ) -> Result<(), RunError> {
        let transition = &model.transitions[t];
        let mut preconditions = self
            .evaluate(model, t, &[], |e| e.preconditions(&transition.conditions.per_transition))?;
        if transition.shared && !transition.holds() {
            preconditions.extend(sharing::subscriptions(transition));
        }
        self.watch(&mut preconditions, t, None);
        self.transitions[t].preconditions = preconditions;
        self.queue_everything(t);
        if transition.search.volatile { Ok(()) } else { self.search_all(model, t) }
    }

    /// Admits a binding that a search has found, unless it is known or its guard is false.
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
        for conjunct in &transition.guard[..transition.conditions.stateless_conjuncts] {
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
        let preconditions = self.evaluate(model, t, values, |e| {
            let mut supports = Preconditions::new();
            for term in &model.transitions[t].search.binders {
                let value = e.binder_value(term)?;
                let cell = e.world.marking.cell(term.place, &value);
                supports.push(Precondition::new(cell, term.arc, Test::Tokens { take: 0, read: 0 }));
            }
            e.preconditions_with_supports(supports)
        })?;
        Ok(self.insert_candidate(model, t, values, preconditions, false))
    }

    /// Adds a binding that is not known yet. `guard` holds the fault of the guard, if it has one.
    fn add_candidate(
        &mut self,
        model: &Model,
        t: TransitionIx,
        values: &[Value],
        guard: Result<(), Failure>,
    ) -> Result<(), RunError> {
        let crowded = self.transitions[t].candidates.len() >= limits::BINDINGS;
        let mut is_faulty = false;
        let preconditions = self.evaluate(model, t, values, |e| {
            guard.and_then(|()| e.arc_preconditions(crowded)).or_else(|failure| {
                is_faulty = true;
                e.absent_supports().map(Some).ok_or(failure)
            })
        })?;
        if let Some(preconditions) = preconditions {
            self.insert_candidate(model, t, values, preconditions, is_faulty);
        }
        Ok(())
    }

    #[inline]
    fn insert_candidate(
        &mut self,
        model: &Model,
        t: TransitionIx,
        values: &[Value],
        mut preconditions: Preconditions,
        is_faulty: bool,
    ) -> Slot {
        let slot = Slot::new(self.transitions[t].candidates.vacant_key());
        self.watch(&mut preconditions, t, Some(slot));
        let state = &mut self.transitions[t];
        state.slots.insert(values, slot);
        state.candidates.insert(Candidate {
            values: values.into(),
            preconditions,
            timers: BTreeMap::new(),
            expired: BTreeSet::new(),
            paused: Vec::new(),
            running: 0,
            servers: model.transitions[t].servers,
            queued: false,
            weight: None,
            is_persistent: None,
            cached_firing: None,
            is_faulty,
        });
        self.queue_binding(t, slot);
        slot
    }

    /// Retires a disabled binding, provided that a search would find it again when it matters.
    pub(super) fn retire_if_lost(&mut self, model: &Model, t: TransitionIx, slot: Slot) {
        let candidate = &self.transitions[t].candidates[slot];
        let gone = |pre: &Precondition| pre.support && !self.world.marking.cells[pre.cell].known;
        let lost = model.transitions[t].search.volatile || candidate.preconditions.iter().any(gone);
        if !lost || candidate.running > 0 || !candidate.paused.is_empty() {
            return;
        }
        for i in 0..candidate.preconditions.len() {
            self.unwatch(self.transitions[t].candidates[slot].preconditions[i]);
        }
        let state = &mut self.transitions[t];
        let candidate = state.candidates.remove(slot.get());
        state.slots.remove(&candidate.values, slot);
    }

    fn watch(
        &mut self,
        preconditions: &mut Preconditions,
        transition: TransitionIx,
        slot: Option<Slot>,
    ) {
        for (i, pre) in preconditions.iter_mut().enumerate() {
            let watchers = &mut self.world.marking.cells[pre.cell].watchers;
            pre.watch = watchers.len() as u32;
            let least = match pre.test {
                Test::Tokens { take, read } => take.max(read).try_into().unwrap_or(u32::MAX),
                _ => 0,
            };
            watchers.push(Watcher { transition, slot, precondition: i as u32, least });
        }
    }

    fn unwatch(&mut self, pre: Precondition) {
        let watchers = &mut self.world.marking.cells[pre.cell].watchers;
        watchers.swap_remove(pre.watch as usize);
        if let Some(moved) = watchers.get(pre.watch as usize) {
            let state = &mut self.transitions[moved.transition];
            let preconditions = match moved.slot {
                Some(slot) => &mut state.candidates[slot].preconditions,
                None => &mut state.preconditions,
            };
            preconditions[moved.precondition as usize].watch = pre.watch;
        }
        self.world.marking.idle.push(pre.cell);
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

    /// Returns a precondition for each of the binding's tokens, if one of them is a persistent
    /// value that is absent now.
    fn absent_supports(&mut self) -> Option<Preconditions> {
        let mut supports = Preconditions::new();
        for term in &self.transition.search.binders {
            let value = term.binder.value.eval(&mut self.env()).ok()?;
            let marking = &self.world.marking;
            let cell =
                marking.find(term.place, &value).filter(|&cell| marking.cells[cell].known)?;
            let pre = Precondition::new(cell, term.arc, Test::Tokens { take: 0, read: 1 });
            supports.push(Precondition { support: true, ..pre });
        }
        let cells = &self.world.marking.cells;
        let is_persistent =
            |pre: &Precondition| cells[pre.cell].is_persistent && cells[pre.cell].ready == 0;
        supports.iter().any(is_persistent).then_some(supports)
    }

    /// The preconditions that last as long as the binding, or `None` if it is not a candidate.
    pub fn binding_preconditions(
        &mut self,
        crowded: bool,
    ) -> Result<Option<Preconditions>, Failure> {
        let transition = self.transition;
        if self.failing_conjunct(0..transition.conditions.stateless_conjuncts)?.is_some() {
            return Ok(None);
        }
        self.arc_preconditions(crowded)
    }

    /// As [`Self::binding_preconditions`], for a binding whose guard may hold.
    fn arc_preconditions(&mut self, crowded: bool) -> Result<Option<Preconditions>, Failure> {
        let transition = self.transition;
        let mut supports = Preconditions::new();
        for term in &transition.search.binders {
            let value = self.binder_value(term)?;
            let marking = &self.world.marking;
            match marking.find(term.place, &value).filter(|&cell| marking.cells[cell].known) {
                Some(cell) => supports.push(Precondition::new(
                    cell,
                    term.arc,
                    Test::Tokens { take: 0, read: 0 },
                )),
                None => return Ok(None),
            }
        }
        if crowded {
            let limit = limits::BINDINGS;
            let message =
                format!("it has more than {limit} bindings; narrow them with a guard or a queue");
            return Err(Fault::new(message)).at(transition, Field::Whole);
        }
        self.preconditions_with_supports(supports).map(Some)
    }

    /// The token that a binder stands for under this binding.
    #[inline]
    fn binder_value(&mut self, term: &ArcBinder) -> Result<Value, Failure> {
        let value = term.binder.value.eval(&mut self.env());
        value.map_err(|fault| (self.transition.arc_site(term.arc), fault))
    }

    /// The binding's preconditions, merged with those on the tokens that gave it its values.
    #[inline]
    fn preconditions_with_supports(
        &mut self,
        supports: Preconditions,
    ) -> Result<Preconditions, Failure> {
        let transition = self.transition;
        let mut preconditions = self.preconditions(&transition.conditions.per_binding)?;
        for support in supports {
            match preconditions.iter_mut().find(|pre| pre.cell == support.cell) {
                Some(pre) => pre.support = true,
                None => preconditions.push(Precondition { support: true, ..support }),
            }
        }
        Ok(preconditions)
    }
}
