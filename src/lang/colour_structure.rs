//! Splits a colour set into its components, and builds a colour set from an inferred type.

use super::colour::Members;
use super::types::{NumberKind, Shape, Type};
use super::{ColourSet, Declarations};

impl ColourSet {
    /// The set of all values of a type, or `None` if no colour set can have that type.
    pub(super) fn of_type(ty: &Type, declarations: &Declarations) -> Option<Self> {
        let members = match ty {
            Type::Broken => Members::Broken,
            Type::Unit => Members::Unit(None),
            Type::Bool => Members::Bool(None),
            Type::String => Members::String(None, None),
            Type::Number(NumberKind::Int) => Members::Int(None),
            Type::Number(_) => Members::Real(None),
            Type::Data(_, name) => {
                return declarations
                    .colour_set(&name.to_string())
                    .ok()
                    .filter(|set| set.ty() == ty);
            }
            Type::Compound(Shape::Product(names), sets) => {
                let sets = sets.iter().enumerate().map(|(position, component)| {
                    Some((position, Self::of_type(component, declarations)?))
                });
                Members::Product(names.clone(), sets.collect::<Option<_>>()?)
            }
            Type::Compound(Shape::List, sets) => {
                Members::List(Self::of_type(sets.first()?, declarations)?, None)
            }
            Type::Compound(..) | Type::Variable(_) => return None,
        };
        Some(Self::new(&ty.to_string(), ty.clone(), members, false))
    }

    /// The components of a tuple or record, each with the label that follows `#` to select it.
    pub fn components(&self) -> Vec<(String, &ColourSet)> {
        match self.members() {
            Members::Product(names, sets) => {
                let label = |position: usize| match names {
                    Some(names) => names[position].to_string(),
                    None => (position + 1).to_string(),
                };
                sets.iter().map(|(position, component)| (label(*position), component)).collect()
            }
            Members::ListedSubset(base, _) | Members::PredicateSubset(base, _) => base.components(),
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
