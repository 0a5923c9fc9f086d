//! One firing: take the inputs, then put the outputs at once or when a `Hold` ends.

use smallvec::SmallVec;

use super::agenda::Due;
use super::journal::Moved;
use super::marking::{Entry, Lot};
use super::needs::{Evaluation, Need, Test};
use super::quantity::{Quantity, check_member, later, ready_time};
use super::running::{Cargo, FiringId, Running};
use super::{At, Failure, State};
use crate::engine::index::{ArcIx, CellId, Slot};
use crate::engine::model::{Binding, Load, Model};
use crate::engine::{EventKind, PlaceIx, RunError, TimerChange, TransitionIx, limits};
use crate::lang::{Env, Fault, Value};
use crate::net::{ArcKind, Field, Timing};

/// Equal tokens on their way along an arc.
#[derive(Clone, Debug)]
pub struct Parcel {
    pub arc: ArcIx,
    pub value: Value,
    pub count: u64,
    pub ready_at: f64,
}

pub type Parcels = SmallVec<[Parcel; 3]>;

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
        match is_usual && state.candidates[slot].routine.is_some() {
            true => self.fire_routine(model, t, slot, timer),
            false => self.fire_afresh(model, t, slot, timer),
        }
    }

    fn fire_afresh(
        &mut self,
        model: &Model,
        t: TransitionIx,
        slot: Slot,
        timer: Option<u64>,
    ) -> Result<(), RunError> {
        let candidate = &mut self.transitions[t].candidates[slot];
        if candidate.lasts.is_none() {
            let cells = &self.facts.marking.cells;
            let lasts = !model.transitions[t].search.volatile
                && candidate.needs.iter().all(|need| !need.support || cells[need.cell].lingers);
            candidate.lasts = Some(lasts);
            if lasts {
                self.learn(model, t, slot);
            }
        }
        self.move_tokens(model, t, slot, timer)?;
        self.interrupt(model)?;
        self.settle(model)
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
        let now = self.facts.now;
        // Everything is worked out before anything moves, so a fault leaves the marking as it was.
        let (_, shifting) = self.examine(model, t, slot, 1)?;
        let values = self.act(model, t, slot)?;
        let crowded = self.transitions[t].running.len() as u64 >= limits::OVERLAP;
        let (ends, mut outputs) = self.evaluate(model, t, &values, |e| e.outputs(crowded))?;
        self.send(model, t, ends, &mut outputs);

        let observed = self.observe(model, t, &values);

        let holds = transition.holds();
        let (mut taken, mut read) = (Parcels::new(), Vec::new());
        let state = &self.transitions[t];
        for need in state.gate.iter().chain(&state.candidates[slot].needs).chain(&shifting) {
            let &Need { cell, arc, test: Test::Tokens { take: count, read: looked_at }, .. } = need
            else {
                continue;
            };
            if looked_at > count && self.journal.is_some() {
                let value = self.facts.marking.cells[cell].value.clone();
                read.push(Parcel { arc, value, count: looked_at - count, ready_at: now });
            }
            if count == 0 {
                continue;
            }
            if holds || self.journal.is_some() {
                let value = self.facts.marking.cells[cell].value.clone();
                taken.push(Parcel { arc, value, count, ready_at: now });
            }
            self.facts.marking.take(model, cell, count, now);
        }
        let inputs = taken.len();
        for (arc, reset) in transition.indexed_arcs().filter(|(_, arc)| arc.kind == ArcKind::Reset)
        {
            let removed = self.facts.marking.clear(reset.place, now, &mut self.agenda);
            taken.extend(removed.into_iter().map(|(value, count)| Parcel {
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
            self.promise(model, t, &outputs, true);
            self.hold(model, t, slot, ends, Some(Box::new(Cargo { values, held: taken, outputs })));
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
            self.put_all(model, t, &values, &outputs, Entry::Arrive)?;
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
        cargo: Option<Box<Cargo>>,
    ) {
        let (started, state) = (self.facts.now, &mut self.transitions[t]);
        let seniority = self.agenda.seniority(started, model.transitions[t].part);
        let alarm = self.agenda.add(ends, Due::End(t, state.running.next_id()), seniority);
        state.running.push(Running { slot, started, ends, alarm, cargo });
        state.candidates[slot].running += 1;
        state.busy.rise(started, 1);
        self.recount_servers(model, t, slot);
    }

    /// The binding, completed by the action.
    pub(super) fn act(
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
                .run(&mut values, &self.facts, &mut state.random)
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
            let mut env = Env { vars, world: &self.facts, random: &mut self.transitions[t].random };
            match code.observe(&mut env, observations) {
                Ok(None) => {}
                Ok(Some(x)) => observed.push((*monitor, x)),
                Err(fault) => {
                    let with = Some(transition.show(vars))
                        .filter(|shown| !shown.is_empty())
                        .map_or(String::new(), |shown| format!(" with {shown}"));
                    self.tallies[*monitor] = Err(format!(
                        "at time {}, for {}{with}: {fault}",
                        self.facts.now, transition.name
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
        self.facts.last[t] = self.facts.now;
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

    /// Ends a `Hold` firing whose alarm has gone off.
    #[inline]
    pub(super) fn finish(
        &mut self,
        model: &Model,
        t: TransitionIx,
        id: FiringId,
    ) -> Result<(), RunError> {
        let firing = self.release(model, t, id);
        match firing.cargo.is_none() && self.journal.is_none() {
            true => self.put_routine(model, t, firing.slot, firing.ends),
            false => self.unload(model, t, &firing),
        }
    }

    fn unload(&mut self, model: &Model, t: TransitionIx, firing: &Running) -> Result<(), RunError> {
        let Cargo { values, outputs, .. } = &*self.cargo(model, t, firing);
        self.promise(model, t, outputs, false);
        let kind = EventKind::Ended { started: firing.started };
        self.record(model, t, kind, values, Moved { put: outputs, ..Moved::default() });
        self.put_all(model, t, values, outputs, Entry::Arrive)
    }

    /// Lets each token that reached an interrupting place stop the oldest firing it concerns.
    pub(super) fn interrupt(&mut self, model: &Model) -> Result<(), RunError> {
        // Returned tokens may interrupt in turn, and join the end of the list.
        let mut next = 0;
        while let Some((p, value, count)) = self.interrupts.get(next).cloned() {
            next += 1;
            for &(t, arc) in &model.places[p].interrupts {
                for _ in 0..count {
                    let Some(id) = self.victim(model, t, arc, &value)? else { break };
                    self.abort(model, t, id)?;
                }
            }
        }
        self.interrupts.clear();
        Ok(())
    }

    fn victim(
        &mut self,
        model: &Model,
        t: TransitionIx,
        arc: ArcIx,
        token: &Value,
    ) -> Result<Option<FiringId>, RunError> {
        let selective = model.transitions[t].arcs[arc].load.names_values();
        let mut passed = None;
        while let Some(id) = self.transitions[t].running.after(passed) {
            let values = self.cargo(model, t, self.transitions[t].running.get(id)).values.clone();
            let names_token = |e: &mut Evaluation| {
                e.load(arc).map(|()| e.batches.iter().any(|b| b.value == *token))
            };
            if !selective || self.evaluate(model, t, &values, names_token)? {
                return Ok(Some(id));
            }
            passed = Some(id);
        }
        Ok(None)
    }

    fn abort(&mut self, model: &Model, t: TransitionIx, id: FiringId) -> Result<(), RunError> {
        let (started, Cargo { values, mut held, .. }) = self.cancel_firing(model, t, id);
        // Last first, so that they stand at the head of a queue in the order they were named.
        held.reverse();
        let kind = EventKind::Interrupted { started };
        self.record(model, t, kind, &values, Moved { put: &held, ..Moved::default() });
        self.put_all(model, t, &values, &held, Entry::Return)
    }

    /// Removes a running firing without putting any token. Returns its start and its tokens.
    pub(super) fn cancel_firing(
        &mut self,
        model: &Model,
        t: TransitionIx,
        id: FiringId,
    ) -> (f64, Cargo) {
        let firing = self.release(model, t, id);
        self.agenda.cancel(firing.alarm);
        let cargo = self.cargo(model, t, &firing).into_owned();
        self.promise(model, t, &cargo.outputs, false);
        (firing.started, cargo)
    }

    /// Frees the server that a running firing occupies.
    #[inline(always)]
    fn release(&mut self, model: &Model, t: TransitionIx, id: FiringId) -> Running {
        let state = &mut self.transitions[t];
        let firing = state.running.remove(id);
        state.candidates[firing.slot].running -= 1;
        state.busy.fall(self.facts.now, 1);
        self.recount_servers(model, t, firing.slot);
        firing
    }

    /// Books or releases room in places with a capacity, which a firing could not do when it ends.
    pub(super) fn promise(
        &mut self,
        model: &Model,
        t: TransitionIx,
        outputs: &[Parcel],
        book: bool,
    ) {
        for parcel in outputs {
            let p = model.transitions[t].arcs[parcel.arc].place;
            if model.places[p].capacity.is_some() {
                let promised = &mut self.facts.marking.places[p].promised;
                *promised = if book {
                    promised.saturating_add(parcel.count)
                } else {
                    promised.saturating_sub(parcel.count)
                };
                self.facts.marking.touch(CellId::whole(p));
            }
        }
    }

    fn put_all(
        &mut self,
        model: &Model,
        t: TransitionIx,
        values: &[Value],
        parcels: &[Parcel],
        entry: Entry,
    ) -> Result<(), RunError> {
        let transition = &model.transitions[t];
        for Parcel { arc, value, count, ready_at } in parcels {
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
        entry: Entry,
    ) -> Result<(), Fault> {
        let place = &model.places[p];
        let marking = &mut self.facts.marking;
        let cell = marking.cell_of(place, p, value);
        if !place.interrupts.is_empty() {
            self.interrupts.push((p, value.clone(), count));
        }
        marking.put(place, Lot { cell, count, ready_at }, entry, self.facts.now, &mut self.agenda)
    }
}

impl Evaluation<'_> {
    /// When the outputs are put, and what they are. They see the marking before the firing, and the
    /// time at which they are put.
    fn outputs(&mut self, crowded: bool) -> Result<(f64, Parcels), Failure> {
        let (transition, now) = (self.transition, self.facts.now);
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
        self.facts.now = put_at;
        let parcels = self.parcels(ready_at);
        self.facts.now = now;
        Ok((put_at, parcels?))
    }

    pub(super) fn parcels(&mut self, base: f64) -> Result<Parcels, Failure> {
        let transition = self.transition;
        let mut parcels = Parcels::new();
        for (arc, output) in
            transition.indexed_arcs().filter(|(_, arc)| arc.kind == ArcKind::Output)
        {
            if let Load::Weight(count @ 1..) = output.load {
                parcels.push(Parcel { arc, value: Value::Unit, count, ready_at: base });
                continue;
            }
            self.load(arc)?;
            let place = &self.model.places[output.place];
            for batch in self.batches.drain(..) {
                let ready_at = check_member(place, &batch.value)
                    .and_then(|()| ready_time(place, batch.stamp, base));
                let ready_at = ready_at.map_err(|fault| (transition.arc_site(arc), fault))?;
                parcels.push(Parcel { arc, value: batch.value, count: batch.count, ready_at });
            }
        }
        Ok(parcels)
    }
}
