//! One firing: take the inputs, then put the outputs at once or when a `Hold` ends.

use smallvec::SmallVec;

use super::event_queue::QueuedEvent;
use super::journal::Moved;
use super::marking::{Insertion, TokenBatch};
use super::preconditions::{Evaluation, Precondition, Test};
use super::quantity::{Quantity, check_member, later, ready_time};
use super::running::{FiringId, HeldTokens, Running};
use super::{At, Failure, State};
use crate::engine::index::{ArcIx, CellId, Slot};
use crate::engine::model::{Binding, Inscription, Model};
use crate::engine::{EventKind, PlaceIx, RunError, TimerChange, TransitionIx, limits};
use crate::lang::{Env, Fault, Value};
use crate::net::{ArcKind, Field, Timing};

/// Equal tokens that move along one arc.
#[derive(Clone, Debug)]
pub struct ArcTokens {
    pub arc: ArcIx,
    pub value: Value,
    pub count: u64,
    pub ready_at: f64,
}

pub type ArcTokenList = SmallVec<[ArcTokens; 3]>;

impl State {
    /// Fires an enabled binding; `timer` names the timer to spend where the user chose one.
    #[inline]
    pub(in crate::engine) fn fire(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        timer: Option<u64>,
    ) -> Result<(), RunError> {
        let state = &self.transitions[t];
        let is_usual = self.journal.is_none() && (state.running.len() as u64) < limits::OVERLAP;
        if is_usual && state.candidates[slot].cached_firing.is_some() {
            self.fire_cached(model, t, slot, timer)
        } else {
            self.fire_uncached(model, t, slot, timer)
        }
    }

    fn fire_uncached(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        timer: Option<u64>,
    ) -> Result<(), RunError> {
        let candidate = &mut self.transitions[t].candidates[slot];
        if candidate.is_persistent.is_none() {
            let cells = &self.world.marking.cells;
            let is_persistent = !model.transitions[t].search.volatile
                && candidate
                    .preconditions
                    .iter()
                    .all(|pre| !pre.support || cells[pre.cell].is_persistent);
            candidate.is_persistent = Some(is_persistent);
            if is_persistent {
                self.cache_firing(model, t, slot);
            }
        }
        self.move_tokens(model, t, slot, timer)?;
        self.interrupt(model)?;
        self.propagate(model)
    }

    /// Takes the inputs, and either puts the outputs or starts a `Hold` firing. The interrupts and
    /// the update of the bindings are left to the caller.
    #[inline]
    pub(super) fn move_tokens(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        timer: Option<u64>,
    ) -> Result<(), RunError> {
        let transition = &model.transitions[t];
        let now = self.world.now;
        // Everything is evaluated before any token moves, so a fault leaves the marking as it was.
        let (_, state_dependent) = self.binding_degree(model, t, slot, 1)?;
        let values = self.run_action(model, t, slot)?;
        let crowded = self.transitions[t].running.len() as u64 >= limits::OVERLAP;
        let (ends, mut outputs) = self.evaluate(model, t, &values, |e| e.outputs(crowded))?;
        self.send(model, t, ends, &mut outputs);

        let observed = self.observe(model, t, &values);

        let holds = transition.holds();
        let (mut taken, mut read) = (ArcTokenList::new(), Vec::new());
        let state = &self.transitions[t];
        for pre in state.preconditions_of(slot).chain(&state_dependent) {
            let &Precondition {
                cell,
                arc,
                test: Test::Tokens { take: count, read: looked_at },
                ..
            } = pre
            else {
                continue;
            };
            if looked_at > count && self.journal.is_some() {
                let value = self.world.marking.cells[cell].value.clone();
                read.push(ArcTokens { arc, value, count: looked_at - count, ready_at: now });
            }
            if count == 0 {
                continue;
            }
            if holds || self.journal.is_some() {
                let value = self.world.marking.cells[cell].value.clone();
                taken.push(ArcTokens { arc, value, count, ready_at: now });
            }
            self.world.marking.take(model, cell, count, now);
        }
        let inputs = taken.len();
        for (arc, reset) in transition.indexed_arcs().filter(|(_, arc)| arc.kind == ArcKind::Reset)
        {
            let removed = self.world.marking.clear(reset.place, now, &mut self.event_queue);
            taken.extend(removed.into_iter().map(|(value, count)| ArcTokens {
                arc,
                value,
                count,
                ready_at: now,
            }));
        }
        self.count_firing(model, t, slot, timer);

        if holds {
            self.record(
                model,
                t,
                EventKind::Started { ends },
                &values,
                Moved { observed: &observed, taken: &taken, read: &read, put: &[] },
            );
            taken.truncate(inputs);
            self.reserve_room(model, t, &outputs, true);
            self.hold(
                model,
                t,
                slot,
                ends,
                Some(Box::new(HeldTokens { values, held: taken, outputs })),
            );
        } else {
            if model.has_races && !self.is_markov {
                self.drop_lost_timers(model)?;
            }
            self.record(
                model,
                t,
                EventKind::Fired,
                &values,
                Moved { observed: &observed, taken: &taken, read: &read, put: &outputs },
            );
            self.put_all(model, t, &values, &outputs, Insertion::Arrival)?;
        }
        Ok(())
    }

