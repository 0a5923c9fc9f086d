//! Colour sets: their values, the order of those values, and how they are printed.

use std::{
    fmt::{self, Write},
    ops::RangeInclusive,
    sync::{Arc, LazyLock, OnceLock},
};

use super::{
    Fault, Value,
    expr::sorted_unique,
    interpreter::{Interpreter, MAX_STEPS},
    ir::Constructor,
    symbol::Symbol,
    types::Type,
    value::{MAX_TEXT, truncated, write_list},
};

/// The size of the largest colour set that is ever enumerated.
const MAX_LISTED: u64 = 1_000_000;

/// A type together with the values of it that a place or variable may have. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct ColourSet(Arc<Set>);

#[derive(Debug)]
struct Set {
    name: String,
    ty: Type,
    members: Members,
    timed: bool,
    size: Option<u64>,
    /// Whether every value of the set's type belongs to the set.
    is_total: bool,
    /// Whether the set is a union of constants only, so that a value's tag is its ordinal.
    is_enumeration: bool,
    values: OnceLock<Result<Arc<[Value]>, Fault>>,
}

/// Which values a colour set has. A range of `None` is unbounded.
#[derive(Clone, Debug)]
pub enum Members {
    Broken,
    /// The unit set, with the name declared for its value, if any.
    Unit(Option<Symbol>),
    Bool(Option<[Symbol; 2]>),
    Int(Option<RangeInclusive<i64>>),
    Real(Option<RangeInclusive<f64>>),
    /// Strings, with the allowed characters and lengths.
    String(Option<RangeInclusive<char>>, Option<RangeInclusive<u64>>),
    Index(Symbol, RangeInclusive<i32>),
    /// A tuple or record. It holds a record's sorted field names, and the components in declared
    /// order, each with its position in a value.
    Product(Option<Arc<[Symbol]>>, Vec<(usize, ColourSet)>),
    Union(Vec<(Symbol, Option<ColourSet>)>),
    List(ColourSet, Option<RangeInclusive<u64>>),
    /// A subset with its values, sorted.
    ListedSubset(ColourSet, Arc<[Value]>),
    /// A subset that is too large to enumerate, with its predicate.
    PredicateSubset(ColourSet, Value),
}

impl Members {
    pub fn listed(base: ColourSet, values: &Value) -> Result<Self, Fault> {
        let values: Vec<_> = values.as_list()?.runs().map(|(value, _)| value.clone()).collect();
        values.iter().try_for_each(|value| base.require(value))?;
        Ok(Self::ListedSubset(base, sorted_unique(&values).into()))
    }

    pub fn filtered(
        base: ColourSet,
        test: Value,
        interpreter: &mut Interpreter,
    ) -> Result<Self, Fault> {
        let Ok(all) = base.values() else { return Ok(Self::PredicateSubset(base, test)) };
        let mut kept = Vec::new();
        for value in &*all {
            if interpreter.apply(&test, value.clone())?.boolean()? {
                kept.push(value.clone());
            }
        }
        kept.sort();
        Ok(Self::ListedSubset(base, kept.into()))
    }

    fn inner_sets(&self) -> Vec<&ColourSet> {
        match self {
            Self::Product(_, sets) => sets.iter().map(|(_, component)| component).collect(),
            Self::Union(variants) => {
                variants.iter().filter_map(|(_, component)| component.as_ref()).collect()
            }
            Self::List(component, _)
            | Self::ListedSubset(component, _)
            | Self::PredicateSubset(component, _) => vec![component],
            _ => Vec::new(),
        }
    }

    fn size(&self) -> Option<u64> {
        match self {
            Self::Broken | Self::Unit(_) => Some(1),
            Self::Bool(_) => Some(2),
            Self::Int(range) => {
                range.as_ref().map(|range| range.end().abs_diff(*range.start()).saturating_add(1))
            }
            Self::Index(_, range) => Some(u64::from(range.end().abs_diff(*range.start())) + 1),
            Self::Product(_, sets) => sets.iter().try_fold(1_u64, |size, (_, component)| {
                Some(size.saturating_mul(component.size()?))
            }),
            Self::Union(variants) => variants.iter().try_fold(0_u64, |size, (_, component)| {
                Some(size.saturating_add(variant_size(component)?))
            }),
            Self::List(element, Some(lengths)) => match element.size()? {
                0 => Some(u64::from(lengths.contains(&0))),
                1 => Some(lengths.end() - lengths.start() + 1),
                base => Some(
                    lengths
                        .clone()
                        .take(65)
                        .fold(0_u64, |size, length| size.saturating_add(power(base, length))),
                ),
            },
            Self::ListedSubset(_, values) => Some(values.len() as u64),
            Self::Real(_) | Self::String(..) | Self::List(..) | Self::PredicateSubset(..) => None,
        }
    }
}

