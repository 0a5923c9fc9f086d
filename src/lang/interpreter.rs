//! A tree-walking interpreter for the IR, with limits on steps and recursion depth.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    Env, Fault, Random, Value, World,
    builtins::multisets,
    ir::{Arity, Callable, Closure, Matcher, NestedValues, Node, StateQuery},
    operators,
    value::Fields,
    with_stack,
};

/// The step limit for one evaluation. A call is one step, and so is each element visited or built.
pub const MAX_STEPS: u64 = 10_000_000;
const MAX_DEPTH: u32 = 25_000;

type EvalResult<T = Value> = Result<T, Fault>;

pub struct Interpreter<'m, 'e> {
    /// The variables and the state. `None` while compiling, when there is no state to read.
    env: Option<&'m mut Env<'e>>,
    stack: SmallVec<[Value; 12]>,
    steps: u64,
    depth: u32,
}

/// The stack frame of the running function: where its slots start, and what it captured.
#[derive(Clone, Copy, Default)]
pub struct Frame<'c> {
    base: usize,
    closure: Option<&'c Arc<Closure>>,
}

impl<'m, 'e> Interpreter<'m, 'e> {
    #[inline]
    pub fn new(env: Option<&'m mut Env<'e>>, slots: usize, steps: u64) -> Self {
        let mut interpreter = Self { env, stack: SmallVec::new(), steps, depth: 0 };
        if slots > 0 {
            interpreter.stack.resize(slots, Value::Unit);
        }
        interpreter
    }

    #[inline]
    pub fn charge(&mut self, steps: u64) -> EvalResult<()> {
        self.steps = self.steps.checked_sub(steps).ok_or_else(|| Fault::new("the evaluation takes too many steps: look for a recursion that never ends, or a huge list"))?;
        Ok(())
    }

    pub fn steps_left(&self) -> u64 {
        self.steps
    }

    pub fn world(&self) -> EvalResult<&dyn World> {
        self.env
            .as_ref()
            .map(|env| env.world)
            .ok_or_else(|| not_in_declaration("read the state of the net"))
    }

    pub fn random(&mut self) -> EvalResult<&mut Random> {
        self.env
            .as_mut()
            .map(|env| &mut *env.random)
            .ok_or_else(|| not_in_declaration("draw random numbers"))
    }

    /// Runs one level of a recursion.
    pub fn recurse<T>(&mut self, work: impl FnOnce(&mut Self) -> EvalResult<T>) -> EvalResult<T> {
        if self.depth == MAX_DEPTH {
            return Err(Fault::new(
                "the recursion goes too deep: check that the function reaches a case that ends it",
            ));
        }
        self.depth += 1;
        let result = with_stack(|| work(self));
        self.depth -= 1;
        result
    }

    /// Evaluates a node. Leaves are handled inline, so only inner nodes cost a call.
    #[inline]
    pub fn eval(&mut self, node: &Node, frame: Frame) -> EvalResult {
        match node {
            Node::Constant(value) => Ok(value.clone()),
            Node::Local(slot) => Ok(self.stack[frame.base + slot].clone()),
            Node::Variable(index) => {
                let value = self.env.as_ref().and_then(|env| env.vars.get(*index));
                value.cloned().ok_or_else(|| Fault::new("a variable has no value here"))
            }
            _ => self.eval_inner(node, frame),
        }
    }

    fn eval_inner(&mut self, node: &Node, frame: Frame) -> EvalResult {
        match node {
            Node::Binary(operator, operands) => {
                let left = self.eval(&operands[0], frame)?;
                let right = self.eval(&operands[1], frame)?;
                operators::apply(self, *operator, &left, &right)
            }
            Node::ToReal(inner) => Ok(Value::Real(self.eval(inner, frame)?.real()?)),
            Node::Native(native, arguments) => {
                let arguments = self.eval_all(arguments, frame)?;
                (native.run)(self, &arguments)
            }
            Node::If(_) | Node::Case(..) | Node::Let(..) => {
                let branch = self.select_branch(node, frame)?;
                self.eval(branch, frame)
            }
            Node::Call(closure, index, arguments) => {
                let base = self.push_all(arguments, frame)?;
                self.call(
                    closure.as_ref().or(frame.closure).ok_or_else(broken_dependency)?,
                    *index,
                    base,
                )
            }
            Node::ShortCircuit(stop, operands) => {
                for operand in operands {
                    if self.eval(operand, frame)?.boolean()? == *stop {
                        return Ok(Value::Bool(*stop));
                    }
                }
                Ok(Value::Bool(!stop))
            }
            _ => self.eval_cold(node, frame),
        }
    }

