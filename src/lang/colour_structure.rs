//! Colour sets taken apart into their components, and put together from an inferred type.

use super::colour::Members;
use super::types::{Kind, Shape, Type};
use super::{ColourSet, Declarations};

impl ColourSet {
    /// The set of all values of a type, or `None` if no colour set can have that type.
    pub(super) fn of_type(ty: &Type, declarations: &Declarations) -> Option<Self> {
        let members = match ty {
            Type::Broken => Members::Broken,
            Type::Unit => Members::Unit(None),
            Type::Bool => Members::Bool(None),
            Type::String => Members::String(None, None),
            Type::Number(Kind::Int) => Members::Int(None),
            Type::Number(_) => Members::Real(None),
            Type::Data(_, name) => {
                return declarations
                    .colour_set(&name.to_string())
                    .ok()
                    .filter(|set| set.ty() == ty);
            }
            Type::Compound(Shape::Product(names), parts) => {
                let parts = parts
                    .iter()
                    .enumerate()
                    .map(|(position, part)| Some((position, Self::of_type(part, declarations)?)));
                Members::Product(names.clone(), parts.collect::<Option<_>>()?)
            }
            Type::Compound(Shape::List, parts) => {
                Members::List(Self::of_type(parts.first()?, declarations)?, None)
            }
            Type::Compound(..) | Type::Variable(_) => return None,
        };
        Some(Self::new(&ty.to_string(), ty.clone(), members, false))
    }

    /// The components of a tuple or record, each with the label that follows `#` to select it.
    pub fn components(&self) -> Vec<(String, &ColourSet)> {
        match self.members() {
            Members::Product(names, parts) => {
                let label = |position: usize| match names {
                    Some(names) => names[position].to_string(),
                    None => (position + 1).to_string(),
                };
                parts.iter().map(|(position, part)| (label(*position), part)).collect()
            }
            Members::Listed(base, _) | Members::Tested(base, _) => base.components(),
            _ => Vec::new(),
        }
    }

    pub fn is_real(&self) -> bool {
        *self.ty() == Type::REAL
    }

    pub fn is_string(&self) -> bool {
        *self.ty() == Type::String
    }
}