fn variant_size(argument: &Option<ColourSet>) -> Option<u64> {
    argument.as_ref().map_or(Some(1), ColourSet::size)
}

fn power(base: u64, exponent: u64) -> u64 {
    base.saturating_pow(exponent.min(64) as u32)
}

fn within<T: PartialOrd>(range: &Option<RangeInclusive<T>>, value: impl FnOnce() -> T) -> bool {
    range.as_ref().is_none_or(|range| range.contains(&value()))
}

impl ColourSet {
    pub(super) fn new(name: &str, ty: Type, members: Members, timed: bool) -> Self {
        let unrestricted = matches!(
            members,
            Members::Broken
                | Members::Unit(_)
                | Members::Bool(_)
                | Members::Int(None)
                | Members::Real(None)
                | Members::String(None, None)
                | Members::Product(..)
                | Members::Union(_)
                | Members::List(_, None)
        );
        let is_total =
            unrestricted && members.inner_sets().iter().all(|component| component.0.is_total);
        let is_enumeration =
            matches!(members, Members::Union(_)) && members.inner_sets().is_empty();
        Self(Arc::new(Set {
            name: name.to_owned(),
            ty,
            size: members.size(),
            members,
            timed,
            is_total,
            is_enumeration,
            values: OnceLock::new(),
        }))
    }

    pub(super) fn broken(name: &str) -> Self {
        Self::new(name, Type::Broken, Members::Broken, true)
    }

