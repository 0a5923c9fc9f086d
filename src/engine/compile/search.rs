//! Plans how a transition's bindings are found: a join over the patterns on its input arcs, then
//! the guard's equations, then every value of the variables left over.

use super::Report;
use crate::engine::limits;
use crate::engine::model::{ArcBinder, Inscription, JoinIndex, Search, Step, TransitionModel};
use crate::lang::{Conjunct, Equation, Expr};
use crate::net::{ArcKind, Field, Site};

pub fn plan(transition: &TransitionModel, report: &mut Report) -> Option<Search> {
    let mut search = Search::default();
    for (i, arc) in transition.indexed_arcs() {
        if let (ArcKind::Input | ArcKind::Read, Inscription::Values(tokens)) =
            (arc.kind, &arc.inscription)
        {
            let binder = |binder| ArcBinder { arc: i, place: arc.place, binder };
            search.binders.extend(tokens.binders().iter().cloned().map(binder));
        }
    }
    let mut plan = |search: &mut Search, seed| {
        let planned = Planner::new(transition, search).plan(seed);
        planned.map_err(|var| report_unbound(transition, var, report)).ok()
    };
    // Whether the search is volatile changes what it may test, so a first plan only finds that out.
    let first = (!search.binders.is_empty()).then_some(0);
    search.volatile = plan(&mut search, first)?.iter().any(|step| {
        matches!(*step, Step::Equate { conjunct, equation }
            if transition.guard[conjunct].equations[equation].value.uses().reads_state())
    });
    search.indexes.clear();
    if search.volatile || search.binders.is_empty() {
        search.from_nothing = Some(plan(&mut search, None)?);
    } else {
        for seed in 0..search.binders.len() {
            let steps = plan(&mut search, Some(seed))?;
            search.from_binder.push(steps);
        }
    }
    Some(search)
}

fn report_unbound(transition: &TransitionModel, var: usize, report: &mut Report) {
    let variable = &transition.variables[var];
    let (name, colour) = (&variable.name, variable.colour.name());
    let mut help =
        format!("put `{name}` on an input arc, or write `{name} = ...` in the guard or the action");
    if let Some(parts) = variable.colour.component_names() {
        help += &format!(
            ". To make a new token, write a value or a variable for each part of `{parts}`"
        );
    }
    if variable.colour.has_reals() {
        help += ". The present time is `time()`";
    }
    report.error(
        first_mention(transition, var),
        format!("nothing gives {name} a value, and {colour} has too many values to try them all"),
        help,
    );
}

fn first_mention(transition: &TransitionModel, var: usize) -> Site {
    let on_arc = transition.indexed_arcs().find(|(_, arc)| {
        arc.inscription.tokens().is_some_and(|tokens| tokens.uses().vars.contains(&var))
    });
    match on_arc {
        Some((arc, _)) => transition.arc_site(arc),
        None if transition.guard.iter().any(|c| c.test.uses().vars.contains(&var)) => {
            transition.site(Field::Guard)
        }
        None => transition.site(Field::Whole),
    }
}

struct Planner<'a> {
    transition: &'a TransitionModel,
    search: &'a mut Search,
    bound: Vec<bool>,
    binders_left: Vec<usize>,
    conjuncts_left: Vec<usize>,
    steps: Vec<Step>,
}

impl<'a> Planner<'a> {
    fn new(transition: &'a TransitionModel, search: &'a mut Search) -> Self {
        let mut bound = vec![false; transition.variables.len()];
        for &var in transition.computed() {
            bound[var] = true;
        }
        let binders_left = (0..search.binders.len()).collect();
        let conjuncts_left = (0..transition.guard.len()).collect();
        Self { transition, search, bound, binders_left, conjuncts_left, steps: Vec::new() }
    }