    /// Keeps a server busy until `ends`.
    #[inline(always)]
    pub(super) fn hold(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        ends: f64,
        held_tokens: Option<Box<HeldTokens>>,
    ) {
        let (started, state) = (self.world.now, &mut self.transitions[t]);
        let tie_break = self.event_queue.tie_break(started, model.transitions[t].part);
        let handle =
            self.event_queue.add(ends, QueuedEvent::End(t, state.running.next_id()), tie_break);
        state.running.push(Running { slot, started, ends, handle, held_tokens });
        state.candidates[slot].running += 1;
        state.busy.increase(started, 1);
        self.recount_servers(model, t, slot);
    }

    /// Runs the action, and returns the binding with the values that it computed.
    pub(super) fn run_action(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
    ) -> Result<Binding, RunError> {
        let transition = &model.transitions[t];
        let state = &mut self.transitions[t];
        let mut values = state.candidates[slot].values.clone();
        if let Some(action) = &transition.action {
            let done = action
                .run(&mut values, &self.world, &mut state.random)
                .at(transition, Field::Action);
            done.map_err(|failure| self.error(model, t, &values, failure))?;
        }
        Ok(values)
    }

    /// Feeds the monitors. One that fails keeps its message and observes no more.
    pub(super) fn observe(
        &mut self,
        model: &Model,
        t: TransitionIx,
        vars: &[Value],
    ) -> SmallVec<[(usize, f64); 2]> {
        let transition = &model.transitions[t];
        let mut observed = SmallVec::new();
        for (monitor, code) in &transition.monitors {
            let Ok(observations) = &mut self.tallies[*monitor] else { continue };
            let mut env = Env { vars, world: &self.world, random: &mut self.transitions[t].random };
            match code.observe(&mut env, observations) {
                Ok(None) => {}
                Ok(Some(x)) => observed.push((*monitor, x)),
                Err(fault) => {
                    let shown = transition.show(vars);
                    let with = if shown.is_empty() { shown } else { format!(" with {shown}") };
                    self.tallies[*monitor] = Err(format!(
                        "at time {}, for {}{with}: {fault}",
                        self.world.now, transition.name
                    ));
                }
            }
        }
        observed
    }

    #[inline(always)]
    pub(super) fn count_firing(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        timer: Option<u64>,
    ) {
        let transition = &model.transitions[t];
        self.steps += 1;
        self.transitions[t].firings += 1;
        self.world.last[t] = self.world.now;
        for &reader in &transition.readers {
            self.queue_everything(reader);
        }
        if transition.is_pooled() {
            self.end_pool_span(t, TimerChange::Spent);
            self.spend_pool(t);
        } else if transition.is_race() {
            self.spend_timer(t, slot, timer);
            self.queue_binding(t, slot);
        }
    }