    pub(super) fn base(name: &str) -> Option<Self> {
        static BASE: LazyLock<[ColourSet; 7]> = LazyLock::new(|| {
            [
                ("unit", Type::Unit, Members::Unit(None)),
                ("bool", Type::Bool, Members::Bool(None)),
                ("int", Type::INT, Members::Int(None)),
                ("intinf", Type::INT, Members::Int(None)),
                ("real", Type::REAL, Members::Real(None)),
                ("time", Type::REAL, Members::Real(None)),
                ("string", Type::String, Members::String(None, None)),
            ]
            .map(|(name, ty, members)| ColourSet::new(name, ty, members, true))
        });
        BASE.iter().find(|colour| colour.name() == name).cloned()
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub(super) fn ty(&self) -> &Type {
        &self.0.ty
    }

    pub(super) fn members(&self) -> &Members {
        &self.0.members
    }

    /// Returns the nesting depth of the set, and the number of sets that it is built from.
    pub(super) fn depth_and_count(&self) -> (usize, usize) {
        let (mut depth, mut count) = (1, 1);
        for component in self.members().inner_sets() {
            let (inner_depth, inner_count) = component.depth_and_count();
            depth = depth.max(inner_depth + 1);
            count += inner_count;
        }
        (depth, count)
    }

    /// Whether the set is declared `timed`, or built from a set that is.
    pub fn is_timed(&self) -> bool {
        self.0.timed
    }

    pub fn is_unit(&self) -> bool {
        self.0.ty == Type::Unit
    }

    /// Whether the set's declaration has an error. Such a set accepts every inscription, so that
    /// the error is reported only once.
    pub fn is_broken(&self) -> bool {
        matches!(self.members(), Members::Broken)
    }

    /// The number of values, saturating at `u64::MAX`. `None` if they cannot be counted.
    pub fn size(&self) -> Option<u64> {
        self.0.size
    }

    pub(super) fn finite_size(&self) -> Result<u64, Fault> {
        self.size().filter(|size| *size < u64::MAX).ok_or_else(|| self.too_large_to_list())
    }

    fn too_large_to_list(&self) -> Fault {
        Fault::new(format!(
            "the colour set {} has too many values to go through; give it a range, as in `int with 1..10`",
            self.name()
        ))
    }

    /// Returns all values of the set, in order.
    pub fn values(&self) -> Result<Arc<[Value]>, Fault> {
        let list = || match self.size() {
            Some(size @ ..=MAX_LISTED) => (0..size)
                .map(|ordinal| self.nth(ordinal).ok_or_else(|| self.too_large_to_list()))
                .collect(),
            _ => Err(self.too_large_to_list()),
        };
        self.0.values.get_or_init(list).clone()
    }

    /// The value at a position of a finite set.
    pub(super) fn nth(&self, mut ordinal: u64) -> Option<Value> {
        if ordinal >= self.size()? {
            return None;
        }
        match self.members() {
            Members::Broken | Members::Unit(_) => Some(Value::Unit),
            Members::Bool(_) => Some(Value::Bool(ordinal == 1)),
            Members::Int(range) => {
                range.as_ref()?.start().checked_add_unsigned(ordinal).map(Value::Int)
            }
            Members::Index(name, range) => {
                Some(Value::Index(range.start().checked_add_unsigned(ordinal as u32)?, *name))
            }
            Members::Product(names, sets) => {
                let mut fields = smallvec::smallvec![Value::Unit; sets.len()];
                for (position, component) in sets.iter().rev() {
                    fields[*position] = component.pop_digit(&mut ordinal)?;
                }
                Some(Value::product(names.clone(), fields))
            }
            Members::Union(variants) if self.0.is_enumeration => {
                Some(Value::Constant(ordinal as u32, variants[ordinal as usize].0))
            }
            Members::Union(variants) => {
                for (tag, (name, component)) in (0..).zip(variants) {
                    match (ordinal.checked_sub(variant_size(component)?), component) {
                        (Some(rest), _) => ordinal = rest,
                        (None, None) => return Some(Value::Constant(tag, *name)),
                        (None, Some(component)) => {
                            return Constructor::Tag(tag, *name)
                                .build(component.nth(ordinal)?)
                                .ok();
                        }
                    }
                }
                None
            }
            Members::List(element, lengths) => {
                let (base, mut length) = (element.size()?, *lengths.as_ref()?.start());
                if base == 1 {
                    return Some(Value::from_runs(vec![(element.nth(0)?, length + ordinal)]));
                }
                while let Some(rest) = ordinal.checked_sub(power(base, length)) {
                    (ordinal, length) = (rest, length + 1);
                }
                if length > 64 {
                    return None;
                }
                let items = (0..length)
                    .map(|_| element.pop_digit(&mut ordinal))
                    .collect::<Option<Vec<_>>>()?;
                Some(Value::list(items.into_iter().rev()))
            }
            Members::ListedSubset(_, values) => values.get(ordinal as usize).cloned(),
            Members::Real(_) | Members::String(..) | Members::PredicateSubset(..) => None,
        }
    }

    /// Removes the last digit from a mixed-radix number, and returns it as a value of this set.
    fn pop_digit(&self, number: &mut u64) -> Option<Value> {
        let digit = number.checked_rem(self.size()?)?;
        *number /= self.size()?;
        self.nth(digit)
    }

    /// Appends a value of this set to a mixed-radix number, as its last digit.
    fn push_digit(&self, number: u64, value: &Value) -> Option<u64> {
        number.checked_mul(self.size()?)?.checked_add(self.ordinal(value)?)
    }

    /// The position of a value in a finite set.
    pub fn ordinal(&self, value: &Value) -> Option<u64> {
        self.size()?;
        match (self.members(), value) {
            (Members::Unit(_), _) => Some(0),
            (_, Value::Constant(tag, _)) if self.0.is_enumeration => Some((*tag).into()),
            (Members::Bool(_), Value::Bool(b)) => Some(u64::from(*b)),
            (Members::Int(Some(range)), Value::Int(n)) if range.contains(n) => {
                Some(n.abs_diff(*range.start()))
            }
            (Members::Index(_, range), Value::Index(n, _)) if range.contains(n) => {
                Some(n.abs_diff(*range.start()).into())
            }
            (Members::Product(_, sets), _) => {
                sets.iter().try_fold(0, |number, (position, component)| {
                    component.push_digit(number, value.fields().get(*position)?)
                })
            }
            (Members::Union(variants), Value::Constant(tag, _) | Value::Tagged(tag, _)) => {
                let inner = match (&variants.get(*tag as usize)?.1, value) {
                    (Some(component), Value::Tagged(_, tagged)) => component.ordinal(&tagged.1)?,
                    _ => 0,
                };
                variants[..*tag as usize].iter().try_fold(inner, |sum, (_, component)| {
                    sum.checked_add(variant_size(component)?)
                })
            }
            (Members::List(element, Some(lengths)), Value::List(list))
                if self.contains(value) == Ok(true) =>
            {
                let (base, length) = (element.size()?, list.len());
                if base <= 1 {
                    return Some(length - lengths.start());
                }
                if length > 64 {
                    return None;
                }
                let own =
                    list.iter().try_fold(0, |number, item| element.push_digit(number, item))?;
                (*lengths.start()..length)
                    .try_fold(own, |sum, shorter| sum.checked_add(power(base, shorter)))
            }
            (Members::ListedSubset(_, values), _) => {
                values.binary_search(value).ok().map(|index| index as u64)
            }
            _ => None,
        }
    }

    /// Whether a value of the right type belongs to the set.
    #[inline]
    pub fn contains(&self, value: &Value) -> Result<bool, Fault> {
        if self.0.is_total { Ok(true) } else { self.satisfies_restrictions(value) }
    }

    fn satisfies_restrictions(&self, value: &Value) -> Result<bool, Fault> {
        fn all<'v>(pairs: impl Iterator<Item = (&'v ColourSet, &'v Value)>) -> Result<bool, Fault> {
            for (set, value) in pairs {
                if !set.contains(value)? {
                    return Ok(false);
                }
            }
            Ok(true)
        }
        Ok(match (self.members(), value) {
            (Members::Int(range), _) => value.as_int().is_some_and(|n| within(range, || n)),
            (Members::Real(range), _) => value.as_f64().is_some_and(|x| within(range, || x)),
            (Members::String(characters, lengths), Value::String(text)) => {
                text.chars().all(|c| within(characters, || c))
                    && within(lengths, || text.chars().count() as u64)
            }
            (Members::Index(_, range), Value::Index(index, _)) => range.contains(index),
            (Members::Product(_, sets), Value::Product(product)) => {
                all(sets.iter().filter_map(|(position, component)| {
                    Some((component, product.fields.get(*position)?))
                }))?
            }
            (Members::Union(_), Value::Constant(..)) => true,
            (Members::Union(variants), Value::Tagged(tag, tagged)) => {
                match variants.get(*tag as usize) {
                    Some((_, Some(component))) => component.contains(&tagged.1)?,
                    _ => false,
                }
            }
            (Members::List(element, lengths), Value::List(list)) => {
                within(lengths, || list.len()) && all(list.runs().map(|(item, _)| (element, item)))?
            }
            (Members::ListedSubset(_, values), _) => values.binary_search(value).is_ok(),
            (Members::PredicateSubset(base, test), _) => {
                base.contains(value)?
                    && Interpreter::new(None, 0, MAX_STEPS).apply(test, value.clone())?.boolean()?
            }
            _ => false,
        })
    }

