//! Colour sets: which values they have, in what order, and how those are written.

use std::{
    fmt::{self, Write},
    ops::RangeInclusive,
    sync::{Arc, LazyLock, OnceLock},
};

use super::{
    Fault, Value,
    code::Constructor,
    expr::distinct,
    machine::{MAX_STEPS, Machine},
    symbol::Symbol,
    types::Type,
    value::{MAX_TEXT, clipped, enclose},
};

/// The most values that are ever listed.
const MAX_LISTED: u64 = 1_000_000;

#[derive(Clone, Debug)]
pub struct ColourSet(Arc<Set>);

#[derive(Debug)]
struct Set {
    name: String,
    ty: Type,
    members: Members,
    timed: bool,
    size: Option<u64>,
    /// Every value of its type belongs to it.
    is_total: bool,
    /// A union of constants only, so that a value's tag is its position.
    is_enumeration: bool,
    values: OnceLock<Result<Arc<[Value]>, Fault>>,
}

#[derive(Clone, Debug)]
pub enum Members {
    Broken,
    /// With the name of its value, if it has one.
    Unit(Option<Symbol>),
    Bool(Option<[Symbol; 2]>),
    Int(Option<RangeInclusive<i64>>),
    Real(Option<RangeInclusive<f64>>),
    /// The characters and the lengths allowed.
    String(Option<RangeInclusive<char>>, Option<RangeInclusive<u64>>),
    Index(Symbol, RangeInclusive<i32>),
    /// A record's sorted names; the components as declared, each with its position in a value.
    Product(Option<Arc<[Symbol]>>, Vec<(usize, ColourSet)>),
    Union(Vec<(Symbol, Option<ColourSet>)>),
    List(ColourSet, Option<RangeInclusive<u64>>),
    /// A subset with its values, sorted.
    Listed(ColourSet, Arc<[Value]>),
    /// A subset too large to list, with its test.
    Tested(ColourSet, Value),
}

impl Members {
    pub fn listed(base: ColourSet, values: &Value) -> Result<Self, Fault> {
        let values: Vec<_> = values.items()?.runs().map(|(value, _)| value.clone()).collect();
        values.iter().try_for_each(|value| base.require(value))?;
        Ok(Self::Listed(base, distinct(&values).into()))
    }

    pub fn filtered(base: ColourSet, test: Value, machine: &mut Machine) -> Result<Self, Fault> {
        let Ok(all) = base.values() else { return Ok(Self::Tested(base, test)) };
        let mut kept = Vec::new();
        for value in &*all {
            if machine.apply(&test, value.clone())?.truth()? {
                kept.push(value.clone());
            }
        }
        kept.sort();
        Ok(Self::Listed(base, kept.into()))
    }