    /// Evaluates the rarer nodes. It is separate from `eval_inner` to keep the stack frames of
    /// ordinary recursion small.
    #[inline(never)]
    fn eval_cold(&mut self, node: &Node, frame: Frame) -> EvalResult {
        match node {
            Node::Product(names, fields) => {
                self.charge(1)?;
                Ok(Value::product(names.clone(), self.eval_all(fields, frame)?))
            }
            Node::Select(label, record) => {
                self.eval(record, frame)?.field(*label).cloned().ok_or_else(broken_dependency)
            }
            Node::Construct(constructor, argument) => {
                constructor.build(self.eval(argument, frame)?)
            }
            Node::Query(query, index) => self.query(*query, *index),
            Node::Statistic(index, key) => self.statistic(*index, key.as_deref(), frame),
            Node::List(items) => {
                self.charge(items.len() as u64)?;
                Ok(Value::list(self.eval_all(items, frame)?))
            }
            Node::Chain(first, rest) => {
                rest.iter().try_fold(self.eval(first, frame)?, |left, (operator, right)| {
                    let right = self.eval(right, frame)?;
                    operators::apply(self, *operator, &left, &right)
                })
            }
            Node::Sum(terms) => self.sum(terms, frame),
            Node::Captured(index) => {
                Ok(frame.closure.ok_or_else(broken_dependency)?.captured.0[*index].clone())
            }
            Node::Sibling(index) => {
                Ok(Callable::Declared(frame.closure.ok_or_else(broken_dependency)?.clone(), *index)
                    .into())
            }
            Node::MakeClosure(functions, captured) => {
                self.charge(2 + captured.len() as u64)?;
                let captured = NestedValues(self.eval_all(captured, frame)?.into_vec());
                let closure = Arc::new(Closure { functions: functions.clone(), captured });
                let function = |index| Callable::Declared(closure.clone(), index).into();
                Ok(if functions.len() == 1 {
                    function(0)
                } else {
                    Value::tuple((0..functions.len()).map(function))
                })
            }
            Node::Apply(function, arguments) => {
                arguments.iter().try_fold(self.eval(function, frame)?, |function, argument| {
                    let argument = self.eval(argument, frame)?;
                    self.apply(&function, argument)
                })
            }
            Node::CheckStack(inner) => self.recurse(|interpreter| interpreter.eval(inner, frame)),
            _ => Err(broken_dependency()),
        }
    }

    #[inline]
    fn eval_all(&mut self, nodes: &[Node], frame: Frame) -> EvalResult<Fields> {
        let mut values = Fields::new();
        for node in nodes {
            values.push(self.eval(node, frame)?);
        }
        Ok(values)
    }

    /// Pushes a call's arguments, and returns the stack index of the first.
    fn push_all(&mut self, arguments: &[Node], frame: Frame) -> EvalResult<usize> {
        let base = self.stack.len();
        for argument in arguments {
            let value = self.eval(argument, frame)?;
            self.stack.push(value);
        }
        Ok(base)
    }

    fn query(&mut self, query: StateQuery, index: usize) -> EvalResult {
        match query {
            StateQuery::Tokens => operators::int_value(self.world()?.tokens(index)),
            StateQuery::Chosen => Ok(Value::list(self.world()?.chosen(index))),
            StateQuery::Last => Ok(Value::Real(self.world()?.last(index))),
            StateQuery::Marking => {
                self.charge(self.world()?.tokens(index))?;
                Ok(Value::list(self.world()?.marking(index)))
            }
        }
    }

    #[cold]
    fn statistic(&mut self, index: usize, key: Option<&Node>, frame: Frame) -> EvalResult {
        let key = match key {
            Some(key) => Some(self.eval(key, frame)?),
            None => None,
        };
        self.world()?.statistic(index, key.as_ref()).map(Value::Real)
    }

    fn sum(&mut self, terms: &[(bool, Node)], frame: Frame) -> EvalResult {
        let mut runs = Vec::new();
        for (subtract, term) in terms {
            let term = self.eval(term, frame)?;
            if *subtract {
                runs = multisets::subtract(self, runs, &term)?;
            } else {
                runs.extend(self.runs(&term)?);
            }
        }
        Ok(Value::from_runs(runs))
    }

    /// Copies the runs of a list, and charges steps for them.
    pub fn runs(&mut self, list: &Value) -> EvalResult<Vec<(Value, u64)>> {
        list.as_list()?
            .runs()
            .map(|(value, count)| self.charge(2).map(|()| (value.clone(), count)))
            .collect()
    }

    /// Copies the elements of a list, and charges steps for them.
    pub fn elements(&mut self, list: &Value) -> EvalResult<Vec<Value>> {
        self.charge(list.as_list()?.len().saturating_mul(2))?;
        Ok(list.as_list()?.iter().cloned().collect())
    }

    pub fn bind(&mut self, matcher: &Matcher, value: &Value, frame: Frame) -> bool {
        matcher.matches(value, &mut |slot, component| {
            self.stack[frame.base + slot] = component.clone();
            true
        })
    }

