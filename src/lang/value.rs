//! Run-time values: the colours of tokens, and every other result of an expression.

use std::{
    cmp::Ordering,
    fmt::{self, Write},
    hash::{Hash, Hasher},
    sync::Arc,
};

use super::{
    Fault,
    ir::Callable,
    list::List,
    symbol::{Label, Symbol},
};

/// A run-time value. Numbers compare numerically, so `Int(1)` and `Real(1.0)` are equal and have
/// the same hash.
#[derive(Clone, Debug, Default)]
pub enum Value {
    #[default]
    Unit,
    Bool(bool),
    Int(i64),
    Real(f64),
    String(Arc<String>),
    /// A constructor without an argument: its position in its colour set, and its name.
    Constant(u32, Symbol),
    /// A value such as `ph(2)` of an index colour set.
    Index(i32, Symbol),
    /// A constructor's position, name and argument.
    Tagged(u32, Arc<(Symbol, Value)>),
    /// A tuple or a record.
    Product(Arc<Product>),
    /// A list or a multiset.
    List(List),
    Function(Arc<Callable>),
}

const _: () = assert!(size_of::<Value>() <= 16);

pub type Fields = smallvec::SmallVec<[Value; 3]>;

#[derive(Debug)]
pub struct Product {
    /// A record's field names, sorted. `None` for a tuple.
    pub names: Option<Arc<[Symbol]>>,
    pub fields: Fields,
}

/// The longest string or printed value, in bytes. A list can stand for more elements than memory
/// holds.
pub(super) const MAX_TEXT: usize = 1 << 20;

impl Value {
    pub fn list(items: impl IntoIterator<Item = Value>) -> Self {
        Self::from_runs(items.into_iter().map(|item| (item, 1)).collect())
    }

    pub fn tuple(fields: impl IntoIterator<Item = Value>) -> Self {
        Self::product(None, fields.into_iter().collect())
    }

    pub fn string(text: impl Into<String>) -> Self {
        Self::String(Arc::new(text.into()))
    }

    pub(super) fn from_runs(runs: Vec<(Value, u64)>) -> Self {
        Self::List(List::default().prepend_runs(runs))
    }

    pub(super) fn product(names: Option<Arc<[Symbol]>>, fields: Fields) -> Self {
        Self::Product(Arc::new(Product { names, fields }))
    }

    #[inline]
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Int(n) => Some(n as f64),
            Self::Real(x) => Some(x),
            _ => None,
        }
    }

    #[inline]
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(b) = *self { Some(b) } else { None }
    }

    /// Returns the value if it is an int, or a real that equals an int.
    #[inline]
    pub fn as_int(&self) -> Option<i64> {
        match *self {
            Self::Int(n) => Some(n),
            Self::Real(x) if compare_mixed(x as i64, x).is_eq() => Some(x as i64),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn int(&self) -> Result<i64, Fault> {
        self.as_int().ok_or_else(|| self.mismatch("an int"))
    }

    #[inline]
    pub fn real(&self) -> Result<f64, Fault> {
        self.as_f64().ok_or_else(|| self.mismatch("a number"))
    }

    #[inline]
    pub(super) fn boolean(&self) -> Result<bool, Fault> {
        self.as_bool().ok_or_else(|| self.mismatch("true or false"))
    }

    /// Returns the value as a number of tokens, which cannot be negative.
    #[inline]
    pub(super) fn count(&self) -> Result<u64, Fault> {
        u64::try_from(self.int()?).map_err(|_| {
            Fault::new(format!("a number of tokens cannot be negative, but it is {self}"))
        })
    }

    pub(super) fn text(&self) -> Result<&str, Fault> {
        if let Self::String(text) = self { Ok(text) } else { Err(self.mismatch("a string")) }
    }

    pub(super) fn as_list(&self) -> Result<&List, Fault> {
        if let Self::List(list) = self { Ok(list) } else { Err(self.mismatch("a list")) }
    }

    pub(super) fn fields(&self) -> &[Value] {
        if let Self::Product(product) = self { &product.fields } else { &[] }
    }

    pub(super) fn field(&self, label: Label) -> Option<&Value> {
        let Self::Product(product) = self else { return None };
        product.fields.get(label.index(product.names.as_deref())?)
    }

    #[cold]
    pub(super) fn mismatch(&self, wanted: &str) -> Fault {
        Fault::new(format!("the value {} is not {wanted}", self.to_short_string()))
    }

    /// Formats the value, truncated to fit in a message.
    pub fn to_short_string(&self) -> String {
        truncated(80, |out| write!(out, "{self}"))
    }

    fn rank(&self) -> (u8, u32) {
        match self {
            Self::Unit => (0, 0),
            Self::Bool(b) => (1, u32::from(*b)),
            Self::Int(_) | Self::Real(_) => (2, 0),
            Self::String(_) => (3, 0),
            Self::Constant(tag, _) | Self::Tagged(tag, _) => (4, *tag),
            Self::Index(..) => (5, 0),
            Self::Product(_) => (6, 0),
            Self::List(_) => (7, 0),
            Self::Function(_) => (8, 0),
        }
    }
}

/// Compares an int with a real exactly, even if no real equals the int. NaN is the greatest number.
fn compare_mixed(n: i64, x: f64) -> Ordering {
    match (n as f64).partial_cmp(&x) {
        Some(Ordering::Equal) => i128::from(n).cmp(&(x as i128)),
        order => order.unwrap_or(Ordering::Less),
    }
}

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a.cmp(b),
            (Self::Real(a), Self::Real(b)) => {
                a.partial_cmp(b).unwrap_or_else(|| a.is_nan().cmp(&b.is_nan()))
            }
            (Self::Int(a), Self::Real(b)) => compare_mixed(*a, *b),
            (Self::Real(a), Self::Int(b)) => compare_mixed(*b, *a).reverse(),
            (Self::String(a), Self::String(b)) => a.cmp(b),
            (Self::Index(a, _), Self::Index(b, _)) => a.cmp(b),
            (Self::Tagged(i, a), Self::Tagged(j, b)) => i.cmp(j).then_with(|| a.1.cmp(&b.1)),
            (Self::Tagged(i, _), Self::Constant(j, _)) => i.cmp(j).then(Ordering::Greater),
            (Self::Constant(i, _), Self::Tagged(j, _)) => i.cmp(j).then(Ordering::Less),
            (Self::Product(a), Self::Product(b)) => a.fields.cmp(&b.fields),
            (Self::List(a), Self::List(b)) => a.cmp(b),
            // All functions compare equal, but the type checker lets no program compare them.
            _ => self.rank().cmp(&other.rank()),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Unit, Self::Unit) => true,
            _ => self.cmp(other).is_eq(),
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Unit | Self::Function(_) => {}
            Self::Bool(b) => b.hash(state),
            Self::Int(n) => n.hash(state),
            Self::Real(x) => match self.as_int() {
                Some(n) => n.hash(state),
                None => (!x.is_nan()).then(|| x.to_bits()).hash(state),
            },
            Self::String(text) => text.hash(state),
            Self::Constant(tag, _) => tag.hash(state),
            Self::Index(index, _) => index.hash(state),
            Self::Tagged(tag, tagged) => (tag, &tagged.1).hash(state),
            Self::Product(product) => product.fields.iter().for_each(|field| field.hash(state)),
            Self::List(list) => list.hash(state),
        }
    }
}

