//! A Boolean expression that the user writes about the state of a run.

use rand::SeedableRng;

use super::{Model, Simulation};
use crate::lang::{Elements, Env, Error, Expr, Fault, Random, Scope, Variable, World};

#[derive(Clone, Debug)]
pub struct Condition(Expr);

impl Condition {
    /// Whether it uses `time()` or `last`.
    pub fn reads_clock(&self) -> bool {
        self.0.uses().time || !self.0.uses().transitions.is_empty()
    }

    pub fn holds_in(&self, world: &dyn World) -> Result<bool, Fault> {
        self.0.holds(&mut Env { vars: &[], world, random: &mut Random::seed_from_u64(0) })
    }
}

impl Model {
    /// Whether enabling depends on `time()` or `last`.
    pub fn reads_clock(&self) -> bool {
        !self.clock_readers.is_empty() || self.transitions.iter().any(|t| !t.readers.is_empty())
    }

    /// Compiles a condition such as `tokens(Queue) > 5`, which can use the declarations and the
    /// qualified names of elements.
    pub fn condition(&self, text: &str) -> Result<Condition, Error> {
        let mut scope = Scope::new(&self.declarations, self);
        let expr = scope.condition(text)?;
        let message = match scope.variables().first() {
            Some(variable) => {
                format!("the variable {} only has a value while a transition fires", variable.name)
            }
            None if expr.uses().random => "a condition cannot draw random numbers".into(),
            None => return Ok(Condition(expr)),
        };
        let help = Some("ask about the marking, as in tokens(P) > 2".into());
        Err(Error { span: 0..text.len(), message, help })
    }
}

impl Simulation {
    pub fn holds(&self, condition: &Condition) -> Result<bool, Fault> {
        condition.holds_in(&self.state.world)
    }
}

impl Elements for Model {
    fn place(&self, name: &str) -> Option<(usize, Option<&str>)> {
        let p = self.place_named(name)?;
        Some((p.get(), self.places[p].colour.as_ref().map(|colour| colour.name())))
    }

    fn transition(&self, name: &str) -> Option<usize> {
        self.transition_named(name).map(|t| t.get())
    }

    fn place_names(&self) -> Vec<&str> {
        self.directory.places.keys().map(String::as_str).collect()
    }

    fn transition_names(&self) -> Vec<&str> {
        self.directory.transitions.keys().map(String::as_str).collect()
    }
}

/// The elements as the supervisor's score sees them.
pub(super) struct WithBindings<'a>(pub &'a Model);

impl Elements for WithBindings<'_> {
    fn place(&self, name: &str) -> Option<(usize, Option<&str>)> {
        self.0.place(name)
    }

    fn transition(&self, name: &str) -> Option<usize> {
        self.0.transition(name)
    }

    fn place_names(&self) -> Vec<&str> {
        self.0.place_names()
    }

    fn transition_names(&self) -> Vec<&str> {
        self.0.transition_names()
    }

    fn variables(&self, transition: usize) -> Option<Vec<&Variable>> {
        Some(
            self.0.transitions[transition]
                .chosen_variables()
                .map(|(_, variable)| variable)
                .collect(),
        )
    }
}
