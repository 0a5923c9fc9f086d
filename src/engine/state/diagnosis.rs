//! Finds out why a binding is not enabled, including those that the search would skip. The answers
//! come from the clauses and preconditions that enable a binding, and the run is not changed.

use indexmap::IndexSet;

use super::State;
use super::preconditions::{Evaluation, Precondition, Test};
use super::search::{Partial, blank, extended, filled};
use crate::engine::explain::{ArcSubject, Fact};
use crate::engine::index::CellId;
use crate::engine::model::{Model, Step};
use crate::engine::{RunError, TransitionIx};
use crate::lang::{Fault, Value};
use crate::net::{ArcKind, Queue};

/// Values for some or all variables, and why no more could be found.
pub type Attempt = (Partial, Option<Fact>);

/// How many ways to bind are followed at a time, and how many tokens are tried for each.
const MAX_ATTEMPTS: usize = 64;
const MAX_TOKENS_TRIED: usize = 2000;

impl State {
    /// Returns some ways to bind the variables to present tokens, ready or not, ignoring the guard.
    /// Dead ends are returned only if no way is complete.
    pub(in crate::engine) fn binding_attempts(
        &mut self,
        model: &Model,
        t: TransitionIx,
    ) -> Result<Vec<Attempt>, RunError> {
        let transition = &model.transitions[t];
        let search = &transition.search;
        let mut partials = vec![blank(model, t)];
        for term in &search.binders {
            let pattern = &term.binder.pattern;
            let marking = &self.world.marking;
            let queue = marking.places[term.place].queue.iter().map(|batch| batch.cell);
            let cells: IndexSet<_> =
                queue.chain(marking.occupied(term.place)).take(MAX_TOKENS_TRIED).collect();
            let matches = |partial: &Partial| {
                if pattern.vars().iter().all(|&var| partial[var].is_some()) {
                    // The token is then determined, and its precondition says whether it is there.
                    return vec![partial.clone()];
                }
                let values = cells.iter().map(|&cell| &marking.cells[cell].value);
                values.filter_map(|value| extended(partial, pattern, value)).collect()
            };
            let next: Vec<_> = partials.iter().flat_map(matches).take(MAX_ATTEMPTS).collect();
            if next.is_empty() {
                let (arc, place) = (transition.arcs[term.arc].id, term.place);
                let dead_end = |partial: Partial| {
                    let mut values = cells.iter().map(|&cell| &marking.cells[cell].value);
                    let fact = match values.find_map(|value| pattern.rejection(value, &partial)) {
                        Some((variable, value)) => {
                            Fact::OutsideColourSet { source: Some((arc, place)), variable, value }
                        }
                        None => Fact::NoMatch { arc, place, empty: cells.is_empty() },
                    };
                    (partial, Some(fact))
                };
                return Ok(partials.into_iter().map(dead_end).collect());
            }
            partials = next;
        }
        let mut attempts: Vec<Attempt> =
            partials.into_iter().map(|partial| (partial, None)).collect();
        for &step in search.from_nothing.iter().chain(search.from_binder.first()).flatten() {
            let mut next = Vec::new();
            for attempt in attempts {
                match attempt {
                    (partial, None) => self.extend_attempt(model, t, step, partial, &mut next)?,
                    ended => next.push(ended),
                }
            }
            next.truncate(MAX_ATTEMPTS);
            attempts = next;
        }
        Ok(attempts)
    }

    fn extend_attempt(
        &mut self,
        model: &Model,
        t: TransitionIx,
        step: Step,
        partial: Partial,
        attempts: &mut Vec<Attempt>,
    ) -> Result<(), RunError> {
        let transition = &model.transitions[t];
        let values = filled(&partial);
        match step {
            Step::Range(var) if partial[var].is_none() => {
                let all = transition.variables[var].colour.values().unwrap_or_default();
                attempts.extend(all.iter().take(MAX_ATTEMPTS).map(|value| {
                    let mut partial = partial.clone();
                    partial[var] = Some(value.clone());
                    (partial, None)
                }));
            }
            Step::Equate { conjunct, equation } => {
                let equation = &transition.guard[conjunct].equations[equation];
                if equation.pattern.vars().iter().all(|&var| partial[var].is_some()) {
                    attempts.push((partial, None));
                    return Ok(());
                }
                attempts.push(self.evaluate(model, t, &values, |e| {
                    let known = |c: &usize| {
                        transition.guard[*c]
                            .test
                            .uses()
                            .vars
                            .iter()
                            .all(|&var| partial[var].is_some())
                    };
                    let earlier = (0..conjunct)
                        .filter(known)
                        .find(|&c| transition.guard[c].test.holds(&mut e.env()) == Ok(false));
                    let value =
                        equation.value.eval(&mut e.env()).ok().filter(|_| earlier.is_none());
                    if let Some(value) = &value {
                        if let Some(longer) = extended(&partial, &equation.pattern, value) {
                            return Ok((longer, None));
                        }
                        if let Some((variable, value)) = equation.pattern.rejection(value, &partial)
                        {
                            let fact = Fact::OutsideColourSet { source: None, variable, value };
                            return Ok((partial.clone(), Some(fact)));
                        }
                    }
                    Ok((
                        partial.clone(),
                        Some(guard_fails(e, earlier.unwrap_or(conjunct), &partial)),
                    ))
                })?);
            }
            _ => attempts.push((partial, None)),
        }
        Ok(())
    }