    /// Evaluates through `if`, `case` and `let`, and returns the node in result position.
    pub fn select_branch<'n>(&mut self, mut node: &'n Node, frame: Frame) -> EvalResult<&'n Node> {
        loop {
            node = match node {
                Node::If(children) => {
                    &children[if self.eval(&children[0], frame)?.boolean()? { 1 } else { 2 }]
                }
                Node::Case(subject, rules) => {
                    let value = self.eval(subject, frame)?;
                    let rule = rules.iter().find(|(matcher, _)| self.bind(matcher, &value, frame));
                    let Some((_, body)) = rule else {
                        let message =
                            format!("no branch of the `case` matches {}", value.to_short_string());
                        return Err(Fault::new(message));
                    };
                    body
                }
                Node::Let(bindings, body) => {
                    for (matcher, value) in bindings {
                        let value = self.eval(value, frame)?;
                        if !self.bind(matcher, &value, frame) {
                            return Err(match_failure(&value));
                        }
                    }
                    body
                }
                Node::CheckStack(inner)
                    if matches!(**inner, Node::If(_) | Node::Case(..) | Node::Let(..))
                        && stacker::remaining_stack() > Some(super::RED_ZONE) =>
                {
                    inner
                }
                _ => return Ok(node),
            };
        }
    }

    /// Runs a function whose arguments are on the stack from `base`. Tail calls reuse the frame.
    fn call(&mut self, closure: &Arc<Closure>, index: usize, base: usize) -> EvalResult {
        let result = self.recurse(|interpreter| {
            let (mut closure, mut index) = (closure, index);
            loop {
                let frame = Frame { base, closure: Some(closure) };
                let body = interpreter.enter_frame(closure, index, frame)?;
                let body = interpreter.select_branch(body, frame)?;
                let Node::Call(callee, next, arguments) = body else {
                    return interpreter.eval(body, frame);
                };
                let top = interpreter.push_all(arguments, frame)?;
                interpreter.stack.drain(base..top);
                (closure, index) = (callee.as_ref().unwrap_or(closure), *next);
            }
        });
        self.stack.truncate(base);
        result
    }

    /// Sets up the frame, and returns the body of the first clause that matches.
    fn enter_frame<'c>(
        &mut self,
        closure: &'c Closure,
        index: usize,
        frame: Frame,
    ) -> EvalResult<&'c Node> {
        let function = &closure.functions[index];
        self.charge(1 + function.frame as u64 / 2)?;
        self.stack.resize(frame.base + function.frame, Value::Unit);
        let (arguments, locals) = self.stack[frame.base..].split_at_mut(function.arity.slots());
        let mut bind = |slot: usize, component: &Value| {
            locals[slot - arguments.len()] = component.clone();
            true
        };
        let clause = function.clauses.iter().find(|(matchers, _)| {
            matchers
                .iter()
                .zip(&*arguments)
                .all(|(matcher, argument)| matcher.matches(argument, &mut bind))
        });
        clause.map(|(_, body)| body).ok_or_else(|| {
            let shown = if let [only] = &*arguments {
                only.clone()
            } else {
                Value::tuple(arguments.iter().cloned())
            };
            Fault::new(format!(
                "no clause of `{}` matches {}",
                function.name,
                shown.to_short_string()
            ))
        })
    }

    /// Calls a function value.
    pub fn apply(&mut self, function: &Value, argument: Value) -> EvalResult {
        self.charge(1)?;
        let (function, earlier) = match callable(function)? {
            Callable::Composed(NestedValues(both)) => {
                return self.recurse(|interpreter| {
                    let inner = interpreter.apply(&both[1], argument)?;
                    interpreter.apply(&both[0], inner)
                });
            }
            Callable::Partial(NestedValues(children)) => (&children[0], &children[1..]),
            _ => (function, &[][..]),
        };
        let arity = match callable(function)? {
            Callable::Declared(closure, index) => closure.functions[*index].arity,
            Callable::Native(native) => native.arity,
            _ => return Err(broken_dependency()),
        };
        let arguments: Fields = match arity {
            Arity::Tupled(_) => argument.fields().iter().cloned().collect(),
            Arity::Curried(_) => earlier.iter().cloned().chain([argument]).collect(),
        };
        match callable(function)? {
            _ if arguments.len() < arity.slots() => Ok(Callable::Partial(NestedValues(
                [function.clone()].into_iter().chain(arguments).collect(),
            ))
            .into()),
            Callable::Declared(closure, index) => {
                let base = self.stack.len();
                self.stack.extend(arguments);
                self.call(closure, *index, base)
            }
            Callable::Native(native) => {
                self.recurse(|interpreter| (native.run)(interpreter, &arguments))
            }
            _ => Err(broken_dependency()),
        }
    }
}

fn callable(value: &Value) -> EvalResult<&Callable> {
    if let Value::Function(callable) = value {
        Ok(callable)
    } else {
        Err(value.mismatch("a function"))
    }
}

pub fn match_failure(value: &Value) -> Fault {
    Fault::new(format!(
        "the value {} does not match the pattern before `=`",
        value.to_short_string()
    ))
}

fn not_in_declaration(action: &str) -> Fault {
    Fault::new(format!(
        "a declaration is evaluated once, before the run, so it cannot {action}; declare a function, `fun f() = ...`, and write `f()` where you need it"
    ))
}

fn broken_dependency() -> Fault {
    Fault::new("this depends on a declaration that has an error")
}
