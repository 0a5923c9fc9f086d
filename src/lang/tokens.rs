//! Compiled arc inscriptions and initial markings.

use std::sync::Arc;

use super::{
    Env, Expr, Fault, Pattern, Uses, Value,
    interpreter::{Frame, Interpreter},
    ir::Node,
    syntax::Operator,
    with_stack,
};

/// When a token becomes available.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stamp {
    Now,
    After(f64),
    At(f64),
}

/// A number of tokens with the same value and timestamp.
#[derive(Clone, Debug, PartialEq)]
pub struct Batch {
    pub value: Value,
    pub count: u64,
    pub stamp: Stamp,
}

/// A term of the inscription that can bind variables from a token.
#[derive(Clone, Debug)]
pub struct Binder {
    pub pattern: Pattern,
    /// The token that the term stands for once all variables are bound.
    pub value: Expr,
}

/// A compiled arc inscription or initial marking, which evaluates to a multiset of timed tokens.
#[derive(Clone, Debug)]
pub struct Tokens {
    pub(super) code: Expr,
    pub(super) binders: Arc<[Binder]>,
    /// What the inscription uses outside its timestamps. `None` if it has no timestamps.
    pub(super) untimed: Option<Arc<Uses>>,
}

impl Tokens {
    pub fn uses(&self) -> &Uses {
        self.code.uses()
    }

    pub fn binders(&self) -> &[Binder] {
        &self.binders
    }

    /// The number of tokens, if it is the same for every binding.
    pub fn fixed_size(&self) -> Option<u64> {
        fixed_size(self.code.node())
    }

    /// Whether the inscription has a timestamp or a delay (`@` or `@+`).
    pub fn is_stamped(&self) -> bool {
        self.untimed.is_some()
    }

    /// What the values and counts of the tokens depend on, ignoring their timestamps.
    pub fn untimed_uses(&self) -> &Uses {
        self.untimed.as_deref().unwrap_or(self.uses())
    }

    /// Appends the tokens to `out`, in the order written and without merging equal values.
    #[inline]
    pub fn eval(&self, env: &mut Env, out: &mut Vec<Batch>) -> Result<(), Fault> {
        emit(&mut self.code.interpreter(env), self.code.node(), Stamp::Now, out)
    }
}

fn fixed_size(node: &Node) -> Option<u64> {
    with_stack(|| match node {
        Node::Emit(children) => children[0].constant()?.count().ok(),
        Node::EmitEach(terms) => {
            terms.iter().try_fold(0_u64, |sum, term| sum.checked_add(fixed_size(term)?))
        }
        Node::Stamped(_, children) => fixed_size(&children[0]),
        Node::Let(_, inner) | Node::CheckStack(inner) => fixed_size(inner),
        Node::If(children) => {
            fixed_size(&children[1]).filter(|size| fixed_size(&children[2]) == Some(*size))
        }
        Node::Case(_, rules) => {
            let mut sizes = rules.iter().map(|(_, rule)| fixed_size(rule));
            let first = sizes.next()??;
            sizes.all(|size| size == Some(first)).then_some(first)
        }
        Node::Constant(Value::List(list)) => {
            list.runs().try_fold(0_u64, |sum, (_, count)| sum.checked_add(count))
        }
        _ => None,
    })
}

fn emit(
    interpreter: &mut Interpreter,
    node: &Node,
    stamp: Stamp,
    out: &mut Vec<Batch>,
) -> Result<(), Fault> {
    let frame = Frame::default();
    match interpreter.select_branch(node, frame)? {
        Node::Emit(children) => {
            let count = interpreter.eval(&children[0], frame)?.count()?;
            if count > 0 {
                out.push(Batch { value: interpreter.eval(&children[1], frame)?, count, stamp });
            }
        }
        Node::EmitEach(terms) => {
            terms.iter().try_for_each(|term| emit(interpreter, term, stamp, out))?
        }
        Node::Stamped(operator, children) => {
            let time = interpreter.eval(&children[1], frame)?.real()?;
            let stamp = match (operator, stamp) {
                (Operator::At, Stamp::After(delay)) => Stamp::At(time + delay),
                (Operator::At, _) => Stamp::At(time),
                (_, Stamp::Now) => Stamp::After(time),
                (_, Stamp::After(delay)) => Stamp::After(time + delay),
                (_, Stamp::At(moment)) => Stamp::At(moment + time),
            };
            emit(interpreter, &children[0], stamp, out)?;
        }
        Node::CheckStack(inner) => {
            interpreter.recurse(|interpreter| emit(interpreter, inner, stamp, out))?
        }
        multiset => {
            let multiset = interpreter.eval(multiset, frame)?;
            out.extend(multiset.as_list()?.runs().map(|(value, count)| Batch {
                value: value.clone(),
                count,
                stamp,
            }));
        }
    }
    Ok(())
}