    pub(super) fn require(&self, value: &Value) -> Result<(), Fault> {
        if self.contains(value)? {
            Ok(())
        } else {
            Err(value.mismatch(&format!("in the colour set {}", self.name())))
        }
    }

    /// Formats a value as an inscription would write it.
    pub fn show(&self, value: &Value) -> String {
        truncated(MAX_TEXT, |out| self.write(out, value))
    }

    fn write(&self, out: &mut dyn Write, value: &Value) -> fmt::Result {
        match (self.members(), value) {
            (Members::Unit(Some(name)), _) => write!(out, "{name}"),
            (Members::Bool(Some(names)), Value::Bool(b)) => {
                write!(out, "{}", names[usize::from(*b)])
            }
            (Members::Real(_), Value::Int(n)) => write!(out, "{}", Value::Real(*n as f64)),
            (Members::Product(names, sets), Value::Product(product))
                if sets.len() == product.fields.len() =>
            {
                write_list(
                    out,
                    if names.is_some() { "{}" } else { "()" },
                    sets,
                    |out, (position, component)| {
                        if let Some(names) = names {
                            write!(out, "{}=", names[*position])?;
                        }
                        component.write(out, &product.fields[*position])
                    },
                )
            }
            (Members::Union(variants), Value::Tagged(tag, tagged)) => {
                match variants.get(*tag as usize) {
                    Some((name, Some(component))) => {
                        let bare = component.ty().is(&super::types::Shape::Product(None));
                        write!(out, "{name}{}", if bare { "" } else { "(" })?;
                        component.write(out, &tagged.1)?;
                        out.write_str(if bare { "" } else { ")" })
                    }
                    _ => write!(out, "{value}"),
                }
            }
            (Members::List(element, _), Value::List(list)) => {
                write_list(out, "[]", list.iter(), |out, item| element.write(out, item))
            }
            (Members::ListedSubset(base, _) | Members::PredicateSubset(base, _), _) => {
                base.write(out, value)
            }
            _ => write!(out, "{value}"),
        }
    }
}
