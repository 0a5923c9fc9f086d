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

/// The variables of one search. It is changed in place, since a search may try millions of values.
struct Assignment {
    partial: Partial,
    /// The same values as expressions read them, with `()` for those that are missing.
    values: Binding,
}

impl Assignment {
    fn new(partial: Partial) -> Self {
        Self { values: filled(&partial), partial }
    }

    fn unbound(&self, pattern: &Pattern) -> SmallVec<[usize; 4]> {
        pattern.vars().iter().copied().filter(|&var| self.partial[var].is_none()).collect()
    }

    /// Matches a value. `new` are the pattern's unbound variables, which the caller must unbind
    /// again even after a mismatch.
    #[inline]
    fn bind(&mut self, pattern: &Pattern, value: &Value, new: &[usize]) -> bool {
        let matches = pattern.bind(value, &mut self.partial);
        for &var in new {
            self.values[var] = self.partial[var].clone().unwrap_or_default();
        }
        matches
    }

    #[inline]
    fn set(&mut self, var: usize, value: &Value) {
        self.partial[var] = Some(value.clone());
        self.values[var] = value.clone();
    }

    #[inline]
    fn unbind(&mut self, vars: &[usize]) {
        for &var in vars {
            self.partial[var] = None;
            self.values[var] = Value::Unit;
        }
    }
}

impl State {
    /// Tells the searches that a value can now be taken from its place, or no longer can.
    pub(super) fn set_known(
        &mut self,
        model: &Model,
        id: CellId,
        known: bool,
        tries: &mut u64,
    ) -> Result<(), RunError> {
        let cell = &mut self.world.marking.cells[id];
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
                Some(steps) => {
                    self.follow(model, t, steps, &mut Assignment::new(partial), tries)?
                }
                None => self.queue_everything(t),
            }
        }
        let place = &model.places[self.world.marking.cells[id].place];
        if known && place.is_persistent && !self.is_markov && !self.has_busy_neighbour(id) {
            let cell = &mut self.world.marking.cells[id];
            (cell.is_persistent, cell.has_fast_path) = (true, place.has_fast_path);
        }
        Ok(())
    }

    /// Whether keeping this cell's bindings would add to the work at a cell that many watch.
    fn has_busy_neighbour(&self, id: CellId) -> bool {
        const CROWD: usize = 16;
        let cells = &self.world.marking.cells;
        let bindings = cells[id].watchers.iter().filter_map(|watcher| {
            Some(&self.transitions[watcher.transition].candidates[watcher.slot?])
        });
        bindings
            .flat_map(|candidate| &candidate.preconditions)
            .any(|pre| cells[pre.cell].watchers.len() > CROWD)
    }

    /// Finds the bindings that no new token would lead to.
    pub(super) fn search_all(&mut self, model: &Model, t: TransitionIx) -> Result<(), RunError> {
        match &model.transitions[t].search.from_nothing {
            Some(steps) => {
                self.follow(model, t, steps, &mut Assignment::new(blank(model, t)), &mut 0)
            }
            None => Ok(()),
        }
    }

    /// Carries out the steps, and leaves the assignment as it found it.
    fn follow(
        &mut self,
        model: &Model,
        t: TransitionIx,
        mut steps: &[Step],
        assignment: &mut Assignment,
        tries: &mut u64,
    ) -> Result<(), RunError> {
        let transition = &model.transitions[t];
        *tries += 1;
        if *tries > limits::SEARCH {
            return Err(self.too_many_tries(model, t));
        }
        while let Some((step, rest)) = steps.split_first() {
            steps = rest;
            let values = &assignment.values;
            // Early tests only prune. A fault in one is left to `admit`, which goes through the
            // guard in the order written.
            match *step {
                Step::Test(conjunct) => {
                    let test = &transition.guard[conjunct].test;
                    if test.holds(&mut self.env(t, values)) == Ok(false) {
                        return Ok(());
                    }
                }
                Step::Present(binder) => {
                    let term = &transition.search.binders[binder];
                    let token = term.binder.value.eval(&mut self.env(t, values));
                    let marking = &self.world.marking;
                    let known = |token| {
                        marking.find(term.place, token).is_some_and(|c| marking.cells[c].known)
                    };
                    if token.as_ref().is_ok_and(|token| !known(token)) {
                        return Ok(());
                    }
                }
                Step::Equate { conjunct, equation } => {
                    let equation = &transition.guard[conjunct].equations[equation];
                    let result = equation.value.eval(&mut self.env(t, values));
                    let value = result.at(transition, Field::Guard).map_err(|failure| {
                        self.error_in(model, t, &transition.show_some(&assignment.partial), failure)
                    })?;
                    let new = assignment.unbound(&equation.pattern);
                    if assignment.bind(&equation.pattern, &value, &new) {
                        self.follow(model, t, rest, assignment, tries)?;
                    }
                    assignment.unbind(&new);
                    return Ok(());
                }
                Step::Join(table) => {
                    let index = &transition.search.indexes[table];
                    let pattern = &transition.search.binders[index.binder].binder.pattern;
                    let new = assignment.unbound(pattern);
                    let cells =
                        self.transitions[t].joins[table].get(&key(index, &assignment.partial));
                    for cell in cells.into_iter().flatten().copied().collect::<SmallVec<[_; 8]>>() {
                        if assignment.bind(pattern, &self.world.marking.cells[cell].value, &new) {
                            self.follow(model, t, rest, assignment, tries)?;
                        }
                        assignment.unbind(&new);
                    }
                    return Ok(());
                }
                Step::Range(var) => {
                    let all =
                        transition.variables[var].colour.values().at(transition, Field::Whole);
                    for value in all.map_err(|failure| self.error(model, t, &[], failure))?.iter() {
                        assignment.set(var, value);
                        self.follow(model, t, rest, assignment, tries)?;
                    }
                    assignment.unbind(&[var]);
                    return Ok(());
                }
            }
        }
        self.admit(model, t, &assignment.values)
    }

    #[cold]
    fn too_many_tries(&self, model: &Model, t: TransitionIx) -> RunError {
        let fault = Fault::new(format!(
            "more than {} combinations of values were tried; tie its variables together with patterns or equations",
            limits::SEARCH
        ));
        self.error(model, t, &[], (model.transitions[t].site(Field::Whole), fault))
    }
}
