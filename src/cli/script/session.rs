//! Executes a script's directives, and keeps the state between them.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::decomposition::{Decompositions, Rivals};
use super::error::DirectiveError;
use super::output::Output;
use super::statistics::Statistics;
use crate::cli::input::Input;
use crate::cli::{Failure, print_stderr, progress};
use crate::engine::{Limits, Model, Simulation};
use crate::experiment::{self, Breakdown, Plan, Report};
use crate::formats::tpn::syntax::{Description, Directive, Formula, Operator, Statement, Term};
use crate::formats::tpn::{Import, Script};
use crate::task::Progress;

const DEFAULT_NODE_LIMIT: u64 = 1000;

pub struct Session<'s> {
    script: &'s Script,
    input: &'s Input,
    seed: u64,
    description: Option<Description>,
    /// The net is compiled when it is first needed, because a `mark` may still follow the
    /// description.
    compiled: Option<CompiledNet>,
    variables: FxHashMap<&'s str, Option<f64>>,
    /// The tree of decompositions, which exists while `conf` is on.
    decompositions: Option<Decompositions>,
    node_limit: u64,
}

struct CompiledNet {
    model: Arc<Model>,
    import: Import,
    statistics: Statistics,
}

impl<'s> Session<'s> {
    pub fn new(script: &'s Script, input: &'s Input, seed: u64) -> Self {
        Self {
            script,
            input,
            seed,
            description: None,
            compiled: None,
            variables: FxHashMap::default(),
            decompositions: None,
            node_limit: DEFAULT_NODE_LIMIT,
        }
    }

    pub fn execute(&mut self, statement: &'s Statement) -> Result<Option<Output>, Failure> {
        let at = statement.at;
        match &statement.directive {
            Directive::Net(description) => {
                (self.description, self.compiled) = (Some(description.clone()), None);
                self.decompositions = self.decompositions.take().map(|_| Decompositions::default());
            }
            Directive::Mark(marking) => {
                self.description.iter_mut().for_each(|net| net.marking = marking.clone());
                self.compiled = None;
            }
            Directive::Simulate(limit) => {
                let until = self.evaluate(limit)?;
                self.simulate(at, until)?;
            }
            Directive::Simres => {
                return self.query(at, |s| s.statistics.simres(&s.import)).map(Some);
            }
            Directive::Comp(formula) => {
                let value = self.evaluate(formula)?;
                return Ok(Some(Output::Comp { formula: formula.text.clone(), value }));
            }
            Directive::Var(names) => self.variables = names.iter().map(|n| (&**n, None)).collect(),
            Directive::Assign(name, formula) => {
                self.variable(at, name)?;
                let value = self.evaluate(formula)?;
                self.variables.insert(name, Some(value));
            }
            Directive::Conf(true) => drop(self.decompositions.get_or_insert_default()),
            Directive::Conf(false) => self.decompositions = None,
            Directive::Dlimit(limit) => self.node_limit = *limit,
            Directive::Decomp => {
                let kept = self.decompositions.take();
                if kept.is_none() {
                    let help = "Put `conf;` before `simulate`";
                    print_stderr(&format!(
                        "warning: {}",
                        self.script.error(at, "`conf` is off", help)
                    ));
                }
                let none = Decompositions::default();
                let output =
                    self.query(at, |s| Ok(kept.as_ref().unwrap_or(&none).output(&s.import)));
                self.decompositions = kept;
                return output.map(Some);
            }
        }
        Ok(None)
    }

    fn fail_at(&self, at: usize, error: DirectiveError) -> Failure {
        self.script.error(at, error.to_string(), error.help()).into()
    }

