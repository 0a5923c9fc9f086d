//! Type-checks definitions of values and functions.

use super::{Access, Body, CheckResult, Checker};
use crate::lang::{
    Value,
    declarations::{Global, Meaning},
    error::Span,
    expr::sorted_unique,
    interpreter::match_failure,
    ir::{Arity, Function, Matcher, Node},
    syntax::{Clause, Definition, Form, Name, Term},
    types::{Shape, Type},
};

impl Checker<'_> {
    /// Compiles a definition to bindings, and adds its names to the locals.
    pub(super) fn definition(
        &mut self,
        definition: &Definition,
    ) -> CheckResult<Vec<(Matcher, Node)>> {
        let first = self.body.locals.len();
        let earlier = std::mem::take(&mut self.comparisons);
        self.solver.level += 1;
        let mut bindings = Vec::new();
        match definition {
            Definition::Val(pairs) => {
                let values = pairs
                    .iter()
                    .map(|(_, value)| self.infer(value))
                    .collect::<CheckResult<Vec<_>>>()?;
                for ((pattern, _), (node, ty)) in pairs.iter().zip(values) {
                    bindings.push((self.pattern(pattern, &ty, first)?, node));
                }
            }
            Definition::Fun(functions) => {
                let group: Vec<_> =
                    functions.iter().map(|(name, clauses)| (name.clone(), &clauses[..])).collect();
                let (node, types) = self.functions(&group)?;
                let mut matchers = Vec::new();
                for ((name, _), ty) in functions.iter().zip(&types) {
                    let slot = self.new_slot();
                    self.add_local(name.text, &name.span, ty, Access::Slot(slot), first)?;
                    matchers.push(Matcher::Bind(slot));
                }
                bindings.push((
                    if matchers.len() == 1 {
                        matchers.remove(0)
                    } else {
                        Matcher::Product(matchers)
                    },
                    node,
                ));
            }
        }
        self.check_deferred_comparisons()?;
        self.comparisons = earlier;
        self.solver.level -= 1;
        for local in &mut self.body.locals[first..] {
            local.polymorphic = Some(self.solver.level);
        }
        Ok(bindings)
    }

    /// Compiles and evaluates a top-level definition, and returns the meaning of each name it
    /// binds. The bindings at the indices in `replaced` are type-checked but not evaluated.
    pub fn declare(
        mut self,
        definition: &Definition,
        replaced: &[usize],
    ) -> CheckResult<Vec<(String, Meaning)>> {
        let bindings = self.definition(definition)?;
        let spans: Vec<_> = match definition {
            Definition::Val(pairs) => pairs.iter().map(|(_, value)| &value.span).collect(),
            Definition::Fun(functions) => vec![&functions[0].0.span],
        };
        let mut slots = vec![Value::Unit; self.body.slots];
        for (index, ((matcher, node), span)) in bindings.iter().zip(&spans).enumerate() {
            if !replaced.contains(&index)
                && let Some(value) = self.evaluate(node, span)?
                && !matcher.matches(&value, &mut |slot, bound| {
                    slots[slot] = bound.clone();
                    true
                })
            {
                return Err(match_failure(&value).at(span));
            }
        }
        let mut meanings = Vec::new();
        for local in std::mem::take(&mut self.body.locals) {
            let slot = match local.access {
                Access::Slot(slot) if !self.is_broken => slot,
                _ => {
                    meanings.push((local.name, Meaning::Broken));
                    continue;
                }
            };
            let scheme = self
                .solver
                .generalise(&local.ty)
                .map_err(|type_error| self.report(type_error, &local.ty, &local.ty, spans[0]))?;
            // Only a function can still read the state once it has been evaluated.
            let mentions = if scheme.ty.any(&|ty| ty.is(&Shape::Function)) {
                sorted_unique(&self.mentions)
            } else {
                Vec::new()
            };
            meanings.push((
                local.name,
                Meaning::Value(Global { value: slots[slot].clone(), scheme, mentions }),
            ));
        }
        Ok(meanings)
    }

    pub(super) fn lambda(&mut self, clauses: &[Clause], span: &Span) -> CheckResult<(Node, Type)> {
        let (node, mut types) =
            self.functions(&[(Name { text: ANONYMOUS, span: span.clone() }, clauses)])?;
        Ok((node, types.remove(0)))
    }

    /// Compiles a group of mutually recursive functions.
    fn functions(&mut self, group: &[(Name, &[Clause])]) -> CheckResult<(Node, Vec<Type>)> {
        self.enclosing.push(std::mem::take(&mut self.body));
        let (mut types, mut signatures) = (Vec::new(), Vec::new());
        for (index, (name, clauses)) in group.iter().enumerate() {
            let arity = arity(clauses);
            let parameters: Vec<_> = (0..arity.slots()).map(|_| self.solver.fresh()).collect();
            let result = self.solver.fresh();
            let ty = match arity {
                Arity::Tupled(_) => Type::tuple(parameters.clone()).to(result.clone()),
                Arity::Curried(_) => parameters
                    .iter()
                    .rfold(result.clone(), |result, parameter| parameter.clone().to(result)),
            };
            if name.text != ANONYMOUS {
                self.add_local(name.text, &name.span, &ty, Access::Sibling(index, arity), 0)?;
            }
            types.push(ty);
            signatures.push((arity, parameters, result));
        }
        // Every call checks the stack, so the count of unchecked levels restarts in the body.
        let nesting = std::mem::take(&mut self.nesting);
        let mut functions = Vec::new();
        for ((name, clauses), (arity, parameters, result)) in group.iter().zip(signatures) {
            let (mut frame, mut compiled) = (0, Vec::new());
            for clause in *clauses {
                compiled.push(self.clause(clause, arity, &parameters, &result)?);
                frame = frame.max(self.body.slots);
            }
            functions.push(Function {
                name: name.text.to_owned(),
                arity,
                frame,
                clauses: compiled,
            });
        }
        self.nesting = nesting;
        let Body { captured, .. } =
            std::mem::replace(&mut self.body, self.enclosing.pop().unwrap_or_default());
        Ok((
            self.fold(Node::MakeClosure(
                functions.into(),
                captured.into_iter().map(Node::from).collect(),
            )),
            types,
        ))
    }

    fn clause(
        &mut self,
        clause: &Clause,
        arity: Arity,
        parameters: &[Type],
        result: &Type,
    ) -> CheckResult<(Vec<Matcher>, Node)> {
        let first = self.body.locals.len();
        self.body.slots = parameters.len();
        let patterns = match (arity, &clause.patterns[0].form) {
            (Arity::Tupled(_), Form::Tuple(items)) => &items[..],
            (Arity::Tupled(_), _) => &[],
            _ => &clause.patterns,
        };
        let mut matchers = Vec::new();
        for (slot, (pattern, ty)) in patterns.iter().zip(parameters).enumerate() {
            let mut matcher = self.pattern(pattern, ty, first)?;
            // A variable pattern reuses the argument's own slot, which saves a copy.
            if let (Matcher::Bind(_), Some(local)) = (&matcher, self.body.locals.last_mut()) {
                local.access = Access::Slot(slot);
                self.body.slots -= 1;
                matcher = Matcher::Wildcard;
            }
            matchers.push(matcher);
        }
        let body = self.check(&clause.body, result)?;
        self.body.locals.truncate(first);
        Ok((matchers, body))
    }
}

const ANONYMOUS: &str = "fn";

/// A function takes a tuple by its components if every clause matches it with a tuple or `_`.
fn arity(clauses: &[Clause]) -> Arity {
    if let [Term { form: Form::Tuple(first), .. }] = &clauses[0].patterns[..]
        && clauses.iter().all(|clause| match &clause.patterns[0].form {
            Form::Tuple(items) => items.len() == first.len(),
            form => matches!(form, Form::Name("_")),
        })
    {
        return Arity::Tupled(first.len());
    }
    Arity::Curried(clauses[0].patterns.len())
}
