//! Inscriptions read as patterns, which bind a transition's variables.

use std::sync::Arc;

use super::{
    ColourSet, Value, Variable,
    code::{Matcher, Node},
    syntax::Operator,
    types::Type,
    with_stack,
};

#[derive(Clone, Debug)]
pub struct Pattern(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    /// Binds indices into `vars`.
    matcher: Matcher,
    vars: Vec<usize>,
    colours: Vec<ColourSet>,
    /// The values matched hold reals, which an int variable may take only if they are whole.
    meets_reals: bool,
    /// The int variables that stand where those values have a real.
    ints_for_reals: Vec<usize>,
}

impl Pattern {
    /// The pattern in `node`, to be matched against values of `subject`. None if it binds nothing.
    pub(super) fn of(node: &Node, variables: &[Variable], subject: &Type) -> Option<Self> {
        let mut vars = Vec::new();
        let matcher = matcher(node, &mut vars);
        let colours: Vec<_> = vars.iter().map(|index| variables[*index].colour.clone()).collect();
        let mut at_reals = Vec::new();
        bound_to_reals(&matcher, subject, &mut at_reals);
        at_reals.retain(|&index| *colours[index].ty() == Type::INT);
        let ints_for_reals = at_reals.into_iter().map(|index| vars[index]).collect();
        let meets_reals = subject.any(&|ty| *ty == Type::REAL);
        (!vars.is_empty()).then(|| {
            Self(Arc::new(Compiled { matcher, vars, colours, meets_reals, ints_for_reals }))
        })
    }

    /// The variables it binds, each once.
    pub fn vars(&self) -> &[usize] {
        &self.0.vars
    }

    pub fn as_variable(&self) -> Option<usize> {
        matches!(self.0.matcher, Matcher::Bind(_)).then(|| self.0.vars[0])
    }

    /// Whether this variable is an int that the pattern matches against a real.
    pub fn is_int_for_real(&self, var: usize) -> bool {
        self.0.ints_for_reals.contains(&var)
    }

    /// Fills unbound slots and compares bound ones. False on a mismatch, or when a value is outside
    /// its variable's colour set; some slots may have been filled by then.
    pub fn bind(&self, value: &Value, slots: &mut [Option<Value>]) -> bool {
        let Compiled { matcher, vars, .. } = &*self.0;
        matcher.matches(value, &mut |index, part| match &mut slots[vars[index]] {
            Some(bound) => bound == part,
            slot => {
                *slot = self.accepted(index, part);
                slot.is_some()
            }
        })
    }

    /// If [`Self::bind`] fails only on colour sets: the first variable that cannot take its part of
    /// the value, and that part.
    pub fn rejection(&self, value: &Value, slots: &[Option<Value>]) -> Option<(usize, Value)> {
        let Compiled { matcher, vars, .. } = &*self.0;
        let (mut slots, mut rejected) = (slots.to_vec(), None);
        let matches = matcher.matches(value, &mut |index, part| match &mut slots[vars[index]] {
            Some(bound) => bound == part,
            slot => {
                if rejected.is_none() && self.accepted(index, part).is_none() {
                    rejected = Some((vars[index], part.clone()));
                }
                *slot = Some(part.clone());
                true
            }
        });
        if matches { rejected } else { None }
    }

    /// The value that the pattern's variable number `index` takes for this part, if it can.
    #[inline]
    fn accepted(&self, index: usize, part: &Value) -> Option<Value> {
        let colour = &self.0.colours[index];
        let part = if self.0.meets_reals { narrowed(part, colour.ty())? } else { part.clone() };
        (colour.contains(&part) == Ok(true)).then_some(part)
    }
}

/// Collects what the matcher binds to a real in values of type `subject`.
fn bound_to_reals(matcher: &Matcher, subject: &Type, found: &mut Vec<usize>) {
    with_stack(|| match matcher {
        Matcher::Bind(index) if *subject == Type::REAL => found.push(*index),
        Matcher::Product(parts) => {
            for (part, ty) in parts.iter().zip(subject.parts()) {
                bound_to_reals(part, ty, found);
            }
        }
        _ => {}
    })
}

fn matcher(node: &Node, vars: &mut Vec<usize>) -> Matcher {
    with_stack(|| match node {
        Node::Variable(variable) => {
            Matcher::Bind(vars.iter().position(|known| known == variable).unwrap_or_else(|| {
                vars.push(*variable);
                vars.len() - 1
            }))
        }
        Node::Constant(value) => Matcher::Equal(value.clone()),
        Node::Real(inner) | Node::Deep(inner) => matcher(inner, vars),
        Node::Product(_, parts) => {
            Matcher::Product(parts.iter().map(|part| matcher(part, vars)).collect())
        }
        Node::List(parts) => Matcher::List(parts.iter().map(|part| matcher(part, vars)).collect()),
        Node::Construct(constructor, inner) => {
            Matcher::Construct(*constructor, Box::new(matcher(inner, vars)))
        }
        Node::Binary(Operator::Cons, parts) => {
            Matcher::Cons(Box::new(parts.each_ref().map(|part| matcher(part, vars))))
        }
        _ => Matcher::Any,
    })
}

/// The equal value that has ints wherever `ty` has, if there is one.
fn narrowed(value: &Value, ty: &Type) -> Option<Value> {
    match value {
        Value::Real(_) if *ty == Type::INT => value.as_int().map(Value::Int),
        _ if !ty.any(&|ty| *ty == Type::INT) => Some(value.clone()),
        Value::Product(product) => {
            let fields =
                product.fields.iter().zip(ty.parts()).map(|(field, ty)| narrowed(field, ty));
            Some(Value::product(product.names.clone(), fields.collect::<Option<_>>()?))
        }
        Value::List(list) => {
            let runs = list
                .runs()
                .map(|(item, count)| Some((narrowed(item, ty.parts().first()?)?, count)));
            Some(Value::from_runs(runs.collect::<Option<_>>()?))
        }
        _ => Some(value.clone()),
    }
}
