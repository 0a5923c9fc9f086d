//! Finds bindings by following the plans of `compile::search`.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use super::{At, State};
use crate::engine::index::CellId;
use crate::engine::model::{Binding, JoinIndex, Model, Step};
use crate::engine::{RunError, TransitionIx, limits};
use crate::lang::{Fault, Pattern, Value};
use crate::net::Field;

/// The known cells that match a binder, by the values they give to the index's key.
pub type JoinTable = FxHashMap<Binding, IndexSet<CellId, FxBuildHasher>>;

pub type Partial = SmallVec<[Option<Value>; 4]>;

pub fn filled(partial: &Partial) -> Binding {
    partial.iter().map(|slot| slot.clone().unwrap_or(Value::Unit)).collect()
}

fn key(index: &JoinIndex, partial: &Partial) -> Binding {
    index.key.iter().filter_map(|&var| partial[var].clone()).collect()
}

pub fn extended(partial: &Partial, pattern: &Pattern, value: &Value) -> Option<Partial> {
    let mut partial = partial.clone();
    pattern.bind(value, &mut partial).then_some(partial)
}

pub fn blank(model: &Model, t: TransitionIx) -> Partial {
    smallvec![None; model.transitions[t].variables.len()]
}

impl State {
    /// Tells the searches that a value can now be taken from its place, or no longer can.
    pub(super) fn announce(
        &mut self,
        model: &Model,
        id: CellId,
        known: bool,
        tries: &mut u64,
    ) -> Result<(), RunError> {
        let cell = &mut self.facts.marking.cells[id];
        cell.known = known;
        let (binders, value) = (&model.places[cell.place].binders, cell.value.clone());
        let mut seeds = SmallVec::<[_; 2]>::new();
        for &(t, binder) in binders {
            let search = &model.transitions[t].search;
            if !known && search.indexes.is_empty() {
                continue;
            }
            let pattern = &search.binders[binder].binder.pattern;
            let Some(partial) = extended(&blank(model, t), pattern, &value) else { continue };
            let tables = search.indexes.iter().zip(&mut self.transitions[t].joins);
            for (index, table) in tables.filter(|(index, _)| index.binder == binder) {
                let key = key(index, &partial);
                if known {
                    table.entry(key).or_default().insert(id);
                } else if table
                    .get_mut(&key)
                    .is_some_and(|cells| cells.swap_remove(&id) && cells.is_empty())
                {
                    table.remove(&key);
                }
            }
            if known {
                seeds.push((t, binder, partial));
            }
        }
        // Only now is the token in every table, which matters where it matches two binders.
        for (t, binder, partial) in seeds {
            *tries = tries.saturating_sub(limits::FREE_TRIES);
            match model.transitions[t].search.from_binder.get(binder) {
                Some(steps) => self.follow(model, t, steps, &partial, tries)?,
                None => self.queue_everything(t),
            }
        }
        let place = &model.places[self.facts.marking.cells[id].place];
        if known && place.lingers && !self.crowds_a_cell(id) {
            let cell = &mut self.facts.marking.cells[id];
            (cell.lingers, cell.is_calm) = (true, place.is_calm);
        }
        Ok(())
    }

    /// Whether keeping this cell's bindings would add to the work at a cell that many watch.
    fn crowds_a_cell(&self, id: CellId) -> bool {
        const CROWD: usize = 16;
        let cells = &self.facts.marking.cells;
        let bindings = cells[id].watchers.iter().filter_map(|watcher| {
            Some(&self.transitions[watcher.transition].candidates[watcher.slot?])
        });
        bindings
            .flat_map(|candidate| &candidate.needs)
            .any(|need| cells[need.cell].watchers.len() > CROWD)
    }

    /// Finds the bindings that no new token would lead to.
    pub(super) fn search_all(&mut self, model: &Model, t: TransitionIx) -> Result<(), RunError> {
        match &model.transitions[t].search.from_nothing {
            Some(steps) => self.follow(model, t, steps, &blank(model, t), &mut 0),
            None => Ok(()),
        }
    }

    fn follow(
        &mut self,
        model: &Model,
        t: TransitionIx,
        mut steps: &[Step],
        partial: &Partial,
        tries: &mut u64,
    ) -> Result<(), RunError> {
        let transition = &model.transitions[t];
        *tries += 1;
        if *tries > limits::SEARCH {
            let limit = limits::SEARCH;
            let message = format!(
                "more than {limit} combinations of values were tried; tie its variables together with patterns or equations"
            );
            return Err(self.error(
                model,
                t,
                &[],
                (transition.site(Field::Whole), Fault::new(message)),
            ));
        }
        let values = filled(partial);
        while let Some((step, rest)) = steps.split_first() {
            steps = rest;
            // Early tests only prune. A fault in one is left to `admit`, which goes through the
            // guard in the order written.
            match *step {
                Step::Test(conjunct) => {
                    let test = &transition.guard[conjunct].test;
                    if self.evaluate(model, t, &values, |e| {
                        Ok(test.holds(&mut e.env()) == Ok(false))
                    })? {
                        return Ok(());
                    }
                }
                Step::Present(binder) => {
                    let term = &transition.search.binders[binder];
                    let token = self.evaluate(model, t, &values, |e| {
                        Ok(term.binder.value.eval(&mut e.env()))
                    })?;
                    let marking = &self.facts.marking;
                    let known = |token| {
                        marking.find(term.place, token).is_some_and(|c| marking.cells[c].known)
                    };
                    if token.as_ref().is_ok_and(|token| !known(token)) {
                        return Ok(());
                    }
                }
                Step::Equate { conjunct, equation } => {
                    let equation = &transition.guard[conjunct].equations[equation];
                    let result = self
                        .evaluate(model, t, &values, |e| Ok(equation.value.eval(&mut e.env())))?;
                    let value = result.at(transition, Field::Guard).map_err(|failure| {
                        self.error_in(model, t, &transition.show_some(partial), failure)
                    })?;
                    return match extended(partial, &equation.pattern, &value) {
                        Some(partial) => self.follow(model, t, rest, &partial, tries),
                        None => Ok(()),
                    };
                }
                Step::Join(table) => {
                    let index = &transition.search.indexes[table];
                    let pattern = &transition.search.binders[index.binder].binder.pattern;
                    let cells = self.transitions[t].joins[table].get(&key(index, partial));
                    for cell in cells.into_iter().flatten().copied().collect::<SmallVec<[_; 8]>>() {
                        if let Some(partial) =
                            extended(partial, pattern, &self.facts.marking.cells[cell].value)
                        {
                            self.follow(model, t, rest, &partial, tries)?;
                        }
                    }
                    return Ok(());
                }
                Step::Range(var) => {
                    let all =
                        transition.variables[var].colour.values().at(transition, Field::Whole);
                    let mut partial = partial.clone();
                    for value in all.map_err(|failure| self.error(model, t, &[], failure))?.iter() {
                        partial[var] = Some(value.clone());
                        self.follow(model, t, rest, &partial, tries)?;
                    }
                    return Ok(());
                }
            }
        }
        self.admit(model, t, values)
    }
}
