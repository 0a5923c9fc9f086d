//! Type-checks a syntax tree and compiles it to the IR, in one pass.

mod annotation;
mod call;
mod function;
mod inscription;
mod measure;
mod mismatch;
mod name;
mod operator;
mod pattern;
mod term;
mod transition;

pub use annotation::{concrete_type, require_distinct, signature};

use super::{
    Declarations, Elements, Error, Expr, Value, Variable,
    error::Span,
    expr::Use,
    infer::Solver,
    interpreter::{Frame, Interpreter, MAX_STEPS},
    ir::{Arity, Node},
    syntax::Term,
    types::{Constraints, Type},
    with_stack,
};

/// The step limit for constant folding. It is low because folding runs at every keystroke, and
/// whatever is not folded is still evaluated at run time.
const FOLDING_STEPS: u64 = 5_000;
/// How many levels of nested code may run between two checks of the stack.
const UNCHECKED_LEVELS: usize = 12;

type CheckResult<T> = Result<T, Error>;

/// The state of type-checking and compiling one text.
pub struct Checker<'c> {
    text: &'c str,
    declarations: &'c Declarations,
    elements: &'c dyn Elements,
    /// The transition's variables. `None` in a declaration, which may not use them.
    variables: Option<&'c mut Vec<Variable>>,
    pub solver: Solver,
    /// The function being compiled, or the top level.
    body: Body,
    /// The functions that enclose `body`, outermost first.
    enclosing: Vec<Body>,
    /// Everything mentioned so far, in order, so that the mentions of a subterm are a slice of it.
    pub mentions: Vec<Use>,
    /// Deferred comparisons, whose operand types were both unknown.
    comparisons: Vec<(Type, Type, Span)>,
    nesting: usize,
    /// Whether the text uses a name whose declaration failed, so that its code must not run.
    pub is_broken: bool,
    /// The mentions inside timestamps. `None` until a timestamp is found.
    stamp_mentions: Option<Vec<Use>>,
}

/// The locals and stack frame of one function, or of the top level.
#[derive(Default)]
struct Body {
    locals: Vec<Local>,
    slots: usize,
    /// How the enclosing function reaches each captured value.
    captured: Vec<Access>,
}

#[derive(Clone)]
struct Local {
    name: String,
    ty: Type,
    /// If the local is polymorphic, the level above which its type variables are generalised.
    polymorphic: Option<usize>,
    access: Access,
}

/// Where the running code finds the value of a local.
#[derive(Clone, Copy, PartialEq)]
enum Access {
    Slot(usize),
    Captured(usize),
    Sibling(usize, Arity),
}

impl From<Access> for Node {
    fn from(access: Access) -> Self {
        match access {
            Access::Slot(slot) => Self::Local(slot),
            Access::Captured(index) => Self::Captured(index),
            Access::Sibling(index, _) => Self::Sibling(index),
        }
    }
}

impl<'c> Checker<'c> {
    pub fn new(
        text: &'c str,
        declarations: &'c Declarations,
        elements: &'c dyn Elements,
        variables: Option<&'c mut Vec<Variable>>,
    ) -> Self {
        Self {
            text,
            declarations,
            elements,
            variables,
            solver: Solver::default(),
            body: Body::default(),
            enclosing: Vec::new(),
            mentions: Vec::new(),
            comparisons: Vec::new(),
            nesting: 0,
            is_broken: false,
            stamp_mentions: None,
        }
    }

    /// Compiles a whole expression that must have type `ty`.
    pub fn expr(&mut self, term: &Term, ty: &Type) -> CheckResult<Expr> {
        let from = self.mentions.len();
        let node = self.check(term, ty)?;
        self.check_deferred_comparisons()?;
        Ok(self.make_expr(node, from))
    }

    /// Compiles and evaluates an expression in a declaration. Returns `None` if it uses a name
    /// whose declaration failed.
    pub fn constant(&mut self, term: &Term, ty: &Type) -> CheckResult<Option<Value>> {
        let node = self.check(term, ty)?;
        self.check_deferred_comparisons()?;
        self.evaluate(&node, &term.span)
    }

