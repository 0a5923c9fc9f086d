//! Firings given by name, as in scenes, exercises and on the command line.

use super::{Advance, Binding, Case, Choice, Model, RunError, Simulation, TransitionIx, Verdict};
use crate::lang::{Env, Random, Scope, Value};
use crate::net::{Move, Net, nearest};

/// How often the clock may move on while one firing is waited for.
const WAITS: usize = 100_000;

#[derive(Clone, Debug, thiserror::Error)]
pub enum MoveError {
    /// The move names no transition, variable or value of this net.
    #[error("{0}")]
    Misspelt(String),
    /// The engine's explanation, as a sentence.
    #[error("{0}")]
    CannotFire(String),
    #[error("{0}")]
    Failed(#[from] RunError),
}

/// A move that has been looked up: its transition, and the variables it fixes by position.
#[derive(Clone, Debug, PartialEq)]
pub struct ResolvedMove {
    pub transition: TransitionIx,
    pub values: Vec<(usize, Value)>,
}

impl ResolvedMove {
    pub fn accepts(&self, transition: TransitionIx, binding: &[Value]) -> bool {
        transition == self.transition && self.values.iter().all(|(i, value)| binding[*i] == *value)
    }
}

impl Model {
    pub fn name_move(&self, t: TransitionIx, binding: &Binding) -> Move {
        let transition = &self.transitions[t];
        Move { transition: transition.name.clone(), binding: transition.show(binding) }
    }
}

impl Simulation {
    pub fn look_up(&self, step: &Move) -> Result<ResolvedMove, MoveError> {
        let unknown = |what: String, name: &str, names: Vec<&str>| {
            let fix = nearest(name, names).map(|near| format!(". Did you mean {near}?"));
            MoveError::Misspelt(format!("{what} {name}{}", fix.unwrap_or_default()))
        };
        let model = &*self.model;
        let t = model.transition_named(&step.transition).ok_or_else(|| {
            let names = model.transitions.iter().map(|each| each.name.as_str()).collect();
            unknown("the net has no transition".into(), &step.transition, names)
        })?;
        let transition = &model.transitions[t];
        let mut values = Vec::new();
        for (name, text) in
            step.assignments().map_err(|error| MoveError::Misspelt(error.to_string()))?
        {
            let found = transition.chosen_variables().find(|(_, variable)| variable.name == name);
            let (position, variable) = found.ok_or_else(|| {
                let names = transition.chosen_variables().map(|(_, v)| v.name.as_str()).collect();
                unknown(format!("{} has no variable", transition.name), name, names)
            })?;
            let bad = |why: String| MoveError::Misspelt(format!("{name} cannot be {text}: {why}"));
            let mut scope = Scope::new(&model.declarations, model);
            let expr = scope.value(text, &variable.colour).map_err(|error| bad(error.message))?;
            if !scope.variables().is_empty() || expr.uses().random {
                return Err(bad("give a value".into()));
            }
            let random = &mut <Random as rand::SeedableRng>::seed_from_u64(0);
            let value = expr.eval(&mut Env { vars: &[], world: &self.state.world, random });
            values.push((position, value.map_err(|fault| bad(fault.to_string()))?));
        }
        Ok(ResolvedMove { transition: t, values })
    }

    /// Returns the ways to make the move as the next step, in the order of their bindings. Time
    /// passes until there is one, or until something else has to fire.
    pub fn offers(&mut self, step: &Move) -> Result<Vec<Choice>, MoveError> {
        let wanted = self.look_up(step)?;
        for _ in 0..WAITS {
            let mut choices = self.choices_among([wanted.transition], usize::MAX);
            choices.retain(|choice| wanted.accepts(choice.transition, &choice.binding));
            if !choices.is_empty() {
                choices.sort_by(|a, b| a.binding.cmp(&b.binding));
                return Ok(choices);
            }
            if !self.pass_time()? {
                break;
            }
        }
        Err(MoveError::CannotFire(self.why_not(&wanted)?))
    }

    /// Makes the move with the least binding that fits it.
    pub fn play(&mut self, step: &Move) -> Result<Choice, MoveError> {
        loop {
            let choice = self.offers(step)?.swap_remove(0);
            match self.fire(choice.transition, &choice.binding, None)? {
                Some(Advance::Stepped(_)) => return Ok(choice),
                // The clock moved, and a guard that reads it no longer holds.
                Some(_) => {}
                None => return Err(MoveError::CannotFire(format!("{step} cannot fire."))),
            }
        }
    }

    /// Moves the clock to the next end of a `Hold` firing or token that becomes ready, if nothing
    /// has to fire before then. Timers that were only drawn to run out earlier do not count.
    pub fn pass_time(&mut self) -> Result<bool, RunError> {
        let Some(time) = self.next_completion() else { return Ok(false) };
        self.try_change(|state, model| state.skip_to(model, time)).map(|()| true)
    }

    /// The explanation of the binding that fits the move and is nearest to firing.
    pub fn case_of(&mut self, wanted: &ResolvedMove) -> Result<Option<Case>, RunError> {
        let t = wanted.transition;
        let transition = &self.model.transitions[t];
        Ok(if wanted.values.len() == transition.chosen_variables().count() {
            let mut binding = Binding::from_elem(Value::Unit, transition.variables.len());
            wanted.values.iter().for_each(|(i, value)| binding[*i] = value.clone());
            Some(self.explain_binding(t, binding)?)
        } else {
            let mut cases = self.explain(t)?.cases.into_iter();
            cases.find(|case| case.binding.as_ref().is_none_or(|b| wanted.accepts(t, b)))
        })
    }

    fn why_not(&mut self, wanted: &ResolvedMove) -> Result<String, RunError> {
        let t = wanted.transition;
        Ok(match self.case_of(wanted)?.filter(|case| case.verdict() != Verdict::CanFire) {
            // Moves go by name, so the sentence does too.
            Some(case) => case.sentence(&self.model, &Net::default(), t),
            None => format!("{} cannot fire with these values.", self.model.transitions[t].name),
        })
    }
}
