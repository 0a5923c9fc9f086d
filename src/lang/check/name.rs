//! Name resolution: locals, declarations, colour set functions and built-ins, in that order.

use super::{Access, CheckResult, Checker, Local};
use crate::lang::{
    ColourSet, Error, Variable, builtins,
    declarations::{Global, Meaning},
    error::Span,
    expr::Use,
    ir::{Arity, Node, StateQuery},
    nearest,
    types::Type,
};

impl<'c> Checker<'c> {
    /// Finds a local, capturing it in every function between its own and the current one.
    fn local(&mut self, name: &str) -> Option<Local> {
        let mut bodies: Vec<_> = self.enclosing.iter_mut().chain([&mut self.body]).collect();
        let (owner, mut local) = bodies.iter().enumerate().rev().find_map(|(index, body)| {
            Some((index, body.locals.iter().rfind(|local| local.name == name)?.clone()))
        })?;
        for body in &mut bodies[owner + 1..] {
            let known = body.captured.iter().position(|access| *access == local.access);
            let index = known.unwrap_or_else(|| {
                body.captured.push(local.access);
                body.captured.len() - 1
            });
            local.access = Access::Captured(index);
        }
        Some(local)
    }

    fn locals(&self) -> impl DoubleEndedIterator<Item = &Local> {
        self.enclosing.iter().chain([&self.body]).flat_map(|body| &body.locals)
    }

    pub(super) fn is_local(&self, name: &str) -> bool {
        self.locals().any(|local| local.name == name)
    }

