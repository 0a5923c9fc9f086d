//! What a name means: a local, a declaration, a colour set's function or a built-in, in that order.

use super::{Access, Checked, Checker, Local};
use crate::lang::{
    ColourSet, Error, Variable,
    code::{Arity, Node, Reading},
    declarations::{Global, Meaning},
    error::Span,
    expr::Use,
    library, nearest,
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

    /// The declaration or built-in of this name, unless a local hides it.
    pub(super) fn global(&self, name: &str) -> Option<&'c Meaning> {
        if self.is_local(name) { None } else { self.declarations.meaning(name) }
    }

    pub(super) fn name(&mut self, name: &str, span: &Span) -> Checked<(Node, Type)> {
        if let Some(Local { ty, polymorphic, access, .. }) = self.local(name) {
            let ty = match polymorphic {
                Some(level) => self
                    .solver
                    .instantiate_local(&ty, level)
                    .map_err(|clash| self.explain(clash, &ty, &ty, span))?,
                None => ty,
            };
            return Ok((access.into(), ty));
        }
        if let Some(measure) = self.measure(name, span)? {
            return Ok(measure);
        }
        match self.declarations.meaning(name) {
            Some(Meaning::Value(global) | Meaning::Constructor(global, _)) => {
                Ok(self.use_global(global))
            }
            Some(Meaning::Variable(colour)) => {
                let index = self.variable(name, colour, span)?;
                self.mentions.push(Use::Variable(index));
                let node = Node::Variable(index);
                Ok((
                    if *colour.ty() == Type::REAL { Node::Real(Box::new(node)) } else { node },
                    colour.ty().clone(),
                ))
            }
            Some(Meaning::Reading(reading)) => Err(needs_element(name, *reading, span)),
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
        // Counting as a reading of the state keeps anyone from evaluating it ahead of a run.
        self.mentions.push(Use::Time);
        (Node::Broken, Type::Broken)
    }

    /// The number of a `var` in this scope.
    pub(super) fn variable(
        &mut self,
        name: &str,
        colour: &ColourSet,
        span: &Span,
    ) -> Checked<usize> {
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

    fn colour_function(&mut self, name: &str, span: &Span) -> Checked<(Node, Type)> {
        let Some((Ok(colour), function)) = name
            .split_once('.')
            .map(|(set, function)| (self.declarations.colour_set(set), function))
        else {
            return Err(self.unknown(name, span));
        };
        if colour.is_broken() {
            return Ok(self.broken());
        }
        match library::colours::function(&colour, function) {
            Some(global) => Ok(self.use_global(&global)),
            None => Err(Error::new(
                span,
                format!("the colour set {} has no function `{function}`", colour.name()),
            )
            .suggest(function, library::colours::names())),
        }
    }

    pub(super) fn unknown(&self, name: &str, span: &Span) -> Error {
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
            self.declarations.meaning(name).is_some()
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

    /// `colour` is that of the tokens' values where the name stands, if that is known. No colour
    /// set is guessed otherwise, since a wrong one can pass the check and then match no token.
    pub fn undeclared(&self, name: &str, span: &Span, colour: Option<&ColourSet>) -> Error {
        let error = Error::new(span, format!("`{name}` is not declared"));
        let error = error.help(match (colour, &self.variables) {
            (Some(colour), _) => format!("declare it as `var {name} : {};`", colour.name()),
            (None, Some(_)) if !name.contains('.') => format!(
                "declare it with its colour set, as `var {name} : ...;`, or as `val {name} = ...;`"
            ),
            _ => "declare it before it is used".into(),
        });
        // Any one letter is close to any other, so only its other case is worth suggesting.
        let plausible =
            |candidate: &&str| name.chars().count() > 1 || candidate.eq_ignore_ascii_case(name);
        let own = self.locals().map(|local| local.name.as_str()).chain(self.declarations.names());
        let builtins = library::names().chain(["true", "false"]).filter(|_| name.len() > 2);
        // Of two names equally close, the user's own is the likelier.
        let nearest = [nearest(name, own.filter(plausible)), nearest(name, builtins)];
        let meant =
            nearest.into_iter().flatten().min_by_key(|meant| strsim::osa_distance(name, meant));
        error.suggest(name, meant)
    }

    /// `tokens(P)` and its like.
    pub(super) fn reading(
        &mut self,
        reading: Reading,
        name: &str,
        span: &Span,
    ) -> Checked<(Node, Type)> {
        let missing = |kind, names| {
            Error::new(span, format!("there is no {kind} named `{name}`")).suggest(name, names)
        };
        if reading == Reading::Chosen {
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
                Node::Read(reading, index),
                crate::lang::Variable::bundle_type(&variables).list(),
            ));
        }
        if reading == Reading::Last {
            let index = self.elements.transition(name).ok_or_else(|| {
                let error = missing("transition", self.elements.transition_names());
                if error.help.is_some() { error } else { error.help("`last(T)` is when the transition T last fired; `List.last` gives a list's last element") }
            })?;
            self.mentions.push(Use::Transition(index));
            return Ok((Node::Read(reading, index), Type::REAL));
        }
        let (index, colour) = self
            .elements
            .place(name)
            .ok_or_else(|| missing("place", self.elements.place_names()))?;
        self.mentions.push(Use::Place(index));
        let ty = match (reading, colour) {
            (Reading::Tokens, _) => Type::INT,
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
        Ok((Node::Read(reading, index), ty))
    }

    /// How the function being compiled calls one defined together with it.
    pub(super) fn sibling_arity(&self, index: usize) -> Option<Arity> {
        self.body.locals.iter().find_map(|local| match local.access {
            Access::Sibling(sibling, arity) if sibling == index => Some(arity),
            _ => None,
        })
    }
}

fn needs_element(name: &str, reading: Reading, span: &Span) -> Error {
    let (kind, example) = if matches!(reading, Reading::Last | Reading::Chosen) {
        ("transition", "T")
    } else {
        ("place", "P")
    };
    Error::new(span, format!("`{name}` needs the name of a {kind}"))
        .help(format!("write it like `{name}({example})`"))
}
