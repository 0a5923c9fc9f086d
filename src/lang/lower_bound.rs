//! Static lower bounds on delays. Parallel runs use them as the lookahead between partitions.

use super::ir::{Closure, Node};
use super::syntax::Operator;
use super::{Expr, Tokens};

const UNKNOWN: f64 = f64::NEG_INFINITY;
/// The most nodes visited for one bound. The limit also stops at recursive functions.
const MAX_NODES: u32 = 200;

impl Expr {
    /// A lower bound on the expression's value, or minus infinity if none is known.
    pub fn lower_bound(&self) -> f64 {
        BoundSearch(MAX_NODES).number(self.node(), None)
    }
}

impl Tokens {
    /// A lower bound on the delay of every token, or minus infinity if none is known.
    pub fn delay_lower_bound(&self) -> f64 {
        BoundSearch(MAX_NODES).delay(self.code.node())
    }
}

/// A traversal that computes a bound. It holds the number of nodes it may still visit.
struct BoundSearch(u32);

impl BoundSearch {
    fn out_of_budget(&mut self) -> bool {
        self.0 = self.0.saturating_sub(1);
        self.0 == 0
    }

    fn number(&mut self, node: &Node, within: Option<&Closure>) -> f64 {
        if self.out_of_budget() {
            return UNKNOWN;
        }
        let mut least = |node| self.number(node, within);
        let bound = match node {
            Node::Constant(value) => value.as_f64().unwrap_or(UNKNOWN),
            Node::ToReal(inner) => least(inner),
            Node::Binary(operator, children) => {
                combine(least(&children[0]), *operator, &children[1], least(&children[1]))
            }
            Node::Chain(first, rest) => {
                rest.iter().fold(least(first), |left, (operator, right)| {
                    combine(left, *operator, right, least(right))
                })
            }
            Node::Native(native, arguments) => match (native.name, &arguments[..]) {
                ("uniform" | "discrete", [low, _]) => least(low),
                ("max", [a, b]) => least(a).max(least(b)),
                ("min", [a, b]) => least(a).min(least(b)),
                ("ceil" | "floor" | "round" | "trunc", [x]) => least(x).floor(),
                (
                    "exponential" | "erlang" | "gamma" | "weibull" | "lognormal" | "beta"
                    | "bernoulli" | "binomial" | "poisson" | "abs" | "sqrt" | "length",
                    _,
                ) => 0.0,
                _ => UNKNOWN,
            },
            Node::Call(closure, index, _) => closure.as_deref().or(within).map_or(UNKNOWN, |own| {
                let bodies = own.functions[*index].clauses.iter();
                bodies.map(|(_, body)| self.number(body, Some(own))).fold(f64::INFINITY, f64::min)
            }),
            _ => branches(node).into_iter().map(least).reduce(f64::min).unwrap_or(UNKNOWN),
        };
        if bound.is_nan() { UNKNOWN } else { bound }
    }

    fn delay(&mut self, node: &Node) -> f64 {
        if self.out_of_budget() {
            return UNKNOWN;
        }
        let each = match node {
            Node::Stamped(Operator::At, _) => return UNKNOWN,
            Node::Stamped(_, children) => {
                return (self.delay(&children[0]) + self.number(&children[1], None)).max(UNKNOWN);
            }
            Node::EmitEach(terms) => terms.iter().collect(),
            _ => branches(node),
        };
        each.into_iter().map(|node| self.delay(node)).reduce(f64::min).unwrap_or(0.0)
    }
}

/// The children of a node that are in result position.
fn branches(node: &Node) -> Vec<&Node> {
    match node {
        Node::If(children) => vec![&children[1], &children[2]],
        Node::Case(_, rules) => rules.iter().map(|(_, body)| body).collect(),
        Node::Let(_, inner) | Node::CheckStack(inner) => vec![inner],
        _ => Vec::new(),
    }
}

fn combine(left: f64, operator: Operator, right: &Node, least: f64) -> f64 {
    let is_constant = right.constant().is_some();
    match operator {
        Operator::Add => left + least,
        Operator::Subtract if is_constant => left - least,
        Operator::Multiply if left >= 0.0 && least >= 0.0 => left * least,
        Operator::Divide if is_constant && least > 0.0 => left / least,
        _ => UNKNOWN,
    }
}
