//! Inscriptions read as patterns, which bind a transition's variables.

use std::sync::Arc;

use super::{
    ColourSet, Value, Variable,
    ir::{Matcher, Node},
    syntax::Operator,
    types::Type,
    with_stack,
};

#[derive(Clone, Debug)]
pub struct Pattern(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    /// The matcher, which binds indices into `vars`.
    matcher: Matcher,
    vars: Vec<usize>,
    colours: Vec<ColourSet>,
    /// Whether the matched values contain reals, which an int variable accepts only if whole.
    has_reals: bool,
    /// The int variables at positions where the matched values have a real.
    ints_for_reals: Vec<usize>,
}

impl Pattern {
    /// Reads `node` as a pattern for values of type `subject`. Returns `None` if it binds nothing.
    pub(super) fn of(node: &Node, variables: &[Variable], subject: &Type) -> Option<Self> {
        let mut vars = Vec::new();
        let matcher = matcher(node, &mut vars);
        if vars.is_empty() {
            return None;
        }
        let colours: Vec<_> = vars.iter().map(|index| variables[*index].colour.clone()).collect();
        let mut at_reals = Vec::new();
        bound_to_reals(&matcher, subject, &mut at_reals);
        at_reals.retain(|&index| *colours[index].ty() == Type::INT);
        let ints_for_reals = at_reals.into_iter().map(|index| vars[index]).collect();
        let has_reals = subject.any(&|ty| *ty == Type::REAL);
        Some(Self(Arc::new(Compiled { matcher, vars, colours, has_reals, ints_for_reals })))
    }

    /// The variables that the pattern binds, without duplicates.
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

    /// Matches a value: fills the unbound slots and compares the bound ones. Returns false on a
    /// mismatch, or if a value is outside its variable's colour set; some slots may be filled by
    /// then.
    pub fn bind(&self, value: &Value, slots: &mut [Option<Value>]) -> bool {
        let Compiled { matcher, vars, .. } = &*self.0;
        matcher.matches(value, &mut |index, component| match &mut slots[vars[index]] {
            Some(bound) => bound == component,
            slot => {
                *slot = self.convert(index, component);
                slot.is_some()
            }
        })
    }

    /// If [`Self::bind`] fails only because of a colour set, returns the first variable that
    /// rejects its component of the value, and that component.
    pub fn rejection(&self, value: &Value, slots: &[Option<Value>]) -> Option<(usize, Value)> {
        let Compiled { matcher, vars, .. } = &*self.0;
        let (mut slots, mut rejected) = (slots.to_vec(), None);
        let matches =
            matcher.matches(value, &mut |index, component| match &mut slots[vars[index]] {
                Some(bound) => bound == component,
                slot => {
                    if rejected.is_none() && self.convert(index, component).is_none() {
                        rejected = Some((vars[index], component.clone()));
                    }
                    *slot = Some(component.clone());
                    true
                }
            });
        if matches { rejected } else { None }
    }

    /// Converts `component` to a value of the pattern's variable `index`, if its colour set has
    /// one.
    #[inline]
    fn convert(&self, index: usize, component: &Value) -> Option<Value> {
        let colour = &self.0.colours[index];
        let component =
            if self.0.has_reals { narrowed(component, colour.ty())? } else { component.clone() };
        (colour.contains(&component) == Ok(true)).then_some(component)
    }
}

/// Collects the indices that the matcher binds to reals in values of type `subject`.
fn bound_to_reals(matcher: &Matcher, subject: &Type, found: &mut Vec<usize>) {
    with_stack(|| match matcher {
        Matcher::Bind(index) if *subject == Type::REAL => found.push(*index),
        Matcher::Product(children) => {
            for (component, ty) in children.iter().zip(subject.args()) {
                bound_to_reals(component, ty, found);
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
        Node::ToReal(inner) | Node::CheckStack(inner) => matcher(inner, vars),
        Node::Product(_, children) => {
            Matcher::Product(children.iter().map(|component| matcher(component, vars)).collect())
        }
        Node::List(children) => {
            Matcher::List(children.iter().map(|component| matcher(component, vars)).collect())
        }
        Node::Construct(constructor, inner) => {
            Matcher::Construct(*constructor, Box::new(matcher(inner, vars)))
        }
        Node::Binary(Operator::Cons, children) => {
            Matcher::Cons(Box::new(children.each_ref().map(|component| matcher(component, vars))))
        }
        _ => Matcher::Wildcard,
    })
}

/// Converts the reals in a value to ints wherever `ty` has an int. Fails if one is not whole.
fn narrowed(value: &Value, ty: &Type) -> Option<Value> {
    match value {
        Value::Real(_) if *ty == Type::INT => value.as_int().map(Value::Int),
        _ if !ty.any(&|ty| *ty == Type::INT) => Some(value.clone()),
        Value::Product(product) => {
            let fields =
                product.fields.iter().zip(ty.args()).map(|(field, ty)| narrowed(field, ty));
            Some(Value::product(product.names.clone(), fields.collect::<Option<_>>()?))
        }
        Value::List(list) => {
            let runs =
                list.runs().map(|(item, count)| Some((narrowed(item, ty.args().first()?)?, count)));
            Some(Value::from_runs(runs.collect::<Option<_>>()?))
        }
        _ => Some(value.clone()),
    }
}
