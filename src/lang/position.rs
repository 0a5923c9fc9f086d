//! Finds the names that stand for a token, or for a component of one, in an inscription.

use super::{
    ColourSet,
    colour::Members,
    error::Span,
    parser::Parser,
    syntax::{Form, Operator, Term},
    with_stack,
};

/// A name in an inscription, and the colour set that its position requires.
#[derive(Clone, Debug)]
pub struct TypedName<'t> {
    pub name: &'t str,
    pub span: Span,
    pub colour: ColourSet,
}

/// Lists those names from left to right, in an inscription for a place of this colour set.
pub fn typed_names<'t>(text: &'t str, colour: &ColourSet) -> Vec<TypedName<'t>> {
    let mut found = Vec::new();
    if let Ok(term) = Parser::parse_all(text, Parser::inscription) {
        in_tokens(&term, colour, &mut found);
    }
    found
}

fn in_tokens<'t>(term: &Term<'t>, colour: &ColourSet, found: &mut Vec<TypedName<'t>>) {
    with_stack(|| match &term.form {
        Form::Chain(first, rest) => match rest[0].0 {
            Operator::Union | Operator::TimedUnion | Operator::Difference => {
                in_tokens(first, colour, found);
                rest.iter().for_each(|(_, term)| in_tokens(term, colour, found));
            }
            Operator::At | Operator::Delay => in_tokens(first, colour, found),
            Operator::Scale => in_tokens(&rest[0].1, colour, found),
            Operator::Copies => in_value(&rest[0].1, colour, found),
            _ => in_value(term, colour, found),
        },
        Form::If(sets) => sets[1..].iter().for_each(|branch| in_tokens(branch, colour, found)),
        Form::List(items) if !matches!(colour.base_members(), Members::List(..)) => {
            items.iter().for_each(|item| in_value(item, colour, found));
        }
        _ => in_value(term, colour, found),
    })
}

fn in_value<'t>(term: &Term<'t>, colour: &ColourSet, found: &mut Vec<TypedName<'t>>) {
    with_stack(|| match (&term.form, colour.base_members()) {
        (Form::Name(name), _) => {
            found.push(TypedName { name, span: term.span.clone(), colour: colour.clone() });
        }
        (Form::Tuple(items), Members::Product(None, sets)) if items.len() == sets.len() => {
            for (item, (_, component)) in items.iter().zip(sets) {
                in_value(item, component, found);
            }
        }
        (Form::Record { fields, .. }, Members::Product(Some(names), sets)) => {
            for (name, value) in fields {
                let component = sets.iter().find(|(index, _)| names[*index].as_str() == name.text);
                if let Some((_, component)) = component {
                    in_value(value, component, found);
                }
            }
        }
        (Form::Apply(function, arguments), members) => {
            if let (Form::Name(constructor), [argument]) = (&function.form, &arguments[..])
                && let Some(component) = argument_colour(members, constructor)
            {
                in_value(argument, &component, found);
            }
        }
        (Form::List(items), Members::List(element, _)) => {
            items.iter().for_each(|item| in_value(item, element, found));
        }
        (Form::Chain(head, rest), Members::List(element, lengths))
            if rest[0].0 == Operator::Cons =>
        {
            in_value(head, element, found);
            // The tail of a list of bounded length need not belong to the same colour set.
            if lengths.is_none() {
                in_value(&rest[0].1, colour, found);
            }
        }
        _ => {}
    })
}

fn argument_colour(members: &Members, constructor: &str) -> Option<ColourSet> {
    match members {
        Members::Union(variants) => {
            variants.iter().find(|(name, _)| name.as_str() == constructor)?.1.clone()
        }
        Members::Index(name, range) if name.as_str() == constructor => {
            Some(ColourSet::int_range((*range.start()).into()..=(*range.end()).into()))
        }
        _ => None,
    }
}
