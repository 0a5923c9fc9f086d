//! Lists the names that declarations declare. It reads only the syntax, so that an error in one
//! declaration hides none of the others.

use super::{
    Value,
    error::Span,
    parser::Parser,
    syntax::{ColourForm, Declaration, Definition, Form, Name, Operator, Term},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind<'t> {
    ColourSet,
    /// A variable, with the name of its colour set.
    Variable(&'t str),
    Constructor(&'t str),
    Constant,
    Function,
}

pub struct DeclaredNames<'t> {
    text: &'t str,
    colours: Vec<(&'t str, ColourForm<'t>)>,
    /// The declared names, in the order of the text.
    pub names: Vec<(&'t str, NameKind<'t>)>,
    /// The pattern and the expression of each `val`.
    pub values: Vec<(Span, Span)>,
    /// The names and the colour set of each `var` declaration.
    pub variables: Vec<(Vec<Span>, Span)>,
}

impl<'t> DeclaredNames<'t> {
    pub fn new(text: &'t str) -> Self {
        let mut parser = Parser::new(text);
        let (mut names, mut colours) = (Vec::new(), Vec::new());
        let (mut values, mut declared) = (Vec::new(), Vec::new());
        while let Some((declaration, guessed)) = parser.next_declaration() {
            match declaration {
                Ok(Declaration::Colour { name, form, .. }) => {
                    names.push((name.text, NameKind::ColourSet));
                    let kind = NameKind::Constructor(name.text);
                    names.extend(constructors(&form).iter().map(|each| (each.text, kind)));
                    colours.push((name.text, form));
                }
                Ok(Declaration::Var(variables, colour)) => {
                    let kind = NameKind::Variable(colour.text);
                    names.extend(variables.iter().map(|each| (each.text, kind)));
                    let spans = variables.iter().map(|each| each.span.clone()).collect();
                    declared.push((spans, colour.span));
                }
                Ok(Declaration::Definition(Definition::Fun(functions))) => {
                    names.extend(functions.iter().map(|(name, _)| (name.text, NameKind::Function)));
                }
                Ok(Declaration::Definition(Definition::Val(pairs))) => {
                    values
                        .extend(pairs.iter().map(|(p, term)| (p.span.clone(), term.span.clone())));
                    let mut pending: Vec<_> = pairs.iter().map(|(pattern, _)| pattern).collect();
                    while let Some(pattern) = pending.pop() {
                        match &pattern.form {
                            Form::Name(name) if *name != "_" => {
                                names.push((*name, NameKind::Constant))
                            }
                            Form::Apply(_, arguments) => pending.extend(arguments),
                            _ => pending.extend(subterms(pattern)),
                        }
                    }
                }
                Err(_) => names.extend(guessed.into_iter().map(|name| (name, NameKind::Constant))),
            }
        }
        Self { text, colours, names, values, variables: declared }
    }

    pub fn declares(&self, name: &str) -> bool {
        self.names.iter().any(|(declared, _)| *declared == name)
    }

    pub fn variable_of(&self, colour: &str) -> Option<&'t str> {
        self.names
            .iter()
            .find(|(_, kind)| *kind == NameKind::Variable(colour))
            .map(|(name, _)| *name)
    }

    /// Returns an inscription for one simple value of a colour set.
    pub fn example(&self, colour: &str) -> Option<String> {
        self.example_among(self.colours.len(), colour, &mut 200)
    }

    /// Like [`Self::example`], but sees only the first `count` sets. `budget` bounds the size of
    /// nested products.
    fn example_among(&self, count: usize, colour: &str, budget: &mut u32) -> Option<String> {
        *budget = budget.checked_sub(1)?;
        let Some(index) = self.colours[..count].iter().rposition(|(name, _)| *name == colour)
        else {
            return Some(String::from(match colour {
                "int" | "intinf" => "0",
                "real" | "time" => "0.0",
                "bool" => "false",
                "string" => "\"\"",
                "unit" => "()",
                _ => return None,
            }));
        };
        let mut of = |name: &Name| self.example_among(index, name.text, budget);
        let source = |span: &Span| self.text.get(span.clone());
        Some(match &self.colours[index].1 {
            ColourForm::Alias(name) => of(name)?,
            ColourForm::Unit(name) | ColourForm::Bool([name, _]) => name.text.into(),
            ColourForm::Int(bounds) | ColourForm::Real(bounds) => match bounds[0].form {
                Form::Literal(_) | Form::Name(_) => source(&bounds[0].span)?.into(),
                _ => format!("({})", source(&bounds[0].span)?),
            },
            ColourForm::Index(name, bounds) => {
                format!("{}({})", name.text, source(&bounds[0].span)?)
            }
            ColourForm::Product(names) => {
                format!("({})", names.iter().map(of).collect::<Option<Vec<_>>>()?.join(", "))
            }
            ColourForm::Record(fields) => {
                let fields =
                    fields.iter().map(|(f, set)| Some(format!("{} = {}", f.text, of(set)?)));
                format!("{{{}}}", fields.collect::<Option<Vec<_>>>()?.join(", "))
            }
            ColourForm::Union(cases) => match cases.first()? {
                (name, None) => name.text.into(),
                (name, Some(set)) => format!("{}({})", name.text, of(set)?),
            },
            ColourForm::List(_, None) => "[]".into(),
            ColourForm::String { length: None, .. } => "\"\"".into(),
            _ => return None,
        })
    }
}

/// Counts the tokens in a sum with literal coefficients, such as ``2`a ++ 1`b``.
pub fn literal_token_count(text: &str) -> Option<u64> {
    let whole = Parser::parse_all(text, Parser::term).ok()?;
    let terms = match &whole.form {
        Form::Chain(_, rest)
            if rest.iter().all(|(op, _)| matches!(op, Operator::Union | Operator::TimedUnion)) =>
        {
            subterms(&whole)
        }
        _ => vec![&whole],
    };
    terms.into_iter().try_fold(0_u64, |sum, term| {
        let term = term.operands(Operator::At).map_or(term, |(tokens, _)| tokens);
        match term.operands(Operator::Copies)?.0.form {
            Form::Literal(Value::Int(copies)) => sum.checked_add(copies.try_into().ok()?),
            _ => None,
        }
    })
}

pub(super) fn constructors<'a, 't>(form: &'a ColourForm<'t>) -> Vec<&'a Name<'t>> {
    match form {
        ColourForm::Unit(name) | ColourForm::Index(name, _) => vec![name],
        ColourForm::Bool(names) => names.iter().collect(),
        ColourForm::Union(cases) => cases.iter().map(|(name, _)| name).collect(),
        _ => Vec::new(),
    }
}

/// The direct subterms of a term that are in the same scope as the term.
pub(super) fn subterms<'a, 't>(term: &'a Term<'t>) -> Vec<&'a Term<'t>> {
    match &term.form {
        Form::Tuple(items) | Form::List(items) => items.iter().collect(),
        Form::Record { fields, .. } => fields.iter().map(|(_, value)| value).collect(),
        Form::Apply(head, rest) => [&**head].into_iter().chain(rest).collect(),
        Form::Chain(first, rest) => {
            [&**first].into_iter().chain(rest.iter().map(|(_, operand)| operand)).collect()
        }
        Form::If(items) => items.iter().collect(),
        Form::As(items) => items.iter().collect(),
        Form::Typed(inner, _) | Form::Case(inner, _) => vec![inner],
        Form::Literal(_) | Form::Name(_) | Form::Selector(_) | Form::Fn(_) | Form::Let(..) => {
            vec![]
        }
    }
}
