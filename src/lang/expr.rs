//! Compiled expressions, guards and actions.

use std::sync::Arc;

use super::{
    Env, Fault, Pattern, Random, Value, Variable, World,
    error::Span,
    interpreter::{Frame, Interpreter, MAX_STEPS, match_failure},
    ir::{Matcher, Node},
};

/// What an expression depends on, directly or through the functions it calls. The lists are sorted
/// and have no duplicates.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Uses {
    pub vars: Vec<usize>,
    pub places: Vec<usize>,
    pub transitions: Vec<usize>,
    pub time: bool,
    pub random: bool,
}

/// One mention of something that `Uses` lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    Variable(usize),
    Place(usize),
    Transition(usize),
    Time,
    Random,
}

impl Uses {
    pub(super) fn of(mentions: &[Use]) -> Self {
        let mut uses = Self::default();
        for mention in sorted_unique(mentions) {
            match mention {
                Use::Variable(index) => uses.vars.push(index),
                Use::Place(index) => uses.places.push(index),
                Use::Transition(index) => uses.transitions.push(index),
                Use::Time => uses.time = true,
                Use::Random => uses.random = true,
            }
        }
        uses
    }

    pub fn reads_state(&self) -> bool {
        self.time || !self.places.is_empty() || !self.transitions.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        !self.reads_state() && !self.random && self.vars.is_empty()
    }
}

pub fn sorted_unique<T: Ord + Clone>(items: &[T]) -> Vec<T> {
    let mut items = items.to_vec();
    items.sort_unstable();
    items.dedup();
    items
}

/// A compiled expression. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Expr(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    node: Node,
    slots: usize,
    uses: Uses,
    /// The number of mentions of random functions in the text.
    draws: usize,
}

impl Expr {
    pub(super) fn new(node: Node, slots: usize, mentions: &[Use]) -> Self {
        let draws = mentions.iter().filter(|mention| **mention == Use::Random).count();
        Self(Arc::new(Compiled { node, slots, uses: Uses::of(mentions), draws }))
    }

    pub(super) fn node(&self) -> &Node {
        &self.0.node
    }

    #[inline]
    pub(super) fn interpreter<'m, 'e>(&self, env: &'m mut Env<'e>) -> Interpreter<'m, 'e> {
        Interpreter::new(Some(env), self.0.slots, MAX_STEPS)
    }

    pub fn uses(&self) -> &Uses {
        &self.0.uses
    }

    #[inline]
    pub fn eval(&self, env: &mut Env) -> Result<Value, Fault> {
        match self.node() {
            Node::Constant(value) => Ok(value.clone()),
            node => self.interpreter(env).eval(node, Frame::default()),
        }
    }

    #[inline]
    pub fn number(&self, env: &mut Env) -> Result<f64, Fault> {
        self.eval(env)?.real()
    }

    #[inline]
    pub fn holds(&self, env: &mut Env) -> Result<bool, Fault> {
        self.eval(env)?.boolean()
    }

    /// The value of the expression, if it was folded to a constant.
    pub fn constant(&self) -> Option<&Value> {
        self.node().constant()
    }

    /// Returns `r` if the whole expression is `exponential(r)` and `r` is not random, or if it
    /// calls a function whose body is `exponential(r)` with a constant `r`.
    pub fn exponential_rate(&self) -> Option<Expr> {
        fn rate(node: &Node) -> Option<&Node> {
            match node {
                Node::Native(native, arguments) if native.name == "exponential" => {
                    arguments.first()
                }
                _ => None,
            }
        }
        let rate = match self.node() {
            Node::Call(Some(closure), index, _) => match &closure.functions[*index].clauses[..] {
                [(_, body)] => rate(body).filter(|rate| rate.constant().is_some()),
                _ => None,
            },
            node => rate(node),
        };
        if self.0.draws != 1 {
            return None;
        }
        let node = rate?.clone();
        let uses = Uses { random: false, ..self.uses().clone() };
        Some(Self(Arc::new(Compiled { node, slots: self.0.slots, uses, draws: 0 })))
    }
}

/// One of the conditions that make up a guard.
#[derive(Clone, Debug)]
pub struct Conjunct {
    pub span: Span,
    pub test: Expr,
    pub equations: Vec<Equation>,
}

/// A guard `a = b` read in one direction, as a pattern that an expression binds.
#[derive(Clone, Debug)]
pub struct Equation {
    pub pattern: Pattern,
    pub value: Expr,
}

/// Assignments to variables, made in order once for each firing.
#[derive(Clone, Debug)]
pub struct Action {
    /// The assignments. Each matcher binds indices into `targets`.
    pub(super) steps: Arc<[(Matcher, Expr)]>,
    pub(super) targets: Arc<[Variable]>,
    pub(super) assigns: Vec<usize>,
    pub(super) uses: Uses,
}

impl Action {
    pub fn assigns(&self) -> &[usize] {
        &self.assigns
    }

    /// What the action depends on. A variable counts only if it is read before it is assigned.
    pub fn uses(&self) -> &Uses {
        &self.uses
    }

    pub fn run(
        &self,
        vars: &mut [Value],
        world: &dyn World,
        random: &mut Random,
    ) -> Result<(), Fault> {
        for (matcher, expr) in &*self.steps {
            let value = expr.eval(&mut Env { vars, world, random })?;
            let mut fault = None;
            let matched = matcher.matches(&value, &mut |target, bound| {
                let Variable { name, colour } = &self.targets[target];
                match (colour.contains(bound), vars.get_mut(self.assigns[target])) {
                    (Ok(true), Some(slot)) => *slot = bound.clone(),
                    (Err(error), _) => fault = Some(error),
                    _ => {
                        fault = Some(Fault::new(format!(
                            "`{name}` cannot be {}, which is outside its colour set {}",
                            bound.to_short_string(),
                            colour.name()
                        )))
                    }
                }
                fault.is_none()
            });
            if !matched {
                return Err(fault.unwrap_or_else(|| match_failure(&value)));
            }
        }
        Ok(())
    }
}