    /// Evaluates `question` on the current net, as it was last simulated.
    fn query<T>(
        &mut self,
        at: usize,
        question: impl FnOnce(&CompiledNet) -> Result<T, DirectiveError>,
    ) -> Result<T, Failure> {
        if let (None, Some(description)) = (&self.compiled, &self.description) {
            let (opened, import) = description.open();
            let model = self.input.compile(opened).model?;
            let start = Simulation::new(Arc::clone(&model), self.seed)?;
            let report = Report::with_breakdown(&start, 0.0, Some(&Breakdown::new(&start)));
            self.compiled =
                Some(CompiledNet { model, import, statistics: Statistics::new(report, None) });
        }
        let answer = self.compiled.as_ref().ok_or(DirectiveError::NotSimulated).and_then(question);
        answer.map_err(|error| self.fail_at(at, error))
    }

    fn simulate(&mut self, at: usize, until: f64) -> Result<(), Failure> {
        if until < 0.0 {
            return Err(self.fail_at(at, DirectiveError::NegativeTime));
        }
        let (model, rivals) =
            self.query(at, |s| Ok((Arc::clone(&s.model), Rivals::of(&s.import))))?;
        let limits = Limits { until: Some(until), steps: None };
        let plan = Plan { limits, seed: self.seed, breakdown: true, ..Plan::default() };
        let (mut run, progress) = (Simulation::new(model, self.seed)?, Progress::default());

        // An observer may not touch the run, so conflicts are looked for in a copy, one move
        // behind.
        let (mut copy, mut is_full) = (run.clone(), false);
        let observe = |_: &Simulation| {
            if let Some(tree) = &mut self.decompositions {
                // The run itself meets the same fault, and reports it.
                let _ = tree.record(&mut copy, &rivals).and_then(|()| copy.advance(until));
                is_full = self.decompositions.take_if(|t| t.nodes > self.node_limit).is_some();
            }
            ControlFlow::Continue(())
        };
        let proceed = |_: &mut Simulation| ControlFlow::Continue(());
        let work = || experiment::run_observed(&mut run, &plan, &progress, proceed, observe);
        let study = progress::with_bar(&progress, true, work).map_err(|failure| {
            let message = match failure {
                experiment::Failure::Run { error, .. } => error.to_string(),
                failure => failure.to_string(),
            };
            self.fail_at(at, DirectiveError::RunFailed(message))
        })?;
        if is_full {
            let message = format!("`conf` was turned off at more than {} nodes", self.node_limit);
            let warning = self.script.error(at, message, "Allow more, as in `dlimit=100000;`");
            print_stderr(&format!("warning: {warning}"));
        }
        if let Some(compiled) = &mut self.compiled {
            compiled.statistics = Statistics::new(study.report(), Some(until));
        }
        Ok(())
    }

    fn variable(&self, at: usize, name: &str) -> Result<Option<f64>, Failure> {
        self.variables
            .get(name)
            .copied()
            .ok_or_else(|| self.fail_at(at, DirectiveError::Undeclared(name.into())))
    }

    fn evaluate(&mut self, formula: &Formula) -> Result<f64, Failure> {
        let mut stack = Vec::new();
        for &(at, ref term) in &formula.terms {
            let value = match term {
                Term::Number(number) => *number,
                Term::SimulationTime => self.query(at, |s| s.statistics.time())?,
                Term::OfSlot(what, slot) => {
                    self.query(at, |s| s.statistics.of_slot(&s.import, slot, *what))?
                }
                Term::OfFiring(what, of) => {
                    self.query(at, |s| s.statistics.of_firing(&s.import, of, *what))?
                }
                Term::Variable(name) => self.variable(at, name)?.ok_or_else(|| {
                    self.fail_at(at, DirectiveError::Unassigned(name.to_string()))
                })?,
                Term::Operator(operator) => {
                    let mut pop = || stack.pop().unwrap_or_default();
                    let (right, left) = (pop(), pop());
                    apply(*operator, left, right).map_err(|error| self.fail_at(at, error))?
                }
            };
            stack.push(value);
        }
        Ok(stack.pop().unwrap_or_default())
    }
}

fn apply(operator: Operator, left: f64, right: f64) -> Result<f64, DirectiveError> {
    let value = match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide if right == 0.0 => return Err(DirectiveError::DivisionByZero),
        Operator::Divide => left / right,
    };
    if value.is_finite() { Ok(value) } else { Err(DirectiveError::Overflow) }
}
