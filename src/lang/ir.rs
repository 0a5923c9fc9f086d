//! The intermediate representation: a type-checked tree in which every name is resolved to a slot
//! or a value.

use std::{fmt, sync::Arc};

use super::{
    Fault, Value,
    interpreter::Interpreter,
    symbol::{Label, Symbol},
    syntax::Operator,
    with_stack,
};

#[derive(Clone, Debug)]
pub enum Node {
    Constant(Value),
    /// One of the transition's variables.
    Variable(usize),
    /// A slot of the running function's frame.
    Local(usize),
    Captured(usize),
    /// A function of the same recursive group as the running one, possibly that one itself.
    Sibling(usize),
    /// Converts an int that is used as a real.
    ToReal(Box<Node>),
    /// A tuple, or a record with its fields in the order of their sorted names.
    Product(Option<Arc<[Symbol]>>, Vec<Node>),
    Select(Label, Box<Node>),
    Construct(Constructor, Box<Node>),
    List(Vec<Node>),
    Binary(Operator, Box<[Node; 2]>),
    Chain(Box<Node>, Vec<(Operator, Node)>),
    /// Stops at the first operand equal to the flag: true for `orelse`, false for `andalso`.
    ShortCircuit(bool, Vec<Node>),
    /// A sum of multisets. The flagged terms are subtracted.
    Sum(Vec<(bool, Node)>),
    If(Box<[Node; 3]>),
    Case(Box<Node>, Vec<(Matcher, Node)>),
    Let(Vec<(Matcher, Node)>, Box<Node>),
    /// Creates a group of functions that capture these values. The result is one function, or a
    /// tuple of several.
    MakeClosure(Arc<[Function]>, Vec<Node>),
    /// A call with all its arguments. Without a closure, the callee is a sibling.
    Call(Option<Arc<Closure>>, usize, Vec<Node>),
    Native(Arc<Native>, Vec<Node>),
    /// A function value and its curried arguments.
    Apply(Box<Node>, Vec<Node>),
    Query(StateQuery, usize),
    /// A statistic in a measure, optionally restricted to one colour or binding.
    Statistic(usize, Option<Box<Node>>),
    /// Checks the stack before evaluating its child, as deeply nested code must at intervals.
    CheckStack(Box<Node>),
    /// Stands for a name whose declaration failed.
    Broken,
    /// Emits tokens, given a count and a value. This and the next two variants occur only in arc
    /// inscriptions and initial markings.
    Emit(Box<[Node; 2]>),
    EmitEach(Vec<Node>),
    /// Tokens and their timestamp (`Operator::At`) or delay (`Operator::Delay`).
    Stamped(Operator, Box<[Node; 2]>),
}

impl Node {
    pub fn constant(&self) -> Option<&Value> {
        if let Self::Constant(value) = self { Some(value) } else { None }
    }
}

/// A function of the state whose argument names an element of the net.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StateQuery {
    Chosen,
    Tokens,
    Marking,
    Last,
}

/// A constructor that takes an argument.
#[derive(Clone, Copy, Debug)]
pub enum Constructor {
    Index(Symbol),
    Tag(u32, Symbol),
}

impl Constructor {
    pub fn build(self, argument: Value) -> Result<Value, Fault> {
        match self {
            Self::Tag(tag, name) => Ok(Value::Tagged(tag, Arc::new((name, argument)))),
            Self::Index(name) => match i32::try_from(argument.int()?) {
                Ok(index) => Ok(Value::Index(index, name)),
                Err(_) => Err(Fault::new(format!(
                    "the value {name}({argument}) is outside its colour set"
                ))),
            },
        }
    }

    /// Returns the argument of `value`, if this constructor built it.
    pub fn argument(self, value: &Value) -> Option<Value> {
        match (self, value) {
            (Self::Index(_), Value::Index(index, _)) => Some(Value::Int((*index).into())),
            (Self::Tag(wanted, _), Value::Tagged(tag, tagged)) if wanted == *tag => {
                Some(tagged.1.clone())
            }
            _ => None,
        }
    }
}

