//! Type-checks the patterns of `fun`, `fn`, `case` and `val`.

use super::{Access, CheckResult, Checker, Local, require_distinct};
use crate::lang::{
    Error,
    declarations::Meaning,
    error::Span,
    ir::Matcher,
    symbol::{Label, Symbol},
    syntax::{Form, Name, Operator, Term},
    types::{Constraints, Type},
    with_stack,
};

impl Checker<'_> {
    /// Compiles a pattern for values of `subject`, and adds its names to the locals.
    /// The locals from `first` on belong to the same pattern.
    pub(super) fn pattern(
        &mut self,
        term: &Term,
        subject: &Type,
        first: usize,
    ) -> CheckResult<Matcher> {
        with_stack(|| match &term.form {
            Form::Name("_") => Ok(Matcher::Wildcard),
            Form::Name(name) => match self.declarations.lookup(name) {
                Some(Meaning::Constructor(global, None)) => {
                    let ty = self.solver.instantiate(&global.scheme);
                    self.require_match(subject, &ty, &term.span)?;
                    Ok(Matcher::Equal(global.value.clone()))
                }
                Some(Meaning::Constructor(..)) => Err(Error::new(
                    &term.span,
                    format!("the constructor `{name}` needs an argument"),
                )
                .help(format!("write `{name}(x)`, or choose another name for a variable"))),
                _ => {
                    let slot = self.new_slot();
                    self.add_local(name, &term.span, subject, Access::Slot(slot), first)?;
                    Ok(Matcher::Bind(slot))
                }
            },
            Form::Literal(value) => {
                let ty =
                    if value.as_f64().is_some() { Type::REAL } else { Type::of_literal(value) };
                self.require_match(subject, &ty, &term.span)?;
                Ok(Matcher::Equal(value.clone()))
            }
            Form::Tuple(items) => {
                let types = self.components(subject, items.len(), &term.span)?;
                Ok(Matcher::Product(
                    items
                        .iter()
                        .zip(&types)
                        .map(|(item, ty)| self.pattern(item, ty, first))
                        .collect::<CheckResult<_>>()?,
                ))
            }
            Form::Record { fields, open } => {
                self.record_pattern(fields, *open, subject, &term.span, first)
            }
            Form::List(items) => {
                let element = self.solver.fresh();
                self.require_match(subject, &element.clone().list(), &term.span)?;
                Ok(Matcher::List(
                    items
                        .iter()
                        .map(|item| self.pattern(item, &element, first))
                        .collect::<CheckResult<_>>()?,
                ))
            }
            Form::Chain(head, rest) if rest[0].0 == Operator::Cons => {
                let element = self.solver.fresh();
                self.require_match(subject, &element.clone().list(), &term.span)?;
                Ok(Matcher::Cons(Box::new([
                    self.pattern(head, &element, first)?,
                    self.pattern(&rest[0].1, subject, first)?,
                ])))
            }
            Form::Typed(inner, annotation) => {
                let ty = self.annotation(annotation)?;
                self.require_match(subject, &ty, &term.span)?;
                self.pattern(inner, &ty, first)
            }
            Form::As(items) => Ok(Matcher::As(Box::new([
                self.pattern(&items[0], subject, first)?,
                self.pattern(&items[1], subject, first)?,
            ]))),
            Form::Apply(function, arguments) => match (&function.form, &arguments[..]) {
                (Form::Name(name), [argument]) => {
                    self.constructor_pattern(name, &function.span, argument, subject, first)
                }
                _ => Err(not_a_pattern(&term.span)),
            },
            _ => Err(not_a_pattern(&term.span)),
        })
    }

    /// Returns the component types of `subject`, which must be a tuple of this size.
    pub(super) fn components(
        &mut self,
        subject: &Type,
        size: usize,
        span: &Span,
    ) -> CheckResult<Vec<Type>> {
        let types: Vec<_> = (0..size).map(|_| self.solver.fresh()).collect();
        self.require_match(subject, &Type::tuple(types.clone()), span)?;
        Ok(types)
    }

    fn require_match(&mut self, subject: &Type, pattern: &Type, span: &Span) -> CheckResult<()> {
        self.solver.coerce(subject, pattern).map_err(|type_error| match type_error {
            crate::lang::infer::TypeError::Mismatch => {
                let pattern = if *pattern == Type::REAL {
                    "a number".into()
                } else {
                    self.solver.resolve(pattern, false).describe()
                };
                Error::new(
                    span,
                    format!(
                        "this pattern matches {pattern}, but the value is {}",
                        self.solver.resolve(subject, true).describe()
                    ),
                )
            }
            type_error => self.report(type_error, subject, pattern, span),
        })
    }

    pub(super) fn add_local(
        &mut self,
        name: &str,
        span: &Span,
        ty: &Type,
        access: Access,
        first: usize,
    ) -> CheckResult<()> {
        if name.contains('.') || crate::lang::is_keyword(name) || name == "~" {
            return Err(not_a_pattern(span));
        }
        if self.body.locals[first..].iter().any(|local| local.name == name) {
            return Err(Error::new(span, format!("`{name}` appears twice"))
                .help("give each its own name, and compare them with `=` if they must be equal"));
        }
        self.body.locals.push(Local {
            name: name.to_owned(),
            ty: ty.clone(),
            polymorphic: None,
            access,
        });
        Ok(())
    }

    fn record_pattern(
        &mut self,
        fields: &[(Name, Term)],
        open: bool,
        subject: &Type,
        span: &Span,
        first: usize,
    ) -> CheckResult<Matcher> {
        require_distinct(fields.iter().map(|(name, _)| name))?;
        let types: Vec<_> =
            fields.iter().map(|(name, _)| (Symbol::new(name.text), self.solver.fresh())).collect();
        let labelled: Vec<_> =
            types.iter().map(|(name, ty)| (Label::Name(*name), ty.clone())).collect();
        if open {
            let whole =
                self.solver.fresh_with(Constraints { fields: labelled.clone(), compared: false });
            self.require_match(subject, &whole, span)?;
        } else {
            self.require_match(subject, &Type::record(types), span)
                .map_err(|error| error.help("name every field, or end the pattern with `...`"))?;
        }
        let matchers = fields
            .iter()
            .zip(&labelled)
            .map(|((_, term), (label, ty))| Ok((*label, self.pattern(term, ty, first)?)));
        Ok(Matcher::Fields(matchers.collect::<CheckResult<_>>()?))
    }

    fn constructor_pattern(
        &mut self,
        name: &str,
        span: &Span,
        argument: &Term,
        subject: &Type,
        first: usize,
    ) -> CheckResult<Matcher> {
        match self.declarations.lookup(name) {
            Some(Meaning::Constructor(global, Some(constructor))) => {
                let ty = self.solver.instantiate(&global.scheme);
                self.require_match(subject, &ty.args()[1], span)?;
                Ok(Matcher::Construct(
                    *constructor,
                    Box::new(self.pattern(argument, &ty.args()[0], first)?),
                ))
            }
            Some(Meaning::Broken) => {
                self.broken();
                self.pattern(argument, &Type::Broken, first)
            }
            _ => Err(Error::new(
                span,
                format!("`{name}` is not a constructor that takes an argument"),
            )
            .help("a function is declared with `fun`, not `val`")
            .suggest(name, self.declarations.names().filter(|known| *known != name))),
        }
    }
}

fn not_a_pattern(span: &Span) -> Error {
    Error::new(span, "this is not a pattern").help(
        "a pattern is made of names, `_`, constants, tuples, records, lists, `::` and constructors",
    )
}