    /// Ends a `Hold` firing whose event has been taken from the queue.
    #[inline]
    pub(super) fn finish(
        &mut self,
        model: &Model,
        t: TransitionIx,
        id: FiringId,
    ) -> Result<(), RunError> {
        let firing = self.release(model, t, id);
        if firing.held_tokens.is_none() && self.journal.is_none() {
            self.put_cached(model, t, firing.slot, firing.ends)
        } else {
            self.put_outputs(model, t, &firing)
        }
    }

    fn put_outputs(
        &mut self,
        model: &Model,
        t: TransitionIx,
        firing: &Running,
    ) -> Result<(), RunError> {
        let HeldTokens { values, outputs, .. } = &*self.held_tokens(model, t, firing);
        self.reserve_room(model, t, outputs, false);
        let kind = EventKind::Ended { started: firing.started };
        self.record(model, t, kind, values, Moved { put: outputs, ..Moved::default() });
        self.put_all(model, t, values, outputs, Insertion::Arrival)
    }

    /// Lets each token that reached an interrupting place stop the oldest firing it concerns.
    pub(super) fn interrupt(&mut self, model: &Model) -> Result<(), RunError> {
        // Returned tokens may interrupt in turn, and join the end of the list.
        let mut next = 0;
        while let Some((p, value, count)) = self.interrupts.get(next).cloned() {
            next += 1;
            for &(t, arc) in &model.places[p].interrupts {
                for _ in 0..count {
                    let Some(id) = self.firing_to_interrupt(model, t, arc, &value)? else { break };
                    self.abort(model, t, id)?;
                }
            }
        }
        self.interrupts.clear();
        Ok(())
    }

    /// The oldest running firing of `t` that this token stops through the interrupt arc.
    fn firing_to_interrupt(
        &mut self,
        model: &Model,
        t: TransitionIx,
        arc: ArcIx,
        token: &Value,
    ) -> Result<Option<FiringId>, RunError> {
        let selective = model.transitions[t].arcs[arc].inscription.names_values();
        let mut passed = None;
        while let Some(id) = self.transitions[t].running.after(passed) {
            let values =
                self.held_tokens(model, t, self.transitions[t].running.get(id)).values.clone();
            let names_token = |e: &mut Evaluation| {
                e.evaluate_arc(arc).map(|()| e.batches.iter().any(|b| b.value == *token))
            };
            if !selective || self.evaluate(model, t, &values, names_token)? {
                return Ok(Some(id));
            }
            passed = Some(id);
        }
        Ok(None)
    }

    fn abort(&mut self, model: &Model, t: TransitionIx, id: FiringId) -> Result<(), RunError> {
        let (started, HeldTokens { values, mut held, .. }) = self.cancel_firing(model, t, id);
        // Reversed, the tokens stand at the head of a queue in the order in which they were named.
        held.reverse();
        let kind = EventKind::Interrupted { started };
        self.record(model, t, kind, &values, Moved { put: &held, ..Moved::default() });
        self.put_all(model, t, &values, &held, Insertion::Return)
    }

    /// Removes a running firing without putting any token. Returns its start and its tokens.
    pub(super) fn cancel_firing(
        &mut self,
        model: &Model,
        t: TransitionIx,
        id: FiringId,
    ) -> (f64, HeldTokens) {
        let firing = self.release(model, t, id);
        self.event_queue.cancel(firing.handle);
        let held_tokens = self.held_tokens(model, t, &firing).into_owned();
        self.reserve_room(model, t, &held_tokens.outputs, false);
        (firing.started, held_tokens)
    }

    /// Frees the server that a running firing occupies.
    #[inline(always)]
    fn release(&mut self, model: &Model, t: TransitionIx, id: FiringId) -> Running {
        let state = &mut self.transitions[t];
        let firing = state.running.remove(id);
        state.candidates[firing.slot].running -= 1;
        state.busy.decrease(self.world.now, 1);
        self.recount_servers(model, t, firing.slot);
        firing
    }

