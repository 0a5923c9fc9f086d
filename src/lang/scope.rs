//! Compiles the inscriptions around one transition.

use super::{
    Action, ColourSet, Conjunct, Declarations, Elements, Error, Expr, Tokens, TypedName, Value,
    check::Checker, is_identifier, parser::Parser, symbol::Symbol, typed_names, types::Type,
};

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub colour: ColourSet,
}

impl Variable {
    /// Packs a binding into one value: `()` for no variable, the value of a single one, or else a
    /// record.
    pub fn pack_binding(mut values: Vec<(&Variable, Value)>) -> Value {
        values.sort_by_key(|(variable, _)| Symbol::new(&variable.name));
        match &values[..] {
            [] => Value::Unit,
            [(_, only)] => only.clone(),
            _ => Value::tuple(values.into_iter().map(|(_, value)| value)),
        }
    }

    pub(super) fn binding_type(variables: &[&Variable]) -> Type {
        match variables {
            [] => Type::Unit,
            [only] => only.colour.ty().clone(),
            _ => Type::record(
                variables.iter().map(|v| (Symbol::new(&v.name), v.colour.ty().clone())).collect(),
            ),
        }
    }
}

/// The compiler for one transition's inscriptions. It numbers the `var`s that they mention, in
/// order of first mention.
#[derive(Clone)]
pub struct Scope<'a> {
    declarations: &'a Declarations,
    elements: &'a dyn Elements,
    variables: Vec<Variable>,
}

impl<'a> Scope<'a> {
    pub fn new(declarations: &'a Declarations, elements: &'a dyn Elements) -> Self {
        Self { declarations, elements, variables: Vec::new() }
    }

    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// Compiles an expression that is an int or a real.
    pub fn number(&mut self, text: &str) -> Result<Expr, Error> {
        self.typed(text, &Type::REAL)
    }

    pub fn condition(&mut self, text: &str) -> Result<Expr, Error> {
        self.typed(text, &Type::Bool)
    }

    pub fn value(&mut self, text: &str, colour: &ColourSet) -> Result<Expr, Error> {
        self.typed(text, colour.ty())
    }

    /// Compiles a grouping key: an expression of any type that can be compared and printed. Also
    /// returns the colour set of that type.
    pub fn key(&mut self, text: &str) -> Result<(Expr, ColourSet), Error> {
        let term = Parser::parse_all(text, Parser::term)?;
        let mut checker = self.checker(text);
        let ty = checker.solver.fresh();
        let expr = checker.expr(&term, &ty)?;
        let ty = checker.solver.resolve(&ty, true);
        // A variable's own set is preferred, because it knows the declared names of its values.
        let colour = match self.variables.iter().find(|variable| variable.name == text.trim()) {
            Some(variable) => Some(variable.colour.clone()),
            None => ColourSet::of_type(&ty, self.declarations),
        };
        let colour = colour.ok_or_else(|| {
            Error::new(&term.span, format!("this is {}, which cannot name a group", ty.describe()))
                .help("give a colour, a number, a text, a condition or a tuple of those")
        })?;
        Ok((expr, colour))
    }

    /// Compiles a guard to its conjuncts, in order. They may be written `a andalso b`, `[a, b]` or
    /// `a, b`. An empty text has none.
    pub fn guard(&mut self, text: &str) -> Result<Vec<Conjunct>, Error> {
        let mut conjuncts = Vec::new();
        if text.is_empty() {
            return Ok(conjuncts);
        }
        let mut checker = self.checker(text);
        for term in &Parser::parse_all(text, Parser::guard)? {
            checker.conjuncts(term, &mut conjuncts)?;
        }
        Ok(conjuncts)
    }

    /// Compiles an action: `x = e; (y, z) = e2`, or CPN Tools'
    /// `input (..); output (..); action (..);`.
    pub fn action(&mut self, text: &str) -> Result<Action, Error> {
        self.checker(text).action(&Parser::parse_all(text, Parser::action)?)
    }

    /// Compiles an arc inscription or an initial marking. `colour` is `None` for a plain place.
    pub fn tokens(&mut self, text: &str, colour: Option<&ColourSet>) -> Result<Tokens, Error> {
        if let Some(colour) = colour.filter(|colour| !colour.is_unit() && !colour.is_broken())
            && Parser::new(text).at_end()
        {
            let message = format!(
                "the place holds values of {}, so this needs an inscription",
                colour.name()
            );
            return Err(Error::new(&(0..0), message).help(
                match self.declarations.variable_of(colour) {
                    Some(name) => format!("write a value or a variable, such as `{name}`"),
                    None if let Some(layout) = colour.component_names() => {
                        format!("write a value or a variable for each part of `{layout}`")
                    }
                    None => format!(
                        "write a value, or declare `var x : {};` and write `x`",
                        colour.name()
                    ),
                },
            ));
        }
        let term = Parser::parse_all(text, Parser::inscription)?;
        self.checker(text).inscription(&term, colour).map_err(|error| {
            match colour.and_then(|colour| self.undeclared(text, colour, &error)) {
                Some(found) => {
                    self.checker(text).undeclared(found.name, &found.span, Some(&found.colour))
                }
                None => error,
            }
        })
    }

    /// The name that an error of [`Self::tokens`] is about, if declaring it as a variable of its
    /// position's colour set would remove that error.
    pub fn undeclared<'t>(
        &self,
        text: &'t str,
        colour: &ColourSet,
        error: &Error,
    ) -> Option<TypedName<'t>> {
        let found = typed_names(text, colour).into_iter().find(|found| found.span == error.span)?;
        let is_free = is_identifier(found.name)
            && !found.name.contains('\'')
            && found.name != "_"
            && self.declarations.lookup(found.name).is_none()
            && self.declarations.colour_set(found.name).is_err()
            && self.elements.place(found.name).is_none();
        is_free.then_some(found)
    }

    fn typed(&mut self, text: &str, ty: &Type) -> Result<Expr, Error> {
        self.checker(text).expr(&Parser::parse_all(text, Parser::term)?, ty)
    }

    fn checker<'c>(&'c mut self, text: &'c str) -> Checker<'c> {
        Checker::new(text, self.declarations, self.elements, Some(&mut self.variables))
    }
}

impl std::fmt::Debug for Scope<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_list().entries(&self.variables).finish()
    }
}