    fn parts(&self) -> Vec<&ColourSet> {
        match self {
            Self::Product(_, parts) => parts.iter().map(|(_, part)| part).collect(),
            Self::Union(variants) => {
                variants.iter().filter_map(|(_, part)| part.as_ref()).collect()
            }
            Self::List(part, _) | Self::Listed(part, _) | Self::Tested(part, _) => vec![part],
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
            Self::Product(_, parts) => parts
                .iter()
                .try_fold(1_u64, |size, (_, part)| Some(size.saturating_mul(part.size()?))),
            Self::Union(variants) => variants
                .iter()
                .try_fold(0_u64, |size, (_, part)| Some(size.saturating_add(variant_size(part)?))),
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
            Self::Listed(_, values) => Some(values.len() as u64),
            Self::Real(_) | Self::String(..) | Self::List(..) | Self::Tested(..) => None,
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
        let is_total = unrestricted && members.parts().iter().all(|part| part.0.is_total);
        let is_enumeration = matches!(members, Members::Union(_)) && members.parts().is_empty();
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

    /// How deeply sets are nested in it, and how many there are.
    pub(super) fn extent(&self) -> (usize, usize) {
        self.members()
            .parts()
            .iter()
            .map(|part| part.extent())
            .fold((1, 1), |(depth, count), (d, c)| (depth.max(d + 1), count + c))
    }

    /// Declared `timed`, or built from a set that is.
    pub fn is_timed(&self) -> bool {
        self.0.timed
    }

    pub fn is_unit(&self) -> bool {
        self.0.ty == Type::Unit
    }

    /// Its declaration has an error, which has been reported. It accepts every inscription.
    pub fn is_broken(&self) -> bool {
        matches!(self.members(), Members::Broken)
    }

    /// None if it is infinite. Saturates.
    pub fn size(&self) -> Option<u64> {
        self.0.size
    }

    pub(super) fn finite_size(&self) -> Result<u64, Fault> {
        self.size().filter(|size| *size < u64::MAX).ok_or_else(|| self.too_many())
    }

    fn too_many(&self) -> Fault {
        Fault::new(format!(
            "the colour set {} has too many values to go through; give it a range, as in `int with 1..10`",
            self.name()
        ))
    }

    /// All its values, in order.
    pub fn values(&self) -> Result<Arc<[Value]>, Fault> {
        let list = || match self.size() {
            Some(size @ ..=MAX_LISTED) => {
                (0..size).map(|ordinal| self.nth(ordinal).ok_or_else(|| self.too_many())).collect()
            }
            _ => Err(self.too_many()),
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
            Members::Product(names, parts) => {
                let mut fields = smallvec::smallvec![Value::Unit; parts.len()];
                for (position, part) in parts.iter().rev() {
                    fields[*position] = part.digit(&mut ordinal)?;
                }
                Some(Value::product(names.clone(), fields))
            }
            Members::Union(variants) if self.0.is_enumeration => {
                Some(Value::Constant(ordinal as u32, variants[ordinal as usize].0))
            }
            Members::Union(variants) => {
                for (tag, (name, part)) in (0..).zip(variants) {
                    match (ordinal.checked_sub(variant_size(part)?), part) {
                        (Some(rest), _) => ordinal = rest,
                        (None, None) => return Some(Value::Constant(tag, *name)),
                        (None, Some(part)) => {
                            return Constructor::Tag(tag, *name).build(part.nth(ordinal)?).ok();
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
                let items = (0..length.min(64))
                    .map(|_| element.digit(&mut ordinal))
                    .collect::<Option<Vec<_>>>()?;
                (length <= 64).then(|| Value::list(items.into_iter().rev()))
            }
            Members::Listed(_, values) => values.get(ordinal as usize).cloned(),
            Members::Real(_) | Members::String(..) | Members::Tested(..) => None,
        }
    }

    /// Takes the last digit off a number whose base is this set's size.
    fn digit(&self, number: &mut u64) -> Option<Value> {
        let digit = number.checked_rem(self.size()?)?;
        *number /= self.size()?;
        self.nth(digit)
    }

    /// Puts a digit on the end of such a number.
    fn with_digit(&self, number: u64, value: &Value) -> Option<u64> {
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
            (Members::Product(_, parts), _) => {
                parts.iter().try_fold(0, |number, (position, part)| {
                    part.with_digit(number, value.fields().get(*position)?)
                })
            }
            (Members::Union(variants), Value::Constant(tag, _) | Value::Tagged(tag, _)) => {
                let inner = match (&variants.get(*tag as usize)?.1, value) {
                    (Some(part), Value::Tagged(_, tagged)) => part.ordinal(&tagged.1)?,
                    _ => 0,
                };
                variants[..*tag as usize]
                    .iter()
                    .try_fold(inner, |sum, (_, part)| sum.checked_add(variant_size(part)?))
            }
            (Members::List(element, Some(lengths)), Value::List(list))
                if self.contains(value) == Ok(true) =>
            {
                let (base, length) = (element.size()?, list.len());
                if base <= 1 {
                    return Some(length - lengths.start());
                }
                let own = (length <= 64).then(|| {
                    list.iter().try_fold(0, |number, item| element.with_digit(number, item))
                })??;
                (*lengths.start()..length)
                    .try_fold(own, |sum, shorter| sum.checked_add(power(base, shorter)))
            }
            (Members::Listed(_, values), _) => {
                values.binary_search(value).ok().map(|index| index as u64)
            }
            _ => None,
        }
    }

    /// Whether a value of the right type belongs to the set.
    #[inline]
    pub fn contains(&self, value: &Value) -> Result<bool, Fault> {
        if self.0.is_total { Ok(true) } else { self.restricts_to(value) }
    }

    fn restricts_to(&self, value: &Value) -> Result<bool, Fault> {
        fn all<'v>(
            mut pairs: impl Iterator<Item = (&'v ColourSet, &'v Value)>,
        ) -> Result<bool, Fault> {
            pairs
                .find_map(|(set, value)| {
                    Some(set.contains(value)).filter(|found| *found != Ok(true))
                })
                .unwrap_or(Ok(true))
        }
        Ok(match (self.members(), value) {
            (Members::Int(range), _) => value.as_int().is_some_and(|n| within(range, || n)),
            (Members::Real(range), _) => value.as_f64().is_some_and(|x| within(range, || x)),
            (Members::String(characters, lengths), Value::String(text)) => {
                text.chars().all(|c| within(characters, || c))
                    && within(lengths, || text.chars().count() as u64)
            }
            (Members::Index(_, range), Value::Index(index, _)) => range.contains(index),
            (Members::Product(_, parts), Value::Product(product)) => all(parts
                .iter()
                .filter_map(|(position, part)| Some((part, product.fields.get(*position)?))))?,
            (Members::Union(_), Value::Constant(..)) => true,
            (Members::Union(variants), Value::Tagged(tag, tagged)) => {
                match variants.get(*tag as usize) {
                    Some((_, Some(part))) => part.contains(&tagged.1)?,
                    _ => false,
                }
            }
            (Members::List(element, lengths), Value::List(list)) => {
                within(lengths, || list.len()) && all(list.runs().map(|(item, _)| (element, item)))?
            }
            (Members::Listed(_, values), _) => values.binary_search(value).is_ok(),
            (Members::Tested(base, test), _) => {
                base.contains(value)?
                    && Machine::new(None, 0, MAX_STEPS).apply(test, value.clone())?.truth()?
            }
            _ => false,
        })
    }

    pub(super) fn require(&self, value: &Value) -> Result<(), Fault> {
        if self.contains(value)? {
            Ok(())
        } else {
            Err(value.is_not(&format!("in the colour set {}", self.name())))
        }
    }

    /// A value as an inscription would write it.
    pub fn show(&self, value: &Value) -> String {
        clipped(MAX_TEXT, |out| self.write(out, value))
    }

    fn write(&self, out: &mut dyn Write, value: &Value) -> fmt::Result {
        match (self.members(), value) {
            (Members::Unit(Some(name)), _) => write!(out, "{name}"),
            (Members::Bool(Some(names)), Value::Bool(b)) => {
                write!(out, "{}", names[usize::from(*b)])
            }
            (Members::Real(_), Value::Int(n)) => write!(out, "{}", Value::Real(*n as f64)),
            (Members::Product(names, parts), Value::Product(product))
                if parts.len() == product.fields.len() =>
            {
                enclose(
                    out,
                    if names.is_some() { "{}" } else { "()" },
                    parts,
                    |out, (position, part)| {
                        names.iter().try_for_each(|names| write!(out, "{}=", names[*position]))?;
                        part.write(out, &product.fields[*position])
                    },
                )
            }
            (Members::Union(variants), Value::Tagged(tag, tagged)) => {
                match variants.get(*tag as usize) {
                    Some((name, Some(part))) => {
                        let bare = part.ty().is(&super::types::Shape::Product(None));
                        write!(out, "{name}{}", if bare { "" } else { "(" })?;
                        part.write(out, &tagged.1)?;
                        out.write_str(if bare { "" } else { ")" })
                    }
                    _ => write!(out, "{value}"),
                }
            }
            (Members::List(element, _), Value::List(list)) => {
                enclose(out, "[]", list.iter(), |out, item| element.write(out, item))
            }
            (Members::Listed(base, _) | Members::Tested(base, _), _) => base.write(out, value),
            _ => write!(out, "{value}"),
        }
    }
}
