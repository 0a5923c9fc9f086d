//! Checked code, with every name resolved to a slot or a value.

use std::{fmt, sync::Arc};

use super::{
    Fault, Value,
    machine::Machine,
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
    /// A function defined together with the running one, or that one itself.
    Sibling(usize),
    /// Turns an int that stands for a real into one.
    Real(Box<Node>),
    /// The components are in the order of the sorted names.
    Product(Option<Arc<[Symbol]>>, Vec<Node>),
    Select(Label, Box<Node>),
    Construct(Constructor, Box<Node>),
    List(Vec<Node>),
    Binary(Operator, Box<[Node; 2]>),
    Chain(Box<Node>, Vec<(Operator, Node)>),
    /// Stops at the first operand equal to the flag: true for `orelse`, false for `andalso`.
    Until(bool, Vec<Node>),
    /// Multisets, each added or (if flagged) taken away.
    Sum(Vec<(bool, Node)>),
    If(Box<[Node; 3]>),
    Case(Box<Node>, Vec<(Matcher, Node)>),
    Let(Vec<(Matcher, Node)>, Box<Node>),
    /// Makes these functions, capturing these values. Gives one function, or a tuple of several.
    Close(Arc<[Function]>, Vec<Node>),
    /// A call with all its arguments, of a declared function or (if none) a sibling.
    Call(Option<Arc<Closure>>, usize, Vec<Node>),
    Native(Arc<Native>, Vec<Node>),
    /// A function value and its curried arguments.
    Apply(Box<Node>, Vec<Node>),
    Read(Reading, usize),
    /// A figure in a measure, perhaps of one colour or binding.
    Figure(usize, Option<Box<Node>>),
    /// Checks the stack, as deeply nested code must now and then.
    Deep(Box<Node>),
    /// Stands for a name whose declaration failed.
    Broken,
    /// A count and a value. This and the next two occur only in the tokens of an inscription.
    Emit(Box<[Node; 2]>),
    EmitEach(Vec<Node>),
    /// Tokens and their time, by `Operator::At` or `Operator::Delay`.
    Stamped(Operator, Box<[Node; 2]>),
}

impl Node {
    pub fn constant(&self) -> Option<&Value> {
        if let Self::Constant(value) = self { Some(value) } else { None }
    }
}

/// A function of the state whose argument names an element of the net.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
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

    /// The argument, if this constructor built `value`.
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
    Any,
    Bind(usize),
    Equal(Value),
    /// All the components of a tuple or record.
    Product(Vec<Matcher>),
    Fields(Vec<(Label, Matcher)>),
    Construct(Constructor, Box<Matcher>),
    List(Vec<Matcher>),
    Cons(Box<[Matcher; 2]>),
    Both(Box<[Matcher; 2]>),
}

impl Matcher {
    /// Hands each bound part to `bind`, which may refuse it.
    #[inline]
    pub fn matches(&self, value: &Value, bind: &mut impl FnMut(usize, &Value) -> bool) -> bool {
        match self {
            Self::Any => true,
            Self::Bind(slot) => bind(*slot, value),
            Self::Equal(wanted) => wanted == value,
            _ => self.matches_parts(value, bind),
        }
    }

    fn matches_parts(&self, value: &Value, bind: &mut impl FnMut(usize, &Value) -> bool) -> bool {
        match (self, value) {
            (Self::Product(parts), _) => {
                parts.iter().zip(value.fields()).all(|(part, field)| part.matches(field, bind))
            }
            (Self::Fields(parts), _) => parts.iter().all(|(label, part)| {
                value.field(*label).is_some_and(|field| part.matches(field, bind))
            }),
            (Self::Construct(constructor, inner), _) => {
                constructor.argument(value).is_some_and(|argument| inner.matches(&argument, bind))
            }
            (Self::List(parts), Value::List(list)) => {
                let mut items = list.iter();
                parts.iter().all(|part| items.next().is_some_and(|item| part.matches(item, bind)))
                    && items.next().is_none()
            }
            (Self::Cons(parts), Value::List(list)) => list.split().is_some_and(|(head, tail)| {
                parts[0].matches(head, bind)
                    && with_stack(|| parts[1].matches(&Value::List(tail), bind))
            }),
            (Self::Both(parts), _) => {
                with_stack(|| parts.iter().all(|part| part.matches(value, bind)))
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
    Spread(usize),
}

impl Arity {
    pub fn slots(self) -> usize {
        let (Self::Curried(slots) | Self::Spread(slots)) = self;
        slots
    }
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub arity: Arity,
    /// The slots it needs, its arguments first.
    pub frame: usize,
    pub clauses: Vec<(Vec<Matcher>, Node)>,
}

/// Functions defined together, with the values they captured.
#[derive(Debug)]
pub struct Closure {
    pub functions: Arc<[Function]>,
    pub captured: Held,
}

/// Values inside a function value. Types do not bound how deeply those nest, so dropping takes care.
#[derive(Debug)]
pub struct Held(pub Vec<Value>);

impl Drop for Held {
    fn drop(&mut self) {
        with_stack(|| self.0.clear());
    }
}

pub type Run = dyn Fn(&mut Machine, &[Value]) -> Result<Value, Fault> + Send + Sync;

/// A function written in Rust.
pub struct Native {
    pub name: &'static str,
    pub arity: Arity,
    pub run: Box<Run>,
}

impl Native {
    pub fn value(
        name: &'static str,
        arity: Arity,
        run: impl Fn(&mut Machine, &[Value]) -> Result<Value, Fault> + Send + Sync + 'static,
    ) -> Value {
        Callable::Native(Arc::new(Self { name, arity, run: Box::new(run) })).into()
    }
}

impl fmt::Debug for Native {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

#[derive(Debug)]
pub enum Callable {
    Declared(Arc<Closure>, usize),
    Native(Arc<Native>),
    /// A curried function followed by its arguments so far.
    Partial(Held),
    /// The two functions of `f o g`.
    Composed(Held),
}

impl From<Callable> for Value {
    fn from(callable: Callable) -> Self {
        Self::Function(Arc::new(callable))
    }
}