    /// Looks up a declaration or built-in, unless a local shadows it.
    pub(super) fn global(&self, name: &str) -> Option<&'c Meaning> {
        if self.is_local(name) { None } else { self.declarations.lookup(name) }
    }

    pub(super) fn name(&mut self, name: &str, span: &Span) -> CheckResult<(Node, Type)> {
        if let Some(Local { ty, polymorphic, access, .. }) = self.local(name) {
            let ty = match polymorphic {
                Some(level) => self
                    .solver
                    .instantiate_local(&ty, level)
                    .map_err(|type_error| self.report(type_error, &ty, &ty, span))?,
                None => ty,
            };
            return Ok((access.into(), ty));
        }
        if let Some(measure) = self.measure(name, span)? {
            return Ok(measure);
        }
        match self.declarations.lookup(name) {
            Some(Meaning::Value(global) | Meaning::Constructor(global, _)) => {
                Ok(self.use_global(global))
            }
            Some(Meaning::Variable(colour)) => {
                let index = self.variable(name, colour, span)?;
                self.mentions.push(Use::Variable(index));
                let node = Node::Variable(index);
                Ok((
                    if *colour.ty() == Type::REAL { Node::ToReal(Box::new(node)) } else { node },
                    colour.ty().clone(),
                ))
            }
            Some(Meaning::StateQuery(query)) => Err(missing_element(name, *query, span)),
            Some(Meaning::Broken) => Ok(self.broken()),
            None => self.colour_function(name, span),
        }
    }

    fn use_global(&mut self, global: &Global) -> (Node, Type) {
        self.mentions.extend(&global.mentions);
        (Node::Constant(global.value.clone()), self.solver.instantiate(&global.scheme))
    }

    pub(super) fn broken(&mut self) -> (Node, Type) {
        self.is_broken = true;
        // Marking the code as reading the state keeps it from being evaluated before a run.
        self.mentions.push(Use::Time);
        (Node::Broken, Type::Broken)
    }

    /// Returns the index of a `var` in this scope, and adds it on first mention.
    pub(super) fn variable(
        &mut self,
        name: &str,
        colour: &ColourSet,
        span: &Span,
    ) -> CheckResult<usize> {
        let Some(variables) = &mut self.variables else {
            return Err(Error::new(
                span,
                format!("`{name}` is a `var`, which has a value only around a transition"),
            )
            .help(format!("pass it as an argument, as in `fun f({name}) = ...`")));
        };
        Ok(variables.iter().position(|variable| variable.name == name).unwrap_or_else(|| {
            variables.push(Variable { name: name.to_owned(), colour: colour.clone() });
            variables.len() - 1
        }))
    }

    fn colour_function(&mut self, name: &str, span: &Span) -> CheckResult<(Node, Type)> {
        let Some((set, function)) = name.split_once('.') else {
            return Err(self.unresolved(name, span));
        };
        let colour = self.declarations.colour_set(set).map_err(|_| self.unresolved(name, span))?;
        if colour.is_broken() {
            return Ok(self.broken());
        }
        match builtins::colours::function(&colour, function) {
            Some(global) => Ok(self.use_global(&global)),
            None => Err(Error::new(
                span,
                format!("the colour set {} has no function `{function}`", colour.name()),
            )
            .suggest(function, builtins::colours::names())),
        }
    }

    pub(super) fn unresolved(&self, name: &str, span: &Span) -> Error {
        let error = Error::new(span, format!("`{name}` is not declared"));
        if name == "_" {
            return Error::new(
                span,
                "`_` can only be used in a pattern of `fun`, `fn`, `case` or `val`",
            )
            .help("on an arc, write a variable");
        }
        if self.elements.place(name).is_some() {
            let error = Error::new(span, format!("`{name}` is a place, not a value")).help(
                format!("`tokens({name})` counts its tokens and `marking({name})` lists them"),
            );
            let other_case = self.declarations.names().filter(|own| own.eq_ignore_ascii_case(name));
            return error.suggest(name, other_case);
        }
        if self.declarations.colour_set(name).is_ok() {
            return Error::new(span, format!("`{name}` is a colour set, not a value")).help(format!("`{name}.ran()` draws one of its values at random, `{name}.all()` is one of each, and `var x : {name};` declares a variable"));
        }
        let declared = |name: &str| {
            self.declarations.lookup(name).is_some()
                || self.locals().any(|local| local.name == name)
        };
        if let Some((count, value)) = name.split_once('\'').filter(|(count, _)| declared(count)) {
            return error.help(format!("a number of tokens takes a backquote: {count}`{value}"));
        }
        if let Some((record, field)) = name.split_once('.').filter(|(record, _)| declared(record)) {
            return error.help(format!("a record's field is written `#{field} {record}`"));
        }
        if let Some((set, _)) = name.split_once('.')
            && let Some(meant) = nearest(set, self.declarations.colour_set_names())
        {
            return error.help(format!("did you mean the colour set `{meant}`?"));
        }
        self.undeclared(name, span, None)
    }

    /// Builds the error for an undeclared name. `colour` is the colour set of the tokens at that
    /// position, if known. It is never guessed, because a wrong one can pass the type check and
    /// then match no token.
    pub fn undeclared(&self, name: &str, span: &Span, colour: Option<&ColourSet>) -> Error {
        let error = Error::new(span, format!("`{name}` is not declared"));
        let error = error.help(match (colour, &self.variables) {
            (Some(colour), _) => format!("declare it as `var {name} : {};`", colour.name()),
            (None, Some(_)) if !name.contains('.') => format!(
                "declare it with its colour set, as `var {name} : ...;`, or as `val {name} = ...;`"
            ),
            _ => "declare it before it is used".into(),
        });
        // All one-letter names are one edit apart, so only a change of case is suggested.
        let plausible =
            |candidate: &&str| name.chars().count() > 1 || candidate.eq_ignore_ascii_case(name);
        let own = self.locals().map(|local| local.name.as_str()).chain(self.declarations.names());
        let mut builtins = Vec::new();
        if name.len() > 2 {
            builtins.extend(builtins::names().chain(["true", "false"]));
        }
        // Of two names equally close, the user's own is the likelier.
        let nearest = [nearest(name, own.filter(plausible)), nearest(name, builtins)];
        let meant =
            nearest.into_iter().flatten().min_by_key(|meant| strsim::osa_distance(name, meant));
        error.suggest(name, meant)
    }

    /// Compiles a query of the state, such as `tokens(P)`.
    pub(super) fn query(
        &mut self,
        query: StateQuery,
        name: &str,
        span: &Span,
    ) -> CheckResult<(Node, Type)> {
        let missing = |kind, names| {
            Error::new(span, format!("there is no {kind} named `{name}`")).suggest(name, names)
        };
        if query == StateQuery::Chosen {
            let index = self
                .elements
                .transition(name)
                .ok_or_else(|| missing("transition", self.elements.transition_names()))?;
            let variables = self.elements.variables(index).ok_or_else(|| {
                Error::new(span, "`chosen` has a meaning only in the supervisor's score")
                    .help("write it there, and pass its list to a function if need be")
            })?;
            self.mentions.push(Use::Transition(index));
            return Ok((
                Node::Query(query, index),
                crate::lang::Variable::binding_type(&variables).list(),
            ));
        }
        if query == StateQuery::Last {
            let index = self.elements.transition(name).ok_or_else(|| {
                let error = missing("transition", self.elements.transition_names());
                if error.help.is_some() { error } else { error.help("`last(T)` is when the transition T last fired; `List.last` gives a list's last element") }
            })?;
            self.mentions.push(Use::Transition(index));
            return Ok((Node::Query(query, index), Type::REAL));
        }
        let (index, colour) = self
            .elements
            .place(name)
            .ok_or_else(|| missing("place", self.elements.place_names()))?;
        self.mentions.push(Use::Place(index));
        let ty = match (query, colour) {
            (StateQuery::Tokens, _) => Type::INT,
            (_, None) => Type::Unit.list(),
            (_, Some(colour)) => {
                let undeclared = |_| {
                    Error::new(
                        span,
                        format!("the colour set {colour} of `{name}` must be declared before this"),
                    )
                };
                let colour = self.declarations.colour_set(colour).map_err(undeclared)?;
                self.is_broken |= colour.is_broken();
                colour.ty().clone().list()
            }
        };
        Ok((Node::Query(query, index), ty))
    }

    /// Returns the arity of a function in the same recursive group as the current one.
    pub(super) fn sibling_arity(&self, index: usize) -> Option<Arity> {
        self.body.locals.iter().find_map(|local| match local.access {
            Access::Sibling(sibling, arity) if sibling == index => Some(arity),
            _ => None,
        })
    }
}

fn missing_element(name: &str, query: StateQuery, span: &Span) -> Error {
    let (kind, example) = if matches!(query, StateQuery::Last | StateQuery::Chosen) {
        ("transition", "T")
    } else {
        ("place", "P")
    };
    Error::new(span, format!("`{name}` needs the name of a {kind}"))
        .help(format!("write it like `{name}({example})`"))
}
