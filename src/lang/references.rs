//! Finds where a text names something declared outside it, following the language's scopes.

use super::{
    TokenKind, builtins,
    declarations::Meaning,
    error::Span,
    lexer::{LexToken, lex},
    outline::{DeclaredNames, NameKind, constructors, subterms},
    parser::Parser,
    syntax::{Clause, ColourForm, Declaration, Definition, Form, Name, Term, TypeTerm},
    with_stack,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    Declarations,
    Inscription,
    Action,
    /// A measure's formula, in which an undeclared function is a statistic of an element.
    Measure,
    ColourName,
}

/// A namespace. Names in different namespaces never collide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    ColourSet,
    Value,
    /// A place or transition, or a path to one.
    Element,
}

#[derive(Clone, Debug)]
pub struct Reference {
    pub span: Span,
    pub space: Namespace,
    /// Whether the name is also a field's name, as in the record shorthand `{size}`.
    pub is_also_field: bool,
}

/// Returns the references in the order of the text, and the spans that could not be parsed.
pub fn references(
    text: &str,
    grammar: Grammar,
    outline: &DeclaredNames,
) -> (Vec<Reference>, Vec<Span>) {
    let names = lex(text).filter(|token| token.kind == TokenKind::Name).collect();
    let mut collector = Collector { text, grammar, outline, names, locals: vec![], found: vec![] };
    let mut unparsed = Vec::new();
    let parsed = match grammar {
        Grammar::Declarations => {
            let mut parser = Parser::new(text);
            loop {
                let start = parser.start();
                match parser.next_declaration() {
                    Some((Ok(declaration), _)) => collector.declaration(&declaration),
                    Some((Err(_), _)) => unparsed.push(parser.span_from(start)),
                    None => break Ok(()),
                }
            }
        }
        Grammar::ColourName => {
            for token in collector.names.clone() {
                collector.record(token.text, &token.span, Namespace::ColourSet);
            }
            Ok(())
        }
        Grammar::Action => Parser::parse_all(text, Parser::action).map(|assignments| {
            collector.inputs();
            assignments
                .iter()
                .flat_map(|(to, value)| [to, value])
                .for_each(|term| collector.term(term));
        }),
        Grammar::Inscription | Grammar::Measure => Parser::parse_all(text, Parser::guard)
            .or_else(|_| Parser::parse_all(text, Parser::inscription).map(|term| vec![term]))
            .map(|terms| terms.iter().for_each(|term| collector.term(term))),
    };
    if parsed.is_err() {
        unparsed.push(0..text.len());
    }
    collector.found.sort_by_key(|reference| reference.span.start);
    collector.found.dedup_by_key(|reference| reference.span.start);
    (collector.found, unparsed)
}

struct Collector<'a, 't> {
    text: &'t str,
    grammar: Grammar,
    outline: &'a DeclaredNames<'a>,
    names: Vec<LexToken<'t>>,
    locals: Vec<&'t str>,
    found: Vec<Reference>,
}