    /// Returns the steps, or a variable that nothing can bind.
    fn plan(mut self, seed: Option<usize>) -> Result<Vec<Step>, usize> {
        if let Some(seed) = seed {
            self.bind_by(seed);
        }
        while let Some(unbound) = self.bound.iter().position(|bound| !bound) {
            self.prune();
            // `a = b` cannot fail, and turns a filtered product into a keyed join.
            let is_alias = |conjunct: &Conjunct| matches!(&conjunct.equations[..], [a, b] if a.pattern.as_variable().and(b.pattern.as_variable()).is_some());
            let progressed =
                self.equate(is_alias) || self.join() || self.equate(|_| true) || self.range();
            if !progressed {
                return Err(unbound);
            }
        }
        Ok(self.steps)
    }

    fn bind_by(&mut self, binder: usize) {
        self.binders_left.retain(|&other| other != binder);
        for &var in self.search.binders[binder].binder.pattern.vars() {
            self.bound[var] = true;
        }
    }

    /// Tests whatever can be tested before the search branches again.
    fn prune(&mut self) {
        let Self { transition, search, bound, steps, .. } = self;
        let is_bound = |expr: &Expr| expr.uses().vars.iter().all(|&var| bound[var]);
        let present =
            self.binders_left.extract_if(.., |&mut b| is_bound(&search.binders[b].binder.value));
        steps.extend(present.map(Step::Present));
        let tests = self.conjuncts_left.extract_if(.., |&mut c| {
            let test = &transition.guard[c].test;
            is_bound(test) && (search.volatile || !test.uses().reads_state())
        });
        steps.extend(tests.map(Step::Test));
    }

    /// Joins the binder that shares the most variables with what is bound.
    fn join(&mut self) -> bool {
        let vars =
            |binder: usize| self.search.binders[binder].binder.pattern.vars().iter().copied();
        let useful =
            self.binders_left.iter().copied().filter(|&b| vars(b).any(|var| !self.bound[var]));
        let Some(binder) =
            useful.rev().max_by_key(|&b| vars(b).filter(|&var| self.bound[var]).count())
        else {
            return false;
        };
        let index =
            JoinIndex { binder, key: vars(binder).filter(|&var| self.bound[var]).collect() };
        let indexes = &mut self.search.indexes;
        let position = indexes.iter().position(|other| *other == index).unwrap_or_else(|| {
            indexes.push(index);
            indexes.len() - 1
        });
        self.steps.push(Step::Join(position));
        self.bind_by(binder);
        true
    }

    fn equate(&mut self, accepts: impl Fn(&Conjunct) -> bool) -> bool {
        let usable = |Equation { pattern, value }: &Equation| {
            value.uses().vars.iter().all(|&var| self.bound[var])
                && pattern.vars().iter().any(|&var| !self.bound[var])
        };
        let guard = &self.transition.guard;
        let mut candidates = self.conjuncts_left.iter().filter(|&&c| accepts(&guard[c]));
        let found =
            candidates.find_map(|&c| Some((c, guard[c].equations.iter().position(usable)?)));
        let Some((conjunct, equation)) = found else { return false };
        for &var in guard[conjunct].equations[equation].pattern.vars() {
            self.bound[var] = true;
        }
        self.steps.push(Step::Equate { conjunct, equation });
        true
    }

    /// Enumerates the variable with the smallest colour set, preferring one that no equation binds.
    fn range(&mut self) -> bool {
        let equations = || self.transition.guard.iter().flat_map(|conjunct| &conjunct.equations);
        let candidates = (0..self.bound.len()).filter(|&var| !self.bound[var]).filter_map(|var| {
            let size = self.transition.variables[var].colour.size()?;
            let computable = equations().any(|equation| equation.pattern.vars().contains(&var));
            (size <= limits::BINDINGS as u64).then_some((computable, size, var))
        });
        let Some((_, _, var)) = candidates.min() else { return false };
        self.bound[var] = true;
        self.steps.push(Step::Range(var));
        true
    }
}
