//! Classifies each transition's enabling conditions by what they depend on, and records in each
//! place and transition which transitions depend on it.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::engine::index::ArcIx;
use crate::engine::model::{Clause, Conditions, Model, PlaceModel, TransitionModel};
use crate::engine::{PlaceIx, TransitionIx};
use crate::lang::Uses;
use crate::net::{ArcKind, Queue, Timing};

pub fn link_dependencies(model: &mut Model) {
    for transition in &model.transitions {
        for (place, arcs) in arcs_by_place(transition, &[ArcKind::Input, ArcKind::Read]) {
            let sizes = arcs.iter().map(|&arc| transition.arcs[arc].inscription.fixed_size());
            let reach = sizes.map(|size| size.unwrap_or(u64::MAX)).fold(0, u64::saturating_add);
            model.places[place].reach = model.places[place].reach.max(reach);
        }
    }
    for t in model.transition_indices() {
        let transition = &model.transitions[t];
        let (conditions, state) = classify(transition, &model.places);
        for (i, binder) in transition.search.binders.iter().enumerate() {
            model.places[binder.place].binders.push((t, i));
        }
        if matches!(transition.timing, Timing::Hold(_)) {
            for (i, arc) in
                transition.indexed_arcs().filter(|(_, arc)| arc.kind == ArcKind::Interrupt)
            {
                model.places[arc.place].interrupts.push((t, i));
            }
        }
        model.transitions[t].conditions = conditions;
        for &place in &state.places {
            subscribe(&mut model.places[place].readers, t);
        }
        for &other in &state.transitions {
            subscribe(&mut model.transitions[other].readers, t);
        }
        if state.time {
            model.clock_readers.push(t);
        }
    }
}

fn subscribe(readers: &mut Vec<TransitionIx>, reader: TransitionIx) {
    if readers.last() != Some(&reader) {
        readers.push(reader);
    }
}

fn arcs_by_place(
    transition: &TransitionModel,
    kinds: &[ArcKind],
) -> IndexMap<PlaceIx, SmallVec<[ArcIx; 2]>, FxBuildHasher> {
    let mut groups = IndexMap::<_, SmallVec<_>, _>::default();
    for (i, arc) in transition.indexed_arcs().filter(|(_, arc)| kinds.contains(&arc.kind)) {
        groups.entry(arc.place).or_default().push(i);
    }
    groups
}

/// Returns the classified conditions, and the state that they, the guard, weight and rate read.
fn classify(transition: &TransitionModel, places: &[PlaceModel]) -> (Conditions, Uses) {
    let mut clauses = Vec::new();
    for (place, arcs) in arcs_by_place(transition, &[ArcKind::Input, ArcKind::Read]) {
        clauses.push(Clause::Supply(place, arcs));
    }
    for (i, arc) in transition.indexed_arcs() {
        if matches!(arc.kind, ArcKind::Inhibitor | ArcKind::Interrupt) {
            clauses.push(Clause::Absence(i));
        }
    }
    for (place, arcs) in
        arcs_by_place(transition, &[ArcKind::Input, ArcKind::Output, ArcKind::Reset])
    {
        let has_output = arcs.iter().any(|&arc| transition.arcs[arc].kind == ArcKind::Output);
        if has_output && places[place.get()].capacity.is_some() {
            clauses.push(Clause::Room(place, arcs));
        }
    }

    let mut conditions = Conditions::default();
    let mut state = Uses::default();
    for clause in clauses {
        let (place, uses) = clause_dependencies(&clause, transition, places);
        if uses.reads_state() {
            state.places.push(place.get());
            merge_uses(&mut state, &uses);
            conditions.state_dependent.push(clause);
        } else if uses.vars.is_empty() {
            conditions.per_transition.push(clause);
        } else {
            conditions.per_binding.push(clause);
        }
    }
    let tests = transition.guard.iter().map(|conjunct| &conjunct.test);
    conditions.stateless_conjuncts =
        tests.clone().take_while(|test| !test.uses().reads_state()).count();
    let rate = match &transition.timing {
        Timing::Rate(rate) | Timing::MassAction(rate) => Some(rate),
        _ => None,
    };
    for expr in tests.chain(&transition.weight).chain(rate) {
        merge_uses(&mut state, expr.uses());
    }
    if transition.search.volatile {
        // Its disabled bindings are dropped, so they cannot subscribe to the tokens they lack.
        state.places.extend(transition.arcs.iter().map(|arc| arc.place.get()));
    }
    conditions.reads_state = state.reads_state();
    (conditions, state)
}

fn clause_dependencies(
    clause: &Clause,
    transition: &TransitionModel,
    places: &[PlaceModel],
) -> (PlaceIx, Uses) {
    let (place, arcs) = match clause {
        Clause::Supply(place, arcs) | Clause::Room(place, arcs) => (*place, &arcs[..]),
        Clause::Absence(arc) => (transition.arcs[*arc].place, std::slice::from_ref(arc)),
    };
    let mut uses = Uses::default();
    for inscription in arcs.iter().map(|&arc| &transition.arcs[arc].inscription) {
        // A capacity depends on how many tokens move, not on which.
        let size_only = matches!(clause, Clause::Room(..)) && inscription.fixed_size().is_some();
        if let Some(tokens) = inscription.tokens()
            && !size_only
        {
            merge_uses(&mut uses, tokens.uses());
        }
    }
    let model = &places[place.get()];
    if matches!(clause, Clause::Supply(..)) && model.queue != Queue::Any && model.reach > 1 {
        // The order of the first few tokens matters, which no count shows.
        uses.places.push(place.get());
    }
    (place, uses)
}

fn merge_uses(into: &mut Uses, uses: &Uses) {
    into.vars.extend(&uses.vars);
    into.places.extend(&uses.places);
    into.transitions.extend(&uses.transitions);
    into.time |= uses.time;
}
