//! Type-checks arc inscriptions and initial markings, whose terms stand for tokens.

use std::sync::Arc;

use super::{CheckResult, Checker};
use crate::lang::{
    Binder, ColourSet, Error, Expr, Pattern, Tokens, Uses, Value,
    ir::Node,
    syntax::{Form, Operator, Term},
    types::Type,
};

/// The place that the tokens are for, and the binders found so far.
struct Target<'t> {
    colour: Option<&'t ColourSet>,
    ty: &'t Type,
    /// `None` inside a conditional branch, which may not be taken and so cannot bind variables.
    binders: Option<Vec<Binder>>,
}

impl Checker<'_> {
    pub fn inscription(&mut self, term: &Term, colour: Option<&ColourSet>) -> CheckResult<Tokens> {
        let mut target = Target {
            colour,
            ty: colour.map_or(&Type::Unit, ColourSet::ty),
            binders: Some(Vec::new()),
        };
        let mut node = self.tokens(term, &mut target)?;
        self.check_deferred_comparisons()?;
        if self.is_broken || colour.is_some_and(ColourSet::is_broken) {
            node = Node::EmitEach(Vec::new());
        }
        let untimed = self.stamp_mentions.take().map(|stamps| {
            let untimed = Uses::of(&self.mentions);
            self.mentions.extend(stamps);
            Arc::new(untimed)
        });
        let binders = target.binders.filter(|binders| !binders.is_empty());
        Ok(Tokens {
            code: Expr::new(node, self.body.slots, &self.mentions),
            binders: binders.map(Arc::from).unwrap_or_default(),
            untimed,
        })
    }

    fn tokens(&mut self, term: &Term, target: &mut Target) -> CheckResult<Node> {
        Ok(self.nested(|checker| Ok((checker.tokens_form(term, target)?, ())))?.0)
    }

    fn tokens_form(&mut self, term: &Term, target: &mut Target) -> CheckResult<Node> {
        let mut in_branch = Target { binders: None, ..*target };
        if let Some(node) =
            self.branches(term, &mut |checker, branch| checker.tokens(branch, &mut in_branch))?
        {
            return Ok(node);
        }
        let Form::Chain(first, rest) = &term.form else { return self.token_leaf(term, target) };
        match rest[0].0 {
            Operator::Copies => {
                let count = self.check(first, &Type::INT)?;
                if let Some(Err(fault)) = count.constant().map(Value::count) {
                    return Err(fault.at(&first.span));
                }
                let from = self.mentions.len();
                let value = self
                    .check(&rest[0].1, target.ty)
                    .map_err(|error| with_place_help(error, target))?;
                Ok(self.emit(count, value, from, target))
            }
            Operator::Union | Operator::TimedUnion
                if rest.iter().all(|(operator, _)| *operator != Operator::Difference) =>
            {
                self.token_sum(first, rest, target)
            }
            Operator::At | Operator::Delay => self.stamped(term, first, rest, target),
            _ => self.token_leaf(term, target),
        }
    }

    fn token_sum(
        &mut self,
        first: &Term,
        rest: &[(Operator, Term)],
        target: &mut Target,
    ) -> CheckResult<Node> {
        let mut terms: Vec<_> =
            [first].into_iter().chain(rest.iter().map(|(_, term)| term)).collect();
        // As in CPN Tools, the one `@+` at the end of a `++` sum delays all of it.
        let is_stamped = |term: &&Term| matches!(&term.form, Form::Chain(_, rest) if matches!(rest[0].0, Operator::At | Operator::Delay));
        let last = terms.len() - 1;
        let shared = terms[last].operands(Operator::Delay).filter(|(tokens, _)| {
            tokens.span.start == terms[last].span.start
                && !terms[..last].iter().any(is_stamped)
                && rest.iter().all(|(operator, _)| *operator == Operator::Union)
        });
        if let Some((tokens, _)) = shared {
            terms[last] = tokens;
        }
        let sum = Node::EmitEach(
            terms.into_iter().map(|term| self.tokens(term, target)).collect::<CheckResult<_>>()?,
        );
        match shared {
            Some((_, delay)) => self.stamp(sum, Operator::Delay, delay),
            None => Ok(sum),
        }
    }

    fn stamped(
        &mut self,
        whole: &Term,
        first: &Term,
        rest: &[(Operator, Term)],
        target: &mut Target,
    ) -> CheckResult<Node> {
        // `@` between lists appends them, so only what follows the last list is a timestamp.
        let mut appended = 0;
        for (_, term) in rest.iter().take_while(|(operator, _)| *operator == Operator::At) {
            if !self.has_list_type(term)? {
                break;
            }
            appended += 1;
        }
        let tokens = if appended == 0 {
            self.tokens(first, target)?
        } else {
            let from = self.mentions.len();
            let typed = self.chain(first, &rest[..appended])?;
            self.classify(typed, whole, from, target)?
        };
        match &rest[appended..] {
            [] => Ok(tokens),
            [(operator, time)] => self.stamp(tokens, *operator, time),
            [_, (_, extra), ..] => {
                Err(Error::new(&extra.span, "these tokens already have a timestamp")
                    .help("add the times up in one: `x @+ (a + b)`"))
            }
        }
    }

    /// Returns whether a term is a list, without recording its mentions, so that variables stay
    /// numbered in order of mention.
    fn has_list_type(&mut self, term: &Term) -> CheckResult<bool> {
        let (mentions, variables) =
            (self.mentions.len(), self.variables.as_ref().map_or(0, |all| all.len()));
        let (_, ty) = self.infer(term)?;
        self.mentions.truncate(mentions);
        if let Some(all) = &mut self.variables {
            all.truncate(variables);
        }
        Ok(self.is_list(&ty))
    }

    fn stamp(&mut self, tokens: Node, operator: Operator, time: &Term) -> CheckResult<Node> {
        let from = self.mentions.len();
        let time = self.check(time, &Type::REAL)?;
        self.stamp_mentions.get_or_insert_default().extend(self.mentions.drain(from..));
        Ok(Node::Stamped(operator, Box::new([tokens, time])))
    }

    fn token_leaf(&mut self, term: &Term, target: &mut Target) -> CheckResult<Node> {
        let from = self.mentions.len();
        if matches!(term.form, Form::Tuple(_)) {
            let value =
                self.check(term, target.ty).map_err(|error| with_place_help(error, target))?;
            return Ok(self.emit(Node::Constant(Value::Int(1)), value, from, target));
        }
        let typed = self.infer(term)?;
        self.classify(typed, term, from, target)
    }

    /// Decides from its type whether a term is a weight, one value or a multiset.
    fn classify(
        &mut self,
        (node, ty): (Node, Type),
        term: &Term,
        from: usize,
        target: &mut Target,
    ) -> CheckResult<Node> {
        let known = self.solver.resolve(&ty, true);
        if matches!(known, Type::Number(_)) && *target.ty == Type::Unit {
            self.coerce(&ty, &Type::INT, &term.span)?;
            if let Some(Err(fault)) = node.constant().map(Value::count) {
                return Err(fault.at(&term.span));
            }
            return Ok(Node::Emit(Box::new([node, Node::Constant(Value::Unit)])));
        }
        let is_empty = matches!(term.form, Form::Name("empty"))
            && known.list_depth() == 1
            && matches!(known.args()[0], Type::Variable(_));
        let is_multiset =
            is_empty || term.is_multiset() || known.list_depth() > target.ty.list_depth();
        let wanted = if is_multiset { target.ty.clone().list() } else { target.ty.clone() };
        self.coerce(&ty, &wanted, &term.span).map_err(|error| with_place_help(error, target))?;
        let mut one = |value| self.emit(Node::Constant(Value::Int(1)), value, from, target);
        Ok(match node {
            Node::List(items) if is_multiset => {
                Node::EmitEach(items.into_iter().map(one).collect())
            }
            _ if is_multiset => node,
            _ => one(node),
        })
    }

    /// Builds the node for `count` tokens of `value`, whose mentions start at `from`. Records a
    /// binder if the value is a pattern.
    fn emit(&mut self, count: Node, value: Node, from: usize, target: &mut Target) -> Node {
        if let (Some(binders), Some(variables)) = (&mut target.binders, &self.variables)
            && matches!(count.constant(), Some(Value::Int(1..)))
            && let Some(pattern) = Pattern::of(&value, variables, target.ty)
            && (self.is_broken || !Uses::of(&self.mentions[from..]).reads_state())
        {
            binders.push(Binder { pattern, value: self.make_expr(value.clone(), from) });
        }
        Node::Emit(Box::new([count, value]))
    }
}

/// Adds the place's colour set to a type error that has no other help.
fn with_place_help(error: Error, target: &Target) -> Error {
    match target.colour {
        _ if error.help.is_some() => error,
        Some(colour) => error.help(format!("the place holds values of {}", colour.name())),
        None => error.help("the place has no colour set, so this must be a number of tokens; give the place a colour set to keep values in it"),
    }
}
