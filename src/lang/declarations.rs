//! Compiles a net's declarations into a symbol table.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{
    ColourSet, Elements, Error, MAX_ERRORS, Plugin, Value, builtins,
    check::{Checker, require_distinct},
    declare_colour::declare_colour,
    expr::Use,
    interpreter::MAX_STEPS,
    ir::{Constructor, StateQuery},
    parser::Parser,
    syntax::{Declaration, Definition, Form, Name, Term},
    types::{Scheme, Shape, Type},
};

/// The step limit for all the declarations of a net together.
pub const TOTAL_STEPS: u64 = 5 * MAX_STEPS;

/// A named top-level value.
#[derive(Clone, Debug)]
pub struct Global {
    pub value: Value,
    pub scheme: Scheme,
    /// What calling the value uses, such as places, the time or random numbers.
    pub mentions: Vec<Use>,
}

impl Global {
    pub fn new(value: Value, scheme: impl Into<Scheme>) -> Self {
        Self { value, scheme: scheme.into(), mentions: Vec::new() }
    }
}

/// What a declared or built-in name resolves to.
#[derive(Clone, Debug)]
pub enum Meaning {
    Value(Global),
    /// A constructor, which patterns may use. It has a `Constructor` if it takes an argument.
    Constructor(Global, Option<Constructor>),
    Variable(ColourSet),
    StateQuery(StateQuery),
    /// A name whose declaration has an error, which is already reported.
    Broken,
}

/// The symbol table of a net: its colour sets and all other declared names.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    meanings: Arc<IndexMap<String, Meaning, FxBuildHasher>>,
    colours: Arc<IndexMap<String, ColourSet, FxBuildHasher>>,
    /// The evaluation steps spent on the declarations so far.
    steps: Arc<AtomicU64>,
}

impl Declarations {
    /// Compiles declarations, and recovers after a bad one so that one mistake causes one error.
    /// `overrides` replaces the expressions of top-level `val`s. An error in an override has the
    /// span `0..0`, since the override is not part of `text`.
    pub fn compile(
        text: &str,
        overrides: &[(String, String)],
        elements: &dyn Elements,
    ) -> (Self, Vec<Error>) {
        Self::compile_with(text, overrides, &[], elements)
    }

    /// Like [`Self::compile`], with plug-ins. A plug-in can be used as soon as the colour sets in
    /// its type are declared.
    pub fn compile_with(
        text: &str,
        overrides: &[(String, String)],
        plugins: &[Plugin],
        elements: &dyn Elements,
    ) -> (Self, Vec<Error>) {
        let (mut declarations, mut errors) = (Self::default(), Vec::new());
        let mut refused = declarations.define_plugins(plugins);
        let mut constants = Vec::new();
        let mut parser = Parser::new(text);
        let mut is_aborted = false;
        while let start = parser.start()
            && let Some((declaration, names)) = parser.next_declaration()
        {
            match &declaration {
                Ok(Declaration::Definition(Definition::Val(pairs))) => {
                    constants.extend(pairs.iter().filter_map(|(pattern, _)| plain_name(pattern)))
                }
                Ok(_) => {}
                Err(_) => constants.extend(&names),
            }
            let could_be_colour =
                !matches!(declaration, Ok(Declaration::Var(..) | Declaration::Definition(_)));
            if is_aborted {
                declarations.mark_broken(&names, could_be_colour);
                continue;
            }
            if let Err(error) = declaration
                .and_then(|declaration| declarations.add(text, &declaration, overrides, elements))
            {
                errors.push(error);
                declarations.mark_broken(&names, could_be_colour);
            }
            refused = declarations.define_plugins(plugins);
            let is_exhausted = declarations.steps.load(Relaxed) > TOTAL_STEPS;
            if is_exhausted {
                let message = format!("the declarations up to here take over {TOTAL_STEPS} steps");
                let error = Error::new(&parser.span_from(start), message);
                errors.push(error.help("use smaller lists and subsets, or fewer of them"));
            }
            is_aborted = is_exhausted || errors.len() >= MAX_ERRORS;
        }
        for (name, error) in refused {
            errors.push(error);
            declarations.mark_broken(&[name], false);
        }
        for (name, _) in overrides.iter().filter(|(name, _)| !constants.contains(&name.as_str())) {
            errors.push(
                Error::new(&(0..0), format!("there is no `val {name}` to set"))
                    .suggest(name, constants.iter().copied()),
            );
        }
        (declarations, errors)
    }

