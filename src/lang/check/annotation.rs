//! Converts written types, in annotations and in the signatures of built-in functions, to `Type`s.

use super::{CheckResult, Checker};
use crate::lang::{
    Declarations, Error,
    parser::Parser,
    symbol::Symbol,
    syntax::{Name, TypeTerm},
    types::{Constraints, KindConstraints, NumberKind, Scheme, Type},
    with_stack,
};

/// A leaf of a written type.
enum Leaf<'a> {
    Name(&'a Name<'a>),
    Variable(&'a str),
}

/// Converts a written type. `leaf` resolves its names and type variables.
fn convert(term: &TypeTerm, leaf: &mut dyn FnMut(Leaf) -> CheckResult<Type>) -> CheckResult<Type> {
    with_stack(|| match term {
        TypeTerm::Name(name) => leaf(Leaf::Name(name)),
        TypeTerm::Variable(name) => leaf(Leaf::Variable(name)),
        TypeTerm::Applied(argument, names) => {
            names.iter().try_fold(convert(argument, leaf)?, |ty, name| match name.text {
                "list" | "ms" | "tms" => Ok(ty.list()),
                "option" => Ok(ty.option()),
                other => Err(Error::new(
                    &name.span,
                    format!("expected `list`, `ms` or `option`, but found `{other}`"),
                )),
            })
        }
        TypeTerm::Tuple(items) => Ok(Type::tuple(
            items.iter().map(|item| convert(item, leaf)).collect::<CheckResult<Vec<_>>>()?,
        )),
        TypeTerm::Record(fields) => {
            require_distinct(fields.iter().map(|(name, _)| name))?;
            let fields =
                fields.iter().map(|(name, ty)| Ok((Symbol::new(name.text), convert(ty, leaf)?)));
            Ok(Type::record(fields.collect::<CheckResult<_>>()?))
        }
        TypeTerm::Function(items) => Ok(convert(&items[0], leaf)?.to(convert(&items[1], leaf)?)),
    })
}

pub fn require_distinct<'n>(names: impl IntoIterator<Item = &'n Name<'n>>) -> CheckResult<()> {
    let mut seen = rustc_hash::FxHashSet::default();
    match names.into_iter().find(|name| !seen.insert(name.text)) {
        Some(name) => Err(Error::new(&name.span, format!("`{}` appears twice", name.text))
            .help("give each its own name")),
        None => Ok(()),
    }
}

/// Parses the type scheme of a built-in. If one `num` in it is real, all are. The type variable
/// `'e` stands for a type whose values can be compared.
pub fn signature(text: &str) -> CheckResult<Scheme> {
    let (mut variables, mut kinds) = (indexmap::IndexSet::new(), Vec::new());
    let ty = convert(&Parser::parse_all(text, Parser::type_term)?, &mut |leaf| match leaf {
        Leaf::Variable(variable) => {
            Ok(Type::Variable(variables.insert_full(variable.to_owned()).0))
        }
        Leaf::Name(name) if name.text == "num" => {
            kinds = vec![KindConstraints::default()];
            Ok(Type::Number(NumberKind::Variable(0)))
        }
        Leaf::Name(name) => crate::lang::ColourSet::base(name.text)
            .map(|colour| colour.ty().clone())
            .ok_or_else(|| Error::new(&name.span, "unknown type")),
    })?;
    let variables = variables
        .iter()
        .map(|name| Constraints { compared: name == "e", ..Constraints::default() })
        .collect();
    Ok(Scheme { ty, variables, kinds })
}

/// Converts a type that has no variables and names only base types and declared colour sets.
pub fn concrete_type(term: &TypeTerm, declarations: &Declarations) -> CheckResult<Type> {
    convert(term, &mut |leaf| match leaf {
        Leaf::Name(name) => Ok(declarations.named_colour(name)?.ty().clone()),
        Leaf::Variable(variable) => {
            Err(Error::new(&(0..0), format!("`'{variable}` could be any type"))
                .help("name a base type or a colour set"))
        }
    })
}

impl Checker<'_> {
    pub(super) fn annotation(&mut self, term: &TypeTerm) -> CheckResult<Type> {
        let mut variables = rustc_hash::FxHashMap::default();
        convert(term, &mut |leaf| match leaf {
            Leaf::Variable(variable) => Ok(variables
                .entry(variable.to_owned())
                .or_insert_with(|| self.solver.fresh())
                .clone()),
            Leaf::Name(name) => {
                let colour = self.declarations.named_colour(name)?;
                self.is_broken |= colour.is_broken();
                Ok(colour.ty().clone())
            }
        })
    }
}