impl<'t> Collector<'_, 't> {
    /// Records a reference to `name`. Its token is looked up, because a term's span includes its
    /// brackets and the parser invents some names.
    fn record(&mut self, name: &str, within: &Span, space: Namespace) {
        let first = self.names.partition_point(|token| token.span.start < within.start);
        let Some(token) = self.names.get(first).filter(|token| token.text == name) else { return };
        let (span, space) = match name.split_once('.') {
            Some((set, _)) if space == Namespace::Value => {
                (token.span.start..token.span.start + set.len(), Namespace::ColourSet)
            }
            _ => (token.span.clone(), space),
        };
        self.found.push(Reference { span, space, is_also_field: false });
    }

    fn colour(&mut self, name: &Name) {
        self.record(name.text, &name.span, Namespace::ColourSet);
    }

    /// Records the names in a code segment's `input (x, y)`, which the parser skips.
    fn inputs(&mut self) {
        if self.text.trim_start().starts_with("input") {
            let names = self.names.clone().into_iter().skip(1);
            for token in names.take_while(|token| !matches!(token.text, "output" | "action")) {
                self.record(token.text, &token.span, Namespace::Value);
            }
        }
    }

    fn declaration(&mut self, declaration: &Declaration<'t>) {
        match declaration {
            Declaration::Colour { name, form, .. } => {
                self.colour(name);
                self.colour_form(form);
            }
            Declaration::Var(names, colour) => {
                names.iter().for_each(|name| self.record(name.text, &name.span, Namespace::Value));
                self.colour(colour);
            }
            Declaration::Definition(Definition::Val(pairs)) => {
                pairs.iter().flat_map(|(to, value)| [to, value]).for_each(|term| self.term(term));
            }
            Declaration::Definition(Definition::Fun(functions)) => {
                for (name, clauses) in functions {
                    // Each clause repeats the name just before its first pattern.
                    for pattern in clauses.iter().filter_map(|clause| clause.patterns.first()) {
                        let after =
                            self.names.partition_point(|w| w.span.start < pattern.span.start);
                        let span = self.names[after.saturating_sub(1)].span.clone();
                        self.record(name.text, &span, Namespace::Value);
                    }
                    self.clauses(clauses);
                }
            }
        }
    }

    fn colour_form(&mut self, form: &ColourForm<'t>) {
        constructors(form)
            .iter()
            .for_each(|name| self.record(name.text, &name.span, Namespace::Value));
        let (sets, terms): (Vec<&Name>, Vec<&Term<'t>>) = match form {
            ColourForm::Unit(_) | ColourForm::Bool(_) => return,
            ColourForm::Alias(set) => (vec![set], vec![]),
            ColourForm::Int(ends) | ColourForm::Real(ends) | ColourForm::Index(_, ends) => {
                (vec![], ends.iter().collect())
            }
            ColourForm::String { characters, length } => {
                (vec![], length.iter().chain([characters]).flat_map(|ends| ends.iter()).collect())
            }
            ColourForm::Product(sets) => (sets.iter().collect(), vec![]),
            ColourForm::Record(fields) => (fields.iter().map(|(_, set)| set).collect(), vec![]),
            ColourForm::Union(cases) => (cases.iter().flat_map(|(_, set)| set).collect(), vec![]),
            ColourForm::List(set, ends) => {
                (vec![set], ends.iter().flat_map(|e| e.iter()).collect())
            }
            ColourForm::SubsetBy(set, term) | ColourForm::SubsetWith(set, term) => {
                (vec![set], vec![term])
            }
        };
        sets.into_iter().for_each(|set| self.colour(set));
        terms.into_iter().for_each(|term| self.term(term));
    }

    fn takes_element(&self, function: &str, argument: &str) -> bool {
        let hidden = |name: &str| self.locals.contains(&name) || self.outline.declares(name);
        !hidden(function)
            && match builtins::lookup(function) {
                Some(_)
                    if self.grammar == Grammar::Measure && matches!(function, "min" | "max") =>
                {
                    !hidden(argument)
                }
                Some(meaning) => matches!(meaning, Meaning::StateQuery(_)),
                None => self.grammar == Grammar::Measure && !function.contains('.'),
            }
    }

    fn term(&mut self, term: &Term<'t>) {
        let mut inside = subterms(term);
        match &term.form {
            Form::Name(name) if !self.locals.contains(name) => {
                self.record(name, &term.span, Namespace::Value);
            }
            Form::Apply(head, arguments) => {
                if let (Form::Name(function), Some(first)) = (&head.form, arguments.first())
                    && let Form::Name(element) = first.form
                    && self.takes_element(function, element)
                {
                    self.record(element, &first.span, Namespace::Element);
                    inside.remove(1);
                } else if let (Form::Name(function), Some(first)) = (&head.form, arguments.first())
                    && let Form::Tuple(items) = &first.form
                    && let [element, subterm] = &items[..]
                    && let Form::Name(name) = element.form
                    && self.takes_element(function, name)
                {
                    self.record(name, &element.span, Namespace::Element);
                    inside[1] = subterm;
                }
            }
            Form::Case(_, clauses) | Form::Fn(clauses) => self.clauses(clauses),
            Form::Let(definitions, body) => {
                let outer = self.locals.len();
                definitions.iter().for_each(|definition| self.local_definition(definition));
                with_stack(|| self.term(body));
                self.locals.truncate(outer);
            }
            Form::Typed(_, ty) => self.annotation(ty),
            _ => {}
        }
        with_stack(|| inside.into_iter().for_each(|subterm| self.term(subterm)));
        if let Form::Record { fields, .. } = &term.form {
            for found in self.found.iter_mut().rev().take_while(|r| r.span.start >= term.span.start)
            {
                found.is_also_field |= fields.iter().any(|(field, _)| field.span == found.span);
            }
        }
    }

    fn local_definition(&mut self, definition: &Definition<'t>) {
        match definition {
            Definition::Val(pairs) => {
                with_stack(|| pairs.iter().for_each(|(_, value)| self.term(value)));
                pairs.iter().for_each(|(pattern, _)| self.pattern(pattern));
            }
            Definition::Fun(functions) => {
                self.locals.extend(functions.iter().map(|(name, _)| name.text));
                functions.iter().for_each(|(_, clauses)| self.clauses(clauses));
            }
        }
    }

    fn clauses(&mut self, clauses: &[Clause<'t>]) {
        for clause in clauses {
            let outer = self.locals.len();
            clause.patterns.iter().for_each(|pattern| self.pattern(pattern));
            with_stack(|| self.term(&clause.body));
            self.locals.truncate(outer);
        }
    }

    /// Walks a pattern. Each name in it is a new local, unless it is a constructor.
    fn pattern(&mut self, pattern: &Term<'t>) {
        let is_constructor = |name: &str| {
            let mut names = self.outline.names.iter();
            names.any(|(each, kind)| *each == name && matches!(kind, NameKind::Constructor(_)))
        };
        match &pattern.form {
            Form::Name(name) if is_constructor(name) => {
                self.record(name, &pattern.span, Namespace::Value)
            }
            Form::Name(name) => self.locals.push(name),
            Form::Typed(_, ty) => self.annotation(ty),
            _ => {}
        }
        with_stack(|| subterms(pattern).into_iter().for_each(|subterm| self.pattern(subterm)));
    }

    fn annotation(&mut self, ty: &TypeTerm<'t>) {
        with_stack(|| match ty {
            TypeTerm::Name(name) => self.colour(name),
            TypeTerm::Variable(_) => {}
            TypeTerm::Applied(argument, _) => self.annotation(argument),
            TypeTerm::Tuple(items) => items.iter().for_each(|item| self.annotation(item)),
            TypeTerm::Function(items) => items.iter().for_each(|item| self.annotation(item)),
            TypeTerm::Record(fields) => fields.iter().for_each(|(_, item)| self.annotation(item)),
        });
    }
}
