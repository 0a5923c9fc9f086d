//! What a colour set is made of, and whether it has all the values of another.

use std::ops::RangeInclusive;

use super::{ColourSet, colour::Members, types::Type};

impl ColourSet {
    /// The `int` between these bounds, for a message about the number in an index.
    pub(super) fn int_range(range: RangeInclusive<i64>) -> Self {
        Self::new("int", Type::INT, Members::Int(Some(range)), true)
    }

    /// The members of the set that this one is a subset of, or else its own.
    pub(super) fn base_members(&self) -> &Members {
        match self.members() {
            Members::Listed(base, _) | Members::Tested(base, _) => base.base_members(),
            members => members,
        }
    }

    /// The colour sets of a tuple's or record's parts, laid out as its values are: `(KIND, real)`.
    pub fn part_names(&self) -> Option<String> {
        let Members::Product(names, parts) = self.base_members() else { return None };
        let each = parts.iter().map(|(position, part)| match names {
            Some(names) => format!("{} = {}", names[*position], part.name()),
            None => part.name().to_owned(),
        });
        let list = each.collect::<Vec<_>>().join(", ");
        Some(if names.is_some() { format!("{{{list}}}") } else { format!("({list})") })
    }

    /// Whether its values are reals, or have a real among their parts.
    pub fn has_reals(&self) -> bool {
        self.ty().any(&|ty| *ty == Type::REAL)
    }

    /// Whether it is declared with `subset`.
    pub fn is_subset(&self) -> bool {
        matches!(self.members(), Members::Listed(..) | Members::Tested(..))
    }

    /// Whether every value of `other` belongs to this set. Their types must fit, as an int fits a
    /// real. A subset whose test cannot be tried on all values gets the benefit of the doubt.
    pub fn includes(&self, other: &ColourSet) -> bool {
        match (self.members(), other.members()) {
            (Members::Int(_), Members::Listed(_, values)) if *other.ty() == Type::REAL => values
                .iter()
                .all(|value| value.as_int().is_some() && self.contains(value) == Ok(true)),
            (_, Members::Listed(_, values)) if self.ty() == other.ty() => {
                values.iter().all(|value| self.contains(value) == Ok(true))
            }
            (_, Members::Listed(base, _) | Members::Tested(base, _)) => {
                self.ty() == other.ty() || self.includes(base)
            }
            (Members::Int(_), Members::Real(_)) => false,
            (Members::Int(own), Members::Int(theirs)) => spans(own, theirs),
            (Members::Real(own), Members::Real(theirs)) => spans(own, theirs),
            (Members::String(letters, lengths), Members::String(their_letters, their_lengths)) => {
                spans(letters, their_letters) && spans(lengths, their_lengths)
            }
            (Members::Product(_, own), Members::Product(_, theirs)) => {
                own.iter().all(|(position, part)| {
                    let same = theirs.iter().find(|(other, _)| other == position);
                    same.is_none_or(|(_, other)| part.includes(other))
                })
            }
            (Members::List(own, lengths), Members::List(theirs, their_lengths)) => {
                own.includes(theirs) && spans(lengths, their_lengths)
            }
            _ => true,
        }
    }
}

/// `None` stands for no bounds.
fn spans<T: PartialOrd>(
    outer: &Option<RangeInclusive<T>>,
    inner: &Option<RangeInclusive<T>>,
) -> bool {
    match (outer, inner) {
        (None, _) => true,
        (Some(_), None) => false,
        (Some(outer), Some(inner)) => outer.start() <= inner.start() && inner.end() <= outer.end(),
    }
}
