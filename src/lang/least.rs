//! Lower bounds on delays, read off the code. They are the lookahead between the parts of a net.

use super::code::{Closure, Node};
use super::syntax::Operator;
use super::{Expr, Tokens};

const UNKNOWN: f64 = f64::NEG_INFINITY;
/// Nodes looked at for one bound, which also ends a recursion.
const EFFORT: u32 = 200;

impl Expr {
    /// No value of it is smaller. Minus infinity where nothing can be told.
    pub fn least(&self) -> f64 {
        Bounding(EFFORT).number(self.node(), None)
    }
}

impl Tokens {
    /// No token is ready sooner after it is put. Minus infinity where nothing can be told.
    pub fn least_delay(&self) -> f64 {
        Bounding(EFFORT).delay(self.code.node())
    }
}

/// The effort that is left.
struct Bounding(u32);

impl Bounding {
    fn is_spent(&mut self) -> bool {
        self.0 = self.0.saturating_sub(1);
        self.0 == 0
    }

    fn number(&mut self, node: &Node, within: Option<&Closure>) -> f64 {
        if self.is_spent() {
            return UNKNOWN;
        }
        let mut least = |node| self.number(node, within);
        let bound = match node {
            Node::Constant(value) => value.as_f64().unwrap_or(UNKNOWN),
            Node::Real(inner) => least(inner),
            Node::Binary(operator, parts) => {
                combine(least(&parts[0]), *operator, &parts[1], least(&parts[1]))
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
        if self.is_spent() {
            return UNKNOWN;
        }
        let each = match node {
            Node::Stamped(Operator::At, _) => return UNKNOWN,
            Node::Stamped(_, parts) => {
                return (self.delay(&parts[0]) + self.number(&parts[1], None)).max(UNKNOWN);
            }
            Node::EmitEach(terms) => terms.iter().collect(),
            _ => branches(node),
        };
        each.into_iter().map(|node| self.delay(node)).reduce(f64::min).unwrap_or(0.0)
    }
}

/// The nodes that may give this one's result.
fn branches(node: &Node) -> Vec<&Node> {
    match node {
        Node::If(parts) => vec![&parts[1], &parts[2]],
        Node::Case(_, rules) => rules.iter().map(|(_, body)| body).collect(),
        Node::Let(_, inner) | Node::Deep(inner) => vec![inner],
        _ => Vec::new(),
    }
}

fn combine(left: f64, operator: Operator, right: &Node, least: f64) -> f64 {
    let is_fixed = right.constant().is_some();
    match operator {
        Operator::Add => left + least,
        Operator::Subtract if is_fixed => left - least,
        Operator::Multiply if left >= 0.0 && least >= 0.0 => left * least,
        Operator::Divide if is_fixed && least > 0.0 => left / least,
        _ => UNKNOWN,
    }
}
