//! Type-checks guards and actions.

use super::{CheckResult, Checker};
use crate::lang::{
    Action, Conjunct, Equation, Error, Pattern, Uses, Value, Variable,
    declarations::Meaning,
    expr::Use,
    ir::Matcher,
    syntax::{Form, Operator, Term},
    types::Type,
    with_stack,
};

impl Checker<'_> {
    /// Splits a guard into conjuncts at its lists and `andalso`s.
    pub fn conjuncts(&mut self, term: &Term, out: &mut Vec<Conjunct>) -> CheckResult<()> {
        with_stack(|| match &term.form {
            Form::List(items) => items.iter().try_for_each(|item| self.conjuncts(item, out)),
            Form::Chain(first, rest) if rest[0].0 == Operator::AndAlso => [&**first]
                .into_iter()
                .chain(rest.iter().map(|(_, term)| term))
                .try_for_each(|term| self.conjuncts(term, out)),
            _ => {
                self.body.slots = 0;
                let test = self.expr(term, &Type::Bool)?;
                let mut equations = Vec::new();
                if let Some((left, right)) = term.operands(Operator::Equal)
                    && !left.is_multiset()
                    && !right.is_multiset()
                {
                    equations.extend(self.equation(left, right)?);
                    equations.extend(self.equation(right, left)?);
                }
                out.push(Conjunct { span: term.span.clone(), test, equations });
                Ok(())
            }
        })
    }

    fn equation(&mut self, pattern: &Term, value: &Term) -> CheckResult<Option<Equation>> {
        let (pattern, _) = self.infer(pattern)?;
        let from = self.mentions.len();
        let (node, ty) = self.infer(value)?;
        let ty = self.solver.resolve(&ty, true);
        let pattern =
            self.variables.as_ref().and_then(|variables| Pattern::of(&pattern, variables, &ty));
        Ok(pattern.map(|pattern| Equation { pattern, value: self.make_expr(node, from) }))
    }

    pub fn action(&mut self, assignments: &[(Term, Term)]) -> CheckResult<Action> {
        let mut steps = Vec::new();
        let mut targets = Vec::<(usize, Variable)>::new();
        let mut read = Vec::new();
        for (target, value) in assignments {
            let earlier = targets.len();
            let (matcher, ty) = self.target(target, &mut targets)?;
            let from = self.mentions.len();
            steps.push((matcher, self.expr(value, &ty)?));
            let is_assigned = |mention: &&Use| {
                targets[..earlier].iter().any(|(index, _)| **mention == Use::Variable(*index))
            };
            read.extend(self.mentions[from..].iter().filter(|mention| !is_assigned(mention)));
        }
        let (assigns, targets): (_, Vec<_>) = targets.into_iter().unzip();
        Ok(Action { steps: steps.into(), targets: targets.into(), assigns, uses: Uses::of(&read) })
    }

    /// Compiles the left side of an assignment: a `var`, `_` or a tuple of those.
    fn target(
        &mut self,
        term: &Term,
        targets: &mut Vec<(usize, Variable)>,
    ) -> CheckResult<(Matcher, Type)> {
        with_stack(|| match &term.form {
            Form::Name("_") | Form::Literal(Value::Unit) => {
                Ok((Matcher::Wildcard, self.solver.fresh()))
            }
            Form::Name(name) => match self.declarations.lookup(name) {
                Some(Meaning::Variable(colour)) => {
                    let index = self.variable(name, colour, &term.span)?;
                    let target = targets
                        .iter()
                        .position(|(known, _)| *known == index)
                        .unwrap_or_else(|| {
                            targets.push((
                                index,
                                Variable { name: (*name).to_owned(), colour: colour.clone() },
                            ));
                            targets.len() - 1
                        });
                    Ok((Matcher::Bind(target), colour.ty().clone()))
                }
                Some(Meaning::Broken) => Ok((Matcher::Wildcard, self.broken().1)),
                Some(_) => Err(Error::new(
                    &term.span,
                    format!("`{name}` is not a `var`, so an action cannot give it a value"),
                )
                .help(format!("declare it with its colour set, as `var {name} : ...;`"))),
                None => Err(self.unresolved(name, &term.span)),
            },
            Form::Tuple(items) => {
                let (matchers, types): (_, Vec<_>) = items
                    .iter()
                    .map(|item| self.target(item, targets))
                    .collect::<CheckResult<_>>()?;
                Ok((Matcher::Product(matchers), Type::tuple(types)))
            }
            _ => Err(Error::new(&term.span, "an action gives values to variables")
                .help("write it like `x = 1; (y, z) = f(x)`")),
        })
    }
}