    fn evaluate(&self, node: &Node, span: &Span) -> CheckResult<Option<Value>> {
        if self.is_broken {
            return Ok(None);
        }
        let mut interpreter = Interpreter::new(None, self.body.slots, MAX_STEPS);
        let value = interpreter.eval(node, Frame::default());
        self.declarations.charge(MAX_STEPS - interpreter.steps_left());
        value.map(Some).map_err(|fault| fault.at(span))
    }

    /// Makes an `Expr` of a node whose mentions start at `from`.
    fn make_expr(&self, mut node: Node, from: usize) -> Expr {
        let mentions = &self.mentions[from..];
        if mentions.is_empty() && matches!(node, Node::Let(..) | Node::Case(..) | Node::If(_)) {
            node = self.try_evaluate(node);
        }
        Expr::new(node, self.body.slots, mentions)
    }

    /// Constant folding: replaces a node whose operands are constants by its value. A node that
    /// faults, reads the state or draws a random number is left for run time.
    fn fold(&self, node: Node) -> Node {
        let is_constant = |node: &Node| node.constant().is_some();
        let foldable = match &node {
            Node::ToReal(inner) | Node::Select(_, inner) | Node::Construct(_, inner) => {
                is_constant(inner)
            }
            Node::Product(_, children)
            | Node::List(children)
            | Node::ShortCircuit(_, children)
            | Node::Native(_, children)
            | Node::MakeClosure(_, children)
            | Node::Call(Some(_), _, children) => children.iter().all(is_constant),
            Node::Binary(_, children) => children.iter().all(is_constant),
            Node::Chain(first, rest) => {
                is_constant(first) && rest.iter().all(|(_, child)| is_constant(child))
            }
            Node::Apply(first, rest) => is_constant(first) && rest.iter().all(is_constant),
            Node::Sum(terms) => terms.iter().all(|(_, term)| is_constant(term)),
            Node::If(children) => children.iter().all(is_constant),
            _ => false,
        };
        if foldable { self.try_evaluate(node) } else { node }
    }

    fn try_evaluate(&self, node: Node) -> Node {
        let (slots, steps) = match &node {
            Node::Let(..) | Node::Case(..) | Node::If(_) => (self.body.slots, FOLDING_STEPS),
            // A literal list or sum costs no more steps than its text has bytes.
            Node::List(_) | Node::Sum(_) => (0, FOLDING_STEPS + self.text.len() as u64),
            _ => (0, FOLDING_STEPS),
        };
        if self.is_broken {
            return node;
        }
        Interpreter::new(None, slots, steps)
            .eval(&node, Frame::default())
            .map_or(node, Node::Constant)
    }

    /// Compiles a subterm, and inserts a stack check every `UNCHECKED_LEVELS` levels.
    fn nested<T>(
        &mut self,
        compile: impl FnOnce(&mut Self) -> CheckResult<(Node, T)>,
    ) -> CheckResult<(Node, T)> {
        self.nesting += 1;
        let (node, extra) = with_stack(|| compile(self))?;
        self.nesting -= 1;
        let is_leaf = matches!(
            node,
            Node::Constant(_) | Node::Local(_) | Node::Variable(_) | Node::Sibling(_)
        );
        let checks_stack = !is_leaf && (self.nesting + 1).is_multiple_of(UNCHECKED_LEVELS);
        Ok((if checks_stack { Node::CheckStack(Box::new(node)) } else { node }, extra))
    }

    fn new_slot(&mut self) -> usize {
        self.body.slots += 1;
        self.body.slots - 1
    }

    /// Returns a fresh type variable whose values can be compared.
    fn comparable(&mut self) -> Type {
        self.solver.fresh_with(Constraints { compared: true, ..Constraints::default() })
    }

    /// Checks the deferred comparisons. They are deferred so that in `fun f(n, t) = n < t` an int
    /// `n` does not force `t` to be an int.
    fn check_deferred_comparisons(&mut self) -> CheckResult<()> {
        for (left, right, span) in std::mem::take(&mut self.comparisons) {
            let common = self.comparable();
            self.coerce(&left, &common, &span)?;
            self.coerce(&right, &common, &span)?;
        }
        Ok(())
    }
}
