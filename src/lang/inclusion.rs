//! Structural queries on colour sets, and the test of whether one includes another.

use std::ops::RangeInclusive;

use super::{ColourSet, colour::Members, types::Type};

impl ColourSet {
    /// Returns the ints in this range as a set, for messages about the argument of an index.
    pub(super) fn int_range(range: RangeInclusive<i64>) -> Self {
        Self::new("int", Type::INT, Members::Int(Some(range)), true)
    }

    /// The members of the set's base if it is a subset, and otherwise its own.
    pub(super) fn base_members(&self) -> &Members {
        match self.members() {
            Members::ListedSubset(base, _) | Members::PredicateSubset(base, _) => {
                base.base_members()
            }
            members => members,
        }
    }

    /// Names the component sets of a tuple or record in the layout of its values: `(KIND, real)`.
    pub fn component_names(&self) -> Option<String> {
        let Members::Product(names, sets) = self.base_members() else { return None };
        let each = sets.iter().map(|(position, component)| match names {
            Some(names) => format!("{} = {}", names[*position], component.name()),
            None => component.name().to_owned(),
        });
        let list = each.collect::<Vec<_>>().join(", ");
        Some(if names.is_some() { format!("{{{list}}}") } else { format!("({list})") })
    }

    /// Whether the set's values are reals or contain reals.
    pub fn has_reals(&self) -> bool {
        self.ty().any(&|ty| *ty == Type::REAL)
    }

    /// Whether the set is declared with `subset`.
    pub fn is_subset(&self) -> bool {
        matches!(self.members(), Members::ListedSubset(..) | Members::PredicateSubset(..))
    }

    /// Whether every value of `other` belongs to this set. Their types must be compatible, as an
    /// int is with a real. Returns true for a subset whose predicate cannot be tried on all values.
    pub fn includes(&self, other: &ColourSet) -> bool {
        match (self.members(), other.members()) {
            (Members::Int(_), Members::ListedSubset(_, values)) if *other.ty() == Type::REAL => {
                values
                    .iter()
                    .all(|value| value.as_int().is_some() && self.contains(value) == Ok(true))
            }
            (_, Members::ListedSubset(_, values)) if self.ty() == other.ty() => {
                values.iter().all(|value| self.contains(value) == Ok(true))
            }
            (_, Members::ListedSubset(base, _) | Members::PredicateSubset(base, _)) => {
                self.ty() == other.ty() || self.includes(base)
            }
            (Members::Int(_), Members::Real(_)) => false,
            (Members::Int(own), Members::Int(theirs)) => range_includes(own, theirs),
            (Members::Real(own), Members::Real(theirs)) => range_includes(own, theirs),
            (Members::String(letters, lengths), Members::String(their_letters, their_lengths)) => {
                range_includes(letters, their_letters) && range_includes(lengths, their_lengths)
            }
            (Members::Product(_, own), Members::Product(_, theirs)) => {
                own.iter().all(|(position, component)| {
                    let same = theirs.iter().find(|(other, _)| other == position);
                    same.is_none_or(|(_, other)| component.includes(other))
                })
            }
            (Members::List(own, lengths), Members::List(theirs, their_lengths)) => {
                own.includes(theirs) && range_includes(lengths, their_lengths)
            }
            _ => true,
        }
    }
}

/// Whether `outer` includes `inner`. `None` is the unbounded range.
fn range_includes<T: PartialOrd>(
    outer: &Option<RangeInclusive<T>>,
    inner: &Option<RangeInclusive<T>>,
) -> bool {
    match (outer, inner) {
        (None, _) => true,
        (Some(_), None) => false,
        (Some(outer), Some(inner)) => outer.start() <= inner.start() && inner.end() <= outer.end(),
    }
}