/// A compiled pattern.
#[derive(Clone, Debug)]
pub enum Matcher {
    Wildcard,
    Bind(usize),
    Equal(Value),
    /// All the components of a tuple or record.
    Product(Vec<Matcher>),
    Fields(Vec<(Label, Matcher)>),
    Construct(Constructor, Box<Matcher>),
    List(Vec<Matcher>),
    Cons(Box<[Matcher; 2]>),
    As(Box<[Matcher; 2]>),
}

impl Matcher {
    /// Matches `value`, and passes each variable's slot and value to `bind`, which may reject them.
    #[inline]
    pub fn matches(&self, value: &Value, bind: &mut impl FnMut(usize, &Value) -> bool) -> bool {
        match self {
            Self::Wildcard => true,
            Self::Bind(slot) => bind(*slot, value),
            Self::Equal(wanted) => wanted == value,
            _ => self.matches_children(value, bind),
        }
    }

    fn matches_children(
        &self,
        value: &Value,
        bind: &mut impl FnMut(usize, &Value) -> bool,
    ) -> bool {
        match (self, value) {
            (Self::Product(children), _) => children
                .iter()
                .zip(value.fields())
                .all(|(component, field)| component.matches(field, bind)),
            (Self::Fields(children), _) => children.iter().all(|(label, component)| {
                value.field(*label).is_some_and(|field| component.matches(field, bind))
            }),
            (Self::Construct(constructor, inner), _) => {
                constructor.argument(value).is_some_and(|argument| inner.matches(&argument, bind))
            }
            (Self::List(children), Value::List(list)) => {
                let mut items = list.iter();
                children
                    .iter()
                    .all(|component| items.next().is_some_and(|item| component.matches(item, bind)))
                    && items.next().is_none()
            }
            (Self::Cons(children), Value::List(list)) => {
                list.split().is_some_and(|(head, tail)| {
                    children[0].matches(head, bind)
                        && with_stack(|| children[1].matches(&Value::List(tail), bind))
                })
            }
            (Self::As(children), _) => {
                with_stack(|| children.iter().all(|component| component.matches(value, bind)))
            }
            _ => false,
        }
    }
}

/// How a function takes its arguments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arity {
    Curried(usize),
    /// One tuple, passed as its components so that a call need not build it.
    Tupled(usize),
}

impl Arity {
    pub fn slots(self) -> usize {
        let (Self::Curried(slots) | Self::Tupled(slots)) = self;
        slots
    }
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub arity: Arity,
    /// The number of slots in its stack frame. The arguments come first.
    pub frame: usize,
    pub clauses: Vec<(Vec<Matcher>, Node)>,
}

/// A group of mutually recursive functions, with the values they captured.
#[derive(Debug)]
pub struct Closure {
    pub functions: Arc<[Function]>,
    pub captured: NestedValues,
}

/// The values inside a function value. Types do not bound how deeply these nest, so dropping them
/// checks the stack.
#[derive(Debug)]
pub struct NestedValues(pub Vec<Value>);

impl Drop for NestedValues {
    fn drop(&mut self) {
        with_stack(|| self.0.clear());
    }
}

pub type NativeFn = dyn Fn(&mut Interpreter, &[Value]) -> Result<Value, Fault> + Send + Sync;

/// A function written in Rust.
pub struct Native {
    pub name: &'static str,
    pub arity: Arity,
    pub run: Box<NativeFn>,
}

impl Native {
    pub fn value(
        name: &'static str,
        arity: Arity,
        run: impl Fn(&mut Interpreter, &[Value]) -> Result<Value, Fault> + Send + Sync + 'static,
    ) -> Value {
        Callable::Native(Arc::new(Self { name, arity, run: Box::new(run) })).into()
    }
}

impl fmt::Debug for Native {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// A function value.
#[derive(Debug)]
pub enum Callable {
    Declared(Arc<Closure>, usize),
    Native(Arc<Native>),
    /// A curried function followed by its arguments so far.
    Partial(NestedValues),
    /// The two functions of `f o g`.
    Composed(NestedValues),
}

impl From<Callable> for Value {
    fn from(callable: Callable) -> Self {
        Self::Function(Arc::new(callable))
    }
}
