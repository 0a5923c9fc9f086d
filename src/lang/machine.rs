//! The evaluator.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    Env, Fault, Random, Value, World,
    code::{Arity, Callable, Closure, Held, Matcher, Node, Reading},
    library::multisets,
    operators,
    value::Fields,
    with_stack,
};

/// The work one evaluation may do. A call is one step, and so is each element visited or built.
pub const MAX_STEPS: u64 = 10_000_000;
const MAX_DEPTH: u32 = 25_000;

type Evaluated<T = Value> = Result<T, Fault>;

pub struct Machine<'m, 'e> {
    /// None while compiling, when there is no state to read.
    env: Option<&'m mut Env<'e>>,
    stack: SmallVec<[Value; 12]>,
    steps: u64,
    depth: u32,
}

/// The running function: where its slots start, and what it captured.
#[derive(Clone, Copy, Default)]
pub struct Frame<'c> {
    base: usize,
    closure: Option<&'c Arc<Closure>>,
}

impl<'m, 'e> Machine<'m, 'e> {
    #[inline]
    pub fn new(env: Option<&'m mut Env<'e>>, slots: usize, steps: u64) -> Self {
        let mut machine = Self { env, stack: SmallVec::new(), steps, depth: 0 };
        if slots > 0 {
            machine.stack.resize(slots, Value::Unit);
        }
        machine
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Evaluated<()> {
        self.steps = self.steps.checked_sub(steps).ok_or_else(|| Fault::new("the evaluation takes too many steps: look for a recursion that never ends, or a huge list"))?;
        Ok(())
    }

    pub fn steps_left(&self) -> u64 {
        self.steps
    }

    pub fn world(&self) -> Evaluated<&dyn World> {
        self.env.as_ref().map(|env| env.world).ok_or_else(|| too_early("read the state of the net"))
    }

    pub fn random(&mut self) -> Evaluated<&mut Random> {
        self.env
            .as_mut()
            .map(|env| &mut *env.random)
            .ok_or_else(|| too_early("draw random numbers"))
    }

    /// Runs one level of a recursion.
    pub fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Evaluated<T>) -> Evaluated<T> {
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

    /// Leaves are read in place; only inner nodes cost a call.
    #[inline]
    pub fn eval(&mut self, node: &Node, frame: Frame) -> Evaluated {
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

    fn eval_inner(&mut self, node: &Node, frame: Frame) -> Evaluated {
        match node {
            Node::Binary(operator, operands) => {
                let left = self.eval(&operands[0], frame)?;
                let right = self.eval(&operands[1], frame)?;
                operators::apply(self, *operator, &left, &right)
            }
            Node::Real(inner) => Ok(Value::Real(self.eval(inner, frame)?.real()?)),
            Node::Native(native, arguments) => {
                let arguments = self.eval_all(arguments, frame)?;
                (native.run)(self, &arguments)
            }
            Node::If(_) | Node::Case(..) | Node::Let(..) => {
                let branch = self.branch(node, frame)?;
                self.eval(branch, frame)
            }
            Node::Call(closure, index, arguments) => {
                let base = self.push_all(arguments, frame)?;
                self.call(closure.as_ref().or(frame.closure).ok_or_else(broken)?, *index, base)
            }
            Node::Until(stop, operands) => {
                for operand in operands {
                    if self.eval(operand, frame)?.truth()? == *stop {
                        return Ok(Value::Bool(*stop));
                    }
                }
                Ok(Value::Bool(!stop))
            }
            _ => self.eval_data(node, frame),
        }
    }

    /// Apart from `eval_inner`, to keep the stack frames of ordinary recursion small.
    #[inline(never)]
    fn eval_data(&mut self, node: &Node, frame: Frame) -> Evaluated {
        match node {
            Node::Product(names, fields) => {
                self.spend(1)?;
                Ok(Value::product(names.clone(), self.eval_all(fields, frame)?))
            }
            Node::Select(label, whole) => {
                self.eval(whole, frame)?.field(*label).cloned().ok_or_else(broken)
            }
            Node::Construct(constructor, argument) => {
                constructor.build(self.eval(argument, frame)?)
            }
            Node::Read(reading, index) => self.read(*reading, *index),
            Node::Figure(index, part) => self.figure(*index, part.as_deref(), frame),
            Node::List(items) => {
                self.spend(items.len() as u64)?;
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
                Ok(frame.closure.ok_or_else(broken)?.captured.0[*index].clone())
            }
            Node::Sibling(index) => {
                Ok(Callable::Declared(frame.closure.ok_or_else(broken)?.clone(), *index).into())
            }
            Node::Close(functions, captured) => {
                self.spend(2 + captured.len() as u64)?;
                let captured = Held(self.eval_all(captured, frame)?.into_vec());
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
            Node::Deep(inner) => self.deeper(|machine| machine.eval(inner, frame)),
            _ => Err(broken()),
        }
    }

    #[inline]
    fn eval_all(&mut self, nodes: &[Node], frame: Frame) -> Evaluated<Fields> {
        let mut values = Fields::new();
        for node in nodes {
            values.push(self.eval(node, frame)?);
        }
        Ok(values)
    }

    /// Pushes a call's arguments, and tells where they start.
    fn push_all(&mut self, arguments: &[Node], frame: Frame) -> Evaluated<usize> {
        let base = self.stack.len();
        for argument in arguments {
            let value = self.eval(argument, frame)?;
            self.stack.push(value);
        }
        Ok(base)
    }

    fn read(&mut self, reading: Reading, index: usize) -> Evaluated {
        match reading {
            Reading::Tokens => operators::whole(self.world()?.tokens(index)),
            Reading::Chosen => Ok(Value::list(self.world()?.chosen(index))),
            Reading::Last => Ok(Value::Real(self.world()?.last(index))),
            Reading::Marking => {
                self.spend(self.world()?.tokens(index))?;
                Ok(Value::list(self.world()?.marking(index)))
            }
        }
    }

    #[cold]
    fn figure(&mut self, index: usize, part: Option<&Node>, frame: Frame) -> Evaluated {
        let part = part.map(|part| self.eval(part, frame)).transpose()?;
        self.world()?.figure(index, part.as_ref()).map(Value::Real)
    }

    fn sum(&mut self, terms: &[(bool, Node)], frame: Frame) -> Evaluated {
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

    /// The runs of a list, paid for.
    pub fn runs(&mut self, list: &Value) -> Evaluated<Vec<(Value, u64)>> {
        list.items()?
            .runs()
            .map(|(value, count)| self.spend(2).map(|()| (value.clone(), count)))
            .collect()
    }

    /// The elements of a list, paid for.
    pub fn elements(&mut self, list: &Value) -> Evaluated<Vec<Value>> {
        self.spend(list.items()?.len().saturating_mul(2))?;
        Ok(list.items()?.iter().cloned().collect())
    }

    pub fn bind(&mut self, matcher: &Matcher, value: &Value, frame: Frame) -> bool {
        matcher.matches(value, &mut |slot, part| {
            self.stack[frame.base + slot] = part.clone();
            true
        })
    }

    /// Goes through `if`, `case` and `let` to the node that gives the result.
    pub fn branch<'n>(&mut self, mut node: &'n Node, frame: Frame) -> Evaluated<&'n Node> {
        loop {
            node = match node {
                Node::If(parts) => {
                    &parts[if self.eval(&parts[0], frame)?.truth()? { 1 } else { 2 }]
                }
                Node::Case(subject, rules) => {
                    let value = self.eval(subject, frame)?;
                    let rule = rules.iter().find(|(matcher, _)| self.bind(matcher, &value, frame));
                    &rule
                        .ok_or_else(|| {
                            Fault::new(format!("no branch of the `case` matches {}", value.brief()))
                        })?
                        .1
                }
                Node::Let(bindings, body) => {
                    for (matcher, value) in bindings {
                        let value = self.eval(value, frame)?;
                        if !self.bind(matcher, &value, frame) {
                            return Err(unmatched(&value));
                        }
                    }
                    body
                }
                Node::Deep(inner)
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
    fn call(&mut self, closure: &Arc<Closure>, index: usize, base: usize) -> Evaluated {
        let result = self.deeper(|machine| {
            let (mut closure, mut index) = (closure, index);
            loop {
                let frame = Frame { base, closure: Some(closure) };
                let body = machine.enter(closure, index, frame)?;
                let body = machine.branch(body, frame)?;
                let Node::Call(callee, next, arguments) = body else {
                    return machine.eval(body, frame);
                };
                let top = machine.push_all(arguments, frame)?;
                machine.stack.drain(base..top);
                (closure, index) = (callee.as_ref().unwrap_or(closure), *next);
            }
        });
        self.stack.truncate(base);
        result
    }

    /// Makes the frame, and gives the body of the first clause that matches.
    fn enter<'c>(
        &mut self,
        closure: &'c Closure,
        index: usize,
        frame: Frame,
    ) -> Evaluated<&'c Node> {
        let function = &closure.functions[index];
        self.spend(1 + function.frame as u64 / 2)?;
        self.stack.resize(frame.base + function.frame, Value::Unit);
        let (arguments, locals) = self.stack[frame.base..].split_at_mut(function.arity.slots());
        let mut bind = |slot: usize, part: &Value| {
            locals[slot - arguments.len()] = part.clone();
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
            Fault::new(format!("no clause of `{}` matches {}", function.name, shown.brief()))
        })
    }

    /// Calls a function value.
    pub fn apply(&mut self, function: &Value, argument: Value) -> Evaluated {
        self.spend(1)?;
        let (function, earlier) = match callable(function)? {
            Callable::Composed(Held(both)) => {
                return self.deeper(|machine| {
                    let inner = machine.apply(&both[1], argument)?;
                    machine.apply(&both[0], inner)
                });
            }
            Callable::Partial(Held(parts)) => (&parts[0], &parts[1..]),
            _ => (function, &[][..]),
        };
        let arity = match callable(function)? {
            Callable::Declared(closure, index) => closure.functions[*index].arity,
            Callable::Native(native) => native.arity,
            _ => return Err(broken()),
        };
        let arguments: Fields = match arity {
            Arity::Spread(_) => argument.fields().iter().cloned().collect(),
            Arity::Curried(_) => earlier.iter().cloned().chain([argument]).collect(),
        };
        match callable(function)? {
            _ if arguments.len() < arity.slots() => Ok(Callable::Partial(Held(
                [function.clone()].into_iter().chain(arguments).collect(),
            ))
            .into()),
            Callable::Declared(closure, index) => {
                let base = self.stack.len();
                self.stack.extend(arguments);
                self.call(closure, *index, base)
            }
            Callable::Native(native) => self.deeper(|machine| (native.run)(machine, &arguments)),
            _ => Err(broken()),
        }
    }
}

fn callable(value: &Value) -> Evaluated<&Callable> {
    if let Value::Function(callable) = value {
        Ok(callable)
    } else {
        Err(value.is_not("a function"))
    }
}

pub fn unmatched(value: &Value) -> Fault {
    Fault::new(format!("the value {} does not match the pattern before `=`", value.brief()))
}

fn too_early(deed: &str) -> Fault {
    Fault::new(format!(
        "a declaration is worked out once, before the run, so it cannot {deed}; declare a function, `fun f() = ...`, and write `f()` where you need it"
    ))
}

fn broken() -> Fault {
    Fault::new("this depends on a declaration that has an error")
}
