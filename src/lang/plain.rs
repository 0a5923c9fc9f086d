//! Values as plain data for Rust code outside the crate, and the conversions in both directions.

use std::collections::BTreeMap;

use super::{
    ColourSet, Declarations, Value as Inner, builtins,
    colour::Members,
    ir::Constructor,
    types::{NumberKind, Shape, Type},
};

/// A token's colour, or an argument or result of a plugged-in function.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// `()`, and a token of a plain place.
    Unit,
    /// A `bool`.
    Bool(bool),
    /// An `int`. It is accepted where a real is expected.
    Int(i64),
    /// A `real`.
    Real(f64),
    /// A `string`.
    String(String),
    /// A value of a product colour set.
    Tuple(Vec<Value>),
    /// A value of a record colour set.
    Record(BTreeMap<String, Value>),
    /// A list or a multiset.
    List(Vec<Value>),
    /// A value of an enumeration, index, union or option, such as `red`, `ph(2)` or `SOME 1`: the
    /// constructor's name, and its argument if it takes one.
    Constructor(String, Option<Box<Value>>),
}

impl Declarations {
    /// Converts a token to plain data. `colour` is `None` for a plain place.
    pub fn export(&self, value: &Inner, colour: Option<&ColourSet>) -> Value {
        self.plain(value, colour.map_or(&Type::Unit, ColourSet::ty))
    }

    /// Converts a value to plain data. The type is needed because a real may be stored as an int.
    pub(super) fn plain(&self, value: &Inner, ty: &Type) -> Value {
        let arg = |index: usize| ty.args().get(index).unwrap_or(&Type::Broken);
        let built =
            |name: &str, argument| Value::Constructor(name.into(), Some(Box::new(argument)));
        match value {
            Inner::Unit | Inner::Function(_) => Value::Unit,
            Inner::Bool(b) => Value::Bool(*b),
            Inner::Int(n) if *ty == Type::REAL => Value::Real(*n as f64),
            Inner::Int(n) => Value::Int(*n),
            Inner::Real(x) => Value::Real(*x),
            Inner::String(text) => Value::String(text.to_string()),
            Inner::Constant(_, name) => Value::Constructor(name.to_string(), None),
            Inner::Index(index, name) => built(name.as_str(), Value::Int((*index).into())),
            Inner::Tagged(_, tagged) => {
                let (name, argument) = (tagged.0.as_str(), &tagged.1);
                let ty = self.constructor(ty, name).and_then(|(_, ty)| ty);
                built(name, self.plain(argument, &ty.unwrap_or(Type::Broken)))
            }
            Inner::List(list) => Value::List(list.iter().map(|v| self.plain(v, arg(0))).collect()),
            Inner::Product(product) => {
                let fields = product.fields.iter().enumerate().map(|(i, v)| self.plain(v, arg(i)));
                match &product.names {
                    None => Value::Tuple(fields.collect()),
                    Some(names) => {
                        Value::Record(names.iter().map(|n| n.to_string()).zip(fields).collect())
                    }
                }
            }
        }
    }

    /// Converts plain data to a value of type `ty`. Returns `None` for another type, and for NaN.
    pub(super) fn import(&self, value: &Value, ty: &Type) -> Option<Inner> {
        let product = |names, fields: Vec<&Value>| {
            if fields.len() != ty.args().len() {
                return None;
            }
            let all = fields.iter().zip(ty.args()).map(|(field, ty)| self.import(field, ty));
            Some(Inner::product(names, all.collect::<Option<_>>()?))
        };
        match (value, ty) {
            (Value::Unit, Type::Unit) => Some(Inner::Unit),
            (Value::Bool(b), Type::Bool) => Some(Inner::Bool(*b)),
            (Value::Int(n), Type::Number(NumberKind::Int)) => Some(Inner::Int(*n)),
            (Value::Int(n), Type::Number(NumberKind::Real)) => Some(Inner::Real(*n as f64)),
            (Value::Real(x), Type::Number(NumberKind::Real)) => {
                (!x.is_nan()).then_some(Inner::Real(*x))
            }
            (Value::String(text), Type::String) => Some(Inner::string(text)),
            (Value::List(items), Type::Compound(Shape::List, args)) => {
                let items = items.iter().map(|item| self.import(item, &args[0]));
                Some(Inner::list(items.collect::<Option<Vec<_>>>()?))
            }
            (Value::Tuple(fields), Type::Compound(Shape::Product(None), _)) => {
                product(None, fields.iter().collect())
            }
            (Value::Record(fields), Type::Compound(Shape::Product(Some(names)), _))
                if fields.keys().eq(names.iter().map(|name| name.as_str())) =>
            {
                product(Some(names.clone()), fields.values().collect())
            }
            (Value::Constructor(name, argument), _) => {
                match (self.constructor(ty, name)?, argument) {
                    ((Constructor::Tag(tag, name), None), None) => Some(Inner::Constant(tag, name)),
                    ((constructor, Some(ty)), Some(argument)) => {
                        constructor.build(self.import(argument, &ty)?).ok()
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Looks up a type's constructor by name, with the type of its argument if it takes one.
    fn constructor(&self, ty: &Type, wanted: &str) -> Option<(Constructor, Option<Type>)> {
        let set = match (ty, wanted, &*builtins::NONE) {
            (Type::Data(_, set), ..) => self.colour_set(set.as_str()).ok()?,
            (Type::Compound(Shape::Option, args), "SOME", _) => {
                return Some((*builtins::SOME, Some(args[0].clone())));
            }
            (Type::Compound(Shape::Option, _), "NONE", Inner::Constant(tag, name)) => {
                return Some((Constructor::Tag(*tag, *name), None));
            }
            _ => return None,
        };
        match set.members() {
            Members::Index(name, _) if name.as_str() == wanted => {
                Some((Constructor::Index(*name), Some(Type::INT)))
            }
            Members::Union(variants) => {
                let (tag, (name, argument)) =
                    (0..).zip(variants).find(|(_, (name, _))| name.as_str() == wanted)?;
                Some((Constructor::Tag(tag, *name), argument.as_ref().map(|set| set.ty().clone())))
            }
            _ => None,
        }
    }
}
