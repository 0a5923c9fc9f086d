//! Converts values. The accessors return errors, so that a plug-in can use `?`.

use super::{Error, Value};

impl Value {
    /// The number, if this is a real or an int.
    pub fn real(&self) -> Result<f64, Error> {
        match *self {
            Self::Real(x) => Ok(x),
            Self::Int(n) => Ok(n as f64),
            _ => Err(self.type_error("a number")),
        }
    }

    /// The number, if this is an int.
    pub fn int(&self) -> Result<i64, Error> {
        if let Self::Int(n) = *self { Ok(n) } else { Err(self.type_error("an int")) }
    }

    /// The truth value, if this is a bool.
    pub fn bool(&self) -> Result<bool, Error> {
        if let Self::Bool(b) = *self { Ok(b) } else { Err(self.type_error("a bool")) }
    }

    /// The text, if this is a string.
    pub fn string(&self) -> Result<&str, Error> {
        if let Self::String(text) = self { Ok(text) } else { Err(self.type_error("a string")) }
    }

    /// The elements of a list, or the components of a tuple.
    pub fn items(&self) -> Result<&[Value], Error> {
        match self {
            Self::List(items) | Self::Tuple(items) => Ok(items),
            _ => Err(self.type_error("a list or a tuple")),
        }
    }

    /// A field of a record.
    pub fn field(&self, name: &str) -> Result<&Value, Error> {
        let Self::Record(fields) = self else { return Err(self.type_error("a record")) };
        let known = fields.keys().map(String::as_str);
        fields.get(name).ok_or_else(|| Error::missing("field", name, known))
    }

    fn type_error(&self, wanted: &str) -> Error {
        Error::usage(format!("{self:?} is not {wanted}"))
    }
}

macro_rules! from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

from!(bool => Bool, i32 => Int, i64 => Int, f64 => Real, &str => String, String => String);

impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::Unit
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}