    /// The facts about the arcs that are the same for all bindings.
    pub(in crate::engine) fn transition_facts(&self, model: &Model, t: TransitionIx) -> Vec<Fact> {
        self.transitions[t]
            .preconditions
            .iter()
            .filter_map(|pre| self.fact(model, t, pre))
            .collect()
    }

    /// The facts about the guard and the other arcs, under a complete binding.
    pub(in crate::engine) fn binding_facts(
        &mut self,
        model: &Model,
        t: TransitionIx,
        values: &[Value],
    ) -> Result<Vec<Fact>, RunError> {
        let transition = &model.transitions[t];
        let partial: Partial = values.iter().cloned().map(Some).collect();
        let (verdict, preconditions) = self.evaluate(model, t, values, |e| {
            let broken = |(_, fault): (_, Fault)| Fact::Undefined(fault.to_string());
            let verdict = match e.failing_conjunct(0..transition.guard.len()) {
                Ok(Some(conjunct)) => Some(guard_fails(e, conjunct, &partial)),
                Ok(None) => (!transition.guard.is_empty()).then_some(Fact::GuardHolds),
                Err(failure) => Some(broken(failure)),
            };
            let conditions = &transition.conditions;
            Ok((
                verdict,
                [&conditions.per_binding, &conditions.state_dependent]
                    .map(|clauses| e.preconditions(clauses).map_err(broken)),
            ))
        })?;
        let mut facts = Vec::new();
        for preconditions in preconditions {
            match preconditions {
                Ok(preconditions) => {
                    facts.extend(preconditions.iter().filter_map(|pre| self.fact(model, t, pre)))
                }
                Err(fault) => facts.push(fault),
            }
        }
        facts.extend(verdict);
        // An expression that a false condition protects is never evaluated in a run.
        if facts.iter().any(|fact| !fact.is_met() && !matches!(fact, Fact::Undefined(_))) {
            facts.retain(|fact| !matches!(fact, Fact::Undefined(_)));
        }
        self.world.marking.sweep();
        Ok(facts)
    }

    fn fact(&self, model: &Model, t: TransitionIx, pre: &Precondition) -> Option<Fact> {
        let marking = &self.world.marking;
        let (cell, arc) = (&marking.cells[pre.cell], &model.transitions[t].arcs[pre.arc]);
        let contents = &marking.places[cell.place];
        let value = (pre.cell != CellId::whole(cell.place)).then(|| cell.value.clone());
        let subject = ArcSubject { arc: arc.id, place: cell.place, value, present: cell.total };
        let met = pre.degree(marking) > 0;
        let head = || {
            contents
                .queue
                .front()
                .map(|batch| marking.cells[batch.cell].value.clone())
                .unwrap_or(Value::Unit)
        };
        Some(match pre.test {
            Test::Tokens { take, read } => match take.max(read) {
                0 => return None,
                needed if met || cell.total < needed => Fact::Tokens { subject, needed },
                needed => match self.ready_time(model, pre.cell, needed) {
                    Some(at) => Fact::NotReady { subject, at },
                    None => Fact::NotAtHead { subject, head: head() },
                },
            },
            Test::Foremost { count, .. } if !met && cell.ready >= count => {
                Fact::NotAtHead { subject, head: head() }
            }
            Test::Foremost { .. } => return None,
            Test::Fewer(limit) => {
                Fact::Absence { subject, limit, interrupts: arc.kind == ArcKind::Interrupt }
            }
            Test::Room { capacity, .. } => {
                Fact::Room { subject, capacity, promised: contents.promised, fits: met }
            }
        })
    }

    /// The time at which `needed` tokens of a cell will be ready, or `None` if others stand before
    /// them in a queue.
    fn ready_time(&self, model: &Model, id: CellId, needed: u64) -> Option<f64> {
        let cell = &self.world.marking.cells[id];
        let (place, contents) = (&model.places[cell.place], &self.world.marking.places[cell.place]);
        let queued = place.queue != Queue::Any;
        let (mut found, mut reach, mut at) =
            (if queued { 0 } else { cell.ready }, place.reach, self.world.now);
        let stamped = contents.stamped.values().filter(|batch| !queued && batch.cell == id);
        for batch in contents.queue.iter().chain(stamped) {
            let count = if queued { batch.count.min(reach) } else { batch.count };
            reach = reach.saturating_sub(count);
            at = at.max(batch.ready_at);
            found += if batch.cell == id { count } else { 0 };
            if found >= needed {
                return Some(at);
            }
            if queued && reach == 0 {
                break;
            }
        }
        None
    }
}

fn guard_fails(evaluation: &Evaluation, conjunct: usize, partial: &Partial) -> Fact {
    let transition = evaluation.transition;
    let conjunct = &transition.guard[conjunct];
    let uses = conjunct.test.uses();
    let mentioned = partial
        .iter()
        .enumerate()
        .map(|(var, value)| value.clone().filter(|_| uses.vars.contains(&var)));
    let counts = uses.places.iter().map(|&p| {
        (crate::engine::PlaceIx::new(p), evaluation.world.marking.places[p].occupancy.count)
    });
    Fact::GuardFails {
        span: conjunct.span.clone(),
        with: transition.show_some(&mentioned.collect::<Vec<_>>()),
        counts: counts.collect(),
    }
}
