//! Looks at bindings that the search would pass over, to tell why it does. The same clauses and
//! needs that enable a binding give the answers, and the run is not changed.

use indexmap::IndexSet;

use super::State;
use super::needs::{Evaluation, Need, Test};
use super::search::{Partial, blank, extended, filled};
use crate::engine::explain::{Fact, Subject};
use crate::engine::index::CellId;
use crate::engine::model::{Model, Step};
use crate::engine::{RunError, TransitionIx};
use crate::lang::{Fault, Value};
use crate::net::{ArcKind, Queue};

/// Values for some or all variables, and why no more could be found.
pub type Lead = (Partial, Option<Fact>);

/// How many ways to bind are followed at a time, and how many tokens are tried for each.
const BREADTH: usize = 64;
const TOKENS: usize = 2000;

impl State {
    /// Some ways to bind the variables to tokens that are there, ready or not, with no regard to
    /// the guard. Those that come to a dead end are given only if none is complete.
    pub(in crate::engine) fn leads(
        &mut self,
        model: &Model,
        t: TransitionIx,
    ) -> Result<Vec<Lead>, RunError> {
        let transition = &model.transitions[t];
        let search = &transition.search;
        let mut partials = vec![blank(model, t)];
        for term in &search.binders {
            let pattern = &term.binder.pattern;
            let marking = &self.facts.marking;
            let line = marking.places[term.place].line.iter().map(|lot| lot.cell);
            let cells: IndexSet<_> =
                line.chain(marking.occupied(term.place)).take(TOKENS).collect();
            let matches = |partial: &Partial| match pattern
                .vars()
                .iter()
                .all(|&var| partial[var].is_some())
            {
                // The token is then determined, and its need will say whether it is there.
                true => vec![partial.clone()],
                false => cells
                    .iter()
                    .filter_map(|&cell| extended(partial, pattern, &marking.cells[cell].value))
                    .collect(),
            };
            let next: Vec<_> = partials.iter().flat_map(matches).take(BREADTH).collect();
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
        let mut leads: Vec<Lead> = partials.into_iter().map(|partial| (partial, None)).collect();
        for &step in search.from_nothing.iter().chain(search.from_binder.first()).flatten() {
            let mut next = Vec::new();
            for lead in leads {
                match lead {
                    (partial, None) => self.continue_lead(model, t, step, partial, &mut next)?,
                    ended => next.push(ended),
                }
            }
            next.truncate(BREADTH);
            leads = next;
        }
        Ok(leads)
    }

    fn continue_lead(
        &mut self,
        model: &Model,
        t: TransitionIx,
        step: Step,
        partial: Partial,
        leads: &mut Vec<Lead>,
    ) -> Result<(), RunError> {
        let transition = &model.transitions[t];
        let values = filled(&partial);
        match step {
            Step::Range(var) if partial[var].is_none() => {
                let all = transition.variables[var].colour.values().unwrap_or_default();
                leads.extend(all.iter().take(BREADTH).map(|value| {
                    let mut partial = partial.clone();
                    partial[var] = Some(value.clone());
                    (partial, None)
                }));
            }
            Step::Equate { conjunct, equation } => {
                let equation = &transition.guard[conjunct].equations[equation];
                if equation.pattern.vars().iter().all(|&var| partial[var].is_some()) {
                    leads.push((partial, None));
                    return Ok(());
                }
                leads.push(self.evaluate(model, t, &values, |e| {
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
            _ => leads.push((partial, None)),
        }
        Ok(())
    }

    /// What the arcs that are the same for all bindings say.
    pub(in crate::engine) fn gate_facts(&self, model: &Model, t: TransitionIx) -> Vec<Fact> {
        self.transitions[t].gate.iter().filter_map(|need| self.fact(model, t, need)).collect()
    }

    /// What the guard and the other arcs say about a complete binding.
    pub(in crate::engine) fn binding_facts(
        &mut self,
        model: &Model,
        t: TransitionIx,
        values: &[Value],
    ) -> Result<Vec<Fact>, RunError> {
        let transition = &model.transitions[t];
        let partial: Partial = values.iter().cloned().map(Some).collect();
        let (verdict, needs) = self.evaluate(model, t, values, |e| {
            let broken = |(_, fault): (_, Fault)| Fact::Undefined(fault.to_string());
            let verdict = match e.failing_conjunct(0..transition.guard.len()) {
                Ok(Some(conjunct)) => Some(guard_fails(e, conjunct, &partial)),
                Ok(None) => (!transition.guard.is_empty()).then_some(Fact::GuardHolds),
                Err(failure) => Some(broken(failure)),
            };
            let conditions = &transition.conditions;
            Ok((
                verdict,
                [&conditions.bound, &conditions.shifting]
                    .map(|clauses| e.needs(clauses).map_err(broken)),
            ))
        })?;
        let mut facts = Vec::new();
        for needs in needs {
            match needs {
                Ok(needs) => {
                    facts.extend(needs.iter().filter_map(|need| self.fact(model, t, need)))
                }
                Err(fault) => facts.push(fault),
            }
        }
        facts.extend(verdict);
        // An expression that a false condition protects is never evaluated in a run.
        if facts.iter().any(|fact| !fact.is_met() && !matches!(fact, Fact::Undefined(_))) {
            facts.retain(|fact| !matches!(fact, Fact::Undefined(_)));
        }
        self.facts.marking.sweep();
        Ok(facts)
    }

    fn fact(&self, model: &Model, t: TransitionIx, need: &Need) -> Option<Fact> {
        let marking = &self.facts.marking;
        let (cell, arc) = (&marking.cells[need.cell], &model.transitions[t].arcs[need.arc]);
        let stock = &marking.places[cell.place];
        let value = (need.cell != CellId::whole(cell.place)).then(|| cell.value.clone());
        let subject = Subject { arc: arc.id, place: cell.place, value, present: cell.total };
        let met = need.degree(marking) > 0;
        let head = || {
            stock
                .line
                .front()
                .map(|lot| marking.cells[lot.cell].value.clone())
                .unwrap_or(Value::Unit)
        };
        Some(match need.test {
            Test::Tokens { take, read } => match take.max(read) {
                0 => return None,
                needed if met || cell.total < needed => Fact::Tokens { subject, needed },
                needed => match self.ready_time(model, need.cell, needed) {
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
                Fact::Room { subject, capacity, promised: stock.promised, fits: met }
            }
        })
    }

    /// When so many tokens of a cell will be ready; `None` if others stand before them in a queue.
    fn ready_time(&self, model: &Model, id: CellId, needed: u64) -> Option<f64> {
        let cell = &self.facts.marking.cells[id];
        let (place, stock) = (&model.places[cell.place], &self.facts.marking.places[cell.place]);
        let queued = place.queue != Queue::Any;
        let (mut found, mut reach, mut at) =
            (if queued { 0 } else { cell.ready }, place.reach, self.facts.now);
        let stamped = stock.stamped.values().filter(|lot| !queued && lot.cell == id);
        for lot in stock.line.iter().chain(stamped) {
            let count = if queued { lot.count.min(reach) } else { lot.count };
            reach = reach.saturating_sub(count);
            at = at.max(lot.ready_at);
            found += if lot.cell == id { count } else { 0 };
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
    let counts = uses
        .places
        .iter()
        .map(|&p| (crate::engine::PlaceIx::new(p), evaluation.facts.marking.places[p].level.count));
    Fact::GuardFails {
        span: conjunct.span.clone(),
        with: transition.show_some(&mentioned.collect::<Vec<_>>()),
        counts: counts.collect(),
    }
}
