//! Checks the types of a syntax tree and compiles it, in one pass.

mod annotation;
mod call;
mod figure;
mod function;
mod inscription;
mod mismatch;
mod name;
mod operator;
mod pattern;
mod term;
mod transition;

pub use annotation::{concrete_type, distinct_names, signature};

use super::{
    Declarations, Elements, Error, Expr, Value, Variable,
    code::{Arity, Node},
    error::Span,
    expr::Use,
    machine::{Frame, MAX_STEPS, Machine},
    solver::Solver,
    syntax::Term,
    types::{Demands, Type},
    with_stack,
};

/// Folding is given little time: it runs at every keystroke, and what it leaves is done later.
const FOLDING_STEPS: u64 = 5_000;
/// How many levels of nested code may run between two checks of the stack.
const UNCHECKED_LEVELS: usize = 12;

type Checked<T> = Result<T, Error>;

pub struct Checker<'c> {
    text: &'c str,
    declarations: &'c Declarations,
    elements: &'c dyn Elements,
    /// None in a declaration, which may not use a transition's variables.
    variables: Option<&'c mut Vec<Variable>>,
    pub solver: Solver,
    /// The function being compiled, or the top level.
    body: Body,
    /// The functions around it, outermost first.
    enclosing: Vec<Body>,
    /// Everything mentioned so far, in order, so that a part's uses are a slice of it.
    pub mentions: Vec<Use>,
    /// Comparisons of two values whose types were both unknown.
    comparisons: Vec<(Type, Type, Span)>,
    nesting: usize,
    /// It used a name whose declaration failed, so its code must not run.
    pub is_broken: bool,
    /// What timestamps mention, once there is one.
    stamp_mentions: Option<Vec<Use>>,
}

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
    /// The level above which its type variables are generalised.
    polymorphic: Option<usize>,
    access: Access,
}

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

    /// A whole expression of a given type.
    pub fn expr(&mut self, term: &Term, ty: &Type) -> Checked<Expr> {
        let from = self.mentions.len();
        let node = self.check(term, ty)?;
        self.settle_comparisons()?;
        Ok(self.package(node, from))
    }

    /// The value of an expression in a declaration; none if it uses a broken name.
    pub fn constant(&mut self, term: &Term, ty: &Type) -> Checked<Option<Value>> {
        let node = self.check(term, ty)?;
        self.settle_comparisons()?;
        self.evaluate(&node, &term.span)
    }

    fn evaluate(&self, node: &Node, span: &Span) -> Checked<Option<Value>> {
        if self.is_broken {
            return Ok(None);
        }
        let mut machine = Machine::new(None, self.body.slots, MAX_STEPS);
        let value = machine.eval(node, Frame::default());
        self.declarations.charge(MAX_STEPS - machine.steps_left());
        value.map(Some).map_err(|fault| fault.at(span))
    }

    /// Wraps up code whose mentions start at `from`.
    fn package(&self, mut node: Node, from: usize) -> Expr {
        let mentions = &self.mentions[from..];
        if mentions.is_empty() && matches!(node, Node::Let(..) | Node::Case(..) | Node::If(_)) {
            node = self.folded(node);
        }
        Expr::new(node, self.body.slots, mentions)
    }

    /// Replaces a node whose operands are constants by its value. A node that faults, reads the
    /// state or draws a number fails here, and so is left for the run.
    fn fold(&self, node: Node) -> Node {
        let known = |node: &Node| node.constant().is_some();
        let foldable = match &node {
            Node::Real(inner) | Node::Select(_, inner) | Node::Construct(_, inner) => known(inner),
            Node::Product(_, parts)
            | Node::List(parts)
            | Node::Until(_, parts)
            | Node::Native(_, parts)
            | Node::Close(_, parts)
            | Node::Call(Some(_), _, parts) => parts.iter().all(known),
            Node::Binary(_, parts) => parts.iter().all(known),
            Node::Chain(first, rest) => known(first) && rest.iter().all(|(_, part)| known(part)),
            Node::Apply(first, rest) => known(first) && rest.iter().all(known),
            Node::Sum(terms) => terms.iter().all(|(_, term)| known(term)),
            Node::If(parts) => parts.iter().all(known),
            _ => false,
        };
        if foldable { self.folded(node) } else { node }
    }

    fn folded(&self, node: Node) -> Node {
        let (slots, steps) = match &node {
            Node::Let(..) | Node::Case(..) | Node::If(_) => (self.body.slots, FOLDING_STEPS),
            // Data written out in full costs no more than its text.
            Node::List(_) | Node::Sum(_) => (0, FOLDING_STEPS + self.text.len() as u64),
            _ => (0, FOLDING_STEPS),
        };
        if self.is_broken {
            return node;
        }
        Machine::new(None, slots, steps).eval(&node, Frame::default()).map_or(node, Node::Constant)
    }

    /// Compiles one level further down.
    fn nested<T>(
        &mut self,
        compile: impl FnOnce(&mut Self) -> Checked<(Node, T)>,
    ) -> Checked<(Node, T)> {
        self.nesting += 1;
        let (node, extra) = with_stack(|| compile(self))?;
        self.nesting -= 1;
        let is_leaf = matches!(
            node,
            Node::Constant(_) | Node::Local(_) | Node::Variable(_) | Node::Sibling(_)
        );
        let checks_stack = !is_leaf && (self.nesting + 1).is_multiple_of(UNCHECKED_LEVELS);
        Ok((if checks_stack { Node::Deep(Box::new(node)) } else { node }, extra))
    }

    fn new_slot(&mut self) -> usize {
        self.body.slots += 1;
        self.body.slots - 1
    }

    fn compared(&mut self) -> Type {
        self.solver.demanding(Demands { compared: true, ..Demands::default() })
    }

    /// Put off so that in `fun f(n, t) = n < t` an int `n` does not force `t` to be one.
    fn settle_comparisons(&mut self) -> Checked<()> {
        for (left, right, span) in std::mem::take(&mut self.comparisons) {
            let common = self.compared();
            self.flow(&left, &common, &span)?;
            self.flow(&right, &common, &span)?;
        }
        Ok(())
    }
}
