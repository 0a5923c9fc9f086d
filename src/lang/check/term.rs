//! Type-checks expressions. `check` pushes an expected type down, and `infer` returns a type.

use super::{CheckResult, Checker, require_distinct};
use crate::lang::{
    Error, Value,
    ir::{Arity, Native, Node},
    symbol::{Label, Symbol},
    syntax::{Form, Name, Term},
    types::{Constraints, Shape, Type},
};

impl Checker<'_> {
    /// Compiles a term that must have type `wanted`. The type is pushed into branches and
    /// components, so that an error points at the smallest subterm at fault.
    pub(super) fn check(&mut self, term: &Term, wanted: &Type) -> CheckResult<Node> {
        let compile = |checker: &mut Self| {
            if let Some(node) =
                checker.branches(term, &mut |checker, branch| checker.check(branch, wanted))?
            {
                return Ok(checker.fold(node));
            }
            let head = checker.solver.shallow_resolve(wanted);
            let node = match &term.form {
                Form::Tuple(items)
                    if head.is(&Shape::Product(None)) && head.args().len() == items.len() =>
                {
                    Node::Product(None, checker.check_all(items.iter().zip(head.args()))?)
                }
                Form::List(items) if head.is(&Shape::List) => {
                    Node::List(checker.check_all(items.iter().zip(head.args().iter().cycle()))?)
                }
                _ => {
                    let (node, found) = checker.infer_form(term)?;
                    checker.coerce(&found, wanted, &term.span)?;
                    return Ok(node);
                }
            };
            Ok(checker.fold(node))
        };
        Ok(self.nested(|checker| Ok((compile(checker)?, ())))?.0)
    }

    pub(super) fn check_all<'t>(
        &mut self,
        terms: impl Iterator<Item = (&'t Term<'t>, &'t Type)>,
    ) -> CheckResult<Vec<Node>> {
        terms.map(|(term, ty)| self.check(term, ty)).collect()
    }

    pub(super) fn infer(&mut self, term: &Term) -> CheckResult<(Node, Type)> {
        self.nested(|checker| checker.infer_form(term))
    }

    fn infer_form(&mut self, term: &Term) -> CheckResult<(Node, Type)> {
        match &term.form {
            Form::Literal(value) => Ok((Node::Constant(value.clone()), Type::of_literal(value))),
            Form::Name(name) => self.name(name, &term.span),
            Form::Selector(label) => {
                let label = *label;
                let (whole, field) = self.with_field(label);
                let select = Native::value("#", Arity::Curried(1), move |_, a| {
                    a[0].field(label).cloned().ok_or_else(|| a[0].mismatch("a record"))
                });
                Ok((Node::Constant(select), whole.to(field)))
            }
            Form::Tuple(items) => {
                let (nodes, types): (_, Vec<_>) =
                    items.iter().map(|item| self.infer(item)).collect::<CheckResult<_>>()?;
                Ok((self.fold(Node::Product(None, nodes)), Type::tuple(types)))
            }
            Form::Record { fields, open: false } => self.record(fields),
            Form::List(items) => {
                let element = self.solver.fresh();
                let nodes = self.check_all(items.iter().zip(std::iter::repeat(&element)))?;
                Ok((self.fold(Node::List(nodes)), element.list()))
            }
            Form::Apply(function, arguments) => self.call(function, arguments),
            Form::Chain(first, rest) => self.chain(first, rest),
            Form::Fn(clauses) => self.lambda(clauses, &term.span),
            Form::Typed(inner, annotation) => {
                let ty = self.annotation(annotation)?;
                Ok((self.check(inner, &ty)?, ty))
            }
            Form::If(_) | Form::Case(..) | Form::Let(..) => {
                let ty = self.solver.fresh();
                Ok((self.check(term, &ty)?, ty))
            }
            Form::Record { .. } | Form::As(_) => Err(Error::new(
                &term.span,
                "`...` and `as` can only be used in a pattern of `fun`, `fn`, `case` or `val`",
            )),
        }
    }

    /// Returns a type variable for any value that has the field `label`, and the type of that
    /// field.
    pub(super) fn with_field(&mut self, label: Label) -> (Type, Type) {
        let field = self.solver.fresh();
        (
            self.solver
                .fresh_with(Constraints { fields: vec![(label, field.clone())], compared: false }),
            field,
        )
    }

    fn record(&mut self, fields: &[(Name, Term)]) -> CheckResult<(Node, Type)> {
        if fields.is_empty() {
            return Ok((Node::Constant(Value::Unit), Type::Unit));
        }
        require_distinct(fields.iter().map(|(name, _)| name))?;
        let mut fields = fields
            .iter()
            .map(|(name, term)| Ok((Symbol::new(name.text), self.infer(term)?)))
            .collect::<CheckResult<Vec<_>>>()?;
        fields.sort_by_key(|(name, _)| *name);
        let names = fields.iter().map(|(name, _)| *name).collect();
        let (nodes, types) =
            fields.into_iter().map(|(name, (node, ty))| (node, (name, ty))).unzip();
        Ok((self.fold(Node::Product(Some(names), nodes)), Type::record(types)))
    }

    /// Compiles an `if`, `case` or `let`, and uses `branch` for the subterms in result position.
    /// Returns `None` for any other term.
    pub(super) fn branches(
        &mut self,
        term: &Term,
        branch: &mut dyn FnMut(&mut Self, &Term) -> CheckResult<Node>,
    ) -> CheckResult<Option<Node>> {
        let outer = self.body.locals.len();
        let node = match &term.form {
            Form::If(children) => Node::If(Box::new([
                self.check(&children[0], &Type::Bool)?,
                branch(self, &children[1])?,
                branch(self, &children[2])?,
            ])),
            Form::Case(subject, clauses) => {
                let (subject, ty) = self.infer(subject)?;
                let mut rules = Vec::new();
                for clause in clauses {
                    let matcher = self.pattern(&clause.patterns[0], &ty, outer)?;
                    rules.push((matcher, branch(self, &clause.body)?));
                    self.body.locals.truncate(outer);
                }
                Node::Case(Box::new(subject), rules)
            }
            Form::Let(definitions, body) => {
                let mut bindings = Vec::new();
                for definition in definitions {
                    bindings.extend(self.definition(definition)?);
                }
                Node::Let(bindings, Box::new(branch(self, body)?))
            }
            _ => return Ok(None),
        };
        self.body.locals.truncate(outer);
        Ok(Some(node))
    }
}