    /// Whether a text parses as complete declarations. Types are not checked.
    pub fn are_well_formed(text: &str) -> bool {
        let mut parser = Parser::new(text);
        std::iter::from_fn(|| parser.next_declaration()).all(|(declaration, _)| declaration.is_ok())
    }

    /// Counts evaluation steps towards [`TOTAL_STEPS`].
    pub(super) fn charge(&self, steps: u64) {
        self.steps.fetch_add(steps, Relaxed);
    }

    /// Defines the plug-ins, and returns those that do not fit the declarations so far.
    fn define_plugins<'p>(&mut self, plugins: &'p [Plugin]) -> Vec<(&'p str, Error)> {
        // A plug-in gets a table of only the colour sets. The full table holds its previous
        // definition, which would then never be freed.
        let colours = Self { colours: self.colours.clone(), ..Self::default() };
        let mut refused = Vec::new();
        for plugin in plugins {
            match plugin.meaning(self.lookup(&plugin.name), &colours) {
                Ok(meaning) => self.define(&plugin.name, meaning),
                Err(error) => refused.push((plugin.name.as_str(), error)),
            }
        }
        refused
    }

    /// Marks the undefined names of a failed declaration, so that their uses cause no more errors.
    fn mark_broken(&mut self, names: &[&str], could_be_colour: bool) {
        if could_be_colour
            && let Some(name) = names.first()
            && !self.colours.contains_key(*name)
        {
            Arc::make_mut(&mut self.colours).insert((*name).to_owned(), ColourSet::broken(name));
        }
        for name in names {
            if !self.meanings.contains_key(*name) {
                self.define(name, Meaning::Broken);
            }
        }
    }

    fn add(
        &mut self,
        text: &str,
        declaration: &Declaration,
        overrides: &[(String, String)],
        elements: &dyn Elements,
    ) -> Result<(), Error> {
        let meanings = match declaration {
            Declaration::Colour { name, form, timed } => {
                let (colour, constructors) = declare_colour(
                    Checker::new(text, self, elements, None),
                    self,
                    name,
                    form,
                    *timed,
                )?;
                Arc::make_mut(&mut self.colours).insert(name.text.to_owned(), colour);
                constructors
            }
            Declaration::Var(names, colour) => {
                require_distinct(names)?;
                let colour = self.named_colour(colour)?;
                let meaning =
                    if colour.is_broken() { Meaning::Broken } else { Meaning::Variable(colour) };
                names.iter().map(|name| (name.text.to_owned(), meaning.clone())).collect()
            }
            Declaration::Definition(definition) => {
                let is_set =
                    |pattern| overrides.iter().any(|(name, _)| plain_name(pattern) == Some(name));
                let replaced: Vec<_> = match definition {
                    Definition::Val(pairs) => {
                        (0..pairs.len()).filter(|i| is_set(&pairs[*i].0)).collect()
                    }
                    Definition::Fun(_) => Vec::new(),
                };
                let mut meanings =
                    Checker::new(text, self, elements, None).declare(definition, &replaced)?;
                for (name, meaning) in &mut meanings {
                    if matches!(definition, Definition::Val(_))
                        && let Some((_, setting)) = overrides.iter().rfind(|(set, _)| set == name)
                        && let Meaning::Value(global) = &*meaning
                    {
                        let failed = |error: Error| Error {
                            span: 0..0,
                            message: format!("cannot set {name} to {setting}: {error}"),
                            help: error.help,
                        };
                        *meaning = self.overridden(global, setting, elements).map_err(failed)?;
                    }
                }
                meanings
            }
        };
        for (name, meaning) in meanings {
            self.define(&name, meaning);
        }
        Ok(())
    }

    /// Returns the meaning of a `val` overridden by `text`, which must have the same type. Any
    /// number may replace a number, and its uses decide whether a real is acceptable.
    fn overridden(
        &self,
        original: &Global,
        text: &str,
        elements: &dyn Elements,
    ) -> Result<Meaning, Error> {
        let term = Parser::parse_all(text, Parser::term)?;
        let mut checker = Checker::new(text, self, elements, None);
        let original_type = checker.solver.instantiate(&original.scheme);
        let ty = checker.solver.fresh();
        let too_large = |_| Error::new(&term.span, "the type of this is too large");
        checker.solver.coerce(&original_type, &ty).map_err(too_large)?;
        let Some(value) = checker.constant(&term, &ty)? else { return Ok(Meaning::Broken) };
        let scheme = checker.solver.generalise(&ty).map_err(too_large)?;
        Ok(Meaning::Value(Global { value, scheme, mentions: checker.mentions }))
    }

    fn define(&mut self, name: &str, meaning: Meaning) {
        Arc::make_mut(&mut self.meanings).insert(name.to_owned(), meaning);
    }

    /// Looks up a declared colour set or a base type. Base types count as timed.
    pub fn colour_set(&self, name: &str) -> Result<ColourSet, Error> {
        self.named_colour(&Name { text: name, span: 0..name.len() })
    }

    pub(super) fn named_colour(&self, name: &Name) -> Result<ColourSet, Error> {
        let Name { text, span } = name;
        self.colours.get(*text).cloned().or_else(|| ColourSet::base(text)).ok_or_else(|| {
            let known = self
                .colour_set_names()
                .into_iter()
                .chain(["unit", "bool", "int", "real", "string"]);
            Error::new(span, format!("there is no colour set named `{text}`"))
                .help(format!("declare it first, as in `colset {text} = int;`"))
                .suggest(text, known)
        })
    }

    /// The declared colour sets, in order.
    pub fn colour_set_names(&self) -> Vec<&str> {
        self.colours.keys().map(String::as_str).collect()
    }

    /// The top-level `val`s that are not functions.
    pub fn constants(&self) -> Vec<(&str, &Value)> {
        let is_function = |ty: &Type| ty.is(&Shape::Function);
        self.meanings
            .iter()
            .filter_map(|(name, meaning)| match meaning {
                Meaning::Value(global) if !global.scheme.ty.any(&is_function) => {
                    Some((name.as_str(), &global.value))
                }
                _ => None,
            })
            .collect()
    }

    /// All declared names except those of colour sets, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.meanings.keys().map(String::as_str)
    }

    /// The first `var` declared for a colour set.
    pub fn variable_of(&self, colour: &ColourSet) -> Option<&str> {
        let found = self.meanings.iter().find(
            |(_, meaning)| matches!(meaning, Meaning::Variable(own) if own.name() == colour.name()),
        );
        found.map(|(name, _)| name.as_str())
    }

    pub(super) fn lookup(&self, name: &str) -> Option<&Meaning> {
        // A colour set named `List` or `String` keeps its own `all` and `size`.
        let of_colour_set = || {
            name.split_once('.').is_some_and(|(set, function)| {
                builtins::colours::names().any(|own| own == function)
                    && self.colours.contains_key(set)
            })
        };
        match self.meanings.get(name) {
            None if !of_colour_set() => builtins::lookup(name),
            declared => declared,
        }
    }

    pub(super) fn declared_meaning(&self, name: &str) -> Option<&Meaning> {
        self.meanings.get(name)
    }

    pub(super) fn colour_count(&self) -> usize {
        self.colours.len()
    }

    pub(super) fn has_colour(&self, name: &str) -> bool {
        self.colours.get(name).is_some_and(|colour| !colour.is_broken())
    }
}

/// The name in `val n = ...` or `val n : int = ...`.
fn plain_name<'t>(pattern: &Term<'t>) -> Option<&'t str> {
    match &pattern.form {
        Form::Name(name) => Some(name),
        Form::Typed(inner, _) => plain_name(inner),
        _ => None,
    }
}