/// Formats a value as an inscription would. `ColourSet::show` also uses a set's declared names.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unit => f.write_str("()"),
            Self::Bool(b) => write!(f, "{b}"),
            Self::Int(n) => write!(f, "{n}"),
            Self::Real(x) => write!(f, "{x:?}"),
            Self::String(text) => {
                f.write_char('"')?;
                text.chars().try_for_each(|c| match c {
                    '"' | '\\' => write!(f, "\\{c}"),
                    '\n' => f.write_str("\\n"),
                    '\t' => f.write_str("\\t"),
                    c if c.is_control() => write!(f, "\\{:03}", u32::from(c)),
                    c => f.write_char(c),
                })?;
                f.write_char('"')
            }
            Self::Constant(_, name) => write!(f, "{name}"),
            Self::Index(index, name) => write!(f, "{name}({index})"),
            Self::Tagged(_, tagged) if tagged.1.fields().is_empty() => {
                write!(f, "{}({})", tagged.0, tagged.1)
            }
            Self::Tagged(_, tagged) => write!(f, "{}{}", tagged.0, tagged.1),
            Self::Product(product) => match &product.names {
                None => write_list(f, "()", &product.fields, |f, v| write!(f, "{v}")),
                Some(names) => {
                    write_list(f, "{}", names.iter().zip(&product.fields), |f, (n, v)| {
                        write!(f, "{n}={v}")
                    })
                }
            },
            Self::List(list) => f.write_str(&truncated(MAX_TEXT, |out| {
                write_list(out, "[]", list.iter(), |f, v| write!(f, "{v}"))
            })),
            Self::Function(_) => f.write_str("fn"),
        }
    }
}

/// Writes items with commas between them, inside a pair of brackets.
pub(super) fn write_list<T>(
    out: &mut dyn Write,
    brackets: &str,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut dyn Write, T) -> fmt::Result,
) -> fmt::Result {
    out.write_str(&brackets[..1])?;
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.write_char(',')?;
        }
        write(out, item)?;
    }
    out.write_str(&brackets[1..])
}

/// Returns the output of `write`, truncated with an ellipsis after `limit` bytes.
pub(super) fn truncated(limit: usize, write: impl FnOnce(&mut dyn Write) -> fmt::Result) -> String {
    struct Truncated(String, usize);
    impl Write for Truncated {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let fits = text.floor_char_boundary(self.1 - self.0.len());
            self.0.push_str(&text[..fits]);
            if fits == text.len() { Ok(()) } else { Err(fmt::Error) }
        }
    }
    let mut out = Truncated(String::new(), limit);
    if write(&mut out).is_err() {
        out.0.push('…');
    }
    out.0
}