    /// Reserves or releases room in places with a capacity, since a firing cannot be refused when
    /// it ends.
    pub(super) fn reserve_room(
        &mut self,
        model: &Model,
        t: TransitionIx,
        outputs: &[ArcTokens],
        reserve: bool,
    ) {
        for moved in outputs {
            let p = model.transitions[t].arcs[moved.arc].place;
            if model.places[p].capacity.is_some() {
                let promised = &mut self.world.marking.places[p].promised;
                *promised = if reserve {
                    promised.saturating_add(moved.count)
                } else {
                    promised.saturating_sub(moved.count)
                };
                self.world.marking.touch(CellId::whole(p));
            }
        }
    }

    fn put_all(
        &mut self,
        model: &Model,
        t: TransitionIx,
        values: &[Value],
        token_list: &[ArcTokens],
        entry: Insertion,
    ) -> Result<(), RunError> {
        let transition = &model.transitions[t];
        for ArcTokens { arc, value, count, ready_at } in token_list {
            let put =
                self.deliver(model, transition.arcs[*arc].place, value, *count, *ready_at, entry);
            put.map_err(|fault| self.error(model, t, values, (transition.arc_site(*arc), fault)))?;
        }
        Ok(())
    }

    pub(super) fn deliver(
        &mut self,
        model: &Model,
        p: PlaceIx,
        value: &Value,
        count: u64,
        ready_at: f64,
        entry: Insertion,
    ) -> Result<(), Fault> {
        let place = &model.places[p];
        let marking = &mut self.world.marking;
        let cell = marking.cell_of(place, p, value);
        if !place.interrupts.is_empty() {
            self.interrupts.push((p, value.clone(), count));
        }
        marking.put(
            place,
            TokenBatch { cell, count, ready_at },
            entry,
            self.world.now,
            &mut self.event_queue,
        )
    }
}

impl Evaluation<'_> {
    /// Returns the time at which the outputs are put, and the outputs. They see the marking before
    /// the firing, and that time.
    fn outputs(&mut self, crowded: bool) -> Result<(f64, ArcTokenList), Failure> {
        let (transition, now) = (self.transition, self.world.now);
        if crowded {
            let limit = limits::OVERLAP;
            let message = format!(
                "more than {limit} of its firings overlap; give it a number of servers, or an input place"
            );
            return Err(Fault::new(message)).at(transition, Field::Servers);
        }
        let mut after = |delay| {
            Quantity::Delay
                .of(delay, &mut self.env())
                .map(|delay| later(now, delay))
                .at(transition, Field::Timing)
        };
        let (put_at, ready_at) = match &transition.timing {
            Timing::Stamp(delay) => (now, after(delay)?),
            Timing::Hold(delay) => after(delay).map(|ends| (ends, ends))?,
            _ => (now, now),
        };
        self.world.now = put_at;
        let token_list = self.evaluate_outputs(ready_at);
        self.world.now = now;
        Ok((put_at, token_list?))
    }

    pub(super) fn evaluate_outputs(&mut self, base: f64) -> Result<ArcTokenList, Failure> {
        let transition = self.transition;
        let mut token_list = ArcTokenList::new();
        for (arc, output) in
            transition.indexed_arcs().filter(|(_, arc)| arc.kind == ArcKind::Output)
        {
            if let Inscription::Weight(count @ 1..) = output.inscription {
                token_list.push(ArcTokens { arc, value: Value::Unit, count, ready_at: base });
                continue;
            }
            self.evaluate_arc(arc)?;
            let place = &self.model.places[output.place];
            for batch in self.batches.drain(..) {
                let ready_at = check_member(place, &batch.value)
                    .and_then(|()| ready_time(place, batch.stamp, base));
                let ready_at = ready_at.map_err(|fault| (transition.arc_site(arc), fault))?;
                token_list.push(ArcTokens {
                    arc,
                    value: batch.value,
                    count: batch.count,
                    ready_at,
                });
            }
        }
        Ok(token_list)
    }
}
