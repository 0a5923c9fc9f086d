//! Types and type schemes, and how messages print them.

use std::{fmt, sync::Arc};

use super::{
    Value,
    symbol::{Label, Symbol},
};

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// The type of a name whose declaration failed. It unifies with every type, so that one mistake
    /// causes one error.
    Broken,
    Unit,
    Bool,
    String,
    Number(NumberKind),
    /// An enumeration, index or union: its position among the declared sets, and its name.
    Data(usize, Symbol),
    Compound(Shape, Arc<[Type]>),
    Variable(usize),
}

/// Whether a number is an int or a real.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NumberKind {
    Int,
    Real,
    /// A kind variable. It counts as an int until a real is coerced to it.
    Variable(usize),
}

/// The type constructor of a compound type.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// A list or a multiset.
    List,
    Option,
    /// A record with its sorted field names, or a tuple.
    Product(Option<Arc<[Symbol]>>),
    Function,
}

/// The constraints on an unbound type variable.
#[derive(Clone, Debug, Default)]
pub struct Constraints {
    /// The fields that the type must have, because of `#name x` or a pattern with `...`.
    pub fields: Vec<(Label, Type)>,
    /// Whether values of the type are compared, so that it may contain no function.
    pub compared: bool,
}

/// The constraints on a kind variable.
#[derive(Clone, Debug, Default)]
pub struct KindConstraints {
    pub is_real: bool,
    pub must_be_int: bool,
    /// The kind variables that are real if this one is.
    pub into: Vec<usize>,
}

/// A polymorphic type, whose type variables and kind variables are numbered from 0.
#[derive(Clone, Debug)]
pub struct Scheme {
    pub ty: Type,
    pub variables: Vec<Constraints>,
    pub kinds: Vec<KindConstraints>,
}

impl From<Type> for Scheme {
    fn from(ty: Type) -> Self {
        Self { ty, variables: Vec::new(), kinds: Vec::new() }
    }
}

impl Type {
    pub const INT: Self = Self::Number(NumberKind::Int);
    pub const REAL: Self = Self::Number(NumberKind::Real);

    pub fn list(self) -> Self {
        Self::Compound(Shape::List, Arc::new([self]))
    }

    pub fn option(self) -> Self {
        Self::Compound(Shape::Option, Arc::new([self]))
    }

    /// The type of functions from `self` to `result`.
    pub fn to(self, result: Self) -> Self {
        Self::Compound(Shape::Function, Arc::new([self, result]))
    }

    pub fn tuple(args: impl IntoIterator<Item = Self>) -> Self {
        Self::Compound(Shape::Product(None), args.into_iter().collect())
    }

    pub fn record(mut fields: Vec<(Symbol, Self)>) -> Self {
        fields.sort_by_key(|(name, _)| *name);
        let names = fields.iter().map(|(name, _)| *name).collect();
        Self::Compound(Shape::Product(Some(names)), fields.into_iter().map(|(_, ty)| ty).collect())
    }

    pub fn of_literal(value: &Value) -> Self {
        match value {
            Value::Bool(_) => Self::Bool,
            Value::Int(_) => Self::INT,
            Value::Real(_) => Self::REAL,
            Value::String(_) => Self::String,
            _ => Self::Unit,
        }
    }

    /// The arguments of a compound type: its element type, its components, or its parameter and
    /// result.
    pub fn args(&self) -> &[Self] {
        if let Self::Compound(_, args) = self { args } else { &[] }
    }

    pub fn is(&self, wanted: &Shape) -> bool {
        matches!(self, Self::Compound(shape, _) if shape == wanted)
    }

    /// Whether `test` holds of this type or of any inside it.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.args().iter().any(|arg| arg.any(test))
    }

    /// How deeply lists are nested in the type: 2 for `int list list`.
    pub fn list_depth(&self) -> usize {
        if self.is(&Shape::List) { 1 + self.args()[0].list_depth() } else { 0 }
    }

    /// Describes the type with an article, for use in a sentence.
    pub fn describe(&self) -> String {
        match self {
            Self::Unit => "`()`".into(),
            Self::Bool => "a bool".into(),
            Self::String => "a string".into(),
            Self::Number(NumberKind::Int) => "an int".into(),
            Self::Number(NumberKind::Real) => "a real".into(),
            Self::Number(NumberKind::Variable(_)) => "a number".into(),
            Self::Compound(Shape::List, args) if matches!(args[0], Self::Variable(_)) => {
                "a list or multiset".into()
            }
            Self::Compound(Shape::List, args) => format!("a list or multiset of `{}`", args[0]),
            Self::Compound(Shape::Function, _) => format!("a function `{self}`"),
            Self::Compound(Shape::Product(None), _) => format!("a tuple `{self}`"),
            Self::Compound(Shape::Product(_), _) => format!("a record `{self}`"),
            _ => format!("a value of `{self}`"),
        }
    }

    fn write(&self, f: &mut fmt::Formatter, precedence: u8) -> fmt::Result {
        match self {
            Self::Broken | Self::Variable(_) => f.write_str("_"),
            Self::Unit => f.write_str("unit"),
            Self::Bool => f.write_str("bool"),
            Self::String => f.write_str("string"),
            Self::Number(NumberKind::Int) => f.write_str("int"),
            Self::Number(NumberKind::Real) => f.write_str("real"),
            Self::Number(NumberKind::Variable(_)) => f.write_str("number"),
            Self::Data(_, name) => write!(f, "{name}"),
            Self::Compound(shape @ (Shape::List | Shape::Option), args) => {
                args[0].write(f, 2)?;
                f.write_str(if *shape == Shape::List { " list" } else { " option" })
            }
            Self::Compound(Shape::Product(Some(names)), args) => {
                let fields: Vec<_> =
                    names.iter().zip(&**args).map(|(name, ty)| format!("{name} : {ty}")).collect();
                write!(f, "{{{}}}", fields.join(", "))
            }
            Self::Compound(shape, args) => {
                let (own, separator) =
                    if *shape == Shape::Function { (0, " -> ") } else { (1, " * ") };
                f.write_str(if own < precedence { "(" } else { "" })?;
                for (index, arg) in args.iter().enumerate() {
                    f.write_str(if index > 0 { separator } else { "" })?;
                    arg.write(f, if own == 0 && index == 1 { 0 } else { own + 1 })?;
                }
                f.write_str(if own < precedence { ")" } else { "" })
            }
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write(f, 0)
    }
}
